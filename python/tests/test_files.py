"""`open` and `HuffFile`, while all goes well."""

import gc
import gzip
import io
import os
import pickle
import random
import socket
import tarfile
import weakref
import zipfile
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import h5py
import numpy as np
import pytest

import huffio
from support import BLOCK, Counting, OnlyRead, OnlyWrite, lines, noise, walk

LINES = lines(6000)
DATA = "".join(LINES).encode()
PACKED = huffio.compress(DATA, block_size=20_000)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file.huf"


@pytest.mark.parametrize("spell", [lambda path: path, str, os.fsencode])
def test_paths(path, spell):
    with huffio.open(spell(path), "xb") as file:
        assert file.write(DATA) == file.tell() == len(DATA)
        assert (file.mode, file.name) == ("xb", os.fspath(spell(path)))
        assert (file.readable(), file.writable()) == (False, True)
    with huffio.HuffFile(spell(path)) as file:
        assert os.fstat(file.fileno()).st_size == len(huffio.compress(DATA))
        assert file.read() == DATA
    with pytest.raises(FileExistsError):
        huffio.open(spell(path), "x")


def test_a_file_object_is_used_from_its_position_and_left_open():
    outer = io.BytesIO()
    outer.write(b"header")
    with huffio.open(outer, "w") as file:
        file.write(DATA)
    outer.seek(6)
    with huffio.open(outer) as file:
        assert file.seek(-10, io.SEEK_END) == len(DATA) - 10
        assert file.seek(0) == 0
        assert file.read() == DATA
    assert not outer.closed


@pytest.mark.parametrize("most", [None, 333])
def test_objects_with_a_single_method(most):
    sink = OnlyWrite(most)
    with huffio.open(sink, "w") as file:
        file.write(DATA)
    with huffio.open(OnlyRead(sink.data)) as file:
        assert file.read() == DATA


@pytest.mark.parametrize("result", [True, "done", object()], ids=["True", "str", "object"])
def test_a_sink_that_returns_no_count_has_taken_all(result):
    pieces = []
    with huffio.open(SimpleNamespace(write=lambda data: pieces.append(data) or result), "w") as file:
        file.write(DATA[:99])
    assert huffio.decompress(b"".join(pieces)) == DATA[:99]


def test_a_member_of_a_tar_that_is_read_as_a_stream():
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo("member.huf")
        member.size = len(PACKED)
        archive.addfile(member, io.BytesIO(PACKED))
    packed.seek(0)
    with tarfile.open(fileobj=packed, mode="r|") as archive, huffio.open(archive.extractfile(archive.next())) as file:
        assert not file.seekable()
        with pytest.raises(io.UnsupportedOperation):
            file.fileno()
        assert file.read() == DATA


def test_appending(path):
    for text in ["one\n", "", "two\n"]:
        with huffio.open(path, "at", encoding="utf-8") as file:
            file.write(text)
    with huffio.open(path) as file:
        assert file.readlines() == [b"one\n", b"two\n"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "latin-1"])
def test_text(path, encoding):
    with huffio.open(path, "wt", encoding=encoding, newline="\r\n") as file:
        file.writelines(LINES)
    assert path.read_bytes() == huffio.compress("".join(LINES).replace("\n", "\r\n").encode(encoding))
    with huffio.open(path, "rt", encoding=encoding) as file:
        file.readline()
        second = file.tell()
        assert list(file) == LINES[1:]
        file.seek(second)
        assert file.readline() == LINES[1]


@pytest.mark.parametrize("end", ["with", "close", "collect"])
def test_text_is_never_kept_back(path, end):
    file = huffio.open(path, "wt")
    file.reconfigure(write_through=False, newline="\r\n")
    file.write("kept\n")
    if end == "with":
        with file:
            pass
    elif end == "close":
        file.close()
    file.cycle = file
    del file
    gc.collect()
    assert huffio.decompress(path.read_bytes()) == b"kept\r\n"


def read_into(file, length):
    buffer = bytearray(length)
    return buffer[: file.readinto(buffer)]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("index", [False, True])
def test_any_mix_of_calls_does_what_gzip_does(threads, index):
    ours = huffio.open(io.BytesIO(huffio.compress(DATA, block_size=20_000, index=index)), threads=threads)
    theirs = gzip.open(io.BytesIO(gzip.compress(DATA, 1)))  # noqa: SIM115
    calls = [
        lambda file, number: file.read(number),
        lambda file, number: file.readline(number),
        lambda file, number: file.readlines(number + 1),
        lambda file, number: file.peek(1)[:1],
        lambda file, number: next(file, None),
        read_into,
        lambda file, number: file.seek(number),
        lambda file, number: file.seek(number, io.SEEK_CUR),
        lambda file, number: file.seek(-number, io.SEEK_CUR),
        lambda file, number: file.seek(5 - number, io.SEEK_END),
    ]
    chance = random.Random(1)
    with ours, theirs:
        for _ in range(1000):
            call, number = chance.choice(calls), chance.getrandbits(chance.randrange(20))
            assert call(ours, number) == call(theirs, number)
            assert ours.tell() == theirs.tell()


def test_read1_and_readinto1_give_some():
    with huffio.open(io.BytesIO(PACKED)) as file:
        buffer = bytearray(len(DATA))
        first, length = file.read1(), file.readinto1(buffer)
        assert 0 < len(first) < len(first) + length < len(DATA)
        assert first + buffer[:length] + file.read() == DATA


@pytest.mark.parametrize("dtype", ["f8", "M8[s]"])
def test_arrays_count_in_bytes(path, dtype):
    values = walk(60_000, dtype).reshape(200, 300)
    with huffio.open(path, "w") as file:
        assert file.write(values) == values.nbytes
    out = np.empty_like(values)
    with huffio.open(path) as file:
        assert file.readinto(out) == values.nbytes
    np.testing.assert_array_equal(out, values)


def test_pickle_and_tar_work_through_it(path, recwarn):
    values = walk(100_000).reshape(100, 1000).T
    with huffio.open(path, "w") as file:
        pickle.dump(values, file, protocol=5)
    assert not recwarn
    with huffio.open(path) as file:
        np.testing.assert_array_equal(pickle.load(file), values)
    with huffio.open(path, "w") as file, tarfile.open(fileobj=file, mode="w") as archive:
        archive.add(__file__, "tests")
    with huffio.open(path) as file, tarfile.open(fileobj=file) as archive:
        assert archive.extractfile("tests").readline().startswith(b'"""`open`')


def test_zip_archives_work_through_it(path):
    with huffio.open(path, "w") as file:
        np.savez(file, first=walk(100_000), second=walk(5, "f8"))
    with huffio.open(path) as file, np.load(file) as arrays:
        np.testing.assert_array_equal(arrays["first"], walk(100_000))
        np.testing.assert_array_equal(arrays["second"], walk(5, "f8"))
    with huffio.open(path, "w") as file:
        file.write(b"a prefix")
        with zipfile.ZipFile(file, "w") as archive:
            archive.writestr("member", DATA)
    with huffio.open(path) as file, zipfile.ZipFile(file) as archive:
        assert archive.read("member") == DATA


def test_hdf5_is_read_through_it_but_not_written(path):
    with huffio.open(path, "w") as file:
        # CPython specialises code that runs often, and then treats a pending exception differently.
        for _ in range(50):
            with pytest.raises(io.UnsupportedOperation, match="h5py would seek backward"):
                h5py.File(file, "w")
        with h5py.File(plain := io.BytesIO(), "w") as hdf5:
            hdf5["values"] = walk(1000)
        file.write(plain.getbuffer())
    with huffio.open(path) as file, h5py.File(file) as hdf5:
        np.testing.assert_array_equal(hdf5["values"], walk(1000))


def test_a_seek_with_an_index_fetches_little():
    data = noise(100 * BLOCK)
    source = Counting(huffio.compress(data, index=True))
    with huffio.open(source) as file:
        file.seek(70 * BLOCK + 5)
        assert file.read(100) == data[70 * BLOCK + 5 :][:100]
    assert source.calls <= 16
    assert source.fetched < 3 * BLOCK


def test_a_source_that_cannot_seek_can_skip_ahead():
    with huffio.open(OnlyRead(PACKED)) as file:
        assert not file.seekable()
        assert (file.seek(200_000), file.read(10)) == (200_000, DATA[200_000:200_010])
        for target in [(0,), (0, io.SEEK_END)]:
            with pytest.raises(io.UnsupportedOperation, match="only skip ahead"):
                file.seek(*target)
        assert file.read(10) == DATA[200_010:200_020]
        assert file.seek(10**30) == len(DATA)


def test_a_writer_seeks_ahead_with_zeros(path):
    with huffio.open(path, "w") as file:
        assert (file.seek(file.tell()), file.seek(0, io.SEEK_END)) == (0, 0)
        file.write(b"a")
        assert (file.seek(3), file.seek(2, whence=io.SEEK_CUR)) == (3, 5)
        with pytest.raises(io.UnsupportedOperation, match="backward"):
            file.seek(4)
        file.write(b"b")
    assert huffio.decompress(path.read_bytes()) == b"a\0\0\0\0b"


@pytest.mark.parametrize("threads", [1, 2])
def test_flushed_data_arrives_at_once(threads):
    near, far = socket.socketpair()
    far.settimeout(30)
    with near, far, near.makefile("wb") as sink, far.makefile("rb") as source:
        writer, reader = huffio.open(sink, "w", threads=threads), huffio.open(source, threads=threads)
        with writer, reader:
            for line in [b"one\n", b"two\n"]:
                writer.write(line)
                writer.flush()
                assert reader.readline() == line


def test_threads_can_share_a_file(path):
    pieces = [bytes([letter]) * 70_000 + b"\n" for letter in range(65, 105)]
    with huffio.open(path, "w") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, pieces))
    with huffio.open(path) as file, ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(lambda _: file.readline(), pieces)) == pieces


def test_a_forgotten_writer_is_sealed(path):
    huffio.open(path, "w").write(DATA)
    assert huffio.decompress(path.read_bytes()) == DATA


@pytest.mark.parametrize("mode", ["r", "w"])
def test_a_cycle_through_the_file_object_is_collected(mode):
    owner = OnlyRead(PACKED) if mode == "r" else OnlyWrite()
    owner.file = huffio.open(owner, mode)
    alive = weakref.ref(owner)
    del owner
    gc.collect()
    assert alive() is None
