from dataclasses import replace

import numpy as np
import pytest

from studymodels._arrays import kernel_input
from studymodels.avo import fit_avo
from studymodels.earth import isolated_bed, laminated_bed, layered_earth
from studymodels.forward import Window, convolve, fullwave, ricker, ruger, zoeppritz_pp
from studymodels.forward._convolution import critical_angle_deg
from studymodels.forward._kennett import Paths, Stacks, Waves
from studymodels.forward._vti_kennett import vti_responses
from studymodels.rock import Material, backus_average
from studymodels.rock._materials import is_unstable
from tests.global_matrix import phase_velocity, scatter, stiffnesses

SHALE = Material.from_velocities(2360, 1220, 2200)
VTI_SHALE = SHALE.with_anisotropy(0.2, 0.1)
GAS_SAND = Material.from_velocities(2410, 1540, 2020)
ANGLES = np.arange(0, 31, 2.0)
AROUND_THE_TOP = Window(-0.03, 0.004, 20)


def random_rocks(rng, count, water=0.0):
    vp, is_solid = rng.uniform(1800, 4500, count), rng.random(count) >= water
    vp[0], is_solid[0] = rng.uniform(1800, 2800), True
    vs, rho = vp * rng.uniform(0.35, 0.6, count) * is_solid, rng.uniform(1500, 2700, count)
    return vp, vs, rho, rng.uniform(0, 0.3, count) * is_solid, rng.uniform(-0.05, 0.2, count) * is_solid


def response(rocks, thickness, p, count=8):
    """At the angular frequencies 25, 50, and so on."""
    stacks = Stacks(*(kernel_input([values]) for values in (*rocks[:3], thickness, 0 * thickness)))
    waves = Waves(*(np.array([v]) for v in (0, float(p), len(thickness) - 1, 25.0, 200.0)))
    thomsen = tuple(kernel_input([values]) for values in rocks[3:])
    return vti_responses(stacks, thomsen, waves, 1 + 0j, count, Paths(True, True))[0]


def test_an_interface_agrees_with_the_global_matrix_at_any_angle():
    rng, complex_ones = np.random.default_rng(1), 0
    for _ in range(150):
        rocks, angle = random_rocks(rng, 2, water=0.1), rng.uniform(0, 75)
        upper, lower = (Material.from_velocities(*r[:3]).with_anisotropy(*r[3:]) for r in np.transpose(rocks))
        p = np.sin(np.radians(angle)) / phase_velocity(*np.transpose(rocks)[0], np.radians(angle))
        expected = scatter(*rocks[:3], [0, 0], p, 1.0, rocks[3:]).pp
        assert abs(zoeppritz_pp(upper, lower, angle) - expected) < 1e-8
        complex_ones += abs(expected.imag) > 0.01
    assert complex_ones > 15


@pytest.mark.parametrize("water", [0, 0.25])
def test_a_stack_agrees_with_the_global_matrix_and_conserves_energy(water):
    rng = np.random.default_rng(2)
    for _ in range(30):
        count, angle = rng.integers(3, 9), np.radians(rng.uniform(0, 60))
        rocks, thickness = random_rocks(rng, count, water), 10 ** rng.uniform(-1, 2, count)
        p = np.sin(angle) / phase_velocity(*np.transpose(rocks)[0], angle)
        ours = response(rocks, thickness, p)
        for k in (0, 7):
            plain = scatter(*rocks[:3], thickness, p, 25.0 * (k + 1), rocks[3:])
            assert abs(ours[k] - plain.pp) < 1e-8
            assert abs(ours[k]) ** 2 + plain.other_energy == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize(
    ("engine", "thickness", "terms"),
    [
        (convolve, 900, (-0.03163, -0.31188)),
        (fullwave, 12, (-0.04277, -0.34537)),
        (fullwave, 4, (-0.00892, -0.05961)),
    ],
)
def test_reference_gas_sands(engine, thickness, terms):
    traces = engine(isolated_bed(VTI_SHALE, GAS_SAND, 2000, thickness), ricker(30), ANGLES, Window())
    assert fit_avo(traces[0, 0, :, 0], ANGLES).terms == pytest.approx(terms, abs=2e-5)


@pytest.mark.parametrize(("engine", "options"), [(convolve, {}), (fullwave, {}), (fullwave, {"q": 40.0})])
def test_the_isotropic_limit(engine, options):
    fast = Material.from_velocities(3900, 2200, 2500)
    earth, angles = laminated_bed(SHALE, fast, 2000, 30, 0.6, 3), np.array([0, 20, 35, 50.0])
    faint = replace(earth, epsilon=np.full(earth.shape, 1e-12))
    assert faint.thomsen and not earth.thomsen
    traces = [engine(one, ricker(30), angles, AROUND_THE_TOP, **options) for one in (faint, earth)]
    np.testing.assert_allclose(*traces, atol=1e-8)


@pytest.mark.parametrize("shale", [SHALE, VTI_SHALE], ids=["isotropic laminae", "anisotropic laminae"])
def test_fine_laminae_reflect_as_their_backus_medium(shale):
    pair = [Material.from_velocities(4200, 2500, 2550), shale]
    logs = (np.array([getattr(r, name) for r in pair]) for name in ("vp", "vs", "rho", "epsilon", "delta"))
    mean = backus_average(np.ones(2), *logs)
    vertical = Material.from_velocities(mean.vp, mean.vs, mean.rho)
    laminae = layered_earth([SHALE, *pair * 400, SHALE], [2000, *[0.025] * 800], ["bed"] * 802, 1, 801)
    beds = (
        isolated_bed(SHALE, rock, 2000, 20)
        for rock in (vertical.with_anisotropy(mean.epsilon, mean.delta), vertical)
    )
    exact, averaged, isotropic = (fullwave(e, ricker(30), ANGLES, AROUND_THE_TOP) for e in (laminae, *beds))
    assert np.abs(averaged - exact).max() < 1e-3 < 0.01 < np.abs(isotropic - exact).max()


def test_one_anisotropic_rock_is_its_own_backus_average():
    mean = backus_average(np.array([1, 3.0]), *(np.full(2, v) for v in (2360, 1220, 2200, 0.2, 0.1, 0.15)))
    assert (mean.epsilon, mean.delta, mean.gamma) == pytest.approx((0.2, 0.1, 0.15))


def test_ruger_is_the_limit_of_weak_contrasts():
    lower = Material.from_velocities(2365, 1224, 2203).with_anisotropy(0.004, 0.002)
    exact = zoeppritz_pp(SHALE, lower, ANGLES).real
    np.testing.assert_allclose(ruger(SHALE, lower, ANGLES), exact, atol=5e-6)
    assert np.abs(ruger(SHALE, lower.with_anisotropy(0, 0), ANGLES) - exact).max() > 3e-4


def test_the_coefficient_turns_complex_at_the_critical_angle():
    fast = Material.from_velocities(3400, 1900, 2400).with_anisotropy(0.15, 0.05)
    critical = critical_angle_deg(isolated_bed(VTI_SHALE, fast, 2000, 500), np.array([0.03])).item()
    before, after = zoeppritz_pp(VTI_SHALE, fast, critical + np.array([-1e-3, 1e-3]))
    assert abs(before.imag) < 1e-12 < 1e-3 < abs(after.imag)


def test_a_medium_is_unstable_where_a_strain_releases_energy():
    rng = np.random.default_rng(3)
    ratio, epsilon, delta = (
        rng.uniform(0.2, 0.7, 400),
        rng.uniform(-0.2, 0.3, 400),
        rng.uniform(-0.4, 0.9, 400),
    )
    with np.errstate(invalid="ignore"):
        c11, c13, c33, _ = stiffnesses(1.0, ratio, 1.0, epsilon, delta)
    sound = c11 * c33 > c13**2
    assert 0.2 < sound.mean() < 0.9
    np.testing.assert_array_equal(is_unstable(ratio, epsilon, delta), ~sound)


@pytest.mark.parametrize("engine", [convolve, fullwave])
def test_a_batch_gives_each_case_its_own_traces(engine):
    deltas = np.array([0.0, 0.05, 0.15])
    batch = engine(
        isolated_bed(SHALE.with_anisotropy(2 * deltas, deltas), GAS_SAND, 2000, 9),
        ricker(30),
        ANGLES,
        Window(),
    )
    for delta, traces in zip(deltas, batch, strict=True):
        alone = isolated_bed(SHALE.with_anisotropy(2 * delta, delta), GAS_SAND, 2000, 9)
        np.testing.assert_allclose(traces, engine(alone, ricker(30), ANGLES, Window())[0], atol=1e-9)
