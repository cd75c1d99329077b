"""The codecs inside Zarr and Dask."""

import json
import pickle

import numpy as np
import pytest
import zarr

import huffio
from golden_arrays import ARRAYS, GOLDEN, SETTINGS
from huffio.numcodecs import Huffio
from huffio.zarr import HuffioCodec
from support import run_python, spy_on_options, walk

LAYOUTS = {
    "format 2": {"zarr_format": 2, "compressors": Huffio()},
    "format 3": {"compressors": HuffioCodec()},
    "sharded": {"shards": (40, 60), "compressors": HuffioCodec()},
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["u1", "<i2", ">i4", "f4", "c16", "?", "M8[s]", "T"])
def test_arrays_round_trip(tmp_path, layout, dtype):
    values = walk(3500).astype(dtype).reshape(50, 70)
    array = zarr.create_array(tmp_path, shape=values.shape, dtype=dtype, chunks=(20, 30), **LAYOUTS[layout])
    array[:] = values
    array[15:25, 5] = values[15:25, 5] = values[0, 0]
    np.testing.assert_array_equal(zarr.open_array(tmp_path)[:], values)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(array))[45:, 33], values[45:, 33])


def test_a_chunk_is_one_stream_and_the_metadata_is_plain(tmp_path):
    values = walk(5000, "<f8")
    codec = HuffioCodec(level=9, element=values.dtype, block_size=np.int32(16384), format_version=2)
    zarr.create_array(tmp_path, data=values, chunks=values.shape, compressors=codec)
    assert (tmp_path / "c/0").read_bytes() == huffio.compress(values, **SETTINGS)
    stored = json.loads((tmp_path / "zarr.json").read_text())["codecs"][-1]
    assert stored == {"name": "huffio", "configuration": SETTINGS}
    assert {HuffioCodec.from_dict(stored), pickle.loads(pickle.dumps(codec))} == {codec}
    assert HuffioCodec.from_dict({"name": "huffio"}).to_dict() == {"name": "huffio", "configuration": {}}


@pytest.mark.parametrize(("zarr_format", "codec"), [(2, Huffio), (3, HuffioCodec)])
def test_verifying_is_not_stored(tmp_path, monkeypatch, zarr_format, codec):
    array = zarr.create_array(
        tmp_path, shape=(99,), dtype="i4", zarr_format=zarr_format, compressors=codec(verify=True)
    )
    array = pickle.loads(pickle.dumps(array))
    seen = spy_on_options(monkeypatch)
    array[:] = walk(99)
    assert seen[-1]["verify"]
    reopened = zarr.open_array(tmp_path)
    assert not reopened.compressors[0].verify
    np.testing.assert_array_equal(reopened[:], walk(99))


def test_a_setting_outside_the_configuration_is_warned_of(tmp_path):
    with pytest.warns(UserWarning, match="ignores 'level'.*'configuration'"):
        array = zarr.create_array(tmp_path, data=walk(99), compressors={"name": "huffio", "level": "best"})
    np.testing.assert_array_equal(array[:], walk(99))


@pytest.mark.parametrize(
    ("metadata", "error", "message"),
    [
        ({"name": "zstd"}, ValueError, "name is 'zstd'"),
        ({"name": "huffio", "configuration": []}, TypeError, "expected a mapping"),
        ({"name": "huffio", "configuration": {"threads": 2}}, ValueError, "has 'threads', expected only level"),
        ({"name": "huffio", "configuration": {"block_size": 1 << 21}}, ValueError, "block size is 2097152"),
    ],
)
def test_bad_metadata_is_refused(metadata, error, message):
    with pytest.raises(error, match=message):
        HuffioCodec.from_dict(metadata)


@pytest.mark.parametrize(("layout", "chunk"), [("format 2", "0"), ("format 3", "c/0")])
def test_a_damaged_chunk_is_an_error(tmp_path, layout, chunk):
    array = zarr.create_array(tmp_path, data=walk(1000), **LAYOUTS[layout])
    (tmp_path / chunk).write_bytes((tmp_path / chunk).read_bytes()[:-1])
    with pytest.raises(huffio.HuffError, match="truncated"):
        array[:]


@pytest.mark.parametrize("name", ARRAYS)
def test_golden_arrays_open(name):
    folders = sorted(GOLDEN.iterdir())
    assert folders
    for folder in folders:
        array = zarr.open_array(folder / name, mode="r")
        assert [type(codec) for codec in array.compressors] in ([Huffio], [HuffioCodec])
        np.testing.assert_array_equal(array[:], ARRAYS[name][0])


DASK = """
import logging, os, pathlib, sys
import dask.array as da, numpy as np, zarr
from distributed import Client, LocalCluster

layouts = {
    "two": {"zarr_format": 2, "compressors": {"id": "huffio"}},
    "three": {"compressors": {"name": "huffio"}},
    "sharded": {"shards": (100, 1000), "compressors": {"name": "huffio", "configuration": {"level": "fast"}}},
}
values = da.arange(800_000, chunks=100_000).reshape(800, 1000)
local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
with (
    LocalCluster(n_workers=2, threads_per_worker=1, processes=True, silence_logs=logging.CRITICAL, **local) as cluster,
    Client(cluster) as client,
):
    assert len({os.getpid(), *client.run(os.getpid).values()}) == 3
    loaded = lambda: list(client.run(lambda: "huffio" in sys.modules).values())
    assert "huffio" not in sys.modules and loaded() == [False, False]
    for name, layout in layouts.items():
        array = zarr.create_array(name, shape=values.shape, dtype=values.dtype, chunks=(50, 1000), **layout)
        da.store(values, array, lock=False)
        for worker in client.nthreads():
            read = client.compute(da.from_zarr(name), workers=[worker]).result()
            np.testing.assert_array_equal(read, np.arange(800_000).reshape(800, 1000))
    assert loaded() == [True, True]

    pathlib.Path("three/c/3/0").write_bytes(b"damaged")
    try:
        client.submit(lambda: zarr.open_array("three")[:]).result()
    except OSError as error:
        print(type(error).__name__, error.cause, error.offset)
"""


def test_dask_workers_find_the_codecs_by_themselves(tmp_path):
    assert run_python(DASK, cwd=tmp_path) == "HuffError not_a_stream 0\n"
    assert huffio.decompress((tmp_path / "two/1.0").read_bytes()) == np.arange(50_000, 100_000).tobytes()
