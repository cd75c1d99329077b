"""The decoded data as a raw stream. `io.BufferedReader` adds lines, peeking and a lock."""

import io

from huffio import _native
from huffio._streams import Source
from huffio._types import Buffer

# Room for a block of the default size, which is then decoded in place.
_PIECE_LEN: int = 128 << 10


class RawReader(io.RawIOBase):
    """Each block takes a call of a Python method, which is where Ctrl-C gets its turn."""

    def __init__(self, source: Source, options: _native.Options) -> None:
        self._reader = _native.Reader(source, options)
        self.can_jump = source.is_seekable

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def readinto(self, buffer: Buffer, /) -> int:
        return self._reader.readinto(buffer)

    def readall(self) -> bytes:
        # Joining a list of pieces would take twice the memory.
        data = io.BytesIO()
        piece = memoryview(bytearray(_PIECE_LEN))
        while length := self.readinto(piece):
            data.write(piece[:length])
        return data.getvalue()

    def tell(self) -> int:
        return self._reader.tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        """Goes to `offset`, or with `SEEK_END` to the very end."""
        if self.can_jump:
            return self._reader.seek_to_end() if whence == io.SEEK_END else self._reader.seek(offset)
        if whence == io.SEEK_END or offset < self.tell():
            raise io.UnsupportedOperation("the compressed file cannot seek, so this one can only skip ahead")
        piece = memoryview(bytearray(_PIECE_LEN))
        while self.readinto(piece[: offset - self.tell()]):
            pass
        return self.tell()
