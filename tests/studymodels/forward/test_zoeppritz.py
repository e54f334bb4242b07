import numpy as np
import pytest
from bruges.reflection import zoeppritz_rpp

from studymodels.forward import aki_richards, fatti, shuey, zoeppritz_pp
from studymodels.rock import Material

ANGLES = np.arange(0, 89.0)
WATER = Material.from_velocities(1500.0, 0.0, 1000.0)


def random_rocks(seed, count=300):
    rng = np.random.default_rng(seed)
    vp = rng.uniform(1600, 6000, count)
    return vp, vp * rng.uniform(0.15, 0.7, count), rng.uniform(1700, 2900, count)


def test_agrees_with_bruges_before_and_past_the_critical_angle():
    upper, lower = random_rocks(1), random_rocks(2)
    ours = zoeppritz_pp(Material.from_velocities(*upper), Material.from_velocities(*lower), ANGLES[:, None])
    theirs = zoeppritz_rpp(*upper, *lower, ANGLES)
    assert (np.abs(ours.imag) > 0.01).mean() > 0.1
    np.testing.assert_allclose(ours.real, theirs.real, atol=1e-10, rtol=0)
    np.testing.assert_allclose(np.abs(ours), np.abs(theirs), atol=1e-10, rtol=0)


def test_two_fluids_give_the_acoustic_coefficient():
    incidence = np.radians(ANGLES)
    transmitted = np.conj(np.emath.sqrt(1 - (np.sin(incidence) * 1800 / 1500) ** 2))
    lower, upper = 1800 * 1300 * np.cos(incidence), 1500 * 1000 * transmitted
    found = zoeppritz_pp(WATER, Material.from_velocities(1800.0, 0.0, 1300.0), ANGLES)
    np.testing.assert_allclose(found, (lower - upper) / (lower + upper), atol=1e-12)


def test_water_on_rock_is_the_limit_of_a_soft_solid():
    seafloor = Material.from_velocities(2400.0, 1100.0, 2100.0)
    jelly = Material.from_velocities(1500.0, 1e-4, 1000.0)
    np.testing.assert_allclose(
        zoeppritz_pp(WATER, seafloor, ANGLES), zoeppritz_pp(jelly, seafloor, ANGLES), atol=1e-5
    )


@pytest.mark.parametrize(("approximation", "tolerance"), [(aki_richards, 1e-5), (fatti, 1e-5), (shuey, 1e-4)])
def test_approximations_meet_the_exact_curve_at_a_weak_contrast(approximation, tolerance):
    rocks = Material.from_velocities(2500, 1200, 2200), Material.from_velocities(2510, 1190, 2206)
    angles = np.arange(21.0)
    exact = zoeppritz_pp(*rocks, angles).real
    assert np.ptp(exact) > 10 * tolerance
    np.testing.assert_allclose(approximation(*rocks, angles), exact, atol=tolerance)
