"""`register_fsspec`."""

import sys
from subprocess import PIPE, Popen

import fsspec
import pytest

import huffio
from support import examples, run_python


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


SERVER = """
import asyncio, distributed
async def serve():
    async with (
        distributed.Scheduler(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0") as scheduler,
        distributed.Nanny(scheduler.address, host="127.0.0.1", nthreads=1),
    ):
        print(scheduler.address, flush=True)
        await asyncio.to_thread(input)
asyncio.run(serve())
"""

CLIENT = """
import dask.bag, distributed
with distributed.Client({address!r}) as client:
    register_everywhere(client)
    for step in [lambda: None, client.restart]:
        step()
        print(client.compute(dask.bag.read_text("lines.huf").count()).result(timeout=30))
"""


def test_the_recipe_for_dask_reaches_the_scheduler_and_outlasts_a_restart(tmp_path):
    [recipe] = [example for example in examples("docs/python.md") if "register_everywhere" in example]
    (tmp_path / "lines.huf").write_bytes(huffio.compress(b"one\ntwo\n"))
    with Popen([sys.executable, "-c", SERVER], stdin=PIPE, stdout=PIPE, text=True, cwd=tmp_path) as server:
        script = recipe + CLIENT.format(address=server.stdout.readline().strip())
        assert run_python(script, cwd=tmp_path).split() == ["2", "2"]
