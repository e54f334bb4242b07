"""CO₂ as a phase. Its tests share a file, since CoolProp is slow to import."""

import subprocess
import sys

import numpy as np
import pytest

from runners import InputError
from studymodels import rock
from tests.configs import check_arguments, load_setup

# Span and Wagner's: °C, MPa, GPa and g/cc.
REFERENCE = np.array(
    [
        [25, 5, 0.00640, 0.1313],
        [25, 8, 0.1058, 0.7766],
        [37, 8, 0.01232, 0.3240],
        [37, 10, 0.0637, 0.6834],
        [70, 20, 0.0915, 0.6591],
        [100, 30, 0.1217, 0.6619],
    ]
)
SHALLOW = "phases.temperature_c=37", "phases.pressure_mpa=10"


def test_it_has_the_reference_values():
    found = rock.co2(REFERENCE[:, 0], REFERENCE[:, 1] * 1e6)
    np.testing.assert_allclose(np.transpose([found.k / 1e9, found.rho / 1000]), REFERENCE[:, 2:], rtol=0.002)


@pytest.mark.parametrize(
    ("celsius", "mpa", "tolerance"),
    [((0, 350), (0.1, 150), 0.001), ((5, 50), (3, 12), 0.001), ((30.5, 31.5), (7.28, 7.48), 0.01)],
    ids=["everywhere", "across the boiling curve", "at the critical point"],
)
def test_the_table_follows_the_equation(celsius, mpa, tolerance):
    from CoolProp.CoolProp import PropsSI

    rng = np.random.default_rng(1)
    temperature, pressure = rng.uniform(*celsius, 300), 1e6 * np.exp(rng.uniform(*np.log(mpa), 300))
    rho, speed = (PropsSI(name, "T", temperature + 273.15, "P", pressure, "CO2") for name in "DA")
    with np.errstate(invalid="ignore"):
        found = rock.co2(temperature, pressure)
    np.testing.assert_allclose([found.k, found.rho], [rho * speed**2, rho], rtol=tolerance)


def test_its_limits_are_named():
    with pytest.warns(rock.RangeWarning, match="boiling pressure"):
        assert np.isfinite(rock.co2(25, 6.5e6).k)
    with pytest.warns(rock.RangeWarning, match="150 MPa"):
        assert np.isnan(rock.co2(50, np.array([200e6, np.nan])).k).all()
    with pytest.raises(ValueError, match="in Pa"):
        rock.co2(37, 10)


def test_a_run_mixes_it_with_brine_and_gas(study):
    frame = (
        "model.frame=given",
        "model.clay=0",
        "model.k_dry_gpa=3",
        "model.g_dry_gpa=2",
        "model.porosity=0.3",
    )
    hot = "fluids.hot={sco2: 0.3, sg: 0.1, phases: {temperature_c: 70}, pore_pressure_change_mpa: 10}"
    results = study(
        *frame, *SHALLOW, "fluids=brine", "fluids.mix={sco2: 0.3, sg: 0.1}", hot, "model.stress_exponent=0"
    )
    own = results["scenario_phases"].set_index("phase")
    assert own.loc["co2", ["temperature_c", "pressure_mpa", "k_gpa"]].tolist() == pytest.approx(
        REFERENCE[4, :3], rel=0.002
    )
    for fluid, phases in (("mix", results["phases"].set_index("phase")), ("hot", own)):
        k, rho = (phases.loc[["brine", "gas", "co2"], name] for name in ("k_gpa", "rho_g_cc"))
        bulk = 3 + (1 - 3 / 36.6) ** 2 / (0.3 * (1 / k) @ [0.6, 0.1, 0.3] + 0.7 / 36.6 - 3 / 36.6**2)
        density = 0.7 * 2.65 + 0.3 * rho @ [0.6, 0.1, 0.3]
        sand = results["elastic"].query(f"fluid == '{fluid}' and in_target").iloc[0]
        assert sand["vp_m_s"] == pytest.approx(1000 * np.sqrt((bulk + 8 / 3) / density))


def test_a_batch_across_the_critical_point_gives_what_single_cases_give():
    _, setup = load_setup(*SHALLOW, "fluids=brine", "fluids.plume={sco2: 0.4, mixing: brie}")
    values = {
        "phases.temperature_c": np.array([30.0, 31.0, 33.0]),
        "phases.pressure_mpa": np.array([7.0, 7.38, 8.0]),
        "fluids.plume.sco2": np.array([0.0, 0.3, 1.0]),
    }
    batch = setup.evaluate(values, ["gradient"])["plume"]["gradient"]
    for case, found in enumerate(batch):
        single = setup.evaluate({key: drawn[case].item() for key, drawn in values.items()}, ["gradient"])
        np.testing.assert_allclose(found, single["plume"]["gradient"][0], atol=1e-12)
    assert "fluids.plume.sco2" in [factor.key for factor in setup.origin.earth_factors()]


def test_a_heavy_gas_points_to_it(study):
    assert "sco2" in " ".join(
        study("phases.gas_gravity=1.52", "phases.temperature_c=170").manifest["warnings"]
    )
    with pytest.raises(InputError, match="sco2"):
        check_arguments(*SHALLOW, "phases.gas_gravity=1.52")


@pytest.mark.slow
def test_a_run_without_it_does_not_import_its_library(tmp_path):
    run = f"run_study('sensitivity=none', 'report.enabled=false', 'hydra.run.dir={tmp_path}')"
    code = f"import sys; from runners import run_study; {run}; assert 'CoolProp' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)
