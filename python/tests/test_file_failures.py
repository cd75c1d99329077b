"""`open` and `HuffFile`, when something goes wrong."""

import contextlib
import errno
import io
import os
import signal
import sys
from types import SimpleNamespace

import pytest

import huffio
from support import BLOCK, noise, run_python

DATA = noise(8 * BLOCK)
PACKED = huffio.compress(DATA)


def salvage(packed):
    """The data of a stream that has to be truncated."""
    pieces = []
    with huffio.open(io.BytesIO(packed)) as file, pytest.raises(huffio.HuffError, match="truncated"):
        pieces.extend(iter(file.read1, b""))
    return b"".join(pieces)


class Failing(io.BytesIO):
    """Raises `error` in the method `failing`, if there is one."""

    failing = None
    error = None

    def __getattribute__(self, name):
        method = super().__getattribute__(name)
        if name not in ("read", "write", "seek", "flush"):
            return method

        def call(*arguments):
            if self.failing == name:
                raise self.error
            return method(*arguments)

        return call


@pytest.mark.parametrize("mode", ["wb", "wt", "ab", "at"])
@pytest.mark.parametrize("error", [KeyError, KeyboardInterrupt])
def test_an_exception_in_a_with_block_leaves_the_stream_truncated(tmp_path, mode, error):
    path = tmp_path / "file.huf"
    path.write_bytes(huffio.compress(b"old, "))
    file = huffio.open(path, mode)
    file.write("half" if "t" in mode else b"half")
    with pytest.raises(error), file:
        raise error
    assert file.closed
    assert salvage(path.read_bytes()) == (b"old, half" if "a" in mode else b"half")


@pytest.mark.parametrize("mode", ["wb", "wt"])
@pytest.mark.parametrize("status", [None, 0, 1, "a message"])
def test_an_exit_in_a_with_block_seals_the_stream_if_it_is_a_success(mode, status):
    file = huffio.open(sink := io.BytesIO(), mode)
    file.write("data" if "t" in mode else b"data")
    with pytest.raises(SystemExit), file:
        sys.exit(status)
    assert (salvage if status else huffio.decompress)(sink.getvalue()) == b"data"


def test_that_exception_is_not_hidden_by_a_failing_sink():
    sink = Failing()
    file = huffio.open(sink, "wt")
    file.write("half")
    sink.failing, sink.error = "write", OSError()
    with pytest.raises(KeyError), file:
        raise KeyError
    assert file.closed


def test_a_file_written_while_an_exception_is_handled_is_sealed():
    sink = io.BytesIO()
    try:
        raise KeyError
    except KeyError:
        with huffio.open(sink, "w") as file:
            file.write(b"report")
    assert huffio.decompress(sink.getvalue()) == b"report"


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("error", [KeyError("ours"), TimeoutError(), BlockingIOError(), EOFError(), SystemExit()])
@pytest.mark.parametrize(("failing", "call"), [("read", "read"), ("read", "seek"), ("seek", "seek")])
def test_the_exceptions_of_a_source_pass_through(threads, error, failing, call):
    source = Failing(PACKED)
    with huffio.open(source, threads=threads) as file:
        file.read(10)
        source.failing, source.error = failing, error
        with pytest.raises(type(error)) as caught:
            getattr(file, call)(len(DATA) - 10)
        assert caught.value is error
        source.failing = None
        file.seek(5)
        assert file.read() == DATA[5:]


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("error", [OSError(errno.ENOSPC, "full"), InterruptedError(), KeyboardInterrupt()])
def test_a_stream_is_never_sealed_after_a_failed_write(threads, error):
    sink = Failing()
    file = huffio.open(sink, "w", threads=threads)
    file.write(DATA)
    sink.failing, sink.error = "write", error
    with pytest.raises(type(error)) as caught:
        file.write(DATA)
    assert caught.value is error
    sink.failing = None
    for call in [lambda: file.write(b"more"), file.flush, file.close]:
        with pytest.raises(type(error)) as caught:
            call()
        assert caught.value is error
    assert file.closed
    assert (DATA + DATA).startswith(salvage(sink.getvalue()))


@pytest.mark.parametrize("failing", ["write", "flush"])
def test_a_failure_while_closing_is_raised(failing):
    sink = Failing()
    file = huffio.open(sink, "w")
    sink.failing, sink.error = failing, OSError("full")
    with pytest.raises(OSError, match="full"):
        file.close()
    sink.failing = None
    assert file.closed


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a full device")
def test_a_full_device():
    with pytest.raises(OSError, match="No space"), huffio.open("/dev/full", "wt") as file:
        file.write("short")


@pytest.mark.parametrize(
    ("result", "error"), [(None, BlockingIOError), ("text", TypeError), (5, TypeError), (DATA, OSError)], ids=range(4)
)
def test_a_source_that_returns_nonsense(result, error):
    with huffio.open(SimpleNamespace(read=lambda size: result)) as file, pytest.raises(error):
        file.read()


@pytest.mark.parametrize("result", [0, False, -1, 10**9])
def test_a_sink_that_returns_nonsense(result):
    with pytest.raises(OSError, match=f"returned {result}"):
        huffio.open(SimpleNamespace(write=lambda data: result), "w").close()


def test_a_sink_that_has_to_be_awaited_loses_nothing_in_silence():
    with pytest.raises(TypeError, match="asynchronous"):
        huffio.open(SimpleNamespace(write=lambda data: SimpleNamespace(__await__=None)), "w").close()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pipe that does not block")
def test_a_sink_that_would_block_loses_nothing_in_silence():
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    with (
        open(reading, "rb"),
        open(writing, "wb", buffering=0) as sink,
        pytest.raises(BlockingIOError),
        huffio.open(sink, "w") as file,
    ):
        file.write(DATA * 10)


def test_a_file_object_that_calls_back_gets_an_exception():
    reader = huffio.open(SimpleNamespace(read=lambda size: reader.read(size)))
    with pytest.raises(RuntimeError), reader:
        reader.read()
    writer = huffio.open(SimpleNamespace(write=lambda data: writer.write(data)), "w")
    with pytest.raises(RuntimeError), writer:
        writer.write(DATA)


def test_a_file_that_grows_can_be_read_on(tmp_path):
    with huffio.open(tmp_path / "log.huf", "w") as writer, huffio.open(tmp_path / "log.huf") as reader:
        for line in [b"one\n", b"two\n"]:
            with pytest.raises(huffio.HuffError, match="truncated"):
                reader.readline()
            writer.write(line)
            writer.flush()
            assert reader.readline() == line


def test_calls_that_do_not_fit_the_mode_or_come_too_late():
    reader, writer = huffio.open(io.BytesIO(PACKED)), huffio.open(io.BytesIO(), "w")
    misfits = [lambda: reader.write(b""), writer.read, writer.readline, writer.peek]
    for call in misfits:
        with pytest.raises(io.UnsupportedOperation, match="not open for"):
            call()
    for file in [reader, writer, reader, writer]:
        file.close()
    for call in [*misfits, reader.read, reader.tell, reader.seekable, writer.flush, lambda: writer.seek(0)]:
        with pytest.raises(ValueError, match="closed file"):
            call()


@pytest.mark.parametrize(
    ("mode", "arguments", "error"),
    [
        *((mode, {}, ValueError) for mode in ["", "w+", "wbt", "rw", "t"]),
        ("wb", {"encoding": "utf-8"}, ValueError),
        ("wt", {"encoding": "no such"}, LookupError),
        ("wt", {"newline": "x"}, ValueError),
    ],
)
def test_a_bad_argument_leaves_the_file_alone(tmp_path, mode, arguments, error):
    (tmp_path / "old.huf").write_bytes(PACKED)
    with pytest.raises(error):
        huffio.open(tmp_path / "old.huf", mode, **arguments)
    assert (tmp_path / "old.huf").read_bytes() == PACKED


def test_a_file_that_never_opened_is_dropped_in_silence():
    script = """
import contextlib, huffio
for arguments in [{"mode": "q"}, {"no_such": 1}, {}]:
    with contextlib.suppress(ValueError, TypeError, OSError):
        huffio.HuffFile("no such file", **arguments)
"""
    # Before Python 3.13, only the development mode shows a failure of `__del__`.
    run_python(script, env=os.environ | {"PYTHONDEVMODE": "1"})


def test_what_is_no_file():
    with pytest.raises(TypeError, match="expected a path or an object with a read method"):
        huffio.open(5)


@contextlib.contextmanager
def ctrl_c_soon():
    """A timer of CPU time with the handler of Ctrl-C, so that a busy machine cannot set it off early."""
    previous = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.02)
    try:
        with pytest.raises(KeyboardInterrupt):
            yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a timer signal")
class TestCtrlC:
    LENGTH = 1 << 30

    def test_ends_a_long_write(self):
        sink, data = io.BytesIO(), bytes(self.LENGTH)
        with ctrl_c_soon(), huffio.open(sink, "w") as file:
            file.write(data)
        assert len(salvage(sink.getvalue())) < self.LENGTH

    @pytest.mark.parametrize("call", ["read", "readline", "seek"])
    def test_ends_a_long_read(self, call):
        source = io.BytesIO(huffio.compress(bytes(1 << 20)) * (self.LENGTH >> 20))
        with huffio.open(SimpleNamespace(read=source.read)) as file:
            with ctrl_c_soon():
                getattr(file, call)(self.LENGTH)
            assert file.tell() < self.LENGTH


def test_the_interpreter_can_exit_while_a_thread_is_coding():
    script = """
import huffio, io, threading
def work(started):
    packed = huffio.compress(bytes(1 << 24))
    while True:
        huffio.open(io.BytesIO(packed), threads=2).read()
        started.set()
started = threading.Event()
threading.Thread(target=work, args=[started], daemon=True).start()
started.wait()
"""
    run_python(script)


@pytest.mark.parametrize("cycle", ["", "; cycle = lambda: None"])
def test_a_file_that_is_open_at_exit_is_sealed(tmp_path, cycle):
    run_python("import huffio; file = huffio.open('open.huf', 'wt'); file.write('kept')" + cycle, cwd=tmp_path)
    assert huffio.decompress((tmp_path / "open.huf").read_bytes()) == b"kept"


@pytest.mark.parametrize(
    ("method", "call"),
    [
        ("read", "huffio.open(Slow(packed)).read()"),
        ("seek", "huffio.open(Slow(packed)).seek(0, 2)"),
        ("write", "huffio.open(Slow(), 'w').close()"),
        ("flush", "huffio.open(Slow(), 'w').flush()"),
        ("read", "huffio.HuffError.__init__ = dawdle; huffio.decompress(b'')"),
    ],
    ids=["read", "seek", "write", "flush", "error"],
)
def test_the_interpreter_can_exit_while_a_thread_is_in_a_file_object(method, call):
    script = f"""
import huffio, io, sys, threading, time
started, packed = threading.Event(), huffio.compress(b"data")
def dawdle(*arguments):
    started.set()
    while True:
        time.sleep(0.001)
class Slow(io.BytesIO):
    {method} = dawdle
def work():
    {call}
class Lingering:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)
# This holds up the exit, so that the thread wakes in the middle of it.
sys.modules["lingering"] = Lingering()
threading.Thread(target=work, daemon=True).start()
started.wait()
"""
    run_python(script)
