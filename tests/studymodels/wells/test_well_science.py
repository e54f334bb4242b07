import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

from studymodels import rock
from studymodels.earth._logs import Blocks, blocked
from studymodels.wells import checkshot_drift, density_porosity, log_in_time, minimum_curvature, sonic_time
from studymodels.wells._petrophysics import brine_density, brine_vs, gamma_ray_limits, mineral_of
from studymodels.wells._prediction import calibration, in_situ
from studymodels.wells._quick_look import clean_rock
from studymodels.wells._zone import LoggedRock

BRINE, GAS = rock.Fluid(2.8e9, 1090.0), rock.Fluid(0.06e9, 250.0)


def test_a_quarter_circle_is_followed_between_its_two_stations_and_then_runs_straight():
    radius = 400
    md = np.linspace(0, radius * np.pi / 2, 9)
    east, north, down = minimum_curvature(
        md[[0, -1]], np.array([0, 90]), np.full(2, 90), np.r_[md, md[-1] + 50]
    )
    np.testing.assert_allclose(down, np.r_[radius * np.sin(md / radius), radius], atol=1e-9)
    np.testing.assert_allclose(east, np.r_[radius * (1 - np.cos(md / radius)), radius + 50], atol=1e-9)
    np.testing.assert_allclose(north, 0, atol=1e-9)


def test_a_turning_well_agrees_with_the_integral_of_its_heading():
    md = np.linspace(0, 3000, 30_001)
    inclination, azimuth = np.radians(md / 50), np.radians(300 + md / 20)
    heading = (
        np.sin(inclination) * np.sin(azimuth),
        np.sin(inclination) * np.cos(azimuth),
        np.cos(inclination),
    )
    survey = md[::300], np.degrees(inclination[::300]), np.degrees(azimuth[::300]) % 360
    np.testing.assert_allclose(
        minimum_curvature(*survey, md), cumulative_trapezoid(heading, md, initial=0), atol=0.2
    )


def test_sonic_time_through_a_linear_gradient():
    depth = np.linspace(0, 2000, 4001)
    vp = 1800 + 0.6 * depth
    np.testing.assert_allclose(sonic_time(depth, vp), 2 / 0.6 * np.log(vp / 1800), atol=1e-7)


def test_knees_honour_each_checkshot_or_average_their_errors():
    depth = np.linspace(1000, 2000, 1001)
    time, shots = (depth - 1000) / 1500, depth[::10]
    picked = 0.9 + 1.02 * time[::10] + np.random.default_rng(0).normal(0, 5e-4, len(shots))
    each = checkshot_drift(depth, time, shots, picked)
    np.testing.assert_allclose((time + each)[::10], picked)
    smooth = checkshot_drift(depth, time, shots, picked, knee_spacing_m=100)
    errors = [np.std(np.diff(drift - 0.02 * time)) for drift in (each, smooth)]
    assert errors[1] < errors[0] / 10


def test_a_log_in_time_keeps_the_area_of_a_thin_bed_and_is_unknown_outside():
    log_time = np.linspace(1, 1.1, 2001)
    values = np.where(np.abs(log_time - 1.0531) < 2.4e-4, 1.0, 0.0)
    times = 0.98 + 0.004 * np.arange(40)
    sampled = log_in_time(log_time, values, times)
    assert np.nansum(sampled) * 0.004 == pytest.approx(values.sum() * 5e-5)
    np.testing.assert_array_equal(np.isnan(sampled), (times < 0.999) | (times > 1.101))


@pytest.mark.parametrize(
    ("lithology", "vs"),
    [("sandstone", 2360.8), ("shale", 2211.4), ("limestone", 2155.3), ("dolomite", 2255.1)],
)
def test_predicted_vs_follows_the_line_of_each_lithology_and_stays_positive(lithology, vs):
    slow, fast = brine_vs(np.array([900.0, 4000.0]), {lithology: 1.0})
    assert fast == pytest.approx(vs, abs=0.1)
    assert slow > 0


def test_vs_of_a_gas_sand_is_recovered_from_its_vp():
    lithology, porosity = {"sandstone": 0.9, "shale": 0.1}, np.array([0.3, 0.2, 0.1])
    mineral, vp = mineral_of(lithology), np.array([2900.0, 3500, 4400])
    rho = mineral.rho * (1 - porosity) + porosity * BRINE.rho
    wet = rock.Material.from_velocities(vp, brine_vs(vp, lithology), rho)
    gas, _ = rock.replace_fluid(wet, mineral, BRINE, GAS, porosity)
    np.testing.assert_allclose(density_porosity(gas.rho, mineral.rho, GAS.rho), porosity)
    vs, _, _ = in_situ(gas.vp, vp * np.nan, gas.rho, porosity, lithology, GAS, BRINE)
    np.testing.assert_allclose(vs, gas.vs, rtol=2e-3)
    assert brine_vs(gas.vp, lithology)[0] < 0.85 * gas.vs[0]


@pytest.mark.parametrize(
    ("name", "vp"), [("sandstone", 2700.0), ("sandstone", 4000.0), ("limestone", 4200.0)]
)
def test_a_gas_rock_is_recovered_from_its_sonic_alone(name, vp):
    lithology, vp = {name: 1.0}, np.array([vp])
    mineral, rho = mineral_of(lithology), brine_density(vp, lithology)
    porosity = density_porosity(rho, mineral.rho, BRINE.rho)
    wet = rock.Material.from_velocities(vp, brine_vs(vp, lithology), rho)
    gas, _ = rock.replace_fluid(wet, mineral, BRINE, GAS, porosity)
    found = in_situ(gas.vp, *[vp * np.nan] * 3, lithology, GAS, BRINE)
    np.testing.assert_allclose(found, [gas.vs, gas.rho, porosity], rtol=5e-3)


@pytest.mark.parametrize("with_pef", [False, True])
@pytest.mark.parametrize(
    ("place", "pef", "neutron", "rho", "vp", "vs"),
    [(0, 1.8, 0.06, 2485, 4600, 2850), (1, 5.0, 0.10, 2540, 5000, 2680), (2, 3.1, 0.15, 2683, 5500, 3050)],
    ids=["sandstone", "limestone", "dolomite"],
)
def test_rocks_of_ten_percent_porosity_are_told_apart(place, pef, neutron, rho, vp, vs, with_pef):
    logs = (np.full(40, float(value)) for value in (0, pef if with_pef else np.nan, neutron, rho, vp, vs))
    np.testing.assert_array_equal(clean_rock(np.arange(40) / 4, *logs), place)


def test_a_rare_sand_still_sets_the_clean_gamma_ray():
    gamma_ray = np.where(np.arange(2000) < 40, 25, 110) + np.random.default_rng(0).normal(size=2000)
    assert gamma_ray_limits(gamma_ray) == pytest.approx((25, 110), abs=2)


def test_a_calibrated_log_has_no_step_at_the_join():
    depth = np.arange(1000.0)
    truth = 2200 + 0.2 * depth
    misfit, zeros = np.where(depth < 300, np.nan, np.log(truth / 2000)), np.zeros(1000, int)
    fit = calibration(depth, misfit, zeros, zeros, zeros > 0, 0.08)
    filled = np.where(depth < 300, 2000 * fit.scale, truth)
    assert fit.error[299] < fit.error[0] < 0.08
    assert np.abs(np.diff(filled)).max() < 2


def test_a_changed_rock_nears_its_mineral_as_its_pores_close():
    logged = rock.Material.from_velocities(3000.0, 1600.0, 2650 * 0.75 + 0.25 * BRINE.rho)
    sand = LoggedRock(logged, rock.QUARTZ, 0.25, BRINE)
    for (changed, _), expected in [
        (sand.changed(BRINE, rock.QUARTZ), logged),
        (sand.changed(BRINE, rock.CALCITE, 1e-9), rock.CALCITE),
    ]:
        np.testing.assert_allclose(list(vars(changed).values()), list(vars(expected).values()), rtol=1e-6)


def test_blocking_keeps_thickness_mass_and_compliance():
    random = np.random.default_rng(1)
    fine = Blocks(*(random.uniform(low, 1.5 * low, 23) for low in (0.1, 2500, 1100, 1900)))

    def totals(layers):
        weights = 1, layers.rho, 1 / (layers.rho * layers.vp**2), 1 / (layers.rho * layers.vs**2)
        return [np.sum(layers.thickness * weight) for weight in weights]

    assert len(blocked(fine, 5).thickness) == 5
    np.testing.assert_allclose(totals(blocked(fine, 5)), totals(fine))
