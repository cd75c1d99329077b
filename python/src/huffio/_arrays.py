"""Arrays with their type, shape and order, as a compressed `.npy` file.

Neither direction copies the elements. The header and the array go to the encoder one after the other, and the array
that comes back is a view of the decoded file.
"""

import math
import sys
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from huffio import _native, _settings
from huffio._buffers import decoded_len, decompress_into
from huffio._errors import HuffError
from huffio._memory import input_bytes
from huffio._types import Buffer, Keywords

# The package needs no numpy, so that is imported on first use.
if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def compress_array(array: "ArrayLike", /, level: str | int = "default", **settings: Unpack[Keywords]) -> bytes:
    """Compresses an array of any memory order or strides, with its type and shape.

    The settings are those of `compress`. Unless they name a layout or an element, the array's own layout is taken.

    Raises:
        TypeError: The array holds Python objects, or has a mask.
    """
    from huffio._layouts import layout_in_memory, moved
    from huffio._npy import Header

    values = _as_plain_array(array)
    header = Header(values.dtype, values.shape, is_fortran=values.flags.fnc).to_bytes()
    if settings.get("layout") is None and _settings.is_auto(settings.get("element", "auto")):
        settings["layout"] = layout_in_memory(values)
    if isinstance(layout := settings.get("layout"), str):
        settings["layout"] = moved(layout, len(header))
    options = _settings.options(level=level, **settings)
    return _native.compress_behind(header, input_bytes(_contiguous(values)), options)


def decompress_array(data: Buffer, /, limit: int | None = None, *, threads: int = 1) -> "NDArray[Any]":
    """The writable array that `compress_array` was given, or that any compressed `.npy` file holds.

    Args:
        limit: The most bytes that the array may have, checked before it is allocated. Set it for data that you do not
            trust.

    Raises:
        HuffError: The stream is bad, or the array has more than `limit` bytes.
        ValueError: The data is no `.npy` file, has another length than its header says, or holds Python objects.
    """
    import numpy as np

    from huffio._npy import Header

    most = math.inf if limit is None else _settings.count("limit", limit, most=math.inf)
    length = decoded_len(data)
    with input_bytes(data) as packed:
        reader = _native.Reader(_Source(packed), _native.Options())
        header = Header.read(partial(_read, reader))
        start = reader.tell()
    if header.nbytes != length - start:
        raise ValueError(f"the .npy header claims {header.nbytes} bytes of data, but {length - start} follow it")
    if header.nbytes > most:
        raise HuffError(f"the array has {header.nbytes} bytes, over the limit of {limit}", "limit_exceeded", 0)
    decoded = np.empty(length, np.uint8)
    decompress_into(data, decoded, threads=threads)
    return np.ndarray(header.shape, header.dtype, decoded, start, order="F" if header.is_fortran else "C")


def _as_plain_array(array: "ArrayLike") -> "NDArray[Any]":
    import numpy as np

    from huffio._dtypes import is_in_order, packed

    # numpy loads its masked arrays only when they are used.
    if (masked := sys.modules.get("numpy.ma")) and isinstance(array, masked.MaskedArray):
        raise TypeError("the mask would be lost; compress the array's data and mask one by one")
    values = np.asarray(array)
    if values.dtype.hasobject:
        raise TypeError("the array holds references to Python objects, not their data")
    if not is_in_order(values.dtype):
        return values.astype(packed(values.dtype))
    return values


def _contiguous(values: "NDArray[Any]") -> Buffer:
    if values.nbytes == 0:
        return b""
    # As opaque items, since a copy of records would leave their padding uninitialised.
    items = values.view(f"V{values.itemsize}")
    return items if items.flags.forc else items.copy()


def _read(reader: _native.Reader, size: int) -> bytes:
    """Gives less only at the end. Opening a `HuffFile` for this would take as long as decoding a mebibyte."""
    rest = buffer = memoryview(bytearray(size))
    while length := reader.readinto(rest):
        rest = rest[length:]
    return buffer[: size - len(rest)].tobytes()


class _Source:
    """Reads from a buffer, which `io.BytesIO` would copy whole."""

    def __init__(self, data: memoryview) -> None:
        self._data = data
        self._position = 0

    def read(self, size: int) -> bytes:
        piece = self._data[self._position : self._position + size].tobytes()
        self._position += len(piece)
        return piece
