import os
import subprocess
import sys

import pytest

SCRIPT = """
import hashlib
import numpy as np
from studymodels.earth import Earth
from studymodels.forward import Window, convolve, ricker

vp, vs, rho, thickness = np.random.default_rng(0).uniform(1, 1.2, (4, 50, 1, 7))
earth = Earth(2500 * vp, 1200 * vs, 2100 * rho, 5 * thickness, target=1, target_end=2)
traces = convolve(earth, ricker(30.0), np.arange(0.0, 31, 2), Window(-0.02, 0.002, 20))
assert traces.std() > 0.01
print(hashlib.sha256(traces.tobytes()).hexdigest())
"""


def test_a_kernel_rounds_alike_when_just_compiled_and_when_cached(tmp_path):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    first = subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment)
    assert list(tmp_path.rglob("*_add_reflections*.nbc"))
    assert subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment) == first


SQUARES = """
import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
import numba
import numpy as np
from studymodels._compiled import kernel

@kernel(parallel=True)
def squares(values):
    for index in numba.prange(len(values)):
        values[index] = index * index

def last_square(count):
    squares(values := np.empty(count))
    return values[-1]

assert last_square(4) == 9
"""


def run_script(folder, more="", **environment):
    script = folder / "squares.py"
    if not script.exists():
        script.write_text(SQUARES + more)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(folder)} | environment
    subprocess.run([sys.executable, script], env=environment, check=True, timeout=300)


def test_an_empty_cache_file_is_made_again(tmp_path):
    run_script(tmp_path)
    for pattern in ("*.nbi", "*.nbc"):
        (file,) = tmp_path.rglob(pattern)
        file.write_bytes(b"")
        run_script(tmp_path)
        assert file.stat().st_size


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_kernel_runs_in_the_child_of_a_process_that_ran_one(tmp_path):
    pool = "ProcessPoolExecutor(1, multiprocessing.get_context('fork'))"
    run_script(tmp_path, f"assert {pool}.submit(last_square, 6).result() == 25")


def test_threads_may_call_kernels_at_once_on_the_workqueue_layer(tmp_path):
    check = "assert set(ThreadPoolExecutor(4).map(last_square, [10**6 + 1] * 100)) == {1e12}"
    run_script(tmp_path, check, NUMBA_THREADING_LAYER="workqueue")
