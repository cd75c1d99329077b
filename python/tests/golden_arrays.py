"""Stored Zarr arrays that have to open for good, in a folder for each version of huffio's format.

Run this file to add the folder for the version that the installed huffio writes. It never changes one that exists.
"""

import itertools
from pathlib import Path

import numpy as np
import zarr

import huffio
from support import walk

GOLDEN = Path(__file__).parent / "golden"

SAMPLES = walk(6000, "<i2").reshape(60, 100)
PRICES = (walk(6000, "<f8") / 100).reshape(60, 100)
COLUMNS = np.asfortranarray(walk(6000, ">i4").reshape(60, 100))
SETTINGS = {"level": "best", "element": "float64", "block_size": 16384, "format_version": 2}

# Each array's values, and how it is created.
ARRAYS = {
    "zarr2": (SAMPLES, {"zarr_format": 2, "compressors": {"id": "huffio"}}),
    "zarr2-columns": (COLUMNS, {"zarr_format": 2, "order": "F", "compressors": {"id": "huffio"}}),
    "zarr2-settings": (PRICES, {"zarr_format": 2, "compressors": {"id": "huffio", **SETTINGS}}),
    "zarr3": (PRICES, {"compressors": {"name": "huffio"}}),
    "zarr3-sharded": (SAMPLES, {"shards": (80, 100), "compressors": {"name": "huffio"}}),
    "zarr3-settings": (PRICES, {"compressors": {"name": "huffio", "configuration": SETTINGS}}),
}


def main():
    default = huffio.compress(b"")
    version = next(number for number in itertools.count(1) if huffio.compress(b"", format_version=number) == default)
    folder = GOLDEN / f"format-{version}"
    folder.mkdir(parents=True)
    for name, (values, arguments) in ARRAYS.items():
        zarr.create_array(folder / name, data=values, chunks=(40, 100), **arguments)
    print(f"wrote {folder}")


if __name__ == "__main__":
    main()
