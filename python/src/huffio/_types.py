"""What the package takes from its callers, for type checkers."""

import os
from typing import Any, Protocol, TypeAlias, TypedDict


class _ExportsBuffer(Protocol):
    def __buffer__(self, flags: int, /) -> memoryview: ...


class _Array(Protocol):
    """numpy declares `__buffer__` only from Python 3.12 on."""

    @property
    def __array_interface__(self) -> dict[str, Any]: ...


class _DType(Protocol):
    @property
    def name(self) -> str: ...


class Readable(Protocol):
    def read(self, size: int, /) -> bytes | None: ...


class Writable(Protocol):
    def write(self, data: bytes, /) -> object: ...


Buffer: TypeAlias = _ExportsBuffer | _Array
Element: TypeAlias = str | _DType | type
Path: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes]
File: TypeAlias = Path | Readable | Writable


class Keywords(TypedDict, total=False):
    """The arguments of `compress` that can only be given by name."""

    element: Element
    layout: str | None
    block_size: int | None
    format_version: int | None
    index: bool
    verify: bool
    threads: int


class Settings(Keywords, total=False):
    level: str | int
