"""Checking the keyword arguments, and bringing them into one spelling."""

import operator
import sys
from collections.abc import Mapping
from typing import Any

from huffio import _native
from huffio._types import Element

# The numbers are those of the `huff` command.
_LEVELS: dict[str, range] = {"fast": range(1, 3), "default": range(3, 7), "best": range(7, 23)}

# The library knows many spellings of each element. These are the ones in metadata, which every release reads.
_ELEMENTS: tuple[str, ...] = (
    *("auto", "byte", "int8", "int16", "int24", "int32", "int64"),
    *("float16", "float32", "float64", "bfloat16"),
)
_STORED_NAMES: dict[str | None, str] = {_native.element_name(name): name for name in _ELEMENTS}

_STORED_DEFAULTS: dict[str, str | None] = {
    "level": "default",
    "element": "auto",
    "block_size": None,
    "format_version": None,
}


def options(
    *,
    level: str | int = "default",
    element: Element = "auto",
    layout: str | None = None,
    block_size: int | None = None,
    format_version: int | None = None,
    index: bool = False,
    verify: bool = False,
    threads: int = 1,
) -> _native.Options:
    if not isinstance(layout, str | None):
        raise TypeError(f"layout is {layout!r}, expected text such as 'i16[2]'")
    if layout is not None and not is_auto(element):
        raise ValueError(f"layout is {layout!r} and element is {element!r}, expected only one of them")
    return _native.Options(
        **stored(level=level, element=element, block_size=block_size, format_version=format_version),
        layout=layout,
        index=bool(index),
        verify=bool(verify),
        threads=count("threads", threads),
    )


def stored(
    *,
    level: str | int = "default",
    element: Element = "auto",
    block_size: int | None = None,
    format_version: int | None = None,
) -> dict[str, Any]:
    """The settings that an array's metadata can hold, as plain values. The library checks the numbers' ranges."""
    return {
        "level": _level_name(level),
        "element": _element_name(element),
        "block_size": None if block_size is None else count("block_size", block_size),
        "format_version": None if format_version is None else count("format_version", format_version, most=255),
    }


def configuration(codec: object) -> dict[str, Any]:
    """What goes into the metadata for `codec`: the settings that are not at their defaults."""
    return {name: value for name, default in _STORED_DEFAULTS.items() if (value := getattr(codec, name)) != default}


def known(configuration: object) -> Mapping[str, Any]:
    """Passes a configuration from metadata through, unless it has a setting that this release does not know."""
    if not isinstance(configuration, Mapping):
        raise TypeError(f"huffio's configuration is {configuration!r}, expected a mapping")
    for name in configuration:
        if name not in _STORED_DEFAULTS:
            raise ValueError(f"huffio's configuration has {name!r}, expected only {', '.join(_STORED_DEFAULTS)}")
    return configuration


def is_auto(element: Element) -> bool:
    return _element_name(element) == "auto"


def count(name: str, value: Any, most: float = sys.maxsize) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} is {value!r}, expected an integer")
    number = operator.index(value)
    if not 0 <= number <= most:
        raise ValueError(f"{name} is {number}, which is {'negative' if number < 0 else 'too large'}")
    return number


def _level_name(level: object) -> str:
    key = level.lower() if isinstance(level, str) else count("level", level)
    for name, numbers in _LEVELS.items():
        if key == name or key in numbers:
            return name
    raise ValueError(f"level is {level!r}, expected {', '.join(map(repr, _LEVELS))} or 1 to 22")


def _element_name(element: Any) -> str:
    if isinstance(element, type):
        name = _stored_name(element.__name__.removesuffix("_"))
    elif hasattr(element, "hasobject"):
        # A dtype's name leaves the byte order out, but has a datetime's unit. Strings and records have no element.
        name = _stored_name(element.name.partition("[")[0]) or "auto"
    else:
        # A complex number is two elements, so only its dtype stands for them.
        name = None if str(element).lower().startswith("complex") else _stored_name(str(element))
    if name is None:
        raise ValueError(f"element is {element!r}, expected one of {', '.join(map(repr, _ELEMENTS))}")
    return name


def _stored_name(spelling: str) -> str | None:
    return _STORED_NAMES.get(_native.element_name(spelling))
