"""`compress_array` and `decompress_array`."""

import io
import math
import mmap
import random
import tracemalloc

import ml_dtypes
import numpy as np
import pytest

import huffio
from support import noise, walk

SCALARS = [*"?bBhHiIqQefdgFDG", "M8[ns]", "M8[3D]", "m8[s]", "S1", "S7", "U3", "V5", "S300"]
NAMES = ["a", "O", "a:b", "it's", "größe", "温度", "with space"]


def any_dtype(chance, depth=0):
    if depth == 2 or chance.random() < 0.6:
        return np.dtype(chance.choice(SCALARS)).newbyteorder(chance.choice("<>"))
    shapes = [(), (), (), (3,), (2, 2), (0,)]
    names = chance.sample(NAMES, chance.randrange(1, 5))
    fields = [(name, any_dtype(chance, depth + 1), chance.choice(shapes)) for name in names]
    return np.dtype(fields, align=chance.random() < 0.3)


def any_array(chance):
    dtype = any_dtype(chance)
    shape = [chance.choice([0, 1, 1, 2, 2, 3, 3, 7, 7, 20]) for _ in range(chance.randrange(4))]
    length = math.prod(shape) * dtype.itemsize
    data = chance.choice([noise, lambda count: walk(count, "u1").tobytes()])(length)
    values = np.ndarray(shape, dtype, data, order=chance.choice("CF"))
    if chance.random() < 0.3:
        values = values.transpose(chance.sample(range(len(shape)), len(shape)))
    if chance.random() < 0.3:
        values = values[..., *(slice(None, None, chance.choice([1, 2, -1])) for _ in shape)]
    if chance.random() < 0.1:
        values = np.broadcast_to(values, (2, *values.shape))
    return values


def bits(values):
    """Unlike the values, these compare equal for a NaN."""
    return values.view(f"V{values.itemsize}").tobytes() if values.nbytes else b""


def any_settings(chance):
    others = [{"level": "fast"}, {"level": "best"}, {"block_size": 50, "index": True}, {"format_version": 1}]
    return chance.choice([{}, chance.choice([*others, {"threads": 2}, {"element": "f32"}])])


@pytest.mark.parametrize("seed", range(20))
def test_any_plain_array_comes_back_equal_and_writable(seed):
    chance = random.Random(seed)
    for _ in range(50):
        values = any_array(chance)
        restored = huffio.decompress_array(huffio.compress_array(values, **any_settings(chance)))
        assert (type(restored), restored.dtype, restored.shape) == (np.ndarray, values.dtype, values.shape)
        assert bits(restored) == bits(values)
        assert restored.flags.writeable
        assert restored.flags.aligned
        assert restored.flags.fnc == values.flags.fnc or values.nbytes == 0


@pytest.mark.filterwarnings("ignore:Stored array in format")
@pytest.mark.parametrize("seed", range(5))
def test_numpy_reads_our_files_and_we_read_its(seed):
    chance = random.Random(seed)
    for _ in range(50):
        values = any_array(chance)
        np.save(saved := io.BytesIO(), values)
        with huffio.open(io.BytesIO(huffio.compress_array(values))) as file:
            loaded = np.load(file)
        for restored in [loaded, huffio.decompress_array(huffio.compress(saved.getvalue()))]:
            assert (restored.dtype, restored.shape) == (values.dtype, values.shape)
            # numpy does not keep the padding of records.
            assert values.dtype.names or bits(restored) == bits(values)


@pytest.mark.parametrize("threads", [1, 2])
def test_a_long_array_is_one_stream(threads):
    values = np.asfortranarray(walk(1_500_000).reshape(1500, 1000))
    packed = huffio.compress_array(values, threads=threads)
    assert packed == huffio.compress_array(values)
    assert len(packed) < values.nbytes / 4
    assert huffio.Decompressor().decompress(packed).endswith(values.tobytes("F"))
    np.testing.assert_array_equal(huffio.decompress_array(packed, threads=threads), values)


@pytest.mark.parametrize(
    "values",
    [
        walk(99).astype(ml_dtypes.bfloat16),
        np.ones(3, [("weight", ml_dtypes.float8_e5m2, 2), ("id", "u2")]),
        np.ones(3, [(("a title", "name"), "i4"), (np.str_("other"), "f4")]),
        np.ones(3, np.dtype("f4", metadata={"unit": "m"})),
        np.ones(2, [(f"field {number}", "u1") for number in range(5000)]),
        np.zeros(3, []),
        np.float32(1.5),
        [[1, 2], [3, 4]],
    ],
    ids=["bfloat16", "float8", "titles", "metadata", "5000 fields", "no field", "scalar", "list"],
)
def test_rarer_types(values):
    restored, expected = huffio.decompress_array(huffio.compress_array(values)), np.asarray(values)
    assert (restored.dtype, restored.shape, bits(restored)) == (expected.dtype, expected.shape, bits(expected))


def test_fields_that_are_out_of_order_come_back_packed():
    values = walk(60).view([("a", "i4"), ("b", "i4", 2)])[["b", "a"]]
    restored = huffio.decompress_array(huffio.compress_array(values))
    assert restored.dtype == [("b", "i4", 2), ("a", "i4")]
    np.testing.assert_array_equal(restored, values)


@pytest.mark.parametrize(
    "values",
    [np.array([None]), np.zeros(0, object), np.zeros(2, "i4,O"), np.array(["a"], "T"), {}, np.ma.array([1], mask=True)],
    ids=["objects", "no objects", "a field", "StringDType", "dict", "masked"],
)
def test_what_would_not_come_back_is_refused(values):
    with pytest.raises(TypeError, match=r"Python objects|mask"):
        huffio.compress_array(values)


def npy(text, data=b""):
    return b"\x93NUMPY\2\0" + len(text).to_bytes(4, "little") + text.encode() + data


def header(descr="<i4", shape=(2,), fortran_order=False):
    return repr({"descr": descr, "fortran_order": fortran_order, "shape": shape})


def pickled():
    np.save(saved := io.BytesIO(), np.array([None]))
    return saved.getvalue()


BAD_FILES = {
    "nothing": (b"", "no .npy file"),
    "other data": (b"some other data", "no .npy file"),
    "a later version": (b"\x93NUMPY\4\0" + bytes(9), "no .npy file of version 1 to 3"),
    "a pickle": (pickled(), "never unpickled"),
    "pointers": (npy(header("|O", (1,)), b"\1" * 8), "never unpickled"),
    "pointers in a field": (npy(header([("a", [("b", "|O")])], (1,)), b"\1" * 8), "never unpickled"),
    "pointers to strings": (npy(header("T", (1,)), b"\1" * 16), "never unpickled"),
    "a long header": (b"\x93NUMPY\2\0\xff\xff\xff\xff", "claims 4294967295 bytes"),
    "a cut header": (npy(header())[:-1], "data ends after"),
    "too little": (npy(header(), bytes(7)), "claims 8 bytes of data, but 7"),
    "too much": (npy(header(), bytes(9)), "claims 8 bytes of data, but 9"),
    "a gibibyte": (npy(header(shape=(1 << 28,)), bytes(8 << 20)), "claims 1073741824 bytes"),
    "a size that wraps": (npy(header(shape=(1 << 32, 1 << 32))), "claims 73786976294838206464 bytes"),
    "a negative shape": (npy(header(shape=(-1, -2)), bytes(8)), "shape is"),
    "a fractional shape": (npy(header(shape=(2.0,)), bytes(8)), "shape is"),
    "no order": (npy(header(fortran_order="F"), bytes(8)), "fortran_order is"),
    "an unknown type": (npy(header("what")), "malformed"),
    "an empty type": (npy(header(())), "malformed"),
    "a missing key": (npy("{'descr': '<i4'}"), "malformed"),
    "no dict": (npy("[1]"), "malformed"),
    "code": (npy("__import__('sys').exit()"), "malformed"),
    "deep nesting": (npy("[" * 9999), "malformed"),
    "a long chain": (npy("-" * 9999 + "1"), "malformed"),
}


@pytest.mark.parametrize("name", BAD_FILES)
def test_a_bad_file_is_refused_before_its_array_is_allocated(name):
    data, message = BAD_FILES[name]
    packed = huffio.compress(data)
    tracemalloc.start()
    with pytest.raises(ValueError, match=message):
        huffio.decompress_array(packed)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1 << 20


def test_the_limit_counts_the_bytes_of_the_array():
    packed = huffio.compress_array(walk(100))
    np.testing.assert_array_equal(huffio.decompress_array(packed, 400), walk(100))
    with pytest.raises(huffio.HuffError, match="400 bytes, over the limit of 399") as caught:
        huffio.decompress_array(packed, limit=399)
    assert caught.value.cause == "limit_exceeded"


def test_every_cut_and_every_damaged_byte_is_noticed():
    packed = huffio.compress_array(walk(100))
    for offset in range(len(packed)):
        damaged = bytearray(packed)
        damaged[offset] ^= 0x10 << offset % 4
        for bad in [packed[:offset], damaged]:
            with pytest.raises(huffio.HuffError):
                huffio.decompress_array(bad)


def test_a_refusal_does_not_pin_the_buffer():
    packed = huffio.compress(b"no array")
    mapped = mmap.mmap(-1, len(packed))
    mapped.write(packed)
    with pytest.raises(ValueError, match=r"no \.npy file"), mapped:
        huffio.decompress_array(mapped)
    assert mapped.closed


def test_the_elements_are_not_copied():
    values = np.zeros((1024, 1024), order="F")
    packed = huffio.compress_array(values)
    for call in [lambda: huffio.compress_array(values), lambda: huffio.decompress_array(packed)]:
        tracemalloc.start()
        call()
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        assert values.nbytes < peak < values.nbytes + (1 << 20)
