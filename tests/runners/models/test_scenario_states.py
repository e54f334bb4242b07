"""A scenario's own phases, its change of pore pressure, and fluid contacts."""

import numpy as np
import pytest

from runners import InputError
from tests.configs import check_arguments, load_setup
from tests.made_well import BASE, TOP, ZONE, made_well

GIVEN = "model.frame=given", "model.k_dry_gpa=6", "model.g_dry_gpa=5"
CHANGE = "fluids.gas.pore_pressure_change_mpa"


@pytest.fixture(scope="module")
def well(tmp_path_factory):
    path = tmp_path_factory.mktemp("well") / "logs.csv"
    made_well().to_csv(path, index=False)
    return "model=well", f"model.path={path}", *ZONE, "model.in_situ=gas", "model.margin_m=60", "phases=fixed"


def rock_at(earth, depth):
    layer = np.searchsorted(earth.top_depth[0, 0], depth) - 1
    return np.array([values[0, 0, layer] for values in (earth.vp, earth.vs, earth.rho)])


def test_a_change_of_pressure_moves_the_fluid_one_way_and_a_loose_frame_the_other():
    _, setup = load_setup(f"{CHANGE}=-8")
    moved = setup.varied({CHANGE: 0, "phases.pressure_mpa": 12, "model.effective_pressure_mpa": 28})
    np.testing.assert_allclose(setup.earth("gas").vp, moved.earth("gas").vp)
    np.testing.assert_array_equal(setup.earth("brine").vp, setup.varied({CHANGE: 0}).earth("brine").vp)
    assert CHANGE in [factor.key for factor in setup.origin.earth_factors()]


@pytest.mark.parametrize("model", ["given", "well", "bed from a well"])
def test_a_measured_frame_follows_the_stress_law(model, well):
    section = "model.well" if model == "bed from a well" else "model"
    logs = [text.replace("model.", "model.well.") for text in well[1:5]]
    chosen = {"given": [*GIVEN, "model.clay=0", "phases=fixed"], "well": well}.get(
        model, [*logs, "phases=fixed"]
    )
    _, setup = load_setup(*chosen, f"{section}.effective_pressure_mpa=16", f"{CHANGE}=-8")
    exponents = np.array([0, 0.1, 0.3])
    earth = setup.varied({f"{section}.stress_exponent": exponents}).earth("gas")
    layer = (earth.target + earth.target_end - 1) // 2
    shear, rho = (earth.rho * earth.vs**2)[:, 0, layer], earth.rho[:, 0, layer]
    porosity = (2650 - rho[0]) / (2650 - 0.9 * 250 - 0.1 * 1090)
    soft = 1 / shear - 1 / ((1 - porosity) * 45e9)
    np.testing.assert_allclose(soft / soft[0], 1.5**-exponents, rtol=1e-3)
    assert np.ptp(rho) < 1e-9
    assert f"{section}.stress_exponent" in [factor.key for factor in setup.origin.earth_factors()]


def test_a_scenarios_own_phases_leave_the_logged_fluid_alone(well):
    _, setup = load_setup(*well, "fluids.wet={sg: 0.9, phases: {gas: {k_gpa: 2.8, rho_g_cc: 1.09}}}")
    np.testing.assert_allclose(setup.earth("wet").vp, setup.earth("brine").vp)
    assert rock_at(setup.earth("brine"), TOP + 30)[0] == pytest.approx(3150, rel=0.015)


@pytest.mark.parametrize(
    ("model", "top"),
    [
        (["model=isolated"], 2000),
        (["model=laminated"], 2000),
        (["model=wedge"], 2000),
        (["model=carbonate_pullup", "model.depth_m=3000"], 3000),
        ("well", TOP),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else None,
)
def test_under_a_contact_is_brine_at_the_scenarios_pressure(model, top, well):
    chosen = well if model == "well" else model
    fluids = f"{CHANGE}=-5", "fluids.brine.pore_pressure_change_mpa=-5"
    _, setup = load_setup(*chosen, *fluids, "model.thickness_m=25", "model.contact_m=12")

    def column(fluid, contact):
        return setup.varied({"model.contact_m": contact}).origin.simulation.reference_earth(fluid)

    cut, full, wet = column("gas", 12.0), column("gas", None), column("brine", None)
    assert cut.target_thickness.item() == pytest.approx(25)
    # A log that is squeezed is smoothed too.
    smear = 0.005 if model == "well" else 1e-9
    for depth, like in ((1.0, full), (11.3, full), (13.4, wet), (23.0, wet)):
        np.testing.assert_allclose(rock_at(cut, top + depth), rock_at(like, top + depth), rtol=smear)
    times = column("gas", np.array([0, 11.9, 12, 12.1, 99])).target_duration[:, 0]
    np.testing.assert_allclose(times[::2], [e.target_duration.item() for e in (wet, cut, full)], rtol=1e-5)
    assert np.all(np.diff(times) > 0)


def test_a_well_reports_its_flat_spot_and_its_best_rotations(study, well):
    results = study(*well, "model.contact_m=30", "fluids.oil=null")
    gas, wet = (made_well(sg).query(f"{TOP + 30} < depth_m < {TOP + 35}").mean() for sg in (0.9, 0))
    upper, lower = (logs["vp_m_s"] * logs["rho_g_cc"] for logs in (gas, wet))
    (contact,) = results["contacts"].itertuples()
    assert contact.reflectivity == pytest.approx((lower - upper) / (lower + upper), abs=0.003)
    assert contact.delay_ms == pytest.approx(60_000 / gas["vp_m_s"], rel=0.02)
    best = results["eei"].set_index("property")
    assert (best.loc[["sw", "vsh"], "correlation"].abs() > 0.95).all()
    assert best.at["sw", "basis"] == "fluid replacement"
    logs = results["eei_logs"].query("property == 'vsh'")
    assert logs["eei_m_s_g_cc"].corr(logs["value"]) == pytest.approx(best.at["vsh", "correlation"])
    assert logs["depth_m"].min() < TOP < BASE < logs["depth_m"].max()


@pytest.mark.slow
def test_what_pressure_cannot_reach_is_said(study):
    live = "phases.gas_oil_ratio=80", "fluids.oil.pore_pressure_change_mpa=-8"
    warned = " ".join(
        study("model.frame=constant_cement", "model.stress_exponent=0.3", *live).manifest["warnings"]
    )
    assert "does not feel a change of pore pressure" in warned
    assert "With fluids.oil: At 70 °C and 12 MPa" in warned
    assert "bubble point" in warned
    assert "model.stress_exponent has no effect" in warned


@pytest.mark.slow
def test_a_stress_law_is_idle_only_without_a_change(study):
    keys = *GIVEN, "model.stress_exponent=0.3", "model.effective_pressure_mpa=15"
    assert not study(*keys, f"{CHANGE}=-3").manifest["idle_key_warnings"]
    assert (
        "model.effective_pressure_mpa, model.stress_exponent have"
        in study(*keys).manifest["idle_key_warnings"][0]
    )


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ([f"{CHANGE}=20"], "no load on the grains"),
        ([f"{CHANGE}=-25"], r"With fluids.gas: .* -5 MPa"),
        (["fluids.gas.sco2=0.2"], "sum to 1.1"),
        (["fluids.oil.phases.oil.k_gpa=2"], r"fluids.oil.phases.oil.*phases=batzle_wang has no such key"),
        (["model=bsr", "fluids=free_gas", f"{CHANGE}=1"], "model=bsr cannot take"),
    ],
)
def test_an_impossible_scenario_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        check_arguments(*overrides)
