"""`Compressor` and `Decompressor`."""

import random
import tracemalloc

import pytest

import huffio
from huffio import Compressor, Decompressor
from support import BLOCK, walk

DATA = walk(100_000).tobytes()


def pieces(data, chance):
    start = 0
    while start < len(data):
        length = chance.getrandbits(chance.randrange(19))
        yield data[start : start + length]
        start += length


@pytest.mark.parametrize(
    "settings", [{}, {"level": "fast", "block_size": 1000, "index": True}, {"threads": 2}], ids=str
)
def test_any_pieces_give_the_bytes_of_compress(settings):
    compressor = Compressor(**settings)
    # The second time round it has begun a new stream.
    for seed in range(2):
        packed = b"".join(map(compressor.compress, pieces(DATA, random.Random(seed)))) + compressor.flush()
        assert packed == huffio.compress(DATA, **settings)
        assert huffio.decompress(packed) == DATA


def test_a_flushed_block_can_be_decoded_at_once():
    compressor, decompressor = Compressor(), Decompressor()
    assert decompressor.decompress(compressor.compress(b"one")) == b""
    assert decompressor.decompress(compressor.flush(Compressor.FLUSH_BLOCK)) == b"one"
    assert decompressor.decompress(compressor.compress(b"two", Compressor.FLUSH_BLOCK)) == b"two"
    assert (decompressor.eof, decompressor.needs_input) == (False, True)
    assert decompressor.decompress(compressor.compress(b"six", mode=Compressor.FLUSH_FRAME)) == b"six"
    assert (decompressor.eof, decompressor.needs_input, decompressor.unused_data) == (True, False, b"")
    with pytest.raises(EOFError):
        decompressor.decompress(b"")


def test_a_bad_argument_costs_no_data():
    compressor = Compressor()
    packed = compressor.compress(b"kept")
    with pytest.raises(ValueError, match="mode is 3"):
        compressor.compress(b"refused", 3)
    with pytest.raises(ValueError, match="mode is 0"):
        compressor.flush(Compressor.CONTINUE)
    with pytest.raises(TypeError):
        compressor.compress("text")
    assert huffio.decompress(packed + compressor.flush()) == b"kept"


@pytest.mark.parametrize("seed", range(20))
def test_any_pieces_and_lengths_give_the_data_and_leave_what_follows(seed):
    chance = random.Random(seed)
    data = DATA[: chance.choice([0, 1, BLOCK, len(DATA)])]
    tail = chance.choice([b"", bytes(9), b"TAIL", huffio.compress(b"another")])
    source = pieces(huffio.compress(data, block_size=chance.choice([999, None]), index=seed % 2) + tail, chance)
    decompressor, restored = Decompressor(), b""
    while not decompressor.eof:
        assert decompressor.unused_data == b""
        had_more = not decompressor.needs_input
        most = chance.choice([-1, 0, chance.getrandbits(chance.randrange(19))])
        piece = decompressor.decompress(b"" if had_more else next(source), max_length=most)
        assert most < 0 or len(piece) <= most
        assert piece or most == 0 or not had_more
        restored += piece
    assert restored == data
    assert decompressor.unused_data + b"".join(source) == tail


def test_the_end_is_seen_when_the_data_just_fits():
    decompressor = Decompressor()
    assert decompressor.decompress(huffio.compress(DATA), len(DATA)) == DATA
    assert decompressor.eof


def test_a_cut_stream_never_ends():
    packed = huffio.compress(DATA[:300], block_size=100)
    for length in range(len(packed)):
        decompressor = Decompressor()
        assert DATA.startswith(decompressor.decompress(packed[:length]))
        assert (decompressor.eof, decompressor.needs_input) == (False, True)


def test_damage_is_raised_when_it_is_reached_and_ever_after():
    packed = bytearray(huffio.compress(b"one two ", block_size=4))
    packed[-4] ^= 1
    with pytest.raises(huffio.HuffError, match="CRC"):
        Decompressor().decompress(packed)
    decompressor = Decompressor()
    assert decompressor.decompress(packed, 4) == b"one "
    assert (decompressor.eof, decompressor.needs_input) == (False, False)
    for _ in range(2):
        with pytest.raises(huffio.HuffError, match="CRC"):
            decompressor.decompress(b"", 4)


def test_max_length_bounds_the_memory():
    bomb = huffio.compress(bytes(64 << 20))
    tracemalloc.start()
    assert Decompressor().decompress(bomb, 10) == bytes(10)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 2 * BLOCK
