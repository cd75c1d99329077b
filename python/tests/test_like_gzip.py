"""The same things are done to `gzip.open` and `huffio.open`, and what comes of them is compared.

A scenario gets the module and the path of a file that holds `DATA`. Its outcome is what it returns or raises, and what
the file holds afterwards.
"""

import csv
import gzip
import io
import json
import os
import pickle
import shutil
import sys
import tarfile
import zipfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

import huffio
from support import ROOT, OnlyRead, OnlyWrite, lines, walk

DATA = "".join(lines(3000)).encode()
DOCS = (ROOT / "docs/python.md").read_text(encoding="utf-8")


def attempt(call, *arguments, caught=Exception):
    try:
        return call(*arguments)
    except caught as error:
        # Each has its own kinds of `OSError`.
        return OSError if isinstance(error, OSError) else type(error)


def within(mode, action, **arguments):
    """Only an exit or an interrupt ends the `with` block."""

    def scenario(module, path):
        with module.open(path, mode, **arguments) as file:
            return attempt(action, file)

    return scenario


def reading(action):
    return within("rb", action)


def writing(action):
    return within("wb", action)


def closed(mode, action):
    return within(mode, lambda file: (file.close(), action(file)))


def throw(error):
    raise error


def closed_generator(module, path):
    def writer():
        with module.open(path, "wb") as file:
            while True:
                file.write((yield))

    generator = writer()
    next(generator)
    generator.send(b"data")
    generator.close()


def sink_that_returns_true(module, path):
    pieces = []
    with module.open(SimpleNamespace(write=lambda data: pieces.append(bytes(data)) or True), "wb") as file:
        file.write(b"data")
    return module.decompress(b"".join(pieces))


def objects_with_one_method(module, path):
    with module.open(sink := OnlyWrite(), "wb") as file:
        file.write(DATA)
    with module.open(OnlyRead(sink.data)) as file:
        return file.read()


def streamed_tar(module, path):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        archive.add(path, "member")
    packed.seek(0)
    with tarfile.open(fileobj=packed, mode="r|") as archive, module.open(archive.extractfile(archive.next())) as file:
        return file.read()


def after(change, scenario):
    return lambda module, path: (path.write_bytes(change(path.read_bytes())), scenario(module, path))[1]


def zip_one_member(file):
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("member", b"data")


READ_ALL = reading(lambda file: file.read())

ALIKE = {
    "read": reading(lambda file: (file.read(0), file.read(size=5), file.read(None), file.read(), file.tell())),
    "read1": reading(lambda file: (file.read1(size=5), file.read1(0))),
    "lines": reading(lambda file: (file.readline(size=3), file.readline(None), next(file), file.readlines(99))),
    "readinto": reading(lambda file: (file.readinto(out := np.zeros((3, 4))), out.tobytes())),
    "readinto bytes": reading(lambda file: file.readinto(b"fixed")),
    "a bad size": reading(lambda file: file.read("5")),
    "seek": reading(lambda file: (file.seek(offset=9), file.seek(10, whence=1), file.seek(-5, 2), file.read())),
    "seek past the ends": reading(lambda file: (file.seek(-1), file.seek(10**9), file.read())),
    "a bad whence": reading(lambda file: file.seek(0, 9)),
    "write to a reader": reading(lambda file: file.write(b"data")),
    "read from a writer": writing(lambda file: file.read()),
    "write": writing(
        lambda file: [file.write(data=data) for data in [b"", b"ab", bytearray(3), walk(9).reshape(3, 3)]]
    ),
    "write text": writing(lambda file: file.write("text")),
    "writelines": writing(lambda file: (file.writelines([b"a", b"b"]), file.tell())),
    "pad": writing(
        lambda file: (file.seek(0), file.seek(3), file.seek(10, whence=1), file.write(b"a"), file.tell())[-1]
    ),
    "seek back": writing(lambda file: (file.write(b"data"), file.seek(0))),
    "sync": writing(lambda file: (file.write(b"a"), file.flush(), os.fsync(file.fileno()), file.seek(5))[:-1]),
    "append": within("ab", lambda file: (file.tell(), file.write(b"more"), file.tell())),
    "create": within("xb", lambda file: None),
    "a bad mode": within("q", lambda file: None),
    "a binary encoding": within("wb", lambda file: None, encoding="utf-8"),
    "no such file": lambda module, path: module.open(path.with_name("missing")),
    "no file at all": lambda module, path: module.open(1.5),
    "read text": within("rt", lambda file: (file.readline(), file.seek(0), list(file)), encoding="utf-8"),
    "bad text": within("rt", lambda file: file.read(), encoding="ascii"),
    "print": within("wt", lambda file: print("é", file=file), encoding="utf-16", newline="\r\n"),
    "buffered text": within("wt", lambda file: (file.reconfigure(write_through=False), file.write("data"))),
    "csv": within("wt", lambda file: csv.writer(file).writerows([[1, "a,b"]]), newline=""),
    "json": within("wt", lambda file: json.dump({"a": [1]}, file)),
    "pickle": writing(lambda file: pickle.dump(walk(99_999), file, protocol=5)),
    "np.save": writing(lambda file: np.save(file, walk(600).reshape(20, 30).T)),
    "copyfileobj": writing(lambda file: shutil.copyfileobj(io.BytesIO(DATA), file)),
    "sys.exit(0)": writing(lambda file: (file.write(b"data"), sys.exit(0))),
    "sys.exit() in text": within("wt", lambda file: (file.write("data"), sys.exit())),
    "a closed generator": closed_generator,
    "a forgotten file": lambda module, path: module.open(path, "wt").write("data"),
    "a sink that returns True": sink_that_returns_true,
    "objects with one method": objects_with_one_method,
    "a streamed tar": streamed_tar,
    "joined and padded": after(lambda packed: packed * 2 + bytes(9), READ_ALL),
    "trailing bytes": after(lambda packed: packed + b"TAIL", READ_ALL),
    "plain data": after(lambda packed: DATA, READ_ALL),
}
for mode in ["rb", "wb"]:
    ALIKE |= {
        f"{mode}: questions": within(mode, lambda file: (file.readable(), file.writable(), file.seekable())),
        f"{mode}: attributes": within(mode, lambda file: (Path(file.name).name, file.closed, file.isatty())),
        f"{mode}: flush": within(mode, lambda file: file.flush()),
        f"{mode}: truncate": within(mode, lambda file: file.truncate(0)),
        f"{mode}: detach": within(mode, lambda file: file.detach()),
        f"{mode}: pickle the file": within(mode, pickle.dumps),
        f"{mode}: close twice": closed(mode, lambda file: (file.close(), file.closed)),
        f"{mode}: tell when closed": closed(mode, lambda file: file.tell()),
        f"{mode}: flush when closed": closed(mode, lambda file: file.flush()),
        f"{mode}: enter when closed": closed(mode, lambda file: file.__enter__()),
    }

# Each under the words with which the docs tell of it.
UNLIKE = {
    "ends in an exception": writing(lambda file: (file.write(b"data"), throw(KeyboardInterrupt))),
    "`sys.exit(1)`": writing(lambda file: (file.write(b"data"), sys.exit(1))),
    "stream is not sealed": after(lambda packed: packed[:-1], within("ab", lambda file: None)),
    "The file is empty": after(lambda packed: b"", READ_ALL),
    "no `EOFError`": after(lambda packed: packed[:-1], READ_ALL),
    "`tofile`": writing(lambda file: walk(999).tofile(file)),
    "`zipfile`": writing(zip_one_member),
    "Fortran order": writing(lambda file: file.write(np.ones((2, 2), order="F"))),
    "`write_through`": within("wt", lambda file: file.write_through),
    "`rewind`": reading(lambda file: file.rewind()),
}


def outcome(scenario, module, path):
    path.parent.mkdir()
    path.write_bytes(module.compress(DATA))
    return attempt(scenario, module, path, caught=BaseException), attempt(module.decompress, path.read_bytes())


@pytest.mark.filterwarnings("ignore:this array is in Fortran order")
@pytest.mark.parametrize("name", ALIKE | UNLIKE)
def test_both_do_the_same_unless_the_docs_say_otherwise(name, tmp_path):
    ours, theirs = (outcome((ALIKE | UNLIKE)[name], it, tmp_path / it.__name__ / "file") for it in [huffio, gzip])
    if name in ALIKE:
        assert ours == theirs
    else:
        assert ours != theirs
        assert name in DOCS
