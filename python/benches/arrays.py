"""Times `compress_array` and `decompress_array` against `compress` and `decompress`, on 16 MiB.

Each file is a raw array as for in_zarr.py, and is repeated to that length.
"""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

import huffio
from measure import arguments, lead, load, print_table, turns

LENGTH: int = 16 << 20


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def figures(file: Path, rounds: int) -> list[float]:
    """For each direction: the MB/s of the call for arrays, and its share of the other's speed."""
    rows = load(file)
    values = np.resize(rows, (LENGTH // rows[0].nbytes, rows.shape[1]))
    as_array, as_bytes = huffio.compress_array(values), huffio.compress(values)
    assert huffio.decompress_array(as_array).tobytes() == huffio.decompress(as_bytes) == values.tobytes()
    pairs: list[tuple[Callable[[], object], Callable[[], object]]] = [
        (partial(huffio.compress_array, values), partial(huffio.compress, values)),
        (partial(huffio.decompress_array, as_array), partial(huffio.decompress, as_bytes)),
    ]
    results = []
    for pair in pairs:
        ours, plain = turns({call: partial(seconds, call) for call in pair}, rounds).values()
        results += [values.nbytes / 1e6 / median(ours), lead(ours, plain)]
    return results


def main() -> None:
    given = arguments(__doc__, rounds=31)
    rows = {file.name: figures(file, given.rounds) for file in given.files}
    rows["Mean"] = list(map(geometric_mean, zip(*rows.values(), strict=True)))
    formats = ("{:,.0f}", "{:.0%}") * 2
    print_table(
        ["16 MiB", "`compress_array`, MB/s", "Of `compress`", "`decompress_array`, MB/s", "Of `decompress`"],
        [[label, *map(str.format, formats, row)] for label, row in rows.items()],
    )


if __name__ == "__main__":
    main()
