"""A compressed file, in binary mode."""

import builtins
import contextlib
import io
import operator
import os
import sys
import threading
from types import TracebackType
from typing import Any

from huffio import _native, _settings
from huffio._appending import check_appendable
from huffio._memory import data_bytes, output_bytes
from huffio._on_disk import GuardedSink, is_regular
from huffio._raw import RawReader
from huffio._streams import Source, descriptor
from huffio._types import Buffer, Element, File
from huffio._warnings import package_of

_MODES: tuple[str, ...] = ("r", "rb", "w", "wb", "a", "ab", "x", "xb")

# These packages try a seek that goes nowhere, and if it works, count on going back to rewrite. Told no at once, zipfile
# writes front to back, and h5py raises. Others pad with the very same calls, so only the caller tells them apart.
_REWRITERS: tuple[str, ...] = ("zipfile", "h5py")


class HuffFile(io.BufferedIOBase):
    """Decompresses what is read from a file, or compresses what is written to it, like `gzip.GzipFile`.

    Closing seals the stream. If a `with` block ends in an exception, or a write has failed, it is not sealed and reads
    as truncated, so that half the data cannot pass for all of it.

    Args:
        file: A path, or a binary file object, which is used from its current position and left open.
        mode: "r", "w", "x" or "a", with or without "b". Appending adds a stream, and reading joins them all. It is
            refused after a stream that is not sealed, until `repair` has mended that.

    The other arguments are those of `compress`. Only `threads` matters for reading.
    """

    __module__ = "huffio"

    # These are here for `close`, which runs even if `__init__` failed or was never entered.
    _lock: contextlib.AbstractContextManager[object] = contextlib.nullcontext()
    _mode: str = ""
    _name: str | bytes | int = ""
    _reader: "io.BufferedReader[RawReader] | None" = None
    _writer: _native.Writer | None = None
    _sink: GuardedSink | None = None
    _file: Any = None
    _owns_file: bool = False

    def __init__(
        self,
        file: File,
        /,
        mode: str = "rb",
        *,
        level: str | int = "default",
        element: Element = "auto",
        layout: str | None = None,
        block_size: int | None = None,
        format_version: int | None = None,
        index: bool = False,
        verify: bool = False,
        threads: int = 1,
    ) -> None:
        self._lock = threading.RLock()
        self._should_seal = True
        # A bad argument must not cost the file its contents, so these come first.
        if mode not in _MODES:
            raise ValueError(f"mode is {mode!r}, expected one of {', '.join(map(repr, _MODES))}")
        options = _settings.options(
            level=level,
            element=element,
            layout=layout,
            block_size=block_size,
            format_version=format_version,
            index=index,
            verify=verify,
            threads=threads,
        )
        self._mode = mode[0] + "b"
        method = "read" if self._mode == "rb" else "write"
        if isinstance(file, str | bytes | os.PathLike):
            self._file = builtins.open(os.fspath(file), self._mode, buffering=0)  # noqa: SIM115
            self._owns_file = True
        elif hasattr(file, method):
            self._file = file
        else:
            raise TypeError(f"file is {file!r}, expected a path or an object with a {method} method")
        self._name = getattr(self._file, "name", "")
        if self._mode == "ab":
            try:
                check_appendable(self._file)
            except BaseException:
                self.close()
                raise
        if self._mode == "rb":
            self._reader = io.BufferedReader(RawReader(Source(self._file), options))
        else:
            self._sink = GuardedSink(self._file)
            self._writer = _native.Writer(self._sink, options)

    @property
    def mode(self) -> str:
        return self._mode

    @property
    def name(self) -> str | bytes | int:
        """That of the compressed file, or "" if it has none."""
        return self._name

    def fileno(self) -> int:
        """That of the compressed file. Data that is written to it makes this file fail."""
        self._check_open()
        if (number := descriptor(self._file)) is None:
            raise io.UnsupportedOperation("fileno")
        if (sink := self._sink) is not None and is_regular(self._file):
            with self._lock:
                sink.lend(self.tell())
        return number

    def readable(self) -> bool:
        self._check_open()
        return self._reader is not None

    def writable(self) -> bool:
        self._check_open()
        return self._writer is not None

    def seekable(self) -> bool:
        # `TextIOWrapper` leaves the byte order mark out of a file that cannot seek.
        return self.writable() or self._reading().raw.can_jump

    def read(self, size: int | None = -1) -> bytes:
        with self._lock:
            return self._reading().read(size)

    def read1(self, size: int = -1) -> bytes:
        with self._lock:
            return self._reading().read1(size)

    def readinto(self, buffer: Buffer, /) -> int:
        with self._lock:
            return self._reading().readinto(output_bytes(buffer))

    def readinto1(self, buffer: Buffer, /) -> int:
        with self._lock:
            return self._reading().readinto1(output_bytes(buffer))

    def readline(self, size: int | None = -1) -> bytes:
        with self._lock:
            return self._reading().readline(size)

    def peek(self, size: int = 0, /) -> bytes:
        """Returns some of the next bytes, or none at the end, and stays in front of them."""
        with self._lock:
            return self._reading().peek(size)

    def write(self, data: Buffer) -> int:
        """Takes all of a contiguous buffer, and returns its length in bytes."""
        with self._lock:
            return self._writing().write(data_bytes(data))

    def flush(self) -> None:
        """Ends the block and flushes the file, so that a reader can decode all that was written so far."""
        with self._lock:
            self._check_open()
            if self._writer is not None:
                self._writer.flush()

    def tell(self) -> int:
        """The position in the uncompressed data. When appending, it counts from where that began."""
        with self._lock:
            return (self._writer or self._reading()).tell()

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        """Moves within the uncompressed data, and stops at its ends. A writer can only move ahead, by writing zeros."""
        if self._writer is not None:
            _refuse_rewriters()
        offset = operator.index(offset)
        with self._lock:
            if whence == io.SEEK_CUR:
                offset += self.tell()
            elif whence == io.SEEK_END:
                offset += self.tell() if self.writable() else self._reading().seek(0, io.SEEK_END)
            elif whence != io.SEEK_SET:
                raise ValueError(f"whence is {whence!r}, expected 0, 1 or 2")
            return self._pad_to(offset) if self.writable() else self._move_to(min(max(offset, 0), sys.maxsize))

    def close(self) -> None:
        """Seals a stream that is being written, or raises if it cannot. Either way the file is closed afterwards."""
        with self._lock, contextlib.ExitStack() as cleanup:
            if self.closed:
                return
            writer, reader, file = self._writer, self._reader, self._file
            self._writer = self._reader = self._sink = self._file = None
            cleanup.callback(super().close)
            if self._owns_file:
                cleanup.callback(file.close)
            if reader is not None:
                reader.close()
            if writer is not None and self._should_seal:
                writer.finish()
            elif writer is not None:
                # The data so far can be salvaged, but the exception that is under way matters more than a failure here.
                with contextlib.suppress(Exception):
                    writer.flush()

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if kind is not None and not _is_clean_exit(error):
            self._should_seal = False
        self.close()

    def __repr__(self) -> str:
        return f"<huffio.HuffFile name={self.name!r} mode={self.mode!r}>"

    def _move_to(self, position: int) -> int:
        reader = self._reading()
        # Ctrl-C in a read can leave its note of the position behind, and this renews it.
        reader.tell()
        position = reader.seek(position)
        if position > 0 and reader.raw.can_jump and not reader.peek():
            return reader.seek(0, io.SEEK_END)
        return position

    def _pad_to(self, position: int) -> int:
        if self._sink is not None:
            self._sink.check_contents()
        if position < self.tell():
            raise io.UnsupportedOperation("cannot seek backward while writing")
        while missing := position - self.tell():
            self.write(bytes(min(missing, 1 << 20)))
        return position

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _reading(self) -> "io.BufferedReader[RawReader]":
        if (reader := self._reader) is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for reading")
        return reader

    def _writing(self) -> _native.Writer:
        if self._writer is None:
            self._check_open()
            raise io.UnsupportedOperation("the file is not open for writing")
        return self._writer


def _refuse_rewriters() -> None:
    """Raises if `seek` was called by one of them."""
    try:
        if (package := package_of(sys._getframe(1).f_back)) in _REWRITERS:
            raise io.UnsupportedOperation(f"{package} would seek backward, which cannot be done while writing")
    except SystemError as error:
        # h5py calls again with the last refusal still pending, which CPython reports in this way.
        raise error.__cause__ or error from None


def _is_clean_exit(error: BaseException | None) -> bool:
    """`sys.exit(0)` and the closing of a generator are exceptions too, but say that all is well."""
    return error.code in (None, 0) if isinstance(error, SystemExit) else isinstance(error, GeneratorExit)
