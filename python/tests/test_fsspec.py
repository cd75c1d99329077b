"""`register_fsspec`."""

import fsspec
import pytest

import huffio


@pytest.fixture(autouse=True)
def _registered():
    huffio.register_fsspec()


@pytest.mark.parametrize("protocol", ["file", "memory"])
def test_the_suffix_is_inferred(tmp_path, protocol):
    url = f"{protocol}://{tmp_path.as_posix()}/table.csv.huf"
    for mode, line in [("wt", "a,b\n"), ("at", "1,2\n")]:
        with fsspec.open(url, mode, compression="infer") as file:
            file.write(line)
    with fsspec.open(url, "rb") as file:
        assert huffio.decompress(file.read()).split() == [b"a,b", b"1,2"]
    with fsspec.open(url, "rt", compression="infer") as file:
        assert list(file) == ["a,b\n", "1,2\n"]


def test_closing_completes_an_upload():
    """The cache uploads when its file is closed, as object stores do."""
    cache = fsspec.filesystem("simplecache", target_protocol="memory")
    with cache.open("/upload", "wb", compression="huffio") as file:
        file.write(b"data")
    assert huffio.decompress(fsspec.filesystem("memory").cat("/upload")) == b"data"
