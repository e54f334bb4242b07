import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from studymodels.rock import CALCITE, Fluid, Material, differential_medium, saturate
from studymodels.rock._frames import hashin_shtrikman

WATER = Fluid(2.5e9, 1000.0)


def test_spheres_in_a_host_of_poissons_ratio_a_fifth_follow_the_square_law():
    host, porosity = Material(40e9, 30e9, 2600.0), np.array([0, 0.1, 0.5, 0.9])
    dry = differential_medium(host, porosity, [1.0], [1.0])
    assert dry.k == pytest.approx(host.k * (1 - porosity) ** 2, rel=1e-4)
    assert dry.g == pytest.approx(host.g * (1 - porosity) ** 2, rel=1e-4)
    assert dry.rho == pytest.approx(host.rho * (1 - porosity))


def test_a_few_thin_cracks_soften_the_rock_as_walsh_found():
    ratio, density, nu = 1e-4, 1e-4, CALCITE.poisson
    dry = differential_medium(CALCITE, 4 / 3 * np.pi * ratio * density, [ratio], [1.0])
    assert CALCITE.k / dry.k - 1 == pytest.approx(16 / 9 * (1 - nu**2) / (1 - 2 * nu) * density, rel=2e-3)
    assert CALCITE.g / dry.g - 1 == pytest.approx(
        32 / 45 * (1 - nu) * (5 - nu) / (2 - nu) * density, rel=2e-3
    )


def eshelby_factors(k, g, fluid_k, ratio):
    """P and Q from Eshelby's tensor of an oblate spheroid, by matrix algebra in Kelvin's notation."""
    nu = (3 * k - 2 * g) / (6 * k + 2 * g)
    i1 = 2 * np.pi * ratio / (1 - ratio**2) ** 1.5 * (np.arccos(ratio) - ratio * np.sqrt(1 - ratio**2))
    i3 = 4 * np.pi - 2 * i1
    i13 = (i1 - i3) / (ratio**2 - 1)
    i11, i33 = np.pi - i13 / 4, (4 * np.pi / ratio**2 - 2 * i13) / 3
    pairs = np.array([[i11, i11, i13], [i11, i11, i13], [i13, i13, i33]])
    squares, single, m = np.array([1, 1, ratio**2]), np.array([i1, i1, i3]), 1 - 2 * nu
    tensor = np.zeros((6, 6))
    tensor[:3, :3] = squares * pairs * (1 + 2 * np.eye(3)) + m * single[:, None] * (2 * np.eye(3) - 1)
    for row, (i, j) in enumerate([(1, 2), (0, 2), (0, 1)], 3):
        tensor[row, row] = (squares[i] + squares[j]) * pairs[i, j] + m * (single[i] + single[j])
    tensor /= 8 * np.pi * (1 - nu)
    volumetric = np.zeros((6, 6))
    volumetric[:3, :3] = 1 / 3
    strain = np.linalg.inv(np.eye(6) + tensor @ (fluid_k / k * volumetric - np.eye(6)))
    p = np.trace(volumetric @ strain)
    return np.array([p, (np.trace(strain) - p) / 5])


@pytest.mark.parametrize("fluid", [None, WATER])
def test_a_mixture_of_pores_matches_an_independent_solver(fluid):
    ratios, shares, fluid_k = [0.8, 0.15, 0.02], [0.3, 0.6, 0.1], fluid.k if fluid else 0.0

    def slope(porosity, moduli):
        factors = sum(s * eshelby_factors(*moduli, fluid_k, r) for r, s in zip(ratios, shares, strict=True))
        return ([fluid_k, 0] - moduli) * factors / (1 - porosity)

    porosity = np.array([0.02, 0.1, 0.3, 0.5])
    k, g = solve_ivp(slope, (0, 0.5), [CALCITE.k, CALCITE.g], t_eval=porosity, rtol=1e-9).y
    found = differential_medium(CALCITE, porosity, ratios, shares, fluid)
    assert found.k == pytest.approx(k, rel=1e-3)
    assert found.g == pytest.approx(g, rel=1e-3)


@given(st.floats(0.001, 0.8), st.floats(0.001, 1))
def test_moduli_lie_within_the_bounds_and_fall_as_pores_flatten(porosity, ratio):
    water = Material(WATER.k, 0.0, WATER.rho)
    upper = hashin_shtrikman(water, CALCITE, porosity, shell=CALCITE)
    lower = 1 / (porosity / WATER.k + (1 - porosity) / CALCITE.k)
    dry, flatter = (differential_medium(CALCITE, porosity, [r], [1.0]) for r in (ratio, ratio / 2))
    sealed = differential_medium(CALCITE, porosity, [ratio], [1.0], WATER)
    for wet in (sealed, saturate(dry, CALCITE, WATER, porosity)):
        assert lower * 0.999 <= wet.k <= upper.k * 1.001
        assert 0 <= wet.g <= upper.g * 1.001
    assert flatter.g <= dry.g + 1


def test_unphysical_input_gives_nan():
    assert np.isnan(differential_medium(CALCITE, np.array([-0.1, 1.2, np.nan]), [0.1], [1.0]).k).all()
    assert np.isnan(differential_medium(CALCITE, 0.2, [0.1, 0.5], [-0.2, 1.2]).g)
