"""A writer's `fileno`, through which data can bypass the codec."""

import contextlib
import os
import subprocess
import sys

import numpy as np
import pytest

import huffio
from support import BLOCK, noise, walk


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file.huf"


@pytest.fixture(params=["wb", "ab", "buffered", "readable"])
def file(request, path):
    with contextlib.ExitStack() as cleanup:
        if mode := {"buffered": "wb", "readable": "w+b"}.get(request.param):
            yield huffio.open(cleanup.enter_context(open(path, mode)), "w")
        else:
            yield huffio.open(path, request.param)


def assert_failed_for_good(file, path):
    with pytest.raises(OSError, match="uncompressed"):
        file.close()
    with pytest.raises(huffio.HuffError):
        huffio.decompress(path.read_bytes())


# After a short header, a short array lands within the compressed bytes, and the file does not grow.
@pytest.mark.parametrize("header", [b"", b"head", bytes(BLOCK), noise(BLOCK)], ids=["none", "short", "zeros", "noise"])
@pytest.mark.parametrize("count", [1, 100_000])
def test_tofile_raises(file, path, header, count):
    file.write(header)
    with pytest.raises(OSError, match="tofile"):
        np.arange(1, count + 1, dtype="i4").tofile(file)
    assert_failed_for_good(file, path)


def test_a_child_process_that_writes_to_it_is_noticed(file, path):
    subprocess.run([sys.executable, "-c", "print('plain')"], stdout=file, check=True)
    assert_failed_for_good(file, path)


def test_a_descriptor_that_is_kept_stays_watched(file, path):
    number = file.fileno()
    file.write(noise(3 * BLOCK))
    os.write(number, b"plain")
    assert_failed_for_good(file, path)


@pytest.mark.parametrize("piece", [b"a", noise(2 * BLOCK), walk(BLOCK).tobytes()], ids=["short", "noise", "walk"])
def test_syncing_and_padding_go_on_working(file, path, piece):
    with file:
        for flush in [file.flush, lambda: None, file.flush]:
            file.write(piece)
            flush()
            os.fsync(file.fileno())
            file.seek(2, os.SEEK_CUR)
            file.seek(1, os.SEEK_CUR)
    assert huffio.decompress(path.read_bytes()) == (piece + bytes(3)) * 3
