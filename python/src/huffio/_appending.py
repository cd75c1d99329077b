"""Adding to a file whose last writer may have failed.

A reader stops at a stream that was never sealed, so whatever were appended to one would be hidden. No look at the
file's last bytes can tell an end marker from a CRC, so the block headers are followed to the end, as for a seek.
"""

import os
from typing import Any, NamedTuple

from huffio import _native
from huffio._errors import HuffError
from huffio._on_disk import for_reading
from huffio._streams import Sink, Source
from huffio._types import Path
from huffio._warnings import warn

# That of the magic number, which a crash can tear too.
_FIRST_BYTE: bytes = b"\xb7"


class Repair(NamedTuple):
    """How many of a file's bytes `repair` has kept, and how many it has cut off behind those."""

    kept: int
    cut: int


Repair.__module__ = "huffio"


def repair(path: Path, /) -> Repair:
    """Cuts the torn tail off a file whose writer failed, and seals it, so that it reads and can be appended to.

    Every whole block is kept, and a sound file is left as it is. No writer may have the file open.

    Raises:
        HuffError: The file is no huffio stream, or goes on after the damage. It is left as it is.
    """
    # Python's errors name the file, and Rust's do not.
    with open(os.fspath(path), "r+b", buffering=0):
        return Repair(*_native.repair(os.fsdecode(path), _native.Options()))


def check_appendable(file: Any) -> None:
    """Raises if `file` is at the end of a stream that is not sealed. One that cannot be read has to be trusted."""
    with for_reading(file) as twin:
        if twin is None:
            return
        Sink(file).flush()
        source = Source(twin)
        # A file that was opened to append writes at its end, wherever its position is.
        position = None if "a" in str(getattr(file, "mode", "")) else file.tell()
        end = source.seek(0, os.SEEK_END)
        if end == 0 or position not in (None, end):
            return
        source.seek(0, os.SEEK_SET)
        try:
            _native.Reader(source, _native.Options()).seek_to_end()
        except HuffError as error:
            problem = f"a reader would stop before the appended data ({error})"
            source.seek(error.offset, os.SEEK_SET)
            if error.cause not in ("not_a_stream", "trailing_bytes") or source.read(1) == _FIRST_BYTE:
                raise HuffError(f"{problem}; mend the file with huffio.repair", error.cause, error.offset) from None
            # These may be a container's own bytes, and its reader may know where the streams begin.
            warn(problem)
