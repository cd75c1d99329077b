"""A fast Huffman codec for arrays of numbers, with the manners of `gzip`.

The codecs for Zarr are in `huffio.zarr` and `huffio.numcodecs`. Zarr finds them by the name "huffio".
"""

from huffio import _native
from huffio._appending import Repair, repair
from huffio._arrays import compress_array, decompress_array
from huffio._buffers import compress, decoded_len, decompress, decompress_into, detect
from huffio._errors import HuffError
from huffio._file import HuffFile
from huffio._fsspec import register_fsspec
from huffio._incremental import Compressor, Decompressor
from huffio._open import open

__all__ = [
    "Compressor",
    "Decompressor",
    "HuffError",
    "HuffFile",
    "Repair",
    "compress",
    "compress_array",
    "decoded_len",
    "decompress",
    "decompress_array",
    "decompress_into",
    "detect",
    "open",
    "register_fsspec",
    "repair",
]
__version__: str = _native.VERSION
