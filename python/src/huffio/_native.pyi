from typing import Self, final

from huffio._streams import Sink, Source
from huffio._types import Buffer

__all__ = [
    "VERSION",
    "Options",
    "Reader",
    "Writer",
    "compress",
    "decoded_len",
    "decompress",
    "decompress_into",
    "element_name",
]

VERSION: str

@final
class Options:
    def __new__(
        cls,
        *,
        level: str = "default",
        element: str = "auto",
        block_size: int | None = None,
        format_version: int | None = None,
        index: bool = False,
        verify: bool = False,
        threads: int = 1,
    ) -> Self: ...

@final
class Reader:
    def __new__(cls, source: Source, options: Options) -> Self: ...
    def readinto(self, out: Buffer) -> int: ...
    def seek(self, position: int) -> int: ...
    def seek_to_end(self) -> int: ...
    def tell(self) -> int: ...

@final
class Writer:
    def __new__(cls, sink: Sink, options: Options) -> Self: ...
    def write(self, data: Buffer) -> int: ...
    def flush(self) -> None: ...
    def finish(self) -> None: ...
    def tell(self) -> int: ...

def compress(data: Buffer, options: Options) -> bytes: ...
def decompress(data: Buffer, limit: int, options: Options) -> bytes: ...
def decompress_into(data: Buffer, out: Buffer, options: Options) -> int: ...
def decoded_len(data: Buffer) -> int: ...
def element_name(spelling: str) -> str | None: ...
