"""`compute=local`, and the small interface that every way of computing offers."""

import contextlib
import os
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Annotated, Any

from pydantic import Field

from runners._settings.base import Option


class Executor:
    """Runs tasks one after another in this process, where the kernels use its threads."""

    def map(
        self,
        function: Callable[[Any], Any],
        tasks: Iterable[tuple[Any, Any, bool]],
        say: Callable[[str], None],
    ) -> Iterator[tuple[Any, Any]]:
        """For each (tag, task, skip), in order: the tag, and the task's result or None if it is skipped.

        `say` takes a sentence for the user on how the tasks are being run."""
        for tag, task, skip in tasks:
            yield tag, None if skip else function(task)


def available_cores() -> int:
    """The cores that this process may use, which a batch scheduler or a launcher may have limited."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, int(os.environ.get("NUMBA_NUM_THREADS", cores)))


class _BlasLimit:
    """The limit is the whole process's, so it lasts until the last of a worker's threads has left it."""

    def __init__(self) -> None:
        self._lock, self._holders, self._limits = threading.Lock(), 0, contextlib.ExitStack()

    def __enter__(self) -> None:
        import scipy.linalg  # noqa: F401  (its BLAS must be loaded to be limited)
        from threadpoolctl import threadpool_limits

        with self._lock:
            if not self._holders:
                self._limits.enter_context(threadpool_limits(1, user_api="blas"))
            self._holders += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._holders -= 1
            if not self._holders:
                self._limits.close()


_ONE_BLAS_THREAD = _BlasLimit()


@contextlib.contextmanager
def limited_threads(threads: int) -> Iterator[None]:
    """Kernels get `threads`. BLAS gets one: more would compete with them, and would change its round-off."""
    import numba

    before = numba.get_num_threads()
    numba.set_num_threads(min(threads, numba.config.NUMBA_NUM_THREADS))
    try:
        with _ONE_BLAS_THREAD:
            yield
    finally:
        numba.set_num_threads(before)


class Local(Option):
    threads: Annotated[int, Field(ge=1)] | None
    """The most cores to use; null for all that are available."""
    chunk_size: Annotated[int, Field(ge=1, le=2**20)] | None
    """Samples or traces in each task; null lets the study choose. It never changes a result."""

    def check(self) -> None:
        """Refuse, before any computing, what cannot work here."""

    @contextlib.contextmanager
    def executor(self, most_cores: int | None = None) -> Iterator[Executor]:
        with limited_threads(self.cores(most_cores)):
            yield Executor()

    def cores(self, most_cores: int | None) -> int:
        return min(limit for limit in (available_cores(), self.threads, most_cores) if limit)
