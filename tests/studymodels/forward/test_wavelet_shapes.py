import numpy as np
import pytest

from studymodels._streams import Stream
from studymodels.forward import Window, band_limited_noise, butterworth, ormsby, ricker
from studymodels.forward._noise import continuous_noise

TIME = np.arange(-1000, 1000) * 0.0005
WAVELETS = {"ricker": ricker(30), "ormsby": ormsby([5, 10, 50, 60]), "butterworth": butterworth(8, 55)}


@pytest.mark.parametrize("name", WAVELETS)
def test_the_zero_phase_peak_is_one(name):
    samples = WAVELETS[name].at(TIME)
    assert (TIME[samples.argmax()], samples.max()) == pytest.approx((0, 1), abs=1e-9)


def test_ormsby_matches_its_closed_form():
    def ramp(low, high):
        return (high**2 * np.sinc(high * TIME) ** 2 - low**2 * np.sinc(low * TIME) ** 2) / (high - low)

    expected = ramp(50, 60) - ramp(5, 10)
    np.testing.assert_allclose(WAVELETS["ormsby"].at(TIME), expected / expected.max(), atol=1e-3)


def test_butterworth_is_three_decibels_down_at_its_corners():
    low, middle, high = np.abs(WAVELETS["butterworth"].spectrum(np.array([8, 21, 55]))[0])
    assert [low / middle, high / middle] == pytest.approx([0.5**0.5] * 2, abs=2e-3)


def test_rotations_add_and_half_a_turn_reverses_polarity():
    np.testing.assert_allclose(ricker(30).rotated(70).rotated(110).at(TIME), -ricker(30).at(TIME), atol=1e-12)
    quarter = ricker(30).rotated(90).at(TIME[1:])
    np.testing.assert_allclose(quarter, -quarter[::-1], atol=1e-9)


@pytest.mark.parametrize("name", WAVELETS)
def test_minimum_phase_is_causal_with_the_same_spectrum(name):
    wavelet, frequencies = WAVELETS[name], np.arange(12.0, 48)
    causal = wavelet.minimum_phase()
    energy = causal.at(TIME) ** 2
    assert energy[TIME < 0].sum() < 1e-4 * energy.sum()
    np.testing.assert_allclose(
        abs(causal.spectrum(frequencies)), abs(wavelet.spectrum(frequencies)), rtol=0.01
    )


def test_noise_has_unit_rms_and_the_wavelets_band():
    noise = band_limited_noise(WAVELETS["ormsby"], (200, 500), 0.002, np.random.default_rng(0))
    power = (np.abs(np.fft.rfft(noise * np.hanning(500))) ** 2).mean(axis=0)
    assert noise.std() == pytest.approx(1, abs=0.02)
    assert power[np.fft.rfftfreq(500, 0.002) > 65].sum() < 1e-5 * power.sum()


def test_a_pick_meets_the_same_noise_as_the_gather():
    streams = Stream.NOISE_FREQUENCIES, Stream.NOISE_WEIGHTS
    gather = continuous_noise(ricker(30), range(30), 16, Window(-0.1, 0.004, 51), 2, streams)
    pick = continuous_noise(ricker(30), [7], 16, Window(), 2, streams)
    assert gather.std() == pytest.approx(1, abs=0.03)
    np.testing.assert_allclose(pick[0, 0, :, 0], gather[0, 7, :, 25], atol=1e-12)
