import numpy as np
import pytest
from bruges.reflection import zoeppritz_rpp
from scipy.signal import hilbert

from studymodels.avo import fit_avo
from studymodels.earth import isolated_bed, laminated_bed, layered_earth
from studymodels.forward import Window, convolve, ricker, zoeppritz_pp
from studymodels.rock import Material

SHALE, GAS_SAND = Material.from_velocities(2360, 1220, 2200), Material.from_velocities(2410, 1540, 2020)
HAMLYN = [Material.from_velocities(*r) for r in ((2500, 1200, 1950), (2600, 1300, 2000), (2550, 1200, 1980))]
ANGLES = np.arange(0, 31.0, 2)


def ricker_formula(time_s, frequency_hz=30):
    square = (np.pi * frequency_hz * time_s) ** 2
    return (1 - 2 * square) * np.exp(-square)


def top_amplitudes(earth, angles=ANGLES):
    return convolve(earth, ricker(30), angles, Window())[:, 0, :, 0]


def intercept_and_gradient(earth, angles=ANGLES):
    return np.ravel(fit_avo(top_amplitudes(earth, angles), angles).terms)


@pytest.mark.parametrize(
    ("earth", "expected"),
    [
        (isolated_bed(SHALE, GAS_SAND, 2000, 200), (-0.03213, -0.22246)),
        (isolated_bed(SHALE, GAS_SAND, 2000, 12), (-0.04238, -0.30221)),
        (isolated_bed(SHALE, GAS_SAND, 2000, 4), (-0.00844, -0.03824)),
        (laminated_bed(SHALE, GAS_SAND, 2000, 18, 10 / 18, 5), (-0.02164, -0.13845)),
    ],
)
def test_reference_gas_sands(earth, expected):
    assert intercept_and_gradient(earth) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(
    ("thickness", "expected", "tolerance"), [(500, (0.03168, -0.05671), 1e-5), (18, (0.0380, -0.0856), 1e-3)]
)
def test_hamlyns_model(thickness, expected, tolerance):
    earth = layered_earth(HAMLYN, [500, thickness], "abc", 1)
    assert intercept_and_gradient(earth, np.arange(41.0)) == pytest.approx(expected, abs=tolerance)


def test_a_random_stack_matches_a_plain_sum_of_rickers():
    rng = np.random.default_rng(4)
    vp, thickness = rng.uniform(2300, 3100, 12), rng.uniform(0.2, 25, 11)
    logs = np.array([vp, vp * rng.uniform(0.4, 0.6, 12), rng.uniform(2000, 2500, 12)])
    earth = layered_earth([Material.from_velocities(*rock) for rock in logs.T], thickness, "x" * 12, 4)
    window = Window(-0.08, 0.0013, 150)
    times = np.cumsum(2 * thickness / vp[:-1])
    pulses = ricker_formula(window.lags_s[0, 0] - (times - times[3])[:, None])
    expected = zoeppritz_rpp(*logs[:, :-1], *logs[:, 1:], ANGLES).real @ pulses
    np.testing.assert_allclose(convolve(earth, ricker(30), ANGLES, window)[0, 0], expected, atol=1e-6)


def test_amplitude_is_smooth_in_thickness_far_under_a_sample():
    thickness = np.linspace(0.1, 3, 60)
    amplitude = top_amplitudes(isolated_bed(SHALE, GAS_SAND, 2000, thickness))[:, 0]
    expected = zoeppritz_pp(SHALE, GAS_SAND, 0).real * (1 - ricker_formula(2 * thickness / 2410))
    np.testing.assert_allclose(amplitude, expected, atol=1e-7)


def test_a_postcritical_coefficient_rotates_the_wavelet():
    fast = Material.from_velocities(4500, 2400, 2600)
    window = Window(-1, 0.001, 2001)
    trace = convolve(layered_earth([SHALE, fast], [2000], "ab", 1), ricker(30), np.array([45.0]), window)
    coefficient = zoeppritz_pp(SHALE, fast, 45)
    assert abs(coefficient.imag) > 0.05
    expected = (coefficient * hilbert(ricker_formula(window.lags_s[0, 0]))).real
    np.testing.assert_allclose(trace.ravel(), expected, atol=1e-4)


def test_a_layer_of_no_thickness_is_absent():
    assert not top_amplitudes(isolated_bed(SHALE, GAS_SAND, 2000, 0)).round(14).any()
