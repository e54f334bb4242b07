"""`compute=dask`: tasks on a dask.distributed cluster."""

import contextlib
import importlib.util
import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata
from typing import Annotated, Any, NamedTuple

from pydantic import Field

from runners._execution.file_stamps import FileStamp, files_in
from runners._execution.local import Executor, Local, available_cores, limited_threads
from runners._settings.errors import InputError, RunError

_TASKS_IN_FLIGHT_PER_THREAD = 3
_CONNECT_SECONDS = 10
_WORKER_SECONDS = 600


class Dask(Local):
    workers: Annotated[int, Field(ge=1)] | None
    """Processes of the local cluster, at most one for each core; null for one for each."""
    address: str | None
    """A running scheduler, such as tcp://127.0.0.1:8786; null starts a local cluster."""

    def check(self) -> None:
        if importlib.util.find_spec("distributed") is None:
            raise InputError(
                "compute=dask needs dask.distributed; install the dask extra: pip install '.[dask]'"
            )

    @contextlib.contextmanager
    def executor(self, most_cores: int | None = None) -> Iterator[Executor]:
        from distributed import Client, LocalCluster

        cores = self.cores(most_cores)
        with contextlib.ExitStack() as stack:
            stack.enter_context(limited_threads(cores))
            if self.address:
                client, threads = stack.enter_context(self._connect()), None
                _check_versions(client)
            else:
                workers = min(self.workers or cores, cores)
                # Only with processes=True does the cluster stay on the loopback address.
                cluster = LocalCluster(
                    host="127.0.0.1",
                    processes=True,
                    dashboard_address=None,
                    scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
                    n_workers=workers,
                    threads_per_worker=1,
                    silence_logs=logging.CRITICAL,
                )
                client = stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))
                threads = cores // workers
            yield _ClusterExecutor(client, threads)

    def _connect(self) -> Any:
        from distributed import Client

        try:
            client = Client(self.address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(
                f"compute.address={self.address}: no scheduler answers ({error}); start one, or leave the "
                "address out for a local cluster"
            ) from None
        return client


def _check_versions(client: Any) -> None:
    """By a function of Python's own, which runs on a worker that has another avostudy or none."""
    for worker, version in client.run(metadata.version, "avostudy", on_error="return").items():
        _check_version(
            f"the dask worker {worker}", version if isinstance(version, str) else None, _own_version()
        )


def _check_version(worker: str, theirs: str | None, ours: str) -> None:
    if theirs != ours:
        raise InputError(
            f"compute.address: {worker} has {f'avostudy {theirs}' if theirs else 'no avostudy'}, and this "
            f"run has {ours}; install the same version on every worker"
        )


@cache
def _own_version() -> str:
    return metadata.version("avostudy")


@dataclass(frozen=True)
class _ClusterExecutor(Executor):
    client: Any
    threads: int | None

    def map(
        self,
        function: Callable[[Any], Any],
        tasks: Iterable[tuple[Any, Any, bool]],
        say: Callable[[str], None],
    ) -> Iterator[tuple[Any, Any]]:
        try:
            self.client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise RunError(f"the dask cluster had no worker for {_WORKER_SECONDS} s") from None
        window = _TASKS_IN_FLIGHT_PER_THREAD * sum(self.client.nthreads().values())
        # Sent once, as a task: scattered data would be lost with a worker, but a task's result is made again.
        shared = self.client.submit(_Sealed.open, _Sealed(function), pure=False)
        pending: deque[tuple[Any, Any, Any]] = deque()
        # A file keeps its first stamp, so that a later change to it shows.
        stamp, common_files = cache(FileStamp.of), files_in(function)

        def submit(task: Any) -> Any:
            needs = _Needs(_own_version(), [stamp(file) for file in sorted(common_files | files_in(task))])
            return self.client.submit(_work, shared, _Sealed((task, needs)), self.threads, pure=False)

        def oldest() -> tuple[Any, Any]:
            tag, task, future = pending.popleft()
            result = None if future is None else self._result(future)
            if isinstance(result, FileStamp):
                say(
                    f"A dask worker does not have the same {result.path}, so its tasks that need that file "
                    "run on this machine. Put the inputs and the run's folder on a disk that they share."
                )
                result = function(task)
            return tag, result

        for tag, task, skip in tasks:
            pending.append((tag, task, None if skip else submit(task)))
            if len(pending) > window:
                yield oldest()
        while pending:
            yield oldest()

    def _result(self, future: Any) -> Any:
        from distributed import KilledWorker

        try:
            return future.result()
        except Exception as error:
            # A worker that joined late with another version may fail before it can say so.
            with contextlib.suppress(OSError):
                _check_versions(self.client)
            if isinstance(error, KilledWorker):
                raise RunError(
                    "one task ended several dask workers, most likely for lack of memory; lower "
                    "compute.chunk_size"
                ) from None
            raise


class _Needs(NamedTuple):
    """What a worker must have in common with the client."""

    version: str
    files: list[FileStamp]


class _Sealed:
    """Hides a value from dask, which would otherwise search it for tasks and rebuild its containers."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def open(self) -> Any:
        return self.value


def _work(function: Callable[[Any], Any], sealed: _Sealed, threads: int | None) -> Any:
    """The task's result, or the stamp of a file that this worker lacks."""
    from distributed import get_worker

    from studymodels._threads import kernels_take_turns

    (task, needs), worker = sealed.open(), get_worker()
    _check_version(f"the dask worker {worker.address}", _own_version(), needs.version)
    if lacking := next((file for file in needs.files if not file.holds_here()), None):
        return lacking
    # On someone else's cluster each worker thread stands for one core. Kernels that take turns get them all.
    threads = threads or (worker.state.nthreads if kernels_take_turns() else 1)
    with limited_threads(min(threads, available_cores())):
        return function(task)
