"""The text of a layout, from an array's type and shape. A wrong one costs size, never data."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from huffio import _native
from huffio._dtypes import is_in_order, parts

# The most that the format holds.
_MAX_RECORD_LEN: int = 256


def layout_of(dtype: np.dtype[Any], shape: Sequence[int]) -> str | None:
    """For an array in C order, or `None` if the search is likely to know better than the type."""
    # An axis of length 1 changes nothing in memory.
    inner = [length for length in shape if length != 1][1:]
    if 0 in shape or not 0 < dtype.itemsize <= _MAX_RECORD_LEN or not is_in_order(dtype):
        return None
    fields = _fields(dtype)
    # A flat array of bytes is how data of any kind is passed around.
    if set(fields) == {"byte"} or (dtype.itemsize == 1 and not inner):
        return None
    return ",".join(fields) + (f"[{','.join(map(str, inner))}]" if inner else "")


def layout_in_memory(array: np.ndarray[Any, Any]) -> str | None:
    """The same for an array in either order."""
    return layout_of(array.dtype, array.shape[::-1] if array.flags.fnc else array.shape)


def moved(layout: str, distance: int) -> str:
    """The layout of the same data behind `distance` more bytes. Bad text is left for the library to refuse."""
    text, at, offset = layout.partition("@")
    if not at:
        return f"{text}@{distance}"
    return f"{text}@{int(offset) + distance}" if offset.strip().isdecimal() else layout


def _fields(dtype: np.dtype[Any]) -> list[str]:
    if dtype.itemsize == 0:
        return []
    if dtype.subdtype is not None:
        return _fields(dtype.base) * math.prod(dtype.shape)
    if dtype.names is not None:
        return [field for part in parts(dtype) for field in _fields(part.dtype)]
    order = "be" if dtype.str.startswith(">") else ""
    if dtype.kind == "U":
        return [f"u32{order}"] * (dtype.itemsize // 4)
    name = dtype.name.partition("[")[0]
    if _native.element_name(name) in (None, "byte"):
        return ["byte"] * dtype.itemsize
    return [name + order]
