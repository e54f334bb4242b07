import numpy as np
import pytest

from studymodels.avo import angle_stack, avo_class, fit_avo, fluid_factor, follow_event
from studymodels.forward import ricker, zoeppritz_pp
from studymodels.rock import Material

ANGLES = np.arange(0, 41.0, 2)
SIN2 = np.sin(np.radians(ANGLES)) ** 2


@pytest.mark.parametrize("terms", [2, 3])
def test_terms_and_errors_match_ordinary_least_squares(terms):
    rng = np.random.default_rng(0)
    amplitudes, usable = rng.normal(size=(5, len(ANGLES))), rng.random((5, len(ANGLES))) < 0.8
    fit = fit_avo(amplitudes, ANGLES, usable, terms)
    for row, kept in enumerate(usable):
        design = np.column_stack([SIN2**0, SIN2, SIN2 * np.tan(np.radians(ANGLES)) ** 2])[kept, :terms]
        values, residual, *_ = np.linalg.lstsq(design, amplitudes[row, kept])
        errors = np.sqrt(np.diag(np.linalg.inv(design.T @ design)) * residual / (kept.sum() - terms))
        np.testing.assert_allclose(np.array(fit.terms)[:, row], values)
        np.testing.assert_allclose(np.array(fit.errors)[:, row], errors)


def test_one_usable_angle_gives_no_fit():
    assert np.isnan(fit_avo(SIN2, ANGLES, ANGLES == 10).terms).all()


def test_classes_and_their_edges():
    a = [0.021, 0.02, 0.0, -0.02, -0.021, -0.021, -0.02, 0.1]
    b = [-0.1, -0.1, -0.1, -0.1, -0.1, 0.0, 0.1, 0.1]
    assert list(avo_class(np.array(a), np.array(b))) == ["I", "IIp", "II", "II", "III", "IV", "none", "none"]


def test_the_fluid_factor_vanishes_on_the_mudrock_line_and_falls_with_gas():
    def factor(vp, vs):
        upper, angles = Material.from_velocities(3238, (3238 - 1360) / 1.16, 2300), ANGLES[:6]
        fit = fit_avo(zoeppritz_pp(upper, Material.from_velocities(vp, vs, 2300), angles).real, angles)
        return fluid_factor(*fit.terms), fit.intercept

    brine, intercept = factor(3300, (3300 - 1360) / 1.16)
    assert abs(brine) < 0.03 * intercept
    assert factor(3000, (3300 - 1360) / 1.16)[0] < -0.04


def test_a_stack_is_the_mean_of_its_usable_angles():
    assert angle_stack(ANGLES, ANGLES, 10, 20, ANGLES < 17) == 13


def test_an_event_is_followed_between_samples():
    time, shifts = np.arange(-40, 41) * 0.001, np.array([0.0021, 0.0034, 0.0047])
    sizes = np.array([-0.1, -0.2, -0.3])
    amplitude, index = follow_event(sizes[:, None] * ricker(30).at(time - shifts[:, None]), 40)
    np.testing.assert_allclose(amplitude, sizes, rtol=1e-3)
    np.testing.assert_allclose((index - 40) * 0.001, shifts, atol=1e-5)
