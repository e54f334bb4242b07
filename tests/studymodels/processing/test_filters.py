import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import hilbert

from studymodels.processing import bandpass, compensate_q, rotate_phase
from studymodels.processing._filters import automatic_gain, mean_period
from studymodels.processing._resampling import resample
from tests.hyperbolas import STEP, TIME, pulses, ricker_at


@pytest.mark.parametrize(("frequency", "gain"), [(3, 0), (15, 0.5), (40, 1), (75, 0.75), (140, 0)])
def test_the_band_pass_is_a_trapezium_with_no_delay(frequency, gain):
    wave = np.cos(2 * np.pi * frequency * TIME + 0.3)
    passed = bandpass(wave, STEP, [10, 20, 60, 120])
    np.testing.assert_allclose(passed[300:700], gain * wave[300:700], atol=0.01)


def test_filters_keep_a_mute_but_fill_a_zero_within_the_trace():
    trace = np.random.default_rng(0).normal(size=len(TIME))
    trace[:100] = trace[500] = 0
    for result in (
        bandpass(trace, STEP, [3, 6, 60, 90]),
        rotate_phase(trace, 40),
        compensate_q(trace, STEP, TIME / 100, 30, 20),
    ):
        assert not result[:100].any()
        assert result[100:].all()


@given(st.floats(-180, 180))
def test_a_rotation_matches_the_hilbert_transform(degrees):
    trace = pulses(1.0)[0]
    expected = (hilbert(trace) * np.exp(1j * np.radians(degrees))).real
    np.testing.assert_allclose(rotate_phase(trace, degrees), expected, atol=1e-4)


def attenuated(time, loss):
    frequency = np.fft.rfftfreq(len(TIME), STEP)
    delay = -loss / np.pi * np.log(np.maximum(frequency, 0.1) / 30)
    response = np.exp(-np.pi * frequency * (loss + 2j * delay))
    return np.fft.irfft(np.fft.rfft(pulses(time)[0]) * response, len(TIME))


def test_q_compensation_restores_each_trace_by_its_own_loss():
    q = np.array([[80], [200]])
    dimmed = np.array([attenuated(0.5, 0.5 / value) + attenuated(1.2, 1.2 / value) for value in q.ravel()])
    assert dimmed[0, 550:].max() < 0.3
    restored = compensate_q(dimmed, STEP, TIME / q, 30, 60)
    np.testing.assert_allclose(restored, np.tile(pulses(0.5) + pulses(1.2), (2, 1)), atol=0.025)


def test_q_compensation_keeps_to_its_gain_limit():
    wave = np.sin(2 * np.pi * 80 * TIME + 0.1)
    assert compensate_q(wave, STEP, TIME / 50, 80, 20)[600:900].max() == pytest.approx(10, rel=0.03)


def test_automatic_gain_levels_a_decaying_trace():
    levelled = automatic_gain(np.sin(200 * TIME + 0.1) * np.exp(-2 * TIME), STEP, 0.2)
    np.testing.assert_allclose(levelled[100:900].reshape(4, -1).std(axis=1), 1, rtol=0.03)


@given(st.floats(0, 1))
def test_resampling_keeps_a_wavelet_between_its_samples(fraction):
    positions = np.arange(470, 530) + fraction
    expected = ricker_at(positions * STEP - 1)
    np.testing.assert_allclose(resample(pulses(1.0), positions[None])[0], expected, atol=2e-3)


def test_the_dominant_period_of_a_tone():
    assert mean_period(np.sin(2 * np.pi * 25 * TIME[:1000]), STEP) == pytest.approx(0.04)
