"""The codec for arrays in Zarr's format 3."""

import asyncio
import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer
from zarr.core.common import JSON

from huffio import _settings, compress, decompress
from huffio._layouts import layout_of
from huffio._types import Element
from huffio._warnings import warn

__all__ = ["HuffioCodec"]


@dataclass(frozen=True)
class HuffioCodec(BytesBytesCodec):
    """Stores each chunk as one huffio stream. The settings are those of `huffio.compress`, and steer only writing.

    `verify` holds for this object alone, and is not stored in the metadata.
    """

    is_fixed_size = False

    level: str
    element: str
    block_size: int | None
    format_version: int | None
    verify: bool = False

    def __init__(
        self,
        *,
        level: str | int = "default",
        element: Element = "auto",
        block_size: int | None = None,
        format_version: int | None = None,
        verify: bool = False,
    ) -> None:
        settings = _settings.stored(level=level, element=element, block_size=block_size, format_version=format_version)
        _settings.options(**settings)
        self.__dict__.update(settings, verify=bool(verify))

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        if data.get("name") != "huffio":
            raise ValueError(f"the codec's name is {data.get('name')!r}, expected 'huffio'")
        if stray := sorted(data.keys() - {"name", "configuration", "must_understand"}):
            warn(f"huffio ignores {', '.join(map(repr, stray))}: in Zarr's format 3, settings go into 'configuration'")
        return cls(**_settings.known(data.get("configuration", {})))

    def to_dict(self) -> dict[str, JSON]:
        return {"name": "huffio", "configuration": _settings.configuration(self)}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of a compressed chunk depends on its data")

    def _encode_sync(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        data = chunk_data.as_numpy_array()
        layout = _layout(data, chunk_spec) if self.element == "auto" else None
        packed = compress(data, layout=layout, verify=self.verify, **_settings.configuration(self))
        return chunk_spec.prototype.buffer.from_bytes(packed)

    def _decode_sync(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return chunk_spec.prototype.buffer.from_bytes(decompress(chunk_data.as_numpy_array()))

    async def _encode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._encode_sync, chunk_data, chunk_spec)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> Buffer:
        return await asyncio.to_thread(self._decode_sync, chunk_data, chunk_spec)


def _layout(data: NDArray[Any], chunk_spec: ArraySpec) -> str | None:
    """That of the chunk, unless its bytes may have become something else on their way here.

    The spec says nothing of the byte order that Zarr has stored, or of a codec before this one, such as a shuffle. But
    bytes that come straight from an array are still a view of it, and its type tells both.
    """
    # Before Zarr 3.1 the spec has numpy's own dtype.
    declared: Any = chunk_spec.dtype
    dtype = declared if isinstance(declared, np.dtype) else declared.to_native_dtype()
    origin = data.base
    if not isinstance(origin, np.ndarray) or not np.can_cast(origin.dtype, dtype, "equiv"):
        return None
    return (
        layout_of(origin.dtype, chunk_spec.shape)
        if data.nbytes == math.prod(chunk_spec.shape) * dtype.itemsize
        else None
    )
