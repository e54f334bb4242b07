"""`compute=dask`: tasks on a dask.distributed cluster."""

import contextlib
import importlib.util
import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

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


@dataclass(frozen=True)
class _ClusterExecutor(Executor):
    client: Any
    threads: int | None

    def map(
        self, function: Callable[[Any], Any], tasks: Iterable[tuple[Any, Any, bool]]
    ) -> Iterator[tuple[Any, Any]]:
        from distributed import KilledWorker

        try:
            self.client.wait_for_workers(1, timeout=_WORKER_SECONDS)
        except TimeoutError:
            raise RunError(f"the dask cluster had no worker for {_WORKER_SECONDS} s") from None
        window = _TASKS_IN_FLIGHT_PER_THREAD * sum(self.client.nthreads().values())
        # Sent once, as a task: scattered data would be lost with a worker, but a task's result is made again.
        shared = self.client.submit(_Sealed.open, _Sealed(function), pure=False)
        pending: deque[tuple[Any, Any]] = deque()

        def oldest() -> tuple[Any, Any]:
            tag, future = pending.popleft()
            return tag, None if future is None else future.result()

        try:
            for tag, task, skip in tasks:
                future = (
                    None
                    if skip
                    else self.client.submit(_work, shared, _Sealed(task), self.threads, pure=False)
                )
                pending.append((tag, future))
                if len(pending) > window:
                    yield oldest()
            while pending:
                yield oldest()
        except KilledWorker:
            raise RunError(
                "one task ended several dask workers, most likely for lack of memory; lower "
                "compute.chunk_size"
            ) from None


class _Sealed:
    """Hides a value from dask, which would otherwise search it for tasks and rebuild its containers."""

    def __init__(self, value: Any) -> None:
        self.value = value

    def open(self) -> Any:
        return self.value


def _work(function: Callable[[Any], Any], task: _Sealed, threads: int | None) -> Any:
    # On someone else's cluster each worker thread stands for one core.
    with limited_threads(min(threads or 1, available_cores())):
        return function(task.open())
