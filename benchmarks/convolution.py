"""The convolution kernel against vectorised bruges, on random stacks of eleven layers."""

import numpy as np

from benchmarks._bruges_study import ANGLES, top_amplitudes
from benchmarks.harness import best_time, report
from studymodels.earth import Earth
from studymodels.forward import Window, convolve, ricker

MODELS, LAYERS, PEER_CHUNK = 32_768, 11, 256


def main():
    rng = np.random.default_rng(0)
    shape = MODELS, LAYERS
    vp, rho, thickness = (
        rng.uniform(2400, 3100, shape),
        rng.uniform(2000, 2400, shape),
        rng.uniform(1, 6, shape),
    )
    vs, frequency, phase = (
        vp * rng.uniform(0.45, 0.6, shape),
        rng.uniform(24, 36, MODELS),
        rng.uniform(-20, 20, MODELS),
    )
    thickness[:, -1] = 0

    def ours():
        earth = Earth(
            *(values[:, None] for values in (vp, vs, rho, thickness)), target=1, target_end=LAYERS - 1
        )
        return convolve(earth, ricker(frequency).rotated(phase), ANGLES, Window())[:, 0, :, 0]

    def peer():
        inputs = vp, vs, rho, thickness[:, 1:-1], frequency, phase
        chunks = [slice(first, first + PEER_CHUNK) for first in range(0, MODELS, PEER_CHUNK)]
        return np.vstack([top_amplitudes(*(values[rows] for values in inputs)) for rows in chunks])

    np.testing.assert_allclose(ours(), peer(), atol=1e-6)
    seconds = best_time(ours, 20)
    report("kernel", MODELS / seconds, "models/s")
    report("kernel against bruges", best_time(peer, warm_up=False) / seconds, "times", at_least=100)


if __name__ == "__main__":
    main()
