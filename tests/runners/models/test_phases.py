"""The pore fluids of a run: their table, their ranges, and the naming of an unphysical layer."""

import numpy as np
import pytest

from runners import InputError
from studymodels.earth import Earth
from studymodels.earth._faults import first_fault, named_faults

HEAVY_GAS = "phases.gas_gravity=1.8", "phases.temperature_c=10"
GASSY_OIL = "phases.gas_oil_ratio=250", "phases.pressure_mpa=10"


def warned(results):
    return " ".join(results.manifest["warnings"])


def test_the_table_holds_the_phases_that_were_used(study):
    results = study("phases.gas_oil_ratio=60")
    table = results["phases"].set_index("phase")
    assert list(table) == ["temperature_c", "pressure_mpa", "k_gpa", "rho_g_cc"]
    expected = [[70, 20, 2.664, 1.011], [70, 20, 1.028, 0.7845], [70, 20, 0.04075, 0.1354]]
    np.testing.assert_allclose(table.loc[["brine", "oil", "gas"]], expected, rtol=0.01)
    assert "phases" not in warned(results)


def test_fixed_phases_have_no_conditions(study):
    table = study("phases=fixed", "fluids=brine")["phases"]
    assert table[["temperature_c", "pressure_mpa"]].isna().all(axis=None)
    assert table["k_gpa"].tolist() == pytest.approx([2.8, 0.94, 0.06])


def test_a_bsr_has_the_conditions_of_its_depth(study):
    table = study("model=bsr", "model.traces=3", "model.bsr_depth_m=300", "fluids=free_gas")["phases"]
    np.testing.assert_allclose(table[["temperature_c", "pressure_mpa"]], [[16, 16.85]] * 3, rtol=1e-3)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (GASSY_OIL, r"gas_oil_ratio=250 \(bubble point 45.9 MPa\).*cannot hold its gas"),
        (HEAVY_GAS, r"gas_gravity=1.8.*liquid"),
        (("phases.temperature_c=250", "phases.pressure_mpa=2"), r"boils under 3.89 MPa.*steam"),
        (("study=tuning", *HEAVY_GAS), r"liquid"),
        (("model=bsr", "phases.gas_gravity=1.8"), r"At 1\d.\d+ °C.*liquid"),
        # No scenario has oil, but the well's logs do.
        (("model=well", "fluids=brine", *GASSY_OIL), r"bubble point"),
    ],
)
def test_a_phase_that_does_not_exist_is_refused(study, overrides, message):
    with pytest.raises(InputError, match=message):
        study(*overrides)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [(["phases.gas_oil_ratio=120"], "under its bubble point"), (["phases.pressure_mpa=130"], "100 MPa")],
)
def test_a_doubtful_phase_runs_with_a_warning(study, overrides, words):
    assert words in warned(study(*overrides))


def test_a_phase_that_the_earth_does_not_hold_changes_nothing(study):
    plain = study("fluids=brine", "phases.temperature_c=10")
    results = study("fluids=brine", *HEAVY_GAS, "phases.oil_api=5", "phases.gas_oil_ratio=1000")
    np.testing.assert_array_equal(results["metrics"]["value"], plain["metrics"]["value"])
    assert warned(results) == warned(plain)
    assert results["phases"]["k_gpa"].isna().tolist() == [False, True, True]


def test_a_deep_hot_reservoir_is_quiet(study):
    results = study("phases.temperature_c=175", "phases.pressure_mpa=85", "phases.gas_oil_ratio=200")
    assert "phases" not in warned(results)


def test_the_layer_is_named(study):
    shale, sand = (
        "{vp_m_s:2600,vs_m_s:1300,rho_g_cc:2.3",
        "{vp_m_s:1500,vs_m_s:1100,rho_g_cc:2.0,porosity:0.1",
    )
    layers = f"model.layers=[{shale}}},{shale},thickness_m:30}},{sand},thickness_m:10}},{shale}}}]"
    with pytest.raises(InputError, match=r"'layer 2' at 1030 m"):
        study("model=layers", layers, "model.depth_m=1000")


def test_each_case_names_its_own_layer_and_a_log_gives_the_depth():
    vp = np.full((3, 1, 4), 3000.0)
    vp[1, 0, 2], vp[2, 0, 1:] = np.nan, np.nan
    rest = 1500, 2300, np.array([1000, 5, 5, 0]), 1, 3
    faults = named_faults(Earth(vp, *rest, names=("seal", "sand", "coal", "base")))
    assert {reason.split("'")[1]: cases.tolist() for reason, cases in faults.items()} == {
        "sand": [False, False, True],
        "coal": [False, True, False],
    }
    assert first_fault(Earth(vp[1:2], *rest)).startswith("in a layer of the target at 1005 m")
    assert first_fault(Earth(vp[:1], *rest)) is None
