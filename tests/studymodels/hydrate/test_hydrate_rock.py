import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from runners._io.wells.logs import LogFile, read_logs
from studymodels import rock
from studymodels.hydrate import HYDRATE, Sediment, base_of_stability, dissociation_pressure
from studymodels.hydrate._sediment import effective_pressure
from studymodels.hydrate._stability import hydrostatic_pressure

WATER = rock.Fluid(2.4e9, 1035.0)
MINERAL = rock.mix_minerals([rock.CLAY, rock.QUARTZ], [0.7, 0.3])


def test_the_boundary_agrees_with_dickens_and_quinby_hunt_where_they_measured():
    pressure_mpa = np.array([3.5, 5, 7.5, 10])
    temperature_c = 1 / (3.79e-3 - 2.83e-4 * np.log10(pressure_mpa)) - 273.15
    np.testing.assert_allclose(dissociation_pressure(temperature_c, 33_500) / 1e6, pressure_mpa, rtol=0.06)


def test_the_boundary_agrees_with_moridis_at_depth():
    """Moridis (2003) fitted measurements in fresh water."""
    terms = [8.86065316687571e-8, -1.30465829788791e-4, 7.67559117787059e-2, -22.5540264493806]
    terms += [3310.18213397926, -194138.504464560]
    kelvin = np.linspace(280, 300, 9)
    expected = 1e6 * np.exp(np.polyval(terms, kelvin))
    np.testing.assert_allclose(dissociation_pressure(kelvin - 273.15, 0), expected, rtol=0.03)


@given(st.floats(700, 5000), st.floats(-1, 5), st.floats(0.02, 0.2))
def test_the_base_is_on_the_boundary_and_deepens_with_the_water(water, seafloor_c, gradient):
    base, deeper = base_of_stability(water + np.array([0, 100]), seafloor_c, gradient)
    assert dissociation_pressure(seafloor_c + gradient * base) == pytest.approx(
        hydrostatic_pressure(water + base)
    )
    assert deeper > base


def test_shallow_water_has_no_stability_zone():
    assert np.isnan(base_of_stability(200, 4, 0.04))


def test_blake_ridge_base_of_stability():
    """The BSR is observed near 450 m."""
    np.testing.assert_allclose(base_of_stability(2780, 3.3, np.array([0.0385, 0.037])), [461, 481], atol=1)


def test_under_the_critical_porosity_the_sediment_is_soft_sand():
    dry = rock.soft_sand(MINERAL, 0.3, rock.GrainPack(0.38, 8.5), 2e6)
    expected, found = rock.saturate(dry, MINERAL, WATER, 0.3), Sediment(0.3, 0.7, 2e6).filled(WATER)
    assert (found.k, found.g, found.rho) == pytest.approx((expected.k, expected.g, expected.rho))


def test_the_frame_is_continuous_at_the_critical_porosity():
    both = Sediment(np.array([0.38 - 1e-9, 0.38 + 1e-9]), 0.7, 2e6).filled(WATER)
    assert (both.k[0], both.g[0]) == pytest.approx((both.k[1], both.g[1]))


@pytest.mark.filterwarnings("ignore:the pressure is in Pa")
def test_without_pressure_the_sediment_is_woods_suspension():
    mud = Sediment(0.7, 0.7, 1e-12).filled(WATER)
    assert mud.k == pytest.approx(1 / (0.7 / WATER.k + 0.3 / MINERAL.k), rel=1e-6)
    assert mud.vs < 1


@given(st.floats(0.4, 0.8), st.floats(0.5, 1), st.floats(0.05, 0.9))
def test_hydrate_stiffens_and_only_a_load_bearing_one_adds_shear(porosity, clay, hydrate):
    sediment = Sediment(porosity, clay, 2e6)
    plain = sediment.filled(WATER)
    bearing, floating = (sediment.filled(WATER, hydrate, habit) for habit in ("load_bearing", "pore_filling"))
    lighter = plain.rho + porosity * hydrate * (HYDRATE.rho - WATER.rho)
    assert (bearing.rho, floating.rho) == pytest.approx((lighter, lighter))
    assert min(bearing.vp, floating.vp) > plain.vp
    assert bearing.g > floating.g == plain.g


@pytest.mark.realdata
@pytest.mark.parametrize(
    ("top", "base", "vp_error_pct", "vs_error_pct", "load_bearing", "pore_filling"),
    [
        (160, 220, 1.3, -4.7, 0, 0),
        (220, 300, -1.7, -9.1, 0.04, 0.05),
        (300, 380, -3.2, -13.4, 0.08, 0.10),
        (380, 440, -5.0, -16.8, 0.12, 0.16),
        (540, 600, 5.6, -16.9, 0, 0),
        (600, 640, -2.4, -18.5, 0.06, 0.08),
    ],
)
def test_blake_ridge_logs(real_data, top, base, vp_error_pct, vs_error_pct, load_bearing, pore_filling):
    """As in docs/bsr.md: the hydrate-free model against the logs, and the hydrate that closes the gap."""

    def median(file, curve):
        logs = read_logs(LogFile(path=real_data / "blake_ridge" / file), "model", [curve])
        return np.nanmedian(logs.curves[curve][(logs.depth >= top) & (logs.depth < base)])

    vp, vs = (median("164-995B_sst-brg.dat", curve) for curve in ("vp", "vs"))
    rho, depth = median("164-995B_hldt.dat", "rho"), (top + base) / 2
    water = rock.brine(3.3 + 0.0375 * depth, hydrostatic_pressure(2780 + depth), 35_000)

    def modelled(hydrate=0.0, habit="load_bearing"):
        porosity = (MINERAL.rho - rho) / (MINERAL.rho - water.rho + hydrate * (water.rho - HYDRATE.rho))
        return Sediment(porosity, 0.7, effective_pressure(depth, 0.65)).filled(water, hydrate, habit)

    def implied(habit):
        return 0 if modelled().vp > vp else brentq(lambda hydrate: modelled(hydrate, habit).vp - vp, 0, 0.9)

    errors = 100 * (modelled().vp / vp - 1), 100 * (modelled().vs / vs - 1)
    assert errors == pytest.approx((vp_error_pct, vs_error_pct), abs=0.05)
    assert (implied("load_bearing"), implied("pore_filling")) == pytest.approx(
        (load_bearing, pore_filling), abs=0.005
    )
