import os
import signal
import threading
import time

import numba
import pytest
from distributed import Client, LocalCluster
from omegaconf import OmegaConf

from runners._app import sweep
from runners._app.launch import run_study
from tests.configs import load_config

NOISY = (
    "model=laminated",
    "noise.snr=3",
    "sensitivity=sobol",
    "sensitivity.samples=64",
    "discrimination.samples=64",
    "pitfalls.enabled=false",
)


@pytest.mark.parametrize("seed", [0, pytest.param(5, marks=pytest.mark.slow)])
def test_threads_and_chunks_never_change_the_tables(study, same_tables, seed):
    first = study(*NOISY, f"seed={seed}", "compute.threads=1")
    for compute in ("compute.threads=2", "compute.chunk_size=37"):
        same_tables(first, study(*NOISY, f"seed={seed}", compute))
    assert not first["samples"].equals(study(*NOISY, f"seed={seed + 1}")["samples"])


def test_a_local_dask_cluster_gives_the_same_tables(study, same_tables):
    same_tables(study(*NOISY, "compute=dask", "compute.chunk_size=100"), study(*NOISY))


@pytest.mark.slow
def test_a_study_finishes_when_a_dask_worker_is_killed(study, same_tables, tmp_path):
    folder, arguments = tmp_path / "cluster", [*NOISY, "discrimination.enabled=false", "compute.chunk_size=8"]
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **loopback) as cluster,
        Client(cluster) as client,
    ):
        victim, chunks_at_the_kill = next(iter(client.run(os.getpid).values())), []

        def kill_midway():
            deadline = time.monotonic() + 120
            while (done := len(list(folder.glob(".work/*/*.npz")))) < 10 and time.monotonic() < deadline:
                time.sleep(0.005)
            os.kill(victim, signal.SIGKILL)
            chunks_at_the_kill.append(done)

        killer = threading.Thread(target=kill_midway)
        killer.start()
        address = f"compute.address={cluster.scheduler_address}"
        results = run_study(
            arguments, "compute=dask", address, "report.enabled=false", f"hydra.run.dir={folder}"
        )
        killer.join()
    assert 10 <= chunks_at_the_kill[0] < len(results["samples"]) / 3 / 8
    same_tables(results, study(*arguments))


def test_a_job_keeps_to_its_share_of_the_cores():
    with load_config("compute.threads=64").compute.executor(most_cores=1):
        assert numba.get_num_threads() == 1


@pytest.mark.parametrize(
    ("asked", "jobs", "at_once", "cores"), [(-1, 20, 8, 1), (64, 3, 3, 2), (2, 20, 2, 4)]
)
def test_a_launcher_never_oversubscribes(monkeypatch, asked, jobs, at_once, cores):
    monkeypatch.setattr(sweep, "available_cores", lambda: 8)
    launcher = OmegaConf.create({"_target_": "JoblibLauncher", "n_jobs": asked})
    assert sweep._share_cores(launcher, jobs) == (cores, {"launcher.n_jobs": at_once})
