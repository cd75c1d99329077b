"""Coding data that is in memory."""

import math
import sys

from huffio import _native, _settings
from huffio._memory import data_bytes, input_bytes, output_bytes
from huffio._types import Buffer, Element


def compress(
    data: Buffer,
    /,
    level: str | int = "default",
    *,
    element: Element = "auto",
    layout: str | None = None,
    block_size: int | None = None,
    format_version: int | None = None,
    index: bool = False,
    verify: bool = False,
    threads: int = 1,
) -> bytes:
    """Compresses a contiguous buffer, such as `bytes` or a numpy array, in the order in which it lies in memory.

    Only the bytes are kept. `compress_array` keeps an array's type, shape and order too.

    Args:
        level: "fast", "default" or "best"; or 1 to 22, as for the `huff` command.
        element: What the data is an array of, such as "float32", "bf16" or a numpy dtype. "auto" finds out, except at
            the level "fast", and "byte" says that it is no array.
        layout: In place of `element`, all about the data, which skips the search: "i16[2]@44" is stereo behind a header
            of 44 bytes, and "i64,2*f64be" is records. A wrong layout costs size, never data.
        block_size: The most bytes in one block, up to 1 MiB. The default is 128 KiB.
        format_version: An older version of the format, for readers that are not upgraded yet.
        index: Whether to store an index, which makes the first seek quick.
        verify: Whether to decode each block again and compare. One that does not come back is stored as it is.
        threads: How many threads to use, or 0 for one for each core. The result is the same for any number.
    """
    options = _settings.options(
        level=level,
        element=element,
        layout=layout,
        block_size=block_size,
        format_version=format_version,
        index=index,
        verify=verify,
        threads=threads,
    )
    return _native.compress(data_bytes(data), options)


def decompress(data: Buffer, /, limit: int | None = None, *, threads: int = 1) -> bytes:
    """Decompresses one stream, or several joined ones.

    Args:
        limit: The most bytes that the result may have, checked before anything is allocated. Set it for data that you
            do not trust: nine bytes can stand for a mebibyte.

    Raises:
        HuffError: The data is bad, or decodes to more than `limit` bytes.
    """
    most = sys.maxsize if limit is None else min(_settings.count("limit", limit, most=math.inf), sys.maxsize)
    return _native.decompress(input_bytes(data), most, _decoding(threads))


def decompress_into(data: Buffer, out: Buffer, /, *, threads: int = 1) -> int:
    """Decompresses into the front of a writable contiguous buffer, and returns how many bytes that took.

    Raises:
        HuffError: The data is bad, or does not fit. `out` may have been written to even so.
    """
    return _native.decompress_into(input_bytes(data), output_bytes(out), _decoding(threads))


def decoded_len(data: Buffer, /) -> int:
    """How many bytes the data decodes to, going by its headers alone.

    Raises:
        HuffError: The headers are bad, or the data is truncated.
    """
    return _native.decoded_len(input_bytes(data))


def detect(data: Buffer, /) -> str:
    """The layout that the search takes the data for, as `layout` takes it: "byte" if it finds no numbers."""
    return _native.detect(input_bytes(data), _native.Options()) or "byte"


def _decoding(threads: int) -> _native.Options:
    return _native.Options(threads=_settings.count("threads", threads))
