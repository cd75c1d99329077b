"""Warning of a call that works, but is unlikely to do what was meant."""

import sys
import warnings
from types import FrameType


def warn(message: str) -> None:
    """Warns at the first caller outside the package.

    This never raises, not even under `-W error`: earlier releases took the same calls in silence, and a program that
    worked with them has to go on working.
    """
    frame: FrameType = sys._getframe()
    level = 1
    while package_of(frame) == "huffio" and frame.f_back is not None:
        frame = frame.f_back
        level += 1
    try:
        warnings.warn(message, stacklevel=level)
    except UserWarning as warning:
        warnings.showwarning(warning, UserWarning, frame.f_code.co_filename, frame.f_lineno)


def package_of(frame: FrameType | None) -> str:
    """The top-level package whose code runs in `frame`."""
    return "" if frame is None else str(frame.f_globals.get("__name__")).partition(".")[0]
