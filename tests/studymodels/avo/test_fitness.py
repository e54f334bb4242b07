import numpy as np
import pytest

from studymodels.avo._fitness import avo_fitness
from studymodels.processing import rotate_phase
from tests.hyperbolas import ricker_at

ANGLES, LAGS = np.arange(0, 31, 2.0), np.linspace(-0.033, 0.033, 33)
FARNESS = (np.sin(np.radians(ANGLES)) ** 2 / 0.25)[:, None]


def fitness(traces, usable=None):
    usable = np.ones(len(ANGLES), bool) if usable is None else usable
    return avo_fitness(traces[None], ANGLES, usable[None], LAGS[1] - LAGS[0])


@pytest.mark.parametrize("far", [1, -1.5, 3])
def test_a_delay_is_measured_whatever_the_polarity(far):
    late = FARNESS > 0.5
    found = fitness((1 + (far - 1) * FARNESS) * ricker_at(LAGS - 0.003 * (late - 0.5)))
    assert found.moveout_s.item() == pytest.approx(0.003, abs=0.0006)


def test_a_phase_that_turns_with_angle_is_no_moveout():
    wavelet = ricker_at(LAGS)
    found = fitness(wavelet + 2 * FARNESS * rotate_phase(wavelet, 90))
    assert abs(found.moveout_s.item()) < 0.001 and found.coherence.item() > 0.999


def test_noise_is_placed_at_its_angles():
    noise = (
        np.random.default_rng(0).normal(size=(len(ANGLES), len(LAGS)))
        * np.where(ANGLES < 11, 0.2, 0.02)[:, None]
    )
    near, _, far = fitness(ricker_at(LAGS) + noise).snr[0]
    signal = np.sqrt(np.average(ricker_at(LAGS) ** 2, weights=np.hanning(35)[1:-1]))
    assert near == pytest.approx(signal / 0.2, rel=0.25) and far > 4 * near


def test_a_few_angles_are_not_judged():
    found = fitness(np.ones((len(ANGLES), 1)) * ricker_at(LAGS), ANGLES < 7)
    assert np.isnan([found.coherence.item(), found.moveout_s.item(), *found.snr[0]]).all()
