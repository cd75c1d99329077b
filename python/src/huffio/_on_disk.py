"""Looking at the file beneath a writer, to see what lies there that the writer did not put there."""

import contextlib
import io
import os
import stat
from collections.abc import Iterator
from typing import Any, NoReturn

from huffio._streams import Sink, can, descriptor

# A foreign write shows in its first few bytes, unless it happens to repeat what was there.
_SAMPLE_LEN: int = 64


@contextlib.contextmanager
def for_reading(file: Any) -> Iterator[Any | None]:
    """The same data as a file that can read and seek, or `None` if there is no way to it. `file` keeps its position."""
    with contextlib.ExitStack() as cleanup:
        twin = _open_by_name(file)
        if twin is not None:
            cleanup.enter_context(twin)
        elif can(file, "seekable") and _reads(file):
            twin = file
            cleanup.callback(file.seek, file.tell())
        yield twin


def _open_by_name(file: Any) -> io.FileIO | None:
    name = getattr(file, "name", None)
    if isinstance(name, str | bytes | os.PathLike) and is_regular(file):
        # The name may lead elsewhere by now, and a log may be open to writers only.
        with contextlib.suppress(OSError):
            if os.path.samestat(os.stat(name), os.fstat(file.fileno())):
                return io.FileIO(name)
    return None


def _reads(file: Any) -> bool:
    """fsspec's local files say that they are `readable` in any mode, so this tries."""
    try:
        return isinstance(file.read(0), bytes)
    except (AttributeError, NotImplementedError, OSError, ValueError):
        return False


def is_regular(file: Any) -> bool:
    """Whether the file is on a disk, and not a pipe, a device or an object in memory."""
    number = descriptor(file)
    return number is not None and stat.S_ISREG(os.fstat(number).st_mode)


class GuardedSink(Sink):
    """A sink that fails for good once something else has written to its file descriptor.

    `fileno` has to give the descriptor out, for `os.fsync` and the like, but what is written there bypasses the codec.
    A child process or `os.write` leaves the descriptor's offset moved. `ndarray.tofile` puts it back: it writes at the
    offset that `tell` names, and then seeks past its data, which would fill the stream with zeros in its place.
    """

    _descriptor: int | None = None
    _offset: int = 0
    # The position that `tell` named when the descriptor was given out, and what `_look_at` saw there.
    _seen: tuple[int, object] | None = None
    _is_bypassed: bool = False

    def lend(self, position: int) -> None:
        """Starts to watch a regular file. `position` is that in the uncompressed data."""
        self._check_offset()
        self._descriptor = self._file.fileno()
        self._note_offset()
        self._seen = position, self._look_at(position)

    def check_contents(self) -> None:
        """To be called before a seek."""
        self._check_offset()
        if self._seen is not None:
            position, contents = self._seen
            if self._look_at(position) != contents:
                self._fail()

    def write_all(self, data: bytes) -> None:
        self._check_offset()
        self._seen = None
        super().write_all(data)
        self._note_offset()

    def flush(self) -> None:
        self._check_offset()
        super().flush()

    def _look_at(self, position: int) -> object:
        """The file's size, and its bytes at `position`."""
        size = os.fstat(self._file.fileno()).st_size
        if position >= size:
            return size
        with for_reading(self._file) as twin:
            if twin is None:
                return size
            twin.seek(position)
            sample = twin.read(_SAMPLE_LEN)
        self._note_offset()
        return size, sample

    def _note_offset(self) -> None:
        if self._descriptor is not None:
            # Bytes that waited in the file object would move the offset later.
            super().flush()
            self._offset = os.lseek(self._descriptor, 0, os.SEEK_CUR)

    def _check_offset(self) -> None:
        if self._descriptor is None:
            return
        if self._is_bypassed or os.lseek(self._descriptor, 0, os.SEEK_CUR) != self._offset:
            self._fail()

    def _fail(self) -> NoReturn:
        self._is_bypassed = True
        raise OSError("data went to the file's descriptor uncompressed, as with ndarray.tofile; use the write method")
