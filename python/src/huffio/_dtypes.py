"""Taking a numpy record apart, for the `.npy` header and for the layout."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np


class Part(NamedTuple):
    """A field of a record, or padding."""

    # Empty for padding, and a pair for a field that has a title too.
    name: str | tuple[str, str]
    dtype: np.dtype[Any]


def parts(record: np.dtype[Any]) -> Iterator[Part]:
    """What the bytes of a record are, from the first to the last. It has to pass `is_in_order`."""
    end = 0
    for field, offset in _fields(record):
        if offset > end:
            yield Part("", np.dtype(f"V{offset - end}"))
        yield field
        end = offset + field.dtype.itemsize
    if record.itemsize > end:
        yield Part("", np.dtype(f"V{record.itemsize - end}"))


def is_in_order(dtype: np.dtype[Any]) -> bool:
    """Whether each field lies behind the one before it, at any depth. In `records[["b", "a"]]` it does not."""
    end = 0
    for field, offset in _fields(dtype.base):
        if offset < end or not is_in_order(field.dtype):
            return False
        end = offset + field.dtype.itemsize
    return True


def packed(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """The same fields, each right behind the one before it."""
    if dtype.subdtype is not None:
        return np.dtype((packed(dtype.base), dtype.shape))
    return (
        dtype if dtype.names is None else np.dtype([(field.name, packed(field.dtype)) for field, _ in _fields(dtype)])
    )


def _fields(dtype: np.dtype[Any]) -> Iterator[tuple[Part, int]]:
    """Each with its offset."""
    fields: Mapping[str, tuple[Any, ...]] = dtype.fields or {}
    for name in dtype.names or ():
        field, offset, *title = fields[name]
        # A name can be numpy's own kind of string, whose `repr` is no literal.
        yield Part((str(title[0]), str(name)) if title else str(name), field), offset
