"""Times calls on the first MiB of each file against the same calls in Rust, on one thread and on two. Needs cargo."""

import json
import os
import subprocess
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median

import numpy as np

import huffio
from measure import arguments, lead, print_table, turns

LENGTH: int = 1 << 20
CALLS: int = 40
OPERATIONS: tuple[str, ...] = ("compress", "decompress")
CALLERS: tuple[str, ...] = ("Rust", "Python, `bytes`", "Python, numpy")


def build_baseline() -> str:
    command = ["cargo", "build", "--quiet", "--release", "--example", "baseline", "--message-format", "json"]
    # As maturin builds it, so that no libpython is needed.
    environment = os.environ | {"PYO3_BUILD_EXTENSION_MODULE": "1"}
    messages = subprocess.check_output(command, cwd=Path(__file__).parent, env=environment).splitlines()
    return next(str(path) for line in messages if (path := json.loads(line).get("executable")))


def rust_seconds(baseline: "subprocess.Popen[str]", operation: str, threads: int) -> float:
    assert baseline.stdin
    assert baseline.stdout
    print(operation, threads, CALLS, file=baseline.stdin, flush=True)
    return float(baseline.stdout.readline())


def python_seconds(call: Callable[[], bytes], threads: int) -> float:
    def work() -> None:
        for _ in range(CALLS):
            call()

    workers = [threading.Thread(target=work) for _ in range(threads)]
    start = time.perf_counter()
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join()
    return time.perf_counter() - start


def figures(executable: str, file: Path, rounds: int) -> dict[tuple[str, str], tuple[float, float, float]]:
    """For each operation and caller: MB/s, its share of Rust's speed, and its gain from a second thread."""
    data = file.read_bytes()[:LENGTH]
    packed = huffio.compress(data)
    assert huffio.decompress(packed) == data
    contenders: dict[tuple[str, str, int], Callable[[], float]] = {}
    with subprocess.Popen([executable, file], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as baseline:
        for operation, given in zip(OPERATIONS, (data, packed), strict=True):
            function = getattr(huffio, operation)
            timers = (
                partial(rust_seconds, baseline, operation),
                partial(python_seconds, partial(function, given)),
                partial(python_seconds, partial(function, np.frombuffer(given, np.uint8).copy())),
            )
            for threads in (1, 2):
                for caller, timer in zip(CALLERS, timers, strict=True):
                    contenders[operation, caller, threads] = partial(timer, threads)
        seconds = turns(contenders, rounds)
    return {
        (operation, caller): (
            CALLS * len(data) / 1e6 / median(alone),
            lead(alone, seconds[operation, "Rust", 1]),
            2 * lead(seconds[operation, caller, 2], alone),
        )
        for (operation, caller, threads), alone in seconds.items()
        if threads == 1
    }


def main() -> None:
    given = arguments(__doc__, rounds=31)
    executable = build_baseline()
    files = [figures(executable, file, given.rounds) for file in given.files]
    rows = []
    for operation, caller in files[0]:
        speed, share, gain = map(geometric_mean, zip(*(file[operation, caller] for file in files), strict=True))
        rows.append([f"`{operation}` from {caller}", f"{speed:,.0f}", f"{share:.0%}", f"{gain:.2f}"])
    print_table(["Calls on 1 MiB", "MB/s", "Of Rust's speed", "Gain from a second thread"], rows)


if __name__ == "__main__":
    main()
