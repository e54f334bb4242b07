import os
import subprocess
import sys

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
