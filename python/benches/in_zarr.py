"""Compares codecs inside Zarr. Each file is a raw little-endian array, with a suffix such as .f32, .i16x2 or .rgb."""

import math
import time
import warnings
from collections.abc import Callable, Sequence
from statistics import geometric_mean, median
from typing import Any, NamedTuple

import numpy as np
import zarr
from numpy.typing import NDArray
from zarr.codecs import BloscCodec
from zarr.codecs.numcodecs import PCodec
from zarr.storage import MemoryStore

from huffio.zarr import HuffioCodec
from measure import arguments, load, print_table, turns

CHUNK_LEN: int = 1 << 20


class Result(NamedTuple):
    percent: float
    write_speed: float
    read_speed: float

    def __str__(self) -> str:
        return f"{self.percent:.1f} · {self.write_speed:,.0f} · {self.read_speed:,.0f}"


def codecs() -> dict[str, dict[str, Any]]:
    return {
        "huffio": {"compressors": HuffioCodec()},
        "zstd, Zarr's default": {},
        "Blosc": {"compressors": BloscCodec()},
        "Blosc, LZ4": {"compressors": BloscCodec(cname="lz4")},
        "pcodec": {"serializer": PCodec(), "compressors": None},
    }


class Trial:
    """One array under one codec."""

    def __init__(self, values: NDArray[Any], codec: dict[str, Any]) -> None:
        self.values = values
        self.stored: dict[str, Any] = {}
        # Equal chunks, since Zarr pads a short one.
        chunks = (math.ceil(len(values) / math.ceil(values.nbytes / CHUNK_LEN)), values.shape[1])
        store = MemoryStore(self.stored)
        self.array = zarr.create_array(store, shape=values.shape, dtype=values.dtype, chunks=chunks, **codec)

    def write(self) -> float:
        start = time.perf_counter()
        self.array[:] = self.values
        return time.perf_counter() - start

    def read(self) -> float:
        start = time.perf_counter()
        values = self.array[:]
        seconds = time.perf_counter() - start
        assert np.asarray(values).tobytes() == self.values.tobytes()
        return seconds

    def percent(self) -> float:
        return 100 * sum(len(chunk) for key, chunk in self.stored.items() if key != "zarr.json") / self.values.nbytes


def compare(values: NDArray[Any], rounds: int) -> dict[str, Result]:
    trials = {name: Trial(values, codec) for name, codec in codecs().items()}
    if values.itemsize == 1:
        # Its codec for Zarr takes no 8-bit numbers.
        del trials["pcodec"]
    steps: list[Callable[[], float]] = [step for trial in trials.values() for step in (trial.write, trial.read)]
    seconds = turns({step: step for step in steps}, rounds)
    speeds = {step: values.nbytes / 1e6 / median(taken) for step, taken in seconds.items()}
    return {name: Result(trial.percent(), speeds[trial.write], speeds[trial.read]) for name, trial in trials.items()}


def mean(results: Sequence[Result]) -> Result:
    return Result(*map(geometric_mean, zip(*results, strict=True)))


def main() -> None:
    given = arguments(__doc__, rounds=15)
    warnings.filterwarnings("ignore", "Numcodecs codecs are not in the Zarr version 3 specification")
    names = list(codecs())
    rows = {file.name: compare(load(file), given.rounds) for file in given.files}
    if whole := [row for row in rows.values() if len(row) == len(names)]:
        rows[f"Mean of the {len(whole)} that all take"] = {name: mean([row[name] for row in whole]) for name in names}
    cells = [[label, *(str(row.get(name, "")) for name in names)] for label, row in rows.items()]
    print_table(["Size in % · MB/s written · MB/s read", *names], cells)


if __name__ == "__main__":
    main()
