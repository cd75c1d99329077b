"""The caller's buffers as flat bytes, which is all that the native module takes.

Writing over a pointer, such as an element of an array of objects, crashes the interpreter some time later. So an output
has to be made of types that are known to be plain data. A buffer's format string tells that, except for ctypes, which
calls a union "B" and leaves inherited fields out: there the type itself is walked.
"""

import re
import sys
from pickle import PickleBuffer
from typing import Any

from huffio._types import Buffer
from huffio._warnings import warn

# The codes of PEP 3118 for numbers, characters and padding. "P" is `void *`, which Python takes for an integer.
_PLAIN_CODES: str = "?bBcdDefFgGhHiIlLnNpPqQsuwx"
# Around them stand byte orders, counts, shapes and the braces of records. A "Z" makes the next number complex.
_PLAIN_FORMAT: re.Pattern[str] = re.compile(rf"(?:[{_PLAIN_CODES}@=<>!^\d\s(,)}}]|T{{|Z[efdg])*")


def input_bytes(buffer: Buffer) -> memoryview:
    """The bytes of a contiguous buffer, in the order in which they lie in memory."""
    return memoryview(buffer) if type(buffer) is bytes else _flatten(buffer, is_output=False)


def data_bytes(buffer: Buffer) -> memoryview:
    """The same for data that is to be compressed, with a warning if its order is not that of a new array."""
    if type(buffer) is bytes:
        return memoryview(buffer)
    view = _flatten(buffer, is_output=False)
    if _is_only_fortran(buffer):
        warn(
            "this array is in Fortran order, so its bytes go column by column and would come back scrambled in a new"
            " array; huffio.compress_array keeps the order, and array.T gives the same bytes without this warning"
        )
    return view


def output_bytes(buffer: Buffer) -> memoryview:
    """The same for a buffer that is to be filled."""
    return _flatten(buffer, is_output=True)


def _flatten(buffer: Any, is_output: bool) -> memoryview:
    try:
        view = memoryview(buffer)
    except ValueError:
        if not hasattr(buffer, "dtype"):
            raise
        buffer = _as_byte_array(buffer)
        view = memoryview(buffer)
    # A view that lived on in a traceback would keep the caller from closing or resizing the buffer.
    with view:
        if "O" in _codes(view):
            raise _holds_objects()
        if not view.contiguous:
            raise _has_gaps()
        if is_output and view.readonly:
            raise TypeError("the output buffer is read-only")
        if is_output and not _is_plain(view):
            raise TypeError(f"the output buffer, a {type(view.obj).__name__}, may hold pointers or Python objects")
    # `memoryview.cast` would refuse Fortran order, and a shape with a zero in it.
    return PickleBuffer(buffer).raw()


def _is_only_fortran(contiguous: Any) -> bool:
    try:
        return not memoryview(contiguous).c_contiguous
    except ValueError:
        return not contiguous.flags.c_contiguous


def _as_byte_array(array: Any) -> Any:
    """numpy exports no buffer for a type that has no format code, such as `datetime64` or `bfloat16`."""
    if array.dtype.hasobject:
        raise _holds_objects()
    if not array.flags.forc:
        raise _has_gaps()
    return array.ravel("K").view("u1")


def _codes(view: memoryview) -> str:
    """The format without the names of a record's fields, which stand between colons."""
    return "".join(view.format.split(":")[::2])


def _is_plain(view: memoryview) -> bool:
    # A cast changes the format, so the object behind the view is asked if it can tell.
    owner = view.obj
    if getattr(getattr(owner, "dtype", None), "hasobject", False):
        return False
    # The base class of all of ctypes' data has no public name.
    if (ctypes := sys.modules.get("ctypes")) and isinstance(owner, ctypes.Array.__base__):
        return _is_plain_ctype(type(owner))
    is_disguised = view.format == "B" and view.itemsize != 1
    return not is_disguised and _PLAIN_FORMAT.fullmatch(_codes(view)) is not None


def _is_plain_ctype(kind: Any) -> bool:
    import ctypes

    if issubclass(kind, ctypes.Array):
        return _is_plain_ctype(kind._type_)
    if issubclass(kind, ctypes.Structure | ctypes.Union):
        return all(_is_plain_ctype(field[1]) for base in kind.__mro__ for field in vars(base).get("_fields_", ()))
    return issubclass(kind, ctypes._SimpleCData) and kind._type_ in _PLAIN_CODES


def _holds_objects() -> TypeError:
    return TypeError("the buffer holds references to Python objects, not their data")


def _has_gaps() -> BufferError:
    return BufferError("the buffer is not contiguous; numpy.ascontiguousarray makes a copy that is")
