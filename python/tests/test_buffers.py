"""`compress`, `decompress` and their kin."""

import array
import contextlib
import ctypes
import io
import mmap
import sys
import threading
import tracemalloc
import warnings

import numpy as np
import pytest

import huffio
from support import BLOCK, noise, run_python, walk

DATA = walk(300_000).tobytes()
PACKED = huffio.compress(DATA)


@pytest.mark.parametrize("length", [0, 1, BLOCK - 1, BLOCK, BLOCK + 1, len(DATA)])
@pytest.mark.parametrize("threads", [1, 2])
def test_round_trips(length, threads):
    packed = huffio.compress(DATA[:length], threads=threads)
    assert type(packed) is bytes
    assert packed == huffio.compress(bytearray(DATA[:length]), threads=threads) == huffio.compress(DATA[:length])
    assert huffio.decoded_len(packed) == length
    assert huffio.decompress(packed, threads=threads) == DATA[:length]
    out = bytearray(b"\xee" * (length + 3))
    assert huffio.decompress_into(packed, out, threads=threads) == length
    assert out == DATA[:length] + b"\xee" * 3


@pytest.mark.parametrize("kind", [bytes, bytearray])
@pytest.mark.parametrize("block_size", [1, 100, None])
def test_noise_fits_with_an_index(kind, block_size):
    data = noise(20_000)
    assert huffio.decompress(huffio.compress(kind(data), block_size=block_size, index=True)) == data


def test_many_mebibytes_round_trip():
    data = noise(9 << 20)
    packed = huffio.compress(data)
    assert huffio.decoded_len(packed) == len(data)
    assert huffio.decompress(packed) == data


def test_joined_streams_are_one():
    joined = huffio.compress(b"one ") + huffio.compress(b"") + huffio.compress(b"two") + bytes(9)
    assert (huffio.decompress(joined), huffio.decoded_len(joined)) == (b"one two", 7)


@pytest.mark.parametrize(
    "values",
    [
        walk(600).reshape(20, 30),
        np.asfortranarray(walk(600).reshape(20, 30)),
        walk(600, ">f8"),
        walk(600, "M8[s]"),
        np.asfortranarray(walk(600, "m8[ns]").reshape(20, 30)),
        walk(600, "U5"),
        walk(600).view([("Only", "<i2"), ("O", "<i2")]),
        walk(600, "i8").view([("time", "M8[s]"), ("value", "i8")]),
        np.array(1.5),
        np.array(7, "M8[D]"),
        np.empty((0, 3)),
    ],
    ids=lambda values: f"{values.dtype}{values.shape}",
)
@pytest.mark.filterwarnings("ignore:this array is in Fortran order")
def test_arrays_are_taken_as_they_lie_in_memory(values):
    packed = huffio.compress(values)
    assert huffio.decompress(packed) == values.tobytes("A")
    out = np.empty_like(values)
    assert huffio.decompress_into(packed, out) == values.nbytes
    np.testing.assert_array_equal(out, values)


def through_a_file(data):
    with huffio.open(sink := io.BytesIO(), "w") as file:
        file.write(data)
    return sink.getvalue()


@pytest.mark.parametrize(
    "compress", [huffio.compress, through_a_file, lambda data: huffio.Compressor().compress(data, mode=2)]
)
@pytest.mark.parametrize(("dtype", "wrap"), [("f8", np.asarray), ("M8[s]", np.asarray), ("f8", memoryview)])
def test_fortran_order_is_warned_of_at_the_caller(compress, dtype, wrap):
    values = np.asfortranarray(walk(600, dtype).reshape(20, 30))
    with pytest.warns(UserWarning, match="compress_array") as caught:
        packed = compress(wrap(values))
    assert [warning.filename for warning in caught] == [__file__]
    assert huffio.decompress(packed) == values.tobytes("F")
    with warnings.catch_warnings(record=True) as caught:
        assert compress(wrap(values.T)) == packed
        compress(wrap(values[:, :1]))
    assert caught == []


def test_a_warning_stops_no_program_that_worked_without_it():
    with warnings.catch_warnings(record=True, action="error") as shown:
        packed = huffio.compress(np.ones((2, 2), "u1", order="F"))
    assert len(shown) == 1
    assert huffio.decompress(packed) == b"\1" * 4


@pytest.mark.parametrize(
    "buffer", [array.array("d", [1, 2]), (ctypes.c_int * 3)(1, 2, 3), ctypes.c_int(5), memoryview(DATA)[1:], np.int8(3)]
)
def test_other_buffers(buffer):
    assert huffio.decompress(huffio.compress(buffer)) == memoryview(buffer).tobytes()


@pytest.mark.parametrize(
    ("buffer", "error"),
    [
        ("text", TypeError),
        (None, TypeError),
        (5, TypeError),
        (np.array([b"a", None]), TypeError),
        (np.array(None), TypeError),
        (np.zeros(3, [("a", "i4"), ("b", "O")]), TypeError),
        (np.zeros(3, [("a", "M8[s]"), ("b", "O")]), TypeError),
        (np.array(["long enough to lie elsewhere"], "T"), TypeError),
        ((ctypes.py_object * 2)(1, 2), TypeError),
        (walk(10)[::2], BufferError),
        (walk(10)[::-1], BufferError),
        (walk(10, "M8[s]")[::2], BufferError),
    ],
)
def test_what_is_not_contiguous_data_is_refused_everywhere(buffer, error):
    with huffio.open(io.BytesIO(PACKED)) as reader, huffio.open(io.BytesIO(), "w") as writer:
        inputs = [huffio.compress, huffio.decompress, huffio.decoded_len, writer.write]
        for call in [*inputs, lambda out: huffio.decompress_into(PACKED, out), reader.readinto, reader.readinto1]:
            with pytest.raises(error):
                call(buffer)


def test_an_output_must_be_writable_and_apart_from_the_input():
    packed = huffio.compress(b"a" * 50)
    with pytest.raises(TypeError, match="read-only"):
        huffio.decompress_into(packed, bytes(50))
    both = memoryview(bytearray(packed + bytes(50)))
    with pytest.raises(ValueError, match="overlaps"):
        huffio.decompress_into(both[: len(packed)], both[len(packed) - 1 :])
    assert huffio.decompress_into(both[: len(packed)], both[len(packed) :]) == 50


def test_a_traceback_does_not_pin_the_buffer():
    with pytest.raises(huffio.HuffError), mmap.mmap(-1, 100) as mapped:
        huffio.decompress(mapped)
    assert mapped.closed


def test_the_result_is_not_copied():
    packed = huffio.compress(bytes(8 << 20))
    tracemalloc.start()
    huffio.decompress(packed)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert 8 << 20 < peak < 9 << 20


@contextlib.contextmanager
def beside(action):
    """Repeats `action` on another thread."""
    stop = threading.Event()

    def repeat():
        while not stop.wait(1e-5):
            action()

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


@pytest.mark.parametrize(
    "call",
    [
        lambda: huffio.compress(DATA),
        lambda: huffio.decompress(PACKED),
        lambda: huffio.decompress_into(PACKED, bytearray(len(DATA))),
        lambda: huffio.open(io.BytesIO(PACKED)).read(),
        lambda: huffio.open(io.BytesIO(), "w").write(DATA),
    ],
)
def test_other_threads_run_meanwhile(call):
    turns = []
    interval = sys.getswitchinterval()
    # Now the other thread gets the GIL only if this one lets go of it.
    sys.setswitchinterval(1000)
    try:
        with beside(lambda: turns.append(None)):
            turns.clear()
            assert any(call() and turns for _ in range(5000))
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("level", ["fast", "default"])
def test_data_that_changes_meanwhile_harms_only_that_call(threads, level, capfd):
    values = walk(300_000)
    with beside(lambda: np.invert(values, out=values)):
        for _ in range(40):
            with contextlib.suppress(huffio.HuffError, RuntimeError):
                assert len(huffio.decompress(huffio.compress(values, level, threads=threads))) == values.nbytes
            with huffio.open(sink := io.BytesIO(), "w", level=level, threads=threads) as file:
                file.write(values)
            assert len(huffio.decompress(sink.getvalue())) == values.nbytes
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("threads", [1, 2])
def test_a_stream_that_changes_meanwhile_gives_its_data_or_an_exception(threads, capfd):
    packed = np.frombuffer(PACKED, "u1").copy()
    some = packed[1000::7]
    with beside(lambda: np.invert(np.invert(some, out=some), out=some)):
        for _ in range(300):
            with contextlib.suppress(huffio.HuffError, RuntimeError):
                assert huffio.decompress(packed, 1 << 24, threads=threads) == DATA
    assert capfd.readouterr().err == ""


def test_it_needs_no_other_package():
    script = "import sys, huffio; print({'numpy', 'zarr', 'numcodecs', 'fsspec'} & set(sys.modules))"
    assert run_python(script) == "set()\n"
