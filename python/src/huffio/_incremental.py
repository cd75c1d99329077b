"""Coding data piece by piece, without a file. The classes are modelled on those of `compression.zstd`.

Each wraps the native writer or reader of a file around a queue of bytes.
"""

import contextlib
import errno
import io
import operator
import sys
import threading
from typing import Final, Literal, Unpack

from huffio import _native, _settings
from huffio._errors import HuffError
from huffio._memory import data_bytes, input_bytes
from huffio._types import Buffer, Keywords


class Compressor:
    """Compresses data that comes in pieces. The settings are those of `compress`."""

    __module__ = "huffio"

    CONTINUE: Final = 0
    FLUSH_BLOCK: Final = 1
    FLUSH_FRAME: Final = 2

    def __init__(self, level: str | int = "default", **settings: Unpack[Keywords]) -> None:
        self._lock = threading.Lock()
        self._options = _settings.options(level=level, **settings)
        self._output = _Output()
        self._writer = _native.Writer(self._output, self._options)

    def compress(self, data: Buffer, mode: Literal[0, 1, 2] = CONTINUE) -> bytes:
        """Takes a contiguous buffer, and returns the compressed bytes that are ready, which may be none.

        Args:
            mode: `FLUSH_BLOCK` or `FLUSH_FRAME` to do as `flush` does afterwards.
        """
        if mode not in (self.CONTINUE, self.FLUSH_BLOCK, self.FLUSH_FRAME):
            raise ValueError(f"mode is {mode!r}, expected CONTINUE, FLUSH_BLOCK or FLUSH_FRAME")
        with self._lock:
            self._writer.write(data_bytes(data))
            if mode == self.FLUSH_BLOCK:
                self._writer.flush()
            elif mode == self.FLUSH_FRAME:
                self._writer.finish()
                self._writer = _native.Writer(self._output, self._options)
            return self._output.take()

    def flush(self, mode: Literal[1, 2] = FLUSH_FRAME) -> bytes:
        """Returns the rest of the compressed bytes.

        Args:
            mode: `FLUSH_FRAME` seals the stream, and more data begins another. `FLUSH_BLOCK` leaves it open, but a
                reader can decode all of the data so far.
        """
        if mode not in (self.FLUSH_BLOCK, self.FLUSH_FRAME):
            raise ValueError(f"mode is {mode!r}, expected FLUSH_BLOCK or FLUSH_FRAME")
        return self.compress(b"", mode)


class Decompressor:
    """Decompresses one stream that comes in pieces. Only `eof` shows that it was complete."""

    __module__ = "huffio"

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._input = _Input()
        self._reader = _native.Reader(self._input, _native.Options(), single_stream=True)
        # What is left to hand out of the last block.
        self._decoded = memoryview(b"")
        self._eof = False
        self._needs_input = True

    @property
    def eof(self) -> bool:
        """Whether the end marker has been reached, and all data handed out."""
        return self._eof

    @property
    def needs_input(self) -> bool:
        """False if `decompress` has more to give without new input, or the stream has ended."""
        return self._needs_input

    @property
    def unused_data(self) -> bytes:
        """What followed the stream, once it has ended."""
        return bytes(self._input.waiting) if self._eof else b""

    def decompress(self, data: Buffer, max_length: int = -1) -> bytes:
        """Takes more of the stream, and returns the data of the blocks that are whole by now.

        Args:
            max_length: Unless it is negative, the most bytes to return. The rest comes with later calls.

        Raises:
            HuffError: The data is bad.
            EOFError: The stream has ended before this call.
        """
        room = sys.maxsize if max_length < 0 else operator.index(max_length)
        with self._lock:
            if self._eof:
                raise EOFError("the stream has already ended")
            self._input.waiting += input_bytes(data)
            self._needs_input = False
            result = io.BytesIO()
            while room > 0 and self._refill():
                length = result.write(self._decoded[:room])
                self._decoded = self._decoded[length:]
                room -= length
            if room == 0:
                # This settles `eof` and `needs_input`. Damage past what was asked for is raised by the next call.
                with contextlib.suppress(HuffError):
                    self._refill()
            return result.getvalue()

    def _refill(self) -> bool:
        """Decodes a block unless some data waits. Returns whether any does now."""
        if not self._decoded:
            try:
                self._decoded = memoryview(self._reader.read_block())
                self._eof = not self._decoded
            except BlockingIOError:
                self._needs_input = True
        return bool(self._decoded)


class _Output:
    """A sink that keeps what it gets until that is taken."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []

    def write_all(self, data: bytes) -> None:
        self._pieces.append(data)

    def flush(self) -> None:
        pass

    def take(self) -> bytes:
        data = b"".join(self._pieces)
        self._pieces.clear()
        return data


class _Input:
    """A source that has only what it was given so far."""

    def __init__(self) -> None:
        self.waiting = bytearray()

    def read(self, size: int) -> bytearray:
        if not self.waiting:
            raise BlockingIOError(errno.EAGAIN, "more input is needed")
        piece = self.waiting[:size]
        del self.waiting[:size]
        return piece
