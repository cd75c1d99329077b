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


def turns(contenders: Mapping[Key, Callable[[], float]], rounds: int) -> dict[Key, list[float]]:
    """Each contender returns its seconds. They take turns, so that the machine's moods hit all alike."""
    warm_up, *counted = ({key: run() for key, run in contenders.items()} for _ in range(1 + rounds))
    return {key: [turn[key] for turn in counted] for key in warm_up}


def lead(seconds: Sequence[float], others: Sequence[float]) -> float:
    """How many times as fast as another contender, as the median of turns in the same round."""
    return statistics.median(other / own for own, other in zip(seconds, others, strict=True))


def print_table(heading: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    print("| " + " | ".join(heading) + " |")
    print("|---|" + "---:|" * (len(heading) - 1))
    for row in rows:
        print("| " + " | ".join(row) + " |")
