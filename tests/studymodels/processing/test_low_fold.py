"""No step blows up on a few traces, however they are spread and muted."""

import numpy as np
import pytest

from studymodels.processing import nmo, offset_to_angle, radon_demultiple, super_gathers, trim_statics
from tests.hyperbolas import TIME, at, gather, hyperbola

VRMS = np.interp(TIME, [0.7, 1.1], [1800, 1900])
MOVEOUTS = np.arange(-4, 101) * 0.01


def sparse_gather(seed, noise):
    rng = np.random.default_rng(seed)
    fold = rng.integers(1, 19)
    even = rng.uniform(0, 600) + rng.choice([1, 25, 100]) * np.arange(fold)
    offsets = np.sort(rng.choice([rng.uniform(0, 2000, fold), even]))
    traces = hyperbola(0.7, 1800, 1, offsets) + hyperbola(1.4, 1500, -0.4, offsets)
    return nmo(gather(traces + noise * rng.normal(size=traces.shape), offsets), VRMS)


@pytest.mark.parametrize(
    "step",
    [
        lambda flat: radon_demultiple(flat, MOVEOUTS, 0.04, 2000),
        trim_statics,
        lambda flat: offset_to_angle(flat, np.arange(0, 36.0, 2), VRMS, VRMS),
        lambda flat: super_gathers(flat, [0], [np.arange(1)]),
    ],
    ids=["radon", "trim_statics", "angles", "super_gather"],
)
def test_no_step_raises_the_greatest_amplitude(step):
    for seed in range(24):
        flat = sparse_gather(seed, (0.02, 0.3)[seed % 2])
        assert np.abs(step(flat).samples).max() <= 1.3 * np.abs(flat.samples).max()


def test_radon_adds_no_energy_to_noise_at_the_edge_of_a_mute():
    """There a + b·x² is fitted to a few traces, and would grow without bound if taken from others."""
    from scipy.ndimage import gaussian_filter1d

    for seed in range(150):
        rng = np.random.default_rng(seed)
        offsets = 100 + 25 * (seed % 4) + 100.0 * np.arange(16)
        noise = gaussian_filter1d(rng.normal(size=(16, 350)), 1.0)
        flat = nmo(gather(noise, offsets), np.full(350, 3000.0))
        result = radon_demultiple(flat, MOVEOUTS / 2, 0.02, 1875).samples
        assert np.sum(result**2) < 1.1 * np.sum(flat.samples**2)


def test_radon_leaves_a_primary_that_the_mute_has_cut_to_a_few_traces():
    for seed in range(60):
        flat = sparse_gather(seed, 0.02)
        removed = flat.samples - radon_demultiple(flat, MOVEOUTS, 0.04, 2000).samples
        assert np.abs(removed[0, :, at(0.7)]).mean() < 0.03
