"""The sea's flaws against their closed forms."""

import numpy as np
import pytest

from studymodels.forward import ricker
from studymodels.forward._rays import Arrivals
from studymodels.forward._records import Recording
from studymodels.forward._streamer import direct_arrivals, swell_noise, with_bubbles, with_ghost
from tests.hyperbolas import STEP, TIME, at, ricker_at

RECORDING = Recording(ricker(30.0), 0.0, STEP, len(TIME))


def test_a_ghost_is_the_mirror_image_of_the_receiver():
    offset, path, depth = 900.0, 1800.0, 9.0
    slant = np.hypot(offset, path)
    arrivals = Arrivals(*(np.full((1, 1), value) for value in (slant / 1500, 1 + 0j, 0.0, 0.0)))
    (trace,) = RECORDING.traces(
        with_ghost(arrivals, np.full((1, 1), path / slant / 1500), depth), np.zeros(1)
    )
    primary, image = (ricker_at(TIME - np.hypot(offset, path + z) / 1500) for z in (-depth, depth))
    np.testing.assert_allclose(trace, primary - image, atol=0.002)


def test_the_surface_makes_the_direct_wave_fall_as_the_square_of_the_offset():
    for depths, fall in (((0, 0), 2), ((6, 8), 4)):
        traces = RECORDING.traces(direct_arrivals(np.array([600.0, 1200]), 1500, *depths), np.zeros(2))
        assert np.abs(traces[0]).max() / np.abs(traces[1]).max() == pytest.approx(fall, rel=0.02)


def test_bubbles_follow_at_their_period_and_die_by_their_ratio():
    trace = with_bubbles(ricker_at(TIME - 1.7), STEP, 0.3, 0.12, 30)
    assert trace[at(1.7)] == pytest.approx(1, abs=0.002)
    pulses = np.reshape(trace[at(1.64) : at(2.0)], (3, -1)) @ np.exp(2j * np.pi * 30 * TIME[: at(0.12)])
    np.testing.assert_allclose(pulses[1:] / pulses[:-1], 0.3, rtol=0.01)
    assert np.abs(trace[: at(1.6)]).max() < 0.002


def test_swell_has_unit_rms_and_low_frequencies():
    noise = swell_noise((200, 1000), 0.004, np.random.default_rng(0))
    power = np.mean(np.abs(np.fft.rfft(noise * np.hanning(1000))) ** 2, axis=0)
    assert noise.std() == pytest.approx(1, rel=0.1)
    assert power[np.fft.rfftfreq(1000, 0.004) > 15].sum() < 1e-3 * power.sum()
