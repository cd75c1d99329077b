"""The keyword arguments, and that they mean what the flags of `huff` do."""

import io
import os
import shutil
import subprocess

import numpy as np
import pytest

import huffio
from support import noise, spy_on_options, walk

DATA = walk(100_000).tobytes() + walk(100_000, "<f4").tobytes() + walk(100_000, "i1").tobytes()
HUFF = os.environ.get("HUFF") or shutil.which("huff")

ELEMENTS = ["byte", "int8", "int16", "int24", "int32", "int64", "f16", "bf16", "f32", "f64"]


@pytest.mark.skipif(HUFF is None, reason="needs the command huff, on PATH or in HUFF")
@pytest.mark.parametrize(
    ("settings", "flags"),
    [
        ({}, []),
        ({"level": "fast"}, ["--fast"]),
        ({"level": "best"}, ["--best"]),
        *(({"level": level}, [f"-{level}"]) for level in [1, 2, 3, 6, 7, 22]),
        *(({"level": "fast", "element": name}, ["--fast", "--element", name]) for name in ELEMENTS),
        ({"layout": "i32,f32be[3]@8"}, ["--layout", "i32,f32be[3]@8"]),
        ({"block_size": 5000}, ["--block-size", "5000"]),
        ({"block_size": 1 << 20}, ["--block-size", "1M"]),
        ({"format_version": 1}, ["--format", "1"]),
        ({"format_version": 2}, ["--format", "2"]),
        ({"index": True}, ["--index"]),
        ({"threads": 0}, ["-T0"]),
    ],
    ids=str,
)
def test_the_bytes_are_those_of_the_command(settings, flags):
    expected = subprocess.run([HUFF, "-c", *flags], input=DATA, capture_output=True, check=True).stdout
    assert huffio.compress(DATA, **settings) == expected
    assert huffio.compress(bytearray(DATA), **settings) == expected
    sink = io.BytesIO()
    with huffio.open(sink, "w", **settings) as file:
        file.write(DATA[:777])
        file.write(DATA[777:])
    assert sink.getvalue() == expected


@pytest.mark.parametrize(
    ("name", "spellings"),
    [
        ("int8", ["i8", "u8", "uint8", np.uint8]),
        ("int16", ["i16", "u16", "uint16", "Int16", np.dtype("u2")]),
        ("int64", ["i64", np.int64, np.dtype(">i8"), np.dtype("M8[ns]"), np.dtype(">m8[D]"), np.datetime64]),
        ("byte", [np.dtype(bool), np.bool_, bool]),
        ("auto", [np.dtype("U3"), np.dtype("i4,f8")]),
        ("bfloat16", ["bf16", "BF16"]),
        ("float32", ["f32", np.float32, np.dtype("f4"), np.dtype(">f4"), np.dtype("c8"), np.complex64]),
    ],
)
def test_elements_are_spelled_as_in_numpy_or_rust(name, spellings):
    expected = huffio.compress(DATA, "fast", element=name)
    assert all(huffio.compress(DATA, "fast", element=spelling) == expected for spelling in spellings)


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"level": "quick"}, ValueError, "level is 'quick', expected 'fast'"),
        ({"level": 0}, ValueError, "level is 0"),
        ({"level": 23}, ValueError, "level is 23"),
        ({"level": True}, TypeError, "level is True"),
        ({"element": "complex64"}, ValueError, "element is 'complex64', expected one of 'auto'"),
        ({"layout": "i16[0]"}, ValueError, r"layout is 'i16\[0\]', but `0` is no dimension"),
        ({"layout": "33*f64"}, ValueError, "over 256 bytes"),
        ({"layout": 16}, TypeError, "layout is 16"),
        ({"layout": "i16", "element": "i16"}, ValueError, "only one of them"),
        ({"block_size": 0}, ValueError, "block size is 0, expected 1 to 1048576"),
        ({"block_size": -1}, ValueError, "block_size is -1"),
        ({"block_size": 10**30}, ValueError, "too large"),
        ({"block_size": 4096.0}, TypeError, "block_size is 4096.0"),
        ({"format_version": 99}, ValueError, "version is 99"),
        ({"format_version": 256}, ValueError, "format_version is 256"),
        ({"threads": 257}, ValueError, "thread count is 257"),
        ({"threads": -1}, ValueError, "threads is -1"),
        ({"compresslevel": 9}, TypeError, "compresslevel"),
    ],
    ids=str,
)
def test_a_bad_setting_is_named_before_a_file_is_touched(settings, error, message, tmp_path):
    with pytest.raises(error, match=message):
        huffio.compress(b"", **settings)
    with pytest.raises(error, match=message):
        huffio.open(tmp_path / "new.huf", "w", **settings)
    assert not (tmp_path / "new.huf").exists()


def test_verifying_reaches_the_library_and_changes_no_byte(monkeypatch):
    expected = huffio.compress(DATA)
    seen = spy_on_options(monkeypatch)
    with huffio.open(sink := io.BytesIO(), "w", verify=True) as file:
        file.write(DATA)
    assert huffio.compress(DATA, verify=True) == sink.getvalue() == expected
    assert [settings["verify"] for settings in seen] == [True, True]
    assert huffio.decompress(expected) == DATA


def test_a_layout_steers_every_writer():
    values = walk(50_000, ">i4")
    packed = huffio.compress(values, "fast", layout="i32be")
    with huffio.open(sink := io.BytesIO(), "w", level="fast", layout="i32be") as file:
        file.write(values)
    assert sink.getvalue() == huffio.Compressor("fast", layout="i32be").compress(values, mode=2) == packed
    assert len(packed) < 0.9 * len(huffio.compress(values, "fast"))
    assert huffio.decompress(packed) == values.tobytes()
    assert huffio.decompress(huffio.compress(values, layout="f64,i24[7]@5")) == values.tobytes()


def test_detect_gives_what_layout_takes():
    values = walk(50_000, ">i4")
    layout = huffio.detect(values)
    assert layout.startswith("i32be")
    packed = huffio.compress(values, layout=layout)
    assert len(packed) <= 1.03 * len(huffio.compress(values))
    assert huffio.decompress(packed) == values.tobytes()
    assert huffio.detect(noise(50_000)) == huffio.detect(b"") == "byte"
