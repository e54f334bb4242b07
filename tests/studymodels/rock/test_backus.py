import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studymodels.rock import backus_average, upscale_log
from tests.global_matrix import plane_waves

THICKNESS = np.array([0.3, 0.5, 0.2])
ROCKS = np.array([[2400.0, 3900, 2900], [1000, 2300, 1700], [2250, 2500, 2050]])


def random_rocks(rng, count):
    vp = rng.uniform(1600, 6000, count)
    return vp, vp * rng.uniform(0.2, 0.7, count), rng.uniform(1800, 2900, count)


@pytest.mark.parametrize("slowness", [0, 1e-4, 2e-4])
def test_long_waves_cross_periodic_layers_as_they_cross_the_average(slowness):
    """The eigenvalues of one period's propagator, against the Christoffel equation."""
    omega, propagator = 1.0, np.eye(4)
    for height, vp, vs, rho in zip(THICKNESS, *ROCKS, strict=True):
        waves = list(plane_waves(0, vp, vs, rho, slowness))
        fields = np.array([wave.fields for wave in waves]).T
        delays = [np.exp(-1j * omega * wave.vertical_slowness * height) for wave in waves]
        propagator = fields * delays @ np.linalg.inv(fields) @ propagator
    vertical = np.sort(np.angle(np.linalg.eigvals(propagator)))[2:] / (omega * THICKNESS.sum())

    m, p = backus_average(THICKNESS, *ROCKS), slowness
    for q, wave in zip(vertical, (1, 0), strict=True):
        mixed = (m.c13 + m.c44) * p * q
        christoffel = [[m.c11 * p**2 + m.c44 * q**2, mixed], [mixed, m.c44 * p**2 + m.c33 * q**2]]
        assert np.linalg.eigvalsh(christoffel)[wave] == pytest.approx(m.rho, rel=1e-6)


def test_epsilon_and_delta_give_the_phase_velocity_across_and_near_the_axis():
    m = backus_average(THICKNESS, *ROCKS)

    def velocity(angle):
        s, c = np.sin(angle), np.cos(angle)
        mixed = (m.c13 + m.c44) * s * c
        christoffel = [[m.c11 * s**2 + m.c44 * c**2, mixed], [mixed, m.c44 * s**2 + m.c33 * c**2]]
        return np.sqrt(np.linalg.eigvalsh(christoffel)[1] / m.rho)

    assert velocity(np.pi / 2) == pytest.approx(m.vp * np.sqrt(1 + 2 * m.epsilon))
    assert (velocity(1e-3) / m.vp - 1) / 1e-6 == pytest.approx(m.delta, rel=1e-3)


def test_gamma_of_two_equal_layers():
    m = backus_average(np.ones(2), np.array([3000.0, 4000]), np.array([1000.0, 2000]), np.full(2, 2000.0))
    assert m.gamma == pytest.approx((4 - 1) ** 2 / (8 * 4))


def test_layers_of_one_rigidity_are_isotropic():
    vp, _, rho = ROCKS
    m = backus_average(THICKNESS, vp, np.sqrt(3e9 / rho), rho)
    assert (m.epsilon, m.delta, m.gamma) == pytest.approx((0, 0, 0), abs=1e-12)


@given(st.integers(0, 10_000))
def test_any_layering_obeys_the_known_bounds(seed):
    rng = np.random.default_rng(seed)
    thickness, (vp, vs, rho) = rng.uniform(0.1, 3, 6), random_rocks(rng, 6)
    m = backus_average(thickness, vp, vs, rho)
    assert m.gamma >= 0
    assert m.epsilon >= m.delta
    assert m.vp <= thickness.sum() / (thickness / vp).sum()


def test_a_fluid_layer_leaves_no_vertical_shear_wave():
    m = backus_average(np.ones(2), np.array([1500.0, 3000]), np.array([0, 1500.0]), np.array([1000, 2300.0]))
    assert m.vs == 0
    assert np.isfinite(m.vp)
    assert np.isnan(m.gamma)


def test_an_upscaled_log_is_the_average_of_what_each_window_covers():
    rng = np.random.default_rng(0)
    depth, rocks = 1000 + np.cumsum(rng.uniform(0.1, 0.6, 80)), random_rocks(rng, 80)
    rocks[0][30] = np.nan
    upscaled = upscale_log(depth, *rocks, 4.3)
    middles = (depth[1:] + depth[:-1]) / 2
    edges = np.r_[2 * depth[0] - middles[0], middles, 2 * depth[-1] - middles[-1]]
    known = np.arange(80) != 30
    assert np.isnan(upscaled.vp[30])
    for i in np.flatnonzero(known):
        covered = np.diff(edges.clip(depth[i] - 2.15, depth[i] + 2.15))
        exact = backus_average(covered[known], *(log[known] for log in rocks))
        for name in ("vp", "vs", "rho", "epsilon", "delta", "gamma"):
            assert getattr(upscaled, name)[i] == pytest.approx(getattr(exact, name))


def test_each_case_may_have_its_own_window():
    depth, rocks = np.arange(50) * 0.5, random_rocks(np.random.default_rng(1), 50)
    together = upscale_log(depth, *rocks, np.array([0.2, 7]))
    np.testing.assert_allclose(together.vp, [rocks[0], upscale_log(depth, *rocks, 7).vp])
