"""Data and file objects for the tests."""

import hashlib
import io
import re
import subprocess
import sys
from pathlib import Path

import numpy as np

from huffio import _native

BLOCK = 128 << 10
ROOT = Path(__file__).parents[2]


def noise(length):
    """The same on every machine and with every numpy, which the golden arrays rely on."""
    return hashlib.shake_128(b"huffio").digest(length)


def walk(count, dtype="<i4"):
    """A random walk in small steps."""
    return np.cumsum(np.frombuffer(noise(count), "i1") >> 4, dtype="i8").astype(dtype)


def lines(count):
    return [f"line {number} {'é' * (number % 50)}\n" for number in range(count)]


def examples(page):
    return re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def run_python(script, **options):
    """Runs a fresh interpreter, which has to succeed in silence but for what it prints."""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=300, **options)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


class Counting(io.BytesIO):
    calls = 0
    fetched = 0

    def read(self, size=-1):
        data = super().read(size)
        self.calls += 1
        self.fetched += len(data)
        return data


class OnlyRead:
    """Gives at most `most` bytes a call."""

    def __init__(self, data, most=1000):
        self._file = io.BytesIO(data)
        self._most = most

    def read(self, size):
        return self._file.read(min(size, self._most))


class OnlyWrite:
    """Takes at most `most` bytes a call. Without that it takes all, and returns nothing."""

    def __init__(self, most=None):
        self.data = b""
        self._most = most

    def write(self, data):
        self.data += data[: self._most]
        return self._most and min(self._most, len(data))


def spy_on_options(monkeypatch):
    """Gathers the settings that reach the library, for those that leave no sure trace in the bytes."""
    seen, options = [], _native.Options
    monkeypatch.setattr(_native, "Options", lambda **settings: seen.append(settings) or options(**settings))
    return seen
