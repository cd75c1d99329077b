"""Bad data."""

import copy
import io
import os
import pickle
import sys

import pytest

import huffio
from support import run_python, walk

DATA = walk(600).tobytes()
PACKED = huffio.compress(DATA, block_size=1200)

DECODERS = [
    huffio.decompress,
    lambda packed: huffio.decompress_into(packed, bytearray(1 << 21)),
    lambda packed: huffio.open(io.BytesIO(packed)).read(),
]


def failure(call, *arguments):
    with pytest.raises(huffio.HuffError) as caught:
        call(*arguments)
    return caught.value


@pytest.mark.parametrize("decode", [*DECODERS, huffio.decoded_len])
@pytest.mark.parametrize(
    ("packed", "cause", "offset", "words"),
    [
        (b"\x1f\x8b\x08\x00 and so on", "not_a_stream", 0, "gzip"),
        (PACKED[:4] + b"\x63" + PACKED[5:], "unsupported_version", 4, "version 99"),
        (b"", "truncated", 0, "truncated"),
        (PACKED[:-1], "truncated", len(PACKED) - 1, "truncated"),
        (PACKED + b"TAIL", "trailing_bytes", len(PACKED), "trailing"),
        (PACKED[:6] + b"\x7e" + PACKED[7:], "corrupt", 6, "unknown block kind"),
    ],
    ids=range(6),
)
def test_an_error_names_cause_and_offset(decode, packed, cause, offset, words):
    error = failure(decode, packed)
    assert (error.cause, error.offset) == (cause, offset)
    assert words in str(error)
    assert f"offset {offset}" in str(error)


@pytest.mark.parametrize("decode", DECODERS)
def test_every_cut_and_every_damaged_byte_is_noticed(decode):
    for offset in range(len(PACKED)):
        assert failure(decode, PACKED[:offset]).cause == "truncated"
        damaged = bytearray(PACKED)
        damaged[offset] ^= 0x10 << offset % 4
        assert failure(decode, damaged).offset <= len(PACKED)


def test_the_limit_is_exact():
    assert huffio.decompress(PACKED, len(DATA)) == huffio.decompress(PACKED, limit=10**30) == DATA
    assert failure(huffio.decompress, PACKED, len(DATA) - 1).cause == "limit_exceeded"
    assert failure(huffio.decompress, PACKED, 0).offset == 6
    assert failure(huffio.decompress_into, PACKED, bytearray(len(DATA) - 1)).cause == "limit_exceeded"
    with pytest.raises(ValueError, match="limit is -1"):
        huffio.decompress(PACKED, -1)


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_a_stream_too_large_for_memory_is_an_exception():
    script = """
import huffio, resource
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
bomb = huffio.compress(bytes(1 << 20), block_size=1 << 20) * 10_000
for packed, limit in [(bomb, None), (bomb[:-1], None), (bomb, 1 << 20)]:
    try:
        huffio.decompress(packed, limit)
    except (MemoryError, huffio.HuffError) as error:
        print(type(error).__name__)
"""
    assert run_python(script).split() == ["MemoryError", "MemoryError", "HuffError"]


@pytest.mark.parametrize("duplicate", [copy.copy, lambda error: pickle.loads(pickle.dumps(error))])
def test_errors_pickle(duplicate):
    error = failure(huffio.decompress, PACKED[:9])
    error.add_note("while testing")
    twin = duplicate(error)
    assert (type(twin), str(twin), vars(twin)) == (huffio.HuffError, str(error), vars(error))


TIGHT = """
import hashlib, huffio, io, os, resource
data = memoryview(hashlib.shake_128().digest(1 << 20).translate(bytes(range(4)) * 64) * 3)
settings = {{"block_size": 1 << 20, "threads": {threads}}}
packed, out = huffio.compress(data, block_size=1 << 20), bytearray(len(data))

def write():
    with huffio.open(sink := io.BytesIO(), "w", **settings) as file:
        file.write(data)
    return sink.getvalue() == packed

def compress():
    return huffio.compress(data, **settings) == packed

def read():
    return huffio.open(io.BytesIO(packed), **settings).readinto(out) and out == data

def decompress():
    return huffio.decompress(packed, threads={threads}) == data

def attempt(spare):
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + spare, used + spare))
    try:
        return 0 if {call}() else 1
    except MemoryError:
        return 2

outcomes = set()
for spare in [*range(0, 8 << 20, 256 << 10), *range(8 << 20, 48 << 20, 4 << 20)]:
    if not os.fork():
        os._exit(attempt(spare))
    outcomes.add(os.waitstatus_to_exitcode(os.wait()[1]))
print(outcomes)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("call", ["write", "compress", "read", "decompress"])
def test_with_any_memory_to_spare_a_call_works_or_raises(call, threads):
    # glibc then gives freed buffers back at once, so that none is there to be used again.
    environment = os.environ | {"MALLOC_MMAP_THRESHOLD_": "65536"}
    assert run_python(TIGHT.format(call=call, threads=threads), env=environment) == "{0, 2}\n"
