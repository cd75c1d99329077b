"""The caller's file objects, which vary, as the native reader and writer need them."""

import errno
import io
from typing import Any

from huffio._memory import input_bytes


def can(file: Any, question: str) -> bool:
    """Asks a method such as `seekable`. Wrappers pass it on to objects that may lack it, as a tar's members do."""
    try:
        return bool(getattr(file, question)())
    except (AttributeError, NotImplementedError, io.UnsupportedOperation):
        return False


def descriptor(file: Any) -> int | None:
    try:
        return int(file.fileno())
    except (AttributeError, NotImplementedError, io.UnsupportedOperation):
        return None


class Source:
    """Any object with a `read` method."""

    def __init__(self, file: Any) -> None:
        self._file = file
        self.is_seekable: bool = can(file, "seekable") if hasattr(file, "seekable") else hasattr(file, "seek")
        # On a pipe or socket, `read` would hold a flushed block back until more has come.
        has_read1 = getattr(type(file), "read1", io.BufferedIOBase.read1) is not io.BufferedIOBase.read1
        self._read = file.read1 if has_read1 and not self.is_seekable else file.read

    def read(self, size: int) -> memoryview:
        data: bytes | str | None = self._read(size)
        if data is None:
            raise BlockingIOError(errno.EAGAIN, "the file has no data yet")
        if isinstance(data, str):
            raise TypeError("the file gives text; open it in binary mode")
        return input_bytes(data)

    def seek(self, offset: int, whence: int) -> int:
        position: int | None = self._file.seek(offset, whence)
        return self._file.tell() if position is None else position


class Sink:
    """Any object with a `write` method."""

    def __init__(self, file: Any) -> None:
        self._file = file

    def write_all(self, data: bytes) -> None:
        while data:
            taken = self._file.write(data)
            if taken is None and isinstance(self._file, io.RawIOBase):
                raise BlockingIOError(errno.EAGAIN, "the file takes no data for now")
            if hasattr(taken, "__await__"):
                raise TypeError("the file's write method is asynchronous")
            # Only an integer is a count. `True` passes for 1, but means that all went well.
            if taken is True or not hasattr(taken, "__index__"):
                return
            if not 0 < taken <= len(data):
                raise OSError(f"write() of {len(data)} bytes returned {taken}")
            data = data[taken:]

    def flush(self) -> None:
        if hasattr(self._file, "flush"):
            self._file.flush()
