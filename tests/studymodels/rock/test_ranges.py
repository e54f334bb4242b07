"""Each model's range: a wrong value is never returned in silence, and a sound one never draws a warning."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from open_petro_elastic.material.batzle_wang.oil_properties import oil_bubble_point

from studymodels import hydrate, rock
from studymodels.rock import CLAY, QUARTZ, Fluid, GrainPack, Material, RangeWarning
from studymodels.rock._fluid_ranges import boiling_pressure, bubble_point

pytestmark = pytest.mark.filterwarnings("error::studymodels.rock.RangeWarning")
PACK, WATER = GrainPack(0.4, 7.66), Fluid(2.6e9, 1000.0)


@pytest.mark.parametrize(("phase", "last"), [(rock.brine, 35_000), (rock.oil, 30), (rock.gas, 0.6)])
@pytest.mark.parametrize("pressure", [20, np.array([0, 10, np.nan, 400])])
def test_a_pore_pressure_in_mpa_or_bar_is_refused(phase, last, pressure):
    with pytest.raises(ValueError, match="pressure is in Pa"):
        phase(70, pressure, last)


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        (lambda: rock.brine(200, 1e6, 35_000).k, "steam"),
        (lambda: rock.brine(400, 50e6, 35_000).k, "steam"),
        (lambda: rock.brine(70, 200e6, 35_000).k, "150 MPa"),
        (lambda: rock.brine(-40, 20e6, 0).k, "ice"),
        (lambda: rock.oil(70, 10e6, 30, 250).k, "bubble point"),
        (lambda: rock.oil(350, 20e6, 100).k, "liquid"),
        (lambda: rock.oil(70, 20e6, 850).k, "API"),
        (lambda: rock.gas(0, 20e6, 1.8).k, "liquid"),
        (lambda: rock.gardner_density(3.0), "km/s"),
        (lambda: rock.greenberg_castagna_vs(3.0, {"shale": 1}), "km/s"),
        (lambda: rock.saturate(Material(5e9, 5e9, 2000), QUARTZ, WATER, 25).k, "porosity"),
        (lambda: rock.soft_sand(QUARTZ, 0.2, GrainPack(40), 20e6).k, "critical porosity"),
        (lambda: hydrate.Sediment(0.5, 0.7, 3e6).filled(WATER, 20, "pore_filling").k, "hydrate saturation"),
        (lambda: hydrate.dissociation_pressure(280), "30 °C"),
        (lambda: hydrate.base_of_stability(1500, 4, 40), "°C/km"),
        (lambda: hydrate.base_of_stability(1500, 4, 0.04, 200_000), "60,000"),
    ],
)
def test_what_does_not_exist_is_nan_and_says_why(value, reason):
    with pytest.warns(RangeWarning) as caught:
        assert np.isnan(value())
    assert any(reason in str(warning.message) for warning in caught)
    with np.errstate(invalid="ignore"):
        assert np.isnan(value())


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        (lambda: rock.brine(180, 130e6, 35_000).k, "ends at 100 MPa"),
        (lambda: rock.brine(70, 20e6, 0.035).k, "ppm"),
        (lambda: rock.oil(70, 20e6, 30, 120).k, "bubble point"),
        (lambda: rock.oil(250, 60e6, 30).k, "200 °C"),
        (lambda: rock.gas(40, 10e6, 1.04).k, "critical"),
        (lambda: rock.gas(70, 3000, 0.6).k, "in Pa"),
        (lambda: rock.soft_sand(QUARTZ, 0.2, PACK, 20).k, "MPa"),
        (lambda: rock.stiff_sand(QUARTZ, 0.2, PACK, 20).k, "MPa"),
        (lambda: rock.constant_cement(QUARTZ, 0.2, PACK, QUARTZ, 0.002).k, "loose sand"),
        (lambda: rock.mix_minerals([QUARTZ, CLAY], [0.8, 0.1]).k, "sum to 1"),
        (lambda: rock.greenberg_castagna_vs(3000, {"shale": 30, "sandstone": 70}), "sum to 1"),
        (lambda: rock.gardner_density(10_000), "ft/s"),
        (lambda: rock.differential_medium(QUARTZ, 0.1, [0.1, 0.8], [0.5, 0.2]).k, "sum to 1"),
        (lambda: rock.differential_medium(QUARTZ, 0.1, [10], [1]).k, "sphere"),
        (lambda: rock.saturate(Material(5e9, 5e9, 2000), QUARTZ, Fluid(2.6, 1000), 0.25).k, "units"),
        (lambda: rock.saturate(Material(5e9, 40e9, 2000), QUARTZ, WATER, 0.25).k, "Voigt"),
        (lambda: rock.saturate(Material(30e9, 5e9, 2000), QUARTZ, WATER, 0.25).k, "Voigt"),
    ],
)
def test_a_doubtful_value_comes_with_a_warning(value, reason):
    with pytest.warns(RangeWarning, match=reason):
        assert value() > 0


def test_only_the_cases_out_of_range_are_lost():
    with pytest.warns(RangeWarning, match="steam"):
        both = rock.brine(np.array([70, 250]), 2e6, 35_000)
    np.testing.assert_array_equal(both.k, [rock.brine(70, 2e6, 35_000).k, np.nan])


@given(st.floats(50, 6000), st.floats(20, 32), st.floats(1, 1.6), st.floats(0.56, 0.8), st.floats(10, 50))
def test_ordinary_reservoirs_are_quiet(depth, gradient, overpressure, gravity, api):
    at = 4 + gradient * depth / 1000, 1e4 * depth * overpressure
    assert min(rock.brine(*at, 80_000).k, rock.oil(*at, api).k, rock.gas(*at, gravity).k) > 0


def test_water_at_the_surface_is_quiet_by_gauge_or_absolute_pressure():
    for pressure in (0, 1e5):
        assert rock.brine(20, pressure, 0).k == pytest.approx(2.19e9, rel=0.01)


def test_no_fluid_that_the_config_allows_is_negative_or_a_stiff_gas():
    random = np.random.default_rng(0)
    t, p = random.uniform(0, 350, 200_000), 1e6 * np.geomspace(0.1, 150, 200_000)
    gravity, api, ratio = random.uniform([0.55, 5, 0], [1.8, 100, 1000], (len(t), 3)).T
    with np.errstate(invalid="ignore"):
        phases = rock.brine(t, p, 35_000), rock.oil(t, p, api, ratio, gravity), rock.gas(t, p, gravity)
    assert all(min(np.nanmin(phase.k), np.nanmin(phase.rho)) > 0 for phase in phases)
    assert np.nanmax(phases[2].k[p < 20e6]) < 1e9


def test_the_boiling_pressure_is_that_of_the_steam_tables():
    assert boiling_pressure(np.array([100, 200, 300]), 0) == pytest.approx(
        [101_418, 1.5549e6, 8.5879e6], rel=1e-4
    )
    assert boiling_pressure(100, 35_000) == pytest.approx(0.98 * 101_418, rel=0.005)


@given(st.floats(30, 150), st.floats(15, 50), st.floats(20, 300), st.floats(0.6, 1.1))
def test_the_bubble_point_agrees_with_open_petro_elastic(temperature, api, ratio, gravity):
    theirs = oil_bubble_point(141_500 / (api + 131.5), ratio, gravity, temperature)
    assert bubble_point(temperature, api, ratio, gravity) == pytest.approx(theirs, rel=0.02, abs=2e5)


@pytest.mark.parametrize("mixing", ["uniform", "patchy", "brie"])
def test_an_absent_phase_need_not_exist(mixing):
    oil, nothing, sg = Fluid(1e9, 800.0), Fluid(np.nan, np.nan), np.array([0, 0.2])
    mixed = rock.mix_fluids(WATER, oil, nothing, 0.5, sg, mixing)
    sound = rock.mix_fluids(WATER, oil, Fluid(4e7, 130.0), 0.5, 0, mixing)
    np.testing.assert_allclose([mixed.k, mixed.rho], [[sound.k, np.nan], [sound.rho, np.nan]])


@given(st.floats(0.02, 0.16), st.floats(0, 1), st.floats(0.37, 0.5), st.floats(5, 12), st.floats(1e6, 6e7))
def test_cement_never_softens_a_sand(porosity, clay, critical, contacts, pressure):
    mineral, pack = rock.mix_minerals([QUARTZ, CLAY], [1 - clay, clay]), GrainPack(critical, contacts)
    cemented = rock.constant_cement(mineral, porosity, pack, QUARTZ, np.geomspace(1e-4, 0.2, 60), pressure)
    loose = rock.soft_sand(mineral, porosity, pack, pressure)
    for moduli, first in ((cemented.k, loose.k), (cemented.g, loose.g)):
        assert np.diff(np.r_[first, moduli]).min() > -1e-4 * first
    np.testing.assert_allclose(cemented.rho, mineral.rho * (1 - porosity))


def test_cement_that_fills_all_the_pores_gives_the_mineral():
    solid = rock.constant_cement(QUARTZ, 1e-7, PACK, QUARTZ, 0.4 - 1e-7)
    assert (solid.k, solid.g) == pytest.approx((QUARTZ.k, QUARTZ.g), rel=1e-4)
