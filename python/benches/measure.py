"""What the benchmarks share: reading arrays, taking turns, and printing a table."""

import argparse
import statistics
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Key = TypeVar("Key")


def arguments(description: str | None, rounds: int) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--rounds", type=int, default=rounds, help="how many turns each contender gets")
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    return parser.parse_args()


def load(file: Path) -> NDArray[Any]:
    """A row for each sample, and a column for each channel. numpy has no 24-bit integers, so they are widened."""
    aliases = {"rgb": "u8x3", "bf16": "u16"}
    kind, _, channels = aliases.get(file.suffix[1:], file.suffix[1:]).partition("x")
    values: NDArray[Any]
    if kind == "i24":
        values = np.pad(np.fromfile(file, np.uint8).reshape(-1, 3), [(0, 0), (1, 0)]).view("<i4") >> 8
    else:
        values = np.fromfile(file, f"<{kind[0]}{int(kind[1:]) // 8}")
    return values.reshape(-1, int(channels or 1))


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
