"""Opening a compressed file in binary or text mode."""

import io
from types import TracebackType
from typing import Any, Literal, Unpack, overload

from huffio._file import HuffFile
from huffio._types import File, Settings

_TEXT_MODES: tuple[str, ...] = ("rt", "wt", "at", "xt")


class _TextFile(io.TextIOWrapper):
    """Tells the file beneath it how a `with` block ended, and keeps no text back.

    Text must not wait here, since the garbage collector may seal the file beneath first.
    """

    buffer: HuffFile

    def reconfigure(self, *, write_through: bool | None = None, **changes: Any) -> None:
        super().reconfigure(**changes)

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        self.buffer.__exit__(kind, error, traceback)


@overload
def open(
    file: File,
    /,
    mode: Literal["r", "rb", "w", "wb", "a", "ab", "x", "xb"] = "rb",
    **settings: Unpack[Settings],
) -> HuffFile: ...
@overload
def open(
    file: File,
    /,
    mode: Literal["rt", "wt", "at", "xt"],
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **settings: Unpack[Settings],
) -> io.TextIOWrapper: ...
@overload
def open(
    file: File,
    /,
    mode: str,
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **settings: Unpack[Settings],
) -> HuffFile | io.TextIOWrapper: ...
def open(
    file: File,
    /,
    mode: str = "rb",
    *,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    **settings: Unpack[Settings],
) -> HuffFile | io.TextIOWrapper:
    """Opens a compressed file, like `gzip.open`.

    Args:
        file: A path, or a binary file object, which is used from its current position and left open.
        mode: "r", "w", "x" or "a" for a `HuffFile`, with or without "b"; with "t" for text.
        encoding, errors, newline: As for the built-in `open`, in text mode only.
        settings: The keyword arguments of `compress`. Only `threads` matters for reading.
    """
    if mode not in _TEXT_MODES:
        if (encoding, errors, newline) != (None, None, None):
            raise ValueError(f"encoding, errors and newline are for text modes, but mode is {mode!r}")
        return HuffFile(file, mode, **settings)
    encoding = io.text_encoding(encoding)
    # A bad argument must not cost the file its contents, so they are tried first.
    io.TextIOWrapper(io.BytesIO(), encoding, errors, newline).close()
    return _TextFile(HuffFile(file, mode[0], **settings), encoding, errors, newline, write_through=True)
