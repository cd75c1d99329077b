"""The exception for bad data."""

from typing import Literal, TypeAlias

Cause: TypeAlias = Literal[
    "not_a_stream", "unsupported_version", "truncated", "trailing_bytes", "corrupt", "limit_exceeded"
]


class HuffError(OSError):
    """Compressed data cannot be decoded. Like `gzip.BadGzipFile`, this is an `OSError`.

    Truncation is no `EOFError`, since loops around `pickle.load` take that for a clean end.

    Attributes:
        cause: The kind of fault. The message has the details.
        offset: Where it lies, in compressed bytes from where decoding began.
    """

    __module__ = "huffio"

    def __init__(self, message: str, cause: Cause, offset: int) -> None:
        super().__init__(message)
        self.cause = cause
        self.offset = offset

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (str(self), self.cause, self.offset), vars(self)
