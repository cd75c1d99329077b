"""What the benchmarks share: taking turns, and printing a table."""

import argparse
import statistics
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TypeVar

Key = TypeVar("Key")


def arguments(description: str | None, rounds: int) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--rounds", type=int, default=rounds, help="how many turns each contender gets")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    return parser.parse_args()


def medians(contenders: Mapping[Key, Callable[[], float]], rounds: int) -> dict[Key, float]:
    """Each contender returns its seconds. They take turns, so that the machine's moods hit all alike."""
    warm_up, *turns = ({key: run() for key, run in contenders.items()} for _ in range(1 + rounds))
    return {key: statistics.median(turn[key] for turn in turns) for key in warm_up}


def print_table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print("| " + " | ".join(heading) + " |")
    print("|---|" + "---:|" * (len(heading) - 1))
    for row in rows:
        print("| " + " | ".join(row) + " |")
