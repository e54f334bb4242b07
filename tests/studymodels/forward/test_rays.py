import numpy as np
import pytest
from bruges.reflection import zoeppritz_element, zoeppritz_rpp
from scipy.optimize import brentq

from studymodels.earth import Earth
from studymodels.forward import ricker
from studymodels.forward._rays import Arrivals, trace_rays, water_bottom_multiples
from studymodels.forward._records import Recording
from tests.hyperbolas import STEP, TIME, pulses

VP, VS = np.array([1800.0, 2600, 2200, 3000]), np.array([700.0, 1300, 1200, 1700])
RHO, THICKNESS = np.array([1900.0, 2250, 2050, 2400]), np.array([500.0, 700, 400, 0])
EARTH = Earth(VP, VS, RHO, THICKNESS, 3, 4)
OFFSETS = np.array([900.0, -40, 2400, -1500])


def rocks(k):
    return VP[k], VS[k], RHO[k], VP[k + 1], VS[k + 1], RHO[k + 1]


def offset_of(p):
    return np.sum(2 * THICKNESS[:3] * np.tan(np.arcsin(p * VP[:3])))


def test_the_first_reflection_is_that_of_an_image_source():
    rays = trace_rays(EARTH, 0, OFFSETS)
    path = np.hypot(1000, OFFSETS)
    angles = np.degrees(np.arcsin(np.abs(OFFSETS) / path))
    np.testing.assert_allclose(rays.time_s[0], path / 1800, atol=1e-7)
    np.testing.assert_allclose(rays.angle_deg[0], angles, atol=1e-4)
    np.testing.assert_allclose(
        np.abs(rays.amplitude[0]), np.abs(zoeppritz_rpp(*rocks(0), angles)) * 1000 / path, rtol=1e-3
    )


@pytest.mark.parametrize("trace", range(len(OFFSETS)))
def test_a_deep_ray_matches_root_finding_and_bruges(trace):
    x = abs(OFFSETS[trace])
    p = brentq(lambda p: offset_of(p) - x, 0, 0.9999 / VP[1], xtol=1e-16)
    angles = np.arcsin(p * VP[:3])
    legs = 2 * THICKNESS[:3] / np.cos(angles) / VP[:3]
    # The ray tube's area, from how far a slightly different ray lands.
    tube = x * np.cos(angles[0]) ** 2 * (offset_of(p + 1e-10) - x) / 1e-10 / (p * VP[0] ** 2)
    degrees = np.degrees(angles)
    passed = np.prod(
        [zoeppritz_element(*rocks(k), degrees[k], way) for k in (0, 1) for way in ("PdPd", "PuPu")]
    )
    lossless = zoeppritz_rpp(*rocks(2), degrees[2]) * 1000 / np.sqrt(tube)

    rays = trace_rays(EARTH, 0, OFFSETS, q=np.array([50, 100, 200, 1.0]))
    assert rays.time_s[2, trace] == pytest.approx(legs.sum(), abs=1e-6)
    assert rays.angle_deg[2, trace] == pytest.approx(degrees[2], abs=1e-3)
    assert rays.loss_s[2, trace] == pytest.approx(np.sum(legs / [50, 100, 200]), rel=1e-4)
    assert rays.amplitude[2, trace].real == pytest.approx((lossless * passed).real, rel=2e-3)
    free = trace_rays(EARTH, 0, OFFSETS, transmission=False)
    assert free.amplitude[2, trace].real == pytest.approx(lossless.real, rel=2e-3)


def test_water_multiples_alternate_in_sign_and_water_does_not_attenuate():
    earth = Earth([1500, 2000], [0, 500], [1000, 2250], [300, 0], 1, 2)
    echoes = water_bottom_multiples(earth, 0, np.zeros(1), 2)
    np.testing.assert_allclose(echoes.time_s[:, 0], [0.8, 1.2])
    np.testing.assert_allclose(echoes.amplitude[:, 0], [-(0.5**2) / 1.2, 0.5**3 / 1.8])
    assert trace_rays(earth, 0, np.zeros(1), q=20).loss_s.item() == 0


def record(time, loss=0.0, delay=0.0):
    arrivals = Arrivals(np.array([[time]]), np.array([[0.3 + 0j]]), np.zeros((1, 1)), np.array([[loss]]))
    return Recording(ricker(30), 0, STEP, len(TIME)).traces(arrivals, np.array([delay]))[0]


def test_an_arrival_is_not_rounded_to_a_sample_and_a_late_one_does_not_wrap():
    np.testing.assert_allclose(record(0.7007, delay=0.0004), pulses(0.7011, 0.3)[0], atol=2e-4)
    assert np.abs(record(2.15)).max() < 1e-4


def test_q_gives_the_spectral_ratio_and_delays_low_frequencies():
    frequency = np.fft.rfftfreq(len(TIME), STEP)[20:130]
    ratio = np.fft.rfft(record(0.7, 0.01))[20:130] / np.fft.rfft(record(0.7))[20:130]
    np.testing.assert_allclose(np.abs(ratio), np.exp(-np.pi * frequency * 0.01), rtol=2e-3)
    delay = -np.angle(ratio) / (2 * np.pi * frequency)
    np.testing.assert_allclose(delay, -0.01 / np.pi * np.log(frequency / 30), atol=5e-5)
