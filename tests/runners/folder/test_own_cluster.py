"""A dask cluster of the user's, whose workers differ from the client."""

import os
import shutil
import sys
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster
from threadpoolctl import threadpool_info, threadpool_limits

from runners import InputError, io
from runners._execution.local import limited_threads
from runners._execution.progress import Progress
from runners._folder.recorder import Recorder
from runners._io.segy.file import inspect
from tests.configs import load_config
from tests.hyperbolas import gather, hyperbola


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(
        n_workers=1,
        threads_per_worker=3,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        env={"NUMBA_THREADING_LAYER": "workqueue"},
    )
    with cluster, Client(cluster, set_as_default=False) as connected:
        yield connected


@pytest.fixture
def on_cluster(client):
    return "compute=dask", f"compute.address={client.scheduler.address}"


@pytest.mark.slow
def test_a_threaded_worker_on_the_workqueue_layer_gives_the_same_tables(
    study, same_tables, client, on_cluster
):
    keys = "model=laminated", "sensitivity=sobol", "sensitivity.samples=64", "discrimination.enabled=false"
    processes = client.run(os.getpid)
    same_tables(study(*keys, *on_cluster, "compute.chunk_size=50"), study(*keys))
    assert client.run(os.getpid) == processes


def test_a_worker_with_another_version_is_refused(study, client, on_cluster, tmp_path):
    (package := tmp_path / "site" / "avostudy-0.0.1.dist-info").mkdir(parents=True)
    (package / "METADATA").write_text("Name: avostudy\nVersion: 0.0.1\n")
    client.run(lambda place: sys.path.insert(0, place), str(package.parent))
    try:
        with pytest.raises(InputError, match=f"0.0.1, and this run has {metadata.version('avostudy')}"):
            study(*on_cluster)
    finally:
        client.run(lambda: sys.path.pop(0))
    assert not list(tmp_path.glob("run*/*"))


@pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")
@pytest.mark.parametrize("worker_has", ["a copy", "another file", "nothing"])
def test_a_worker_with_a_disk_of_its_own(client, on_cluster, tmp_path, monkeypatch, worker_has):
    (theirs := tmp_path / "worker").mkdir()
    traces = hyperbola(0.8, 2000.0)
    io.write_segy(tmp_path / "line.sgy", gather(traces))
    if worker_has == "a copy":
        os.utime(shutil.copy(tmp_path / "line.sgy", theirs), (1e9, 1e9))
    elif worker_has == "another file":
        io.write_segy(theirs / "line.sgy", gather(-traces))
    monkeypatch.chdir(tmp_path)
    client.run(os.chdir, theirs)
    # One path, which leads to another file in each process.
    file = inspect(Path("/proc/self/cwd/line.sgy"), "data.gathers")

    def read(trace):
        return {"samples": file.samples(np.array([trace])), "process": os.getpid()}

    with load_config(*on_cluster).compute.executor() as executor:
        run = Recorder(tmp_path, executor, Progress(shown=False))
        chunks = list(run.map(read, range(3), "Reading", resumable=False))
    np.testing.assert_allclose([chunk["samples"][0] for chunk in chunks], traces[:3], atol=1e-6)
    ran_here = worker_has != "a copy"
    assert {chunk["process"] == os.getpid() for chunk in chunks} == {ran_here}
    assert ["line.sgy" in note for note in run.notes] == [True] * ran_here


def test_blas_keeps_one_thread_until_the_last_task_has_ended():
    def blas_threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with limited_threads(1):
        pass
    with threadpool_limits(2, user_api="blas"):
        before, first, second = blas_threads(), limited_threads(2), limited_threads(2)
        first.__enter__(), second.__enter__(), first.__exit__(None, None, None)
        during = blas_threads()
        second.__exit__(None, None, None)
        assert (during, blas_threads()) == ({1}, before)
