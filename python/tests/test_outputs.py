"""Which buffers may be written into, and how they are filled."""

import array
import ctypes
import io
import mmap
import sys

import numpy as np
import pytest

import huffio
from support import walk

fillers = pytest.mark.parametrize(
    "fill",
    [
        huffio.decompress_into,
        lambda packed, out: huffio.open(io.BytesIO(packed)).readinto(out),
        lambda packed, out: huffio.open(io.BytesIO(packed)).readinto1(out),
    ],
    ids=["decompress_into", "readinto", "readinto1"],
)


def record(*fields, base=ctypes.Structure, **attributes):
    return type("Record", (base,), {**attributes, "_fields_": list(fields)})


HIDING_PLACES = {
    "union": lambda kind: record(("number", ctypes.c_int), ("hidden", kind), base=ctypes.Union)(),
    "packed": lambda kind: record(("byte", ctypes.c_byte), ("hidden", kind), _pack_=1, _layout_="ms")(),
    "inherited": lambda kind: record(("number", ctypes.c_int), base=record(("hidden", kind)))(),
    "after a colon": lambda kind: record(("a:b", ctypes.c_int), ("hidden", kind))(),
    "nested": lambda kind: (record(("inner", record(("hidden", kind * 2), base=ctypes.Union))) * 3)(),
    "in a view": lambda kind: memoryview(record(("hidden", kind), base=ctypes.Union)()),
    "cast": lambda kind: memoryview((kind * 2)()).cast("B"),
}


@fillers
@pytest.mark.parametrize("place", HIDING_PLACES)
@pytest.mark.parametrize(
    "kind", [ctypes.py_object, ctypes.c_char_p, ctypes.c_wchar_p, ctypes.POINTER(ctypes.c_int), ctypes.CFUNCTYPE(None)]
)
def test_pointers_are_never_written_over(fill, place, kind):
    with pytest.raises(TypeError, match="Python objects"):
        fill(huffio.compress(bytes(8)), HIDING_PLACES[place](kind))


@fillers
def test_an_array_of_objects_is_seen_through_a_cast(fill):
    with pytest.raises(TypeError, match="Python objects"):
        fill(huffio.compress(b""), memoryview(np.array([None])).cast("B"))


@fillers
@pytest.mark.parametrize("place", HIDING_PLACES)
@pytest.mark.parametrize("kind", [ctypes.c_double, ctypes.c_char, ctypes.c_void_p, ctypes.c_int16.__ctype_be__])
def test_plain_ctypes_data_is_filled(fill, place, kind):
    out = HIDING_PLACES[place](kind)
    data = bytes(range(memoryview(out).nbytes))
    assert fill(huffio.compress(data), out) == len(data)
    assert bytes(out) == data


@fillers
def test_plain_data_of_every_type_is_filled(fill):
    dtypes = [*"?bBhHiIlLqQefdgFDG", ">f4", "S3", "U3", "V3", "u1,(2,3)>c8", np.dtype("u1,f8", align=True)]
    arrays = [np.zeros(2, dtype) for dtype in dtypes] + [array.array(code, bytes(8)) for code in "bhifd"]
    for out in [*arrays, bytearray(3), mmap.mmap(-1, 3), io.BytesIO(b"abc").getbuffer()]:
        data = b"\x01" * memoryview(out).nbytes
        assert fill(huffio.compress(data), out) == len(data)
        assert bytes(out) == data


@fillers
@pytest.mark.parametrize("dtype", ["<i4", "M8[s]"])
def test_a_fortran_array_is_filled_column_by_column(fill, dtype):
    values = walk(600, dtype).reshape(20, 30)
    out = np.empty_like(values, order="F")
    assert fill(huffio.compress(values.tobytes("F")), out) == values.nbytes
    np.testing.assert_array_equal(out, values)


@fillers
@pytest.mark.skipif(sys.version_info < (3, 12), reason="needs __buffer__")
def test_a_class_can_pass_a_buffer_on(fill):
    def wrap(inner):
        return type("Wrapper", (), {"__buffer__": lambda self, flags: memoryview(inner)})()

    assert fill(huffio.compress(wrap(b"data")), wrap(out := bytearray(4))) == 4
    assert out == b"data"
    for place in ["union", "packed", "inherited", "after a colon"]:
        with pytest.raises(TypeError, match="Python objects"):
            fill(huffio.compress(bytes(8)), wrap(HIDING_PLACES[place](ctypes.py_object)))


@fillers
def test_a_refusal_does_not_pin_the_buffer(fill):
    with pytest.raises(TypeError, match="read-only"), mmap.mmap(-1, 9, access=mmap.ACCESS_READ) as mapped:
        fill(huffio.compress(b""), mapped)
    assert mapped.closed
