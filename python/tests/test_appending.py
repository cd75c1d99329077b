"""Appending after a failure, and `repair`."""

import contextlib
import io
import os
import pickle
import sys

import fsspec
import pytest

import huffio
from support import noise


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log.huf"


@contextlib.contextmanager
def through_a_file_object(path, mode):
    with open(path, mode) as file, huffio.open(file, "a") as writer:
        yield writer


APPENDERS = {
    "path": lambda path: huffio.open(path, "ab"),
    "file object": lambda path: through_a_file_object(path, "ab"),
    "readable file object": lambda path: through_a_file_object(path, "a+b"),
    "fsspec": lambda path: huffio.register_fsspec() or fsspec.open(path, "ab", compression="huffio"),
}


def append(path, data, appender="path"):
    with APPENDERS[appender](path) as file:
        file.write(data)


@pytest.mark.parametrize("appender", APPENDERS)
def test_after_an_exception_appending_is_refused_until_the_file_is_repaired(path, appender):
    append(path, b"one ", appender)
    file = huffio.open(path, "ab")
    file.write(b"two ")
    with pytest.raises(KeyError), file:
        raise KeyError
    torn = path.read_bytes()
    with pytest.raises(huffio.HuffError, match=r"huffio\.repair") as caught:
        append(path, b"hidden", appender)
    assert (caught.value.cause, caught.value.offset, path.read_bytes()) == ("truncated", len(torn), torn)
    assert huffio.repair(path) == huffio.Repair(kept=len(torn), cut=0)
    append(path, b"six", appender)
    assert huffio.decompress(path.read_bytes()) == b"one two six"


@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("zeros", [0, 100])
def test_wherever_a_log_is_cut_appended_data_is_refused_or_can_be_read(index, zeros):
    log = huffio.compress(noise(30), block_size=10, index=index) * 2
    taken = []
    for length in range(1, len(log) + 1):
        file = io.BytesIO()
        file.write(log[:length] + bytes(zeros))
        with contextlib.suppress(huffio.HuffError), huffio.open(file, "a") as writer:
            writer.write(b"new")
            taken.append(file)
    assert [huffio.decompress(file.getvalue()) for file in taken] == [noise(30) + b"new", noise(30) * 2 + b"new"]


@pytest.mark.parametrize("front", [b"a header", huffio.compress(b"") + b"a trailer"], ids=["header", "trailer"])
def test_appending_to_other_bytes_is_only_warned_of(path, front):
    path.write_bytes(front)
    with pytest.warns(UserWarning, match="would stop before the appended data"):
        append(path, b"data")
    assert huffio.decompress(path.read_bytes().removeprefix(front)) == b"data"


def test_a_file_object_is_not_checked_behind_its_position():
    file = io.BytesIO(huffio.compress(b"one ") + huffio.compress(b"torn")[:-1])
    file.seek(len(huffio.compress(b"one ")))
    with huffio.open(file, "a") as writer:
        writer.write(b"over it")
    assert huffio.decompress(file.getvalue()) == b"one over it"


@pytest.mark.skipif(sys.platform == "win32", reason="needs a named pipe")
def test_appending_to_a_pipe_takes_nothing_out_of_it(path):
    os.mkfifo(path)
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        append(path, b"one ")
        append(path, b"two")
        assert huffio.decompress(pipe.read()) == b"one two"


@pytest.mark.parametrize("spell", [lambda path: path, str, os.fsencode])
def test_repair_cuts_a_torn_block_and_leaves_a_sound_file(path, spell):
    first = huffio.Compressor().compress(b"one ", huffio.Compressor.FLUSH_BLOCK)
    path.write_bytes(huffio.compress(b"one two ", block_size=4)[: len(first) + 3] + bytes(50))
    report = huffio.repair(spell(path))
    assert (report.kept, report.cut) == pickle.loads(pickle.dumps(report)) == (len(first), 53)
    sealed = path.read_bytes()
    assert huffio.decompress(sealed) == b"one "
    assert (huffio.repair(spell(path)), path.read_bytes()) == ((len(sealed), 0), sealed)


def test_repair_cuts_nothing_that_could_be_read(path):
    with pytest.raises(FileNotFoundError, match=path.name):
        huffio.repair(path)
    damaged = bytearray(huffio.compress(noise(300), block_size=100))
    damaged[50] ^= 1
    for data, message in [(b"plain text", "not a huffio stream"), (damaged, "salvag")]:
        path.write_bytes(data)
        with pytest.raises(huffio.HuffError, match=message):
            huffio.repair(path)
        assert path.read_bytes() == data
