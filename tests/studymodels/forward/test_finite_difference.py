from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import hankel2

from studymodels.earth import Earth
from studymodels.forward import ShotModeller, ormsby, ricker

WAVELET = ricker(20.0)
OFFSETS = np.array([-407.0, 103.0, 650.0, 1200.0])
STEP, COUNT = 0.002, 450


def two_layers(vp, rho=(2000, 2000), depth=503.0):
    return Earth(np.array(vp), np.zeros(2), np.array(rho), np.array([depth, 0]), 1, 2)


def shot(earth, wavelet=WAVELET, points=3.5):
    return ShotModeller(earth, wavelet, OFFSETS, STEP, COUNT, points).shoot([3.0]).samples[0]


def line_source(distance, velocity, wavelet=WAVELET):
    """The exact 2-D Green's function, scaled to be the wavelet over √r far from the source."""
    frequency = np.fft.rfftfreq(4096, STEP)[1:]
    k = 2 * np.pi * frequency / velocity
    spectrum = wavelet.spectrum(frequency)[0] * np.sqrt(np.pi * k / 2j) * hankel2(0, k * distance)
    return np.fft.irfft(np.r_[0, spectrum])[:COUNT] / STEP


def misfit(found, exact):
    return np.linalg.norm(found - exact) / np.linalg.norm(exact)


def delay(found, exact):
    slope = np.gradient(exact, STEP)
    return -(found - exact) @ slope / (slope @ slope)


@pytest.mark.parametrize("wavelet", [WAVELET, ricker(25.0).rotated(60), ormsby([5, 12, 30, 45])])
def test_a_uniform_medium_gives_the_greens_function_and_no_echo_from_the_edges(wavelet):
    for trace, offset in zip(shot(two_layers([2000, 2000]), wavelet), OFFSETS, strict=True):
        exact = line_source(abs(offset), 2000, wavelet)
        assert misfit(trace, exact) < 0.05
        assert abs(delay(trace, exact)) < 1e-4


@pytest.mark.parametrize("depth", [500.0, 503.0, 507.0])
@pytest.mark.parametrize(("points", "tolerance"), [(3.5, 0.12), (8, 0.04)])
def test_two_layers_reflect_at_the_time_and_strength_of_the_mirror_source(depth, points, tolerance):
    v1, v2, rho1, rho2 = 2000, 2500, 2000, 2300
    traces = shot(two_layers([v1, v2], [rho1, rho2], depth), points=points)
    for trace, offset in zip(traces[:3], OFFSETS, strict=False):
        distance = np.hypot(offset, 2 * depth)
        cos1, cos2 = 2 * depth / distance, np.sqrt(1 - (offset / distance * v2 / v1) ** 2)
        coefficient = (rho2 * v2 * cos1 - rho1 * v1 * cos2) / (rho2 * v2 * cos1 + rho1 * v1 * cos2)
        reflection, exact = trace - line_source(abs(offset), v1), coefficient * line_source(distance, v1)
        assert abs(delay(reflection, exact)) < 5e-4
        assert reflection @ exact / (exact @ exact) == pytest.approx(1, abs=tolerance)


def test_the_head_wave_arrives_on_time():
    trace = shot(two_layers([2000, 4000], depth=150.0))[3]
    arrival = OFFSETS[3] / 4000 + 2 * 150 * np.sqrt(2000.0**-2 - 4000.0**-2)
    # A head wave is the integral of the wavelet.
    pulse = np.gradient(trace)[: int((arrival + 0.06) / STEP)]
    assert pulse.argmax() * STEP == pytest.approx(arrival, abs=1.5 * STEP)


def test_a_shot_does_not_depend_on_the_others_in_its_batch():
    thickness = np.array([[[300.0, 0], [500.0, 0]]])
    dipping = replace(two_layers([2000, 3000]), thickness=thickness, x=np.array([0.0, 1000.0]))
    modeller = ShotModeller(dipping, WAVELET, OFFSETS[:2], STEP, 300)
    together = modeller.shoot([10.0, 333.0, 800.0]).samples
    np.testing.assert_array_equal(together[1], modeller.shoot([333.0]).samples[0])
    assert misfit(together[0], together[2]) > 0.01


@settings(max_examples=8)
@given(
    vp=st.lists(st.floats(1400, 6500), min_size=2, max_size=2),
    rho=st.lists(st.floats(1000, 3000), min_size=2, max_size=2),
)
def test_the_time_step_is_stable_and_the_waves_leave(vp, rho):
    modeller = ShotModeller(two_layers(vp, rho, 120.0), ricker(12.0), np.array([100.0]), 0.004, 500)
    trace = np.abs(modeller.shoot([0.0]).samples[0, 0])
    assert trace[-100:].max() < 2e-3 * trace.max()
