"""The caller's buffers as flat bytes, which is all that the native module takes.

Writing over a pointer, such as an element of an array of objects, crashes the interpreter some time later. So an output
has to be known to be plain data. A buffer's format string can tell that only of simple types: ctypes calls a union "B",
and leaves a record's inherited fields out. So records are taken only from numpy and ctypes, whose types can be asked.
"""

import re
import sys
from pickle import PickleBuffer
from typing import Any

from huffio._types import Buffer
from huffio._warnings import warn

# The codes of PEP 3118 for numbers, characters and padding. "P" is `void *`, which Python takes for an integer.
_PLAIN_CODES: str = "?bBcdDefFgGhHiIlLnNpPqQsuwx"
# A byte order, a count, and one code. A "Z" makes a number complex.
_PLAIN_FORMAT: re.Pattern[str] = re.compile(rf"[@=<>!^]?\d*(?:[{_PLAIN_CODES}]|Z[efdg])")
_HOLDS_OBJECTS: str = "the buffer holds references to Python objects, not their data"


def input_bytes(buffer: Buffer) -> memoryview:
    """The bytes of a contiguous buffer, in the order in which they lie in memory."""
    return memoryview(buffer) if type(buffer) is bytes else _flat(_view(buffer))


def data_bytes(buffer: Buffer) -> bytes | memoryview:
    """The same for data that is to be compressed, with a warning if its order is not that of a new array."""
    if type(buffer) is bytes:
        return buffer
    view = _view(buffer)
    if not view.c_contiguous:
        warn(
            "this array is in Fortran order, so its bytes go column by column and would come back scrambled in a new"
            " array; huffio.compress_array keeps the order, and array.T gives the same bytes without this warning"
        )
    return _flat(view)


def output_bytes(buffer: Buffer) -> memoryview:
    """The same for a buffer that is to be filled."""
    return _flat(_view(buffer, is_output=True))


def _view(buffer: Any, is_output: bool = False) -> memoryview:
    try:
        view = memoryview(buffer)
    except ValueError:
        # numpy exports no buffer for a type that has no format code, such as `datetime64` or `bfloat16`.
        if not hasattr(buffer, "dtype"):
            raise
        if buffer.dtype.hasobject:
            raise TypeError(_HOLDS_OBJECTS) from None
        view = memoryview(buffer.view(f"V{buffer.itemsize}"))
    try:
        if "O" in view.format and "O" in _codes(view):
            raise TypeError(_HOLDS_OBJECTS)
        if not view.contiguous:
            raise BufferError("the buffer is not contiguous; numpy.ascontiguousarray makes a copy that is")
        if is_output and view.readonly:
            raise TypeError("the output buffer is read-only")
        if is_output and not _is_plain(view):
            raise TypeError(f"the output buffer, a {type(view.obj).__name__}, may hold pointers or Python objects")
    except (TypeError, BufferError):
        # A view that lived on in the traceback would keep the caller from closing or resizing the buffer.
        view.release()
        raise
    return view


def _flat(view: memoryview) -> memoryview:
    # `memoryview.cast` would refuse Fortran order, and a shape with a zero in it.
    return PickleBuffer(view).raw()


def _codes(view: memoryview) -> str:
    """The format without the names of a record's fields, which stand between colons."""
    return "".join(view.format.split(":")[::2])


def _is_plain(view: memoryview) -> bool:
    # A cast changes the format, so the object behind the view is asked if it can tell.
    owner = view.obj
    if (holds_objects := getattr(getattr(owner, "dtype", None), "hasobject", None)) is not None:
        return not holds_objects
    # The base class of all of ctypes' data has no public name.
    if (ctypes := sys.modules.get("ctypes")) and isinstance(owner, ctypes.Array.__base__):
        return _is_plain_ctype(type(owner))
    is_disguised = view.format == "B" and view.itemsize != 1
    return not is_disguised and _PLAIN_FORMAT.fullmatch(view.format) is not None


def _is_plain_ctype(kind: Any) -> bool:
    import ctypes

    if issubclass(kind, ctypes.Array):
        return _is_plain_ctype(kind._type_)
    if issubclass(kind, ctypes.Structure | ctypes.Union):
        return all(_is_plain_ctype(field[1]) for base in kind.__mro__ for field in vars(base).get("_fields_", ()))
    return issubclass(kind, ctypes._SimpleCData) and kind._type_ in _PLAIN_CODES
