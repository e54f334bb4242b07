"""Timing and reporting shared by the benchmarks."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple


class Usage(NamedTuple):
    seconds: float
    peak_mb: float


def best_time(function: Callable[[], object], repeats: int = 3, *, warm_up: bool = True) -> float:
    """The shortest of several runs, after one that pays for any compiling."""
    if warm_up:
        function()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def measure_process(command: Sequence[str]) -> Usage:
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as output:
        process = subprocess.Popen(command, stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            output.seek(0)
            raise RuntimeError(f"{' '.join(command)} failed:\n{output.read()}")
    return Usage(time.perf_counter() - start, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 1024))


def measure_study(*overrides: str) -> Usage:
    """The whole `avostudy` command, in a folder that is then removed."""
    with tempfile.TemporaryDirectory() as folder:
        return measure_process([sys.executable, "-m", "runners", *overrides, f"hydra.run.dir={folder}"])


def report(
    name: str, value: float, unit: str, *, at_least: float | None = None, at_most: float | None = None
) -> None:
    line = f"{name}: {value:.4g} {unit}".rstrip()
    for word, limit, met in (
        ("least", at_least, value >= (at_least or 0)),
        ("most", at_most, value <= (at_most or 0)),
    ):
        if limit is not None:
            line += f" (target: at {word} {limit:g}, {'met' if met else 'MISSED'})"
    print(line, flush=True)
