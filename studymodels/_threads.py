"""Calling threaded kernels where numba would end the process: after a fork, and from several threads."""

import contextlib
import os
import sys
import threading
from collections.abc import Callable, Iterator
from typing import Any

import numba

_turn, _threads_are_lost = threading.Lock(), False


def guarded(threaded: Callable[..., Any], unthreaded: Callable[..., Any]) -> Callable[..., Any]:
    """`threaded` wherever it can run, and else the same kernel without threads."""

    def call(*arguments: Any, **named: Any) -> Any:
        if _threads_are_lost:
            return unthreaded(*arguments, **named)
        with _turn if kernels_take_turns() else contextlib.nullcontext():
            return threaded(*arguments, **named)

    return call


@contextlib.contextmanager
def threaded_ffts() -> Iterator[None]:
    """Gives SciPy's transforms as many threads as the kernels have. It also serves as a decorator."""
    from scipy import fft

    with fft.set_workers(1 if _threads_are_lost else numba.get_num_threads()):
        yield


def kernels_take_turns() -> bool:
    """numba's workqueue layer, its last resort, aborts the process if two threads enter it at once."""
    if _threading_layer() is None:
        # This starts the threads.
        numba.get_num_threads()
    return _threading_layer() == "workqueue"


def _threading_layer() -> str | None:
    """None until numba has started its threads."""
    try:
        return str(numba.threading_layer())
    except ValueError:
        return None


def _after_fork() -> None:
    """GNU OpenMP's threads do not survive a fork, and numba ends a child that asks for them."""
    global _turn, _threads_are_lost
    _turn, _threads_are_lost = threading.Lock(), sys.platform == "linux" and _threading_layer() == "omp"


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
