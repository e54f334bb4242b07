import numpy as np
import open_petro_elastic.material as peer
import pytest
from bruges.rockphysics import avseth_fluidsub, rockphysicsmodels
from hypothesis import given
from hypothesis import strategies as st
from open_petro_elastic.material import batzle_wang, sandstone

from studymodels import rock
from studymodels.rock import QUARTZ, GrainPack, Material

BRINE, OIL, GAS = rock.brine(70, 20e6, 35_000), rock.oil(70, 20e6, 30), rock.gas(70, 20e6, 0.6)
PACK, POROSITY = GrainPack(0.4, 9, 0.6), np.linspace(0.02, 0.36, 9)
PEER_QUARTZ = peer.Material(bulk_modulus=QUARTZ.k, shear_modulus=QUARTZ.g, density=QUARTZ.rho)


@pytest.mark.parametrize(
    ("fluid", "expected"),
    [
        (BRINE, (2.664, 1.0110)),
        (OIL, (1.533, 0.8488)),
        (rock.oil(70, 20e6, 30, 60, 0.6), (1.028, 0.7845)),
        (GAS, (0.04075, 0.1354)),
    ],
)
def test_batzle_wang_reference_values(fluid, expected):
    assert (fluid.k / 1e9, fluid.rho / 1000) == pytest.approx(expected, rel=0.01)


@given(
    st.floats(30, 140),
    st.floats(15e6, 60e6),
    st.integers(0, 200_000),
    st.floats(20, 45),
    st.floats(0.56, 0.9),
)
def test_batzle_wang_agrees_with_open_petro_elastic(temperature, pressure, salinity, api, gravity):
    at = temperature, pressure
    for ours, theirs in [
        (rock.brine(*at, salinity), batzle_wang.brine(*at, salinity)),
        (rock.oil(*at, api), batzle_wang.dead_oil(*at, 141_500 / (api + 131.5))),
        (rock.gas(*at, gravity), batzle_wang.gas(*at, gravity)),
    ]:
        assert (ours.k, ours.rho) == pytest.approx((theirs.bulk_modulus, theirs.density), rel=0.01)


def test_soft_and_cemented_sands_agree_with_open_petro_elastic():
    pack = GrainPack(0.4, 9, 1)
    for ours, theirs in [
        (
            rock.soft_sand(QUARTZ, POROSITY, PACK, 2e7),
            sandstone.friable_sand(PEER_QUARTZ, POROSITY, 0.4, 2e7, 9, 0.6),
        ),
        (
            rock.constant_cement(QUARTZ, POROSITY, pack, QUARTZ, 0.03),
            sandstone.constant_cement(PEER_QUARTZ, PEER_QUARTZ, POROSITY, 0.37),
        ),
    ]:
        np.testing.assert_allclose([ours.k, ours.g], [theirs.bulk_modulus, theirs.shear_modulus], rtol=2e-3)


def test_stiff_sand_agrees_with_bruges():
    ours = rock.stiff_sand(QUARTZ, POROSITY, PACK, 20e6)
    theirs = rockphysicsmodels.stiff_sand(36.6, 45, POROSITY, 20, 0.4, 9, 0.6)
    np.testing.assert_allclose([ours.k / 1e9, ours.g / 1e9], theirs)


def test_a_suspension_is_the_reuss_average():
    suspension = rock.saturate(Material(0, 0, 0.5 * QUARTZ.rho), QUARTZ, BRINE, 0.5)
    assert suspension.k == pytest.approx(2 / (1 / QUARTZ.k + 1 / BRINE.k))


def test_fluid_replacement_agrees_with_bruges_and_flags_an_impossible_rock():
    logged = Material.from_velocities(np.array([3000.0, 1700]), np.array([1500.0, 1200]), 2200)
    gas_sand, unexplained = rock.replace_fluid(logged, QUARTZ, BRINE, GAS, 0.27)
    theirs = avseth_fluidsub(3000, 1500, 2200, 0.27, BRINE.rho, GAS.rho, QUARTZ.k, BRINE.k, GAS.k)
    assert (gas_sand.vp[0], gas_sand.vs[0], gas_sand.rho[0]) == pytest.approx(tuple(theirs))
    assert list(unexplained) == [False, True]
    assert gas_sand.vp[1] == pytest.approx(1700)


@given(st.floats(0.01, 0.39), st.floats(0, 1), st.floats(0, 1), st.floats(1, 40))
def test_every_rock_and_mixture_lies_within_its_bounds(porosity, clay, sg, exponent):
    mineral = rock.mix_minerals([QUARTZ, rock.CLAY], [1 - clay, clay])
    fluids = [rock.mix_fluids(BRINE, OIL, GAS, 0, sg, how, exponent) for how in ("uniform", "brie", "patchy")]
    assert np.all(np.diff([fluid.k for fluid in fluids]) > -1e-3)
    soft, stiff = (
        rock.saturate(frame(mineral, porosity, PACK, 20e6), mineral, fluids[0], porosity).k
        for frame in (rock.soft_sand, rock.stiff_sand)
    )
    reuss = 1 / (porosity / fluids[0].k + (1 - porosity) / mineral.k)
    assert reuss < soft < stiff < porosity * fluids[0].k + (1 - porosity) * mineral.k


def test_empirical_relations_at_published_points():
    assert rock.greenberg_castagna_vs(3000, {"sandstone": 1}) == pytest.approx(1556.6, abs=0.1)
    assert rock.greenberg_castagna_vs(5000, {"limestone": 1}) == pytest.approx(2676.4, abs=0.1)
    # Gardner's own form: 0.23·V^¼ g/cc, with V in ft/s.
    assert rock.gardner_density(3048) == pytest.approx(230 * 10_000**0.25, rel=2e-3)
