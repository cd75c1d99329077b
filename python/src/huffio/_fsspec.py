"""Teaching fsspec the suffix `.huf`."""

from typing import IO, Any

from huffio._errors import HuffError
from huffio._file import HuffFile


def register_fsspec() -> None:
    """Makes fsspec know the compression "huffio" in this process, and infer it from the suffix `.huf`."""
    from fsspec.compression import register_compression

    register_compression("huffio", _wrap, "huf", force=True)


def _wrap(file: IO[bytes], mode: str = "rb", **settings: Any) -> HuffFile:
    try:
        wrapper = HuffFile(file, mode, **settings)
    except HuffError:
        file.close()
        raise
    # `AbstractFileSystem.open` hands out the wrapper alone, and an upload is complete only once its file is closed.
    wrapper._owns_file = True
    return wrapper
