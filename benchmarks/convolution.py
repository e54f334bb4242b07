"""The convolution kernel against plain NumPy, on random stacks of eleven layers.

The peer has the kernel's own formula, in real arithmetic, and takes its models in chunks that fit the cache.
"""

import numba
import numpy as np

from benchmarks._bruges_study import ANGLES, rotated_ricker
from benchmarks.harness import best_time, report
from studymodels.earth import Earth
from studymodels.forward import Window, convolve, ricker

MODELS, LAYERS, PEER_CHUNKS = 32_768, 11, (64, 128, 256)
SIN, COS = np.sin(np.radians(ANGLES))[:, None, None], np.cos(np.radians(ANGLES))[:, None, None]


def numpy_amplitudes(vp, vs, rho, thickness, frequency, phase):
    """By (model, angle)."""
    (vp1, vs1, rho1), (vp2, vs2, rho2) = (
        [np.ascontiguousarray(values[:, side]) for values in (vp, vs, rho)]
        for side in (np.s_[:-1], np.s_[1:])
    )
    p2, q1 = SIN**2 * vp1**-2, COS * (1 / vp1)
    q2, cos1, cos2 = np.sqrt(vp2**-2 - p2), np.sqrt(1 - p2 * vs1**2), np.sqrt(1 - p2 * vs2**2)
    d = 2 * (rho2 * vs2**2 - rho1 * vs1**2)
    shear = d * p2
    b, c = rho2 - shear, rho1 + shear
    a = b - rho1
    f, h = b * cos1 * vs2 + c * cos2 * vs1, (a * vs1 - d * q2 * cos1) * p2
    down, up, plain, converted = b * q1, c * q2, a * vs2, d * q1 * cos2
    coefficients = ((down - up) * f - (plain + converted) * h) / ((down + up) * f + (plain - converted) * h)
    return np.einsum("ami,mi->ma", coefficients, rotated_ricker(vp, thickness, frequency, phase))


def main():
    rng = np.random.default_rng(0)
    shape = MODELS, LAYERS
    vp, rho, thickness = (rng.uniform(*span, shape) for span in ((2400, 3100), (2000, 2400), (1, 6)))
    vs = vp * rng.uniform(0.45, 0.6, shape)
    frequency, phase = rng.uniform(24, 36, MODELS), rng.uniform(-20, 20, MODELS)
    thickness[:, -1] = 0

    def ours():
        earth = Earth(
            *(values[:, None] for values in (vp, vs, rho, thickness)), target=1, target_end=LAYERS - 1
        )
        return convolve(earth, ricker(frequency).rotated(phase), ANGLES, Window())[:, 0, :, 0]

    def peer(size):
        inputs = vp, vs, rho, thickness[:, 1:-1], frequency, phase
        chunks = [slice(first, first + size) for first in range(0, MODELS, size)]
        return np.vstack([numpy_amplitudes(*(values[rows] for values in inputs)) for rows in chunks])

    np.testing.assert_allclose(ours(), peer(128), atol=1e-6)
    seconds, threads = best_time(ours, 20), numba.get_num_threads()
    slow = min(best_time(lambda size=size: peer(size), warm_up=False) for size in PEER_CHUNKS)
    numba.set_num_threads(1)
    report("kernel", MODELS / seconds, "models/s")
    report("on one thread against NumPy", slow / best_time(ours, 20), "times", at_least=16)
    report(f"on {threads} threads against NumPy", slow / seconds, "times")


if __name__ == "__main__":
    main()
