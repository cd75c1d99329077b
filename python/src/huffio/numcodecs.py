"""The codec for numcodecs, and so for arrays in Zarr's format 2."""

from typing import Any, Self

import numpy as np
from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray

from huffio import _settings, compress, decoded_len, decompress, decompress_into
from huffio._layouts import layout_in_memory
from huffio._memory import input_bytes
from huffio._types import Buffer, Element

__all__ = ["Huffio"]


class Huffio(Codec):  # type: ignore[misc]  # numcodecs has no types.
    """Stores each buffer as one huffio stream. The settings are those of `huffio.compress`, and steer only writing.

    `verify` holds for this object alone, and is not stored in the metadata.
    """

    codec_id: str = "huffio"

    level: str
    element: str
    block_size: int | None
    format_version: int | None
    verify: bool = False

    def __init__(
        self,
        level: str | int = "default",
        *,
        element: Element = "auto",
        block_size: int | None = None,
        format_version: int | None = None,
        verify: bool = False,
    ) -> None:
        settings = _settings.stored(level=level, element=element, block_size=block_size, format_version=format_version)
        _settings.options(**settings)
        self.__dict__.update(settings, verify=bool(verify))

    @classmethod
    def from_config(cls, config: dict[str, Any]) -> Self:
        # The id is still there if this comes straight from `get_config`.
        return cls(**_settings.known({name: value for name, value in config.items() if name != "id"}))

    def get_config(self) -> dict[str, Any]:
        return {"id": self.codec_id, **_settings.configuration(self)}

    def encode(self, buf: Buffer) -> bytes:
        layout = layout_in_memory(buf) if self.element == "auto" and isinstance(buf, np.ndarray) else None
        # Zarr keeps the order in its metadata, so flat bytes spare it the warning about Fortran's.
        return compress(input_bytes(buf), layout=layout, verify=self.verify, **_settings.configuration(self))

    def decode(self, buf: Buffer, out: Buffer | None = None) -> Buffer:
        """Returns the data, or `out`, which has to have exactly its size."""
        if out is None:
            return decompress(buf)
        available, needed = ensure_contiguous_ndarray(out).nbytes, decoded_len(buf)
        if available != needed:
            raise ValueError(f"the data has {needed} bytes, but the output buffer has {available}")
        decompress_into(buf, out)
        return out

    def __repr__(self) -> str:
        settings = ", ".join(f"{name}={value!r}" for name, value in _settings.configuration(self).items())
        return f"{type(self).__name__}({settings})"
