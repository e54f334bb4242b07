"""A process that loads Matplotlib while the study loads and computes, and then writes its report."""

import contextlib
import multiprocessing
import os
import sys
import threading
import warnings
from collections.abc import Iterator
from multiprocessing.connection import Connection
from pathlib import Path

from runners._app.report import ReportWriter, prepare_reports, write_report
from runners._execution.local import available_cores


@contextlib.contextmanager
def early_report(*, wanted: bool) -> Iterator[ReportWriter]:
    """Only a process that has just started is forked: it has no threads yet, and the most to gain."""
    is_fresh = "numba" not in sys.modules and threading.active_count() == 1
    can_fork = sys.platform == "linux" and not multiprocessing.current_process().daemon
    if not (wanted and is_fresh and can_fork and available_cores() > 1):
        yield write_report
        return
    ours, theirs = multiprocessing.Pipe()
    helper = multiprocessing.get_context("fork").Process(target=_serve, args=(theirs, ours))
    with contextlib.suppress(OSError), warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        helper.start()
    theirs.close()

    def write(folder: Path, cores: int) -> None:
        with contextlib.suppress(OSError, EOFError):
            ours.send((folder, cores))
            ours.recv()
            return
        # Whatever stopped it is raised from here.
        write_report(folder, cores)

    try:
        yield write
    finally:
        ours.close()
        if helper.pid:
            helper.kill()
            helper.join()


def _serve(requests: Connection, other_end: Connection) -> None:
    try:
        # So that this ends if the study's process is killed.
        other_end.close()
        prepare_reports()
        requests.send(write_report(*requests.recv()))
    finally:
        os._exit(0)
