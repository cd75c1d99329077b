"""The layouts that arrays and the codecs take from a type and a shape."""

import numpy as np
import pytest
import zarr
from zarr.codecs import BytesCodec, TransposeCodec, ZstdCodec
from zarr.codecs.numcodecs import Delta, Shuffle

import huffio
from huffio.numcodecs import Huffio
from huffio.zarr import HuffioCodec
from support import noise, spy_on_options, walk

RECORD = [("time", "M8[us]"), ("place", ">f4", 2), ("inner", [("id", "u2"), ("name", "S2")])]


@pytest.mark.parametrize(
    ("dtype", "shape", "order", "layout"),
    [
        ("<i2", (900, 2), "C", "i16[2]"),
        ("<i2", (900, 2), "F", "i16[900]"),
        (">f4", (5, 18, 36), "C", "f32be[18,36]"),
        ("<f8", (1, 40, 1, 50), "C", "f64[50]"),
        ("u1", (30, 40, 3), "C", "u8[40,3]"),
        (">m8[s]", (900,), "C", "i64be"),
        (">c8", (900,), "C", "2*f32be"),
        ("<U2", (900,), "C", "2*i32"),
        (RECORD, (900,), "C", "i64,2*f32be,i16,2*byte"),
        (np.dtype("u1,<i4", align=True), (900,), "C", "u8,3*byte,i32"),
        # The search is left to these.
        ("u1", (900,), "C", None),
        ("S8", (900,), "C", None),
        ([("long", "f8", 33)], (90,), "C", None),
    ],
    ids=str,
)
def test_the_layout_follows_type_shape_and_order(dtype, shape, order, layout, monkeypatch):
    values = np.ndarray(shape, dtype, walk(30_000, "<i2"), order=order)
    flat = values.ravel("K").view("u1")
    seen = spy_on_options(monkeypatch)
    packed = Huffio().encode(values)
    named = seen[-1]["layout"]
    assert (named is None) == (layout is None)
    assert packed == huffio.compress(flat, layout=layout)
    assert huffio.decompress(packed) == flat.tobytes()

    packed = huffio.compress_array(values)
    assert seen[-1]["layout"] == (named and f"{named}@{huffio.decoded_len(packed) - values.nbytes}")
    assert huffio.decompress_array(packed).ravel("K").view("u1").tobytes() == flat.tobytes()


def test_an_offset_counts_from_the_first_element(monkeypatch):
    values = np.frombuffer(b"odd" + walk(999).tobytes(), "u1")
    seen = spy_on_options(monkeypatch)
    packed = huffio.compress_array(values, layout="i32@3")
    assert seen[-1]["layout"] == f"i32@{huffio.decoded_len(packed) - 4 * 999}"
    np.testing.assert_array_equal(huffio.decompress_array(packed), values)
    with pytest.raises(ValueError, match="`x` is no offset"):
        huffio.compress_array(values, layout="i32@x")


def prices():
    return (np.frombuffer(noise(200_000), "<u2") / 100).round(2)


def wide_image():
    """Each row is the one above it with a little noise, and has no pattern of its own."""
    steps = np.frombuffer(noise(100 * 3000), "i1").reshape(100, 3000) >> 6
    return (np.frombuffer(noise(6000), "<u2") // 16 + steps.cumsum(axis=0) + 500).astype("<u2")


def stored_chunk(values, **arguments):
    store = {}
    array = zarr.create_array(store, data=values, chunks=values.shape, **{"compressors": HuffioCodec(), **arguments})
    np.testing.assert_array_equal(array[:], values)
    [chunk] = [value for key, value in store.items() if key.lstrip("c/")[0] == "0"]
    return chunk.to_bytes()


@pytest.mark.parametrize(
    "arguments",
    [{}, {"zarr_format": 2, "compressors": Huffio()}, {"serializer": BytesCodec(endian="big")}],
    ids=["format 3", "format 2", "big-endian"],
)
@pytest.mark.parametrize(("make", "layout", "share"), [(prices, "f64", 0.27), (wide_image, "u16[3000]", 0.3)])
def test_a_chunk_is_as_small_as_with_its_layout_named(make, layout, share, arguments):
    values = make()
    named = huffio.compress(values, layout=layout)
    assert len(stored_chunk(values, **arguments)) <= 1.03 * len(named) < share * values.nbytes


@pytest.mark.filterwarnings("ignore:Numcodecs codecs are not in the Zarr version 3")
@pytest.mark.parametrize(
    ("arguments", "layout"),
    [
        (lambda: {}, "int32[30]"),
        (lambda: {"serializer": BytesCodec(endian="big")}, "int32be[30]"),
        (lambda: {"filters": [TransposeCodec(order=(1, 0))]}, "int32[20]"),
        (lambda: {"filters": [Delta(dtype="<i4", astype="<i2")]}, "int16[30]"),
        (lambda: {"compressors": [Shuffle(elementsize=4), HuffioCodec()]}, None),
        (lambda: {"compressors": [ZstdCodec(), HuffioCodec()]}, None),
        (lambda: {"compressors": HuffioCodec(element="int16")}, None),
    ],
    ids=["plain", "big-endian", "transposed", "narrowed", "shuffled", "compressed", "element"],
)
def test_a_chunk_has_the_layout_that_the_codecs_before_left_it_in(arguments, layout, monkeypatch):
    seen = spy_on_options(monkeypatch)
    stored_chunk(walk(600).reshape(20, 30), **arguments())
    assert {settings.get("layout") for settings in seen} == {layout, None}
