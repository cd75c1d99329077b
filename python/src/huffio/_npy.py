"""The header of numpy's `.npy` format: a magic string, a version, a length, and the text of a Python dict.

numpy's own functions for it are either private or lack version 3, which a field named outside Latin-1 needs.
"""

import ast
import math
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.lib.format import MAGIC_PREFIX, descr_to_dtype

from huffio._dtypes import parts

# The data begins at a multiple of this.
_ALIGNMENT: int = 64

# Parsing takes some hundred times the text's length in memory. This holds over 10,000 fields.
_MAX_TEXT_LEN: int = 256 << 10


class _Version(NamedTuple):
    number: bytes
    length_size: int
    encoding: str


_VERSIONS: tuple[_Version, ...] = (
    _Version(b"\1\0", 2, "latin-1"),
    _Version(b"\2\0", 4, "latin-1"),
    _Version(b"\3\0", 4, "utf-8"),
)


class Header(NamedTuple):
    dtype: np.dtype[Any]
    shape: tuple[int, ...]
    is_fortran: bool

    @property
    def nbytes(self) -> int:
        """The length of the data that follows."""
        return math.prod(self.shape) * self.dtype.itemsize

    def to_bytes(self) -> bytes:
        """In the oldest version that can hold it."""
        text = repr({"descr": _describe(self.dtype), "fortran_order": self.is_fortran, "shape": self.shape})
        for version in _VERSIONS:
            try:
                encoded = text.encode(version.encoding)
            except UnicodeEncodeError:
                continue
            start = MAGIC_PREFIX + version.number
            encoded += b" " * (-(len(start) + version.length_size + len(encoded) + 1) % _ALIGNMENT) + b"\n"
            if len(encoded) <= min(_MAX_TEXT_LEN, 256**version.length_size - 1):
                return start + len(encoded).to_bytes(version.length_size, "little") + encoded
        raise ValueError(f"the array's type takes over {_MAX_TEXT_LEN} bytes to describe")

    @classmethod
    def read(cls, read: Callable[[int], bytes]) -> Self:
        """Raises `ValueError` unless `read` gives the header of an array of plain data."""
        start = read(len(MAGIC_PREFIX) + 2)
        version = next((version for version in _VERSIONS if start == MAGIC_PREFIX + version.number), None)
        if version is None:
            raise ValueError(f"the data is no .npy file of version 1 to 3: it begins with {start!r}")
        length = int.from_bytes(read(version.length_size), "little")
        if length > _MAX_TEXT_LEN:
            raise ValueError(f"the .npy header claims {length} bytes, expected at most {_MAX_TEXT_LEN}")
        if len(text := read(length)) < length:
            raise ValueError(f"the .npy header claims {length} bytes, but the data ends after {len(text)}")
        try:
            header = cls._of_fields(**ast.literal_eval(text.decode(version.encoding)))
        # The parser reports deep nesting as a lack of memory.
        except (ValueError, TypeError, LookupError, OverflowError, SyntaxError, RecursionError, MemoryError) as error:
            raise ValueError(f"the .npy header is malformed: {error}") from error
        if header.dtype.hasobject:
            raise ValueError("the array holds Python objects, which are never unpickled")
        return header

    @classmethod
    def _of_fields(cls, descr: Any, fortran_order: object, shape: object) -> Self:
        if not isinstance(shape, tuple) or not all(type(length) is int and length >= 0 for length in shape):
            raise ValueError(f"shape is {shape!r}")
        if not isinstance(fortran_order, bool):
            raise ValueError(f"fortran_order is {fortran_order!r}")
        return cls(descr_to_dtype(descr), shape, fortran_order)


def _describe(dtype: np.dtype[Any]) -> object:
    """Like `dtype.descr`, but without metadata, and with the names of types such as `bfloat16`, which it calls void."""
    if dtype.subdtype is not None:
        return _describe(dtype.base), dtype.shape
    if dtype.fields is None:
        return dtype.name if dtype.isbuiltin == 2 else dtype.str
    return [(part.name, _describe(part.dtype)) for part in parts(dtype)]
