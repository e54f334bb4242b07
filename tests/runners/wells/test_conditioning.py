import json

import numpy as np
import pytest
import yaml

from benchmarks.wells import conditioning_cost
from runners._settings.errors import InputError
from runners._wells.load import load_well
from runners._wells.settings import WellSettings
from tests.made_well import BASE, TOP, ZONE, between, made_well, stuck, washed_out

GAS = [*ZONE, "model.in_situ=gas"]
SOUND = made_well()
PAY = between(SOUND, TOP, BASE)


@pytest.fixture
def run(study, tmp_path):
    """Runs `model=well` on logs; gives the tables, with the gas scenario's `ab` and the sentences."""

    def _run(logs, *overrides):
        path = tmp_path / "made.csv"
        logs.to_csv(path, index=False)
        tables = study("model=well", f"model.path={path}", "phases=fixed", *overrides)
        manifest = json.loads(max(tmp_path.glob("run*/manifest.json")).read_text())
        ab = tables["avo"].set_index("fluid").loc["gas", ["intercept", "gradient"]].to_numpy(float)
        return {**tables, "ab": ab, **{kind: " ".join(manifest[kind]) for kind in ("warnings", "notes")}}

    return _run


@pytest.fixture
def load(tmp_path):
    def _load(logs, **keys):
        logs.to_csv(tmp_path / "made.csv", index=False)
        return load_well(WellSettings(logs=tmp_path / "made.csv", **keys), "well")

    return _load


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("decimals", [2, 6])
def test_sound_logs_are_left_alone(load, seed, decimals):
    logs = made_well(seed=seed).round({"rho_g_cc": decimals, "vp_m_s": decimals - 2, "vs_m_s": decimals - 2})
    well = load(logs)
    assert well.quality is None
    np.testing.assert_allclose(np.c_[well.vp, well.vs, well.rho / 1000], logs.iloc[:, 1:4])


@pytest.mark.parametrize(
    ("faulty", "fault", "word"),
    [
        (washed_out(SOUND), "bad_hole", "washout"),
        (washed_out(SOUND, TOP, TOP + 8).drop(columns="DRHO (g/cc)"), "bad_hole", "washout"),
        (stuck(SOUND, "vs_m_s", TOP - 15, BASE + 2), "stuck", "stuck"),
        (stuck(SOUND, "vp_m_s", TOP - 6, TOP + 12), "stuck", "stuck"),
        (
            SOUND.assign(vs_m_s=SOUND["vs_m_s"].mask(between(SOUND, TOP - 9, TOP), SOUND["vp_m_s"] / 1.25)),
            "vp_vs",
            "Vp/Vs",
        ),
    ],
    ids=["washed seal", "washed sand", "stuck shear", "stuck sonic", "fast shear"],
)
def test_a_repair_gives_back_the_sound_answer_and_can_be_turned_off(run, faulty, fault, word):
    sound, repaired, kept = (
        run(SOUND, *GAS),
        run(faulty, *GAS),
        run(faulty, *GAS, f"model.repair.{fault}=false"),
    )
    assert "log_effects" not in sound
    assert word not in sound["warnings"]
    np.testing.assert_allclose(repaired["ab"], sound["ab"], atol=0.008)
    assert np.abs(kept["ab"] - sound["ab"]).max() > 0.01
    assert word in repaired["warnings"]
    assert f"model.repair.{fault} is false" in kept["warnings"]
    effects = repaired["log_effects"].set_index("fluid").loc["gas"]
    np.testing.assert_allclose(effects[["intercept", "gradient"]], repaired["ab"])
    np.testing.assert_allclose(effects[["intercept_unrepaired", "gradient_unrepaired"]], kept["ab"])


def test_a_stuck_sonic_that_nothing_can_repair_is_refused_only_at_the_top_of_the_zone(run):
    sonic = SOUND[["depth_m", "vp_m_s"]].assign(gr=20 + 90 * SOUND["vsh"] + SOUND["PEF"])
    with pytest.raises(InputError, match=r"sonic is stuck.*model\.repair\.stuck=false"):
        run(stuck(sonic, "vp_m_s", TOP - 9, TOP + 9), *GAS)
    assert "No sound log can repair it" in run(stuck(sonic, "vp_m_s", 1400, 1420), *GAS)["warnings"]


@pytest.mark.parametrize("power", [1, -1], ids=["in velocity", "in slowness"])
def test_a_rounded_straight_line_is_no_measurement(load, power):
    drawn = between(SOUND, 1350, 1380)
    line = (SOUND["vs_m_s"] ** power).mask(drawn).interpolate() ** power
    unsound = ~load(SOUND.assign(vs_m_s=line.round(1))).measured("vs")
    assert unsound[drawn].all()
    assert unsound.sum() <= drawn.sum() + 6


def test_a_cycle_skip_is_repaired_but_a_thin_slow_bed_is_kept(load):
    skip, coal = between(SOUND, 1400, 1401), between(SOUND, 1450, 1451)
    logs = SOUND.assign(
        vp_m_s=SOUND["vp_m_s"].mask(skip | coal, SOUND["vp_m_s"] / 1.35),
        rho_g_cc=SOUND["rho_g_cc"].mask(coal, 1.7),
    )
    well = load(logs)
    np.testing.assert_array_equal(~well.measured("vp"), skip)
    np.testing.assert_allclose(well.vp[skip], 2800, rtol=0.02)


def test_casing_is_left_out_but_a_tight_limestone_is_kept(load):
    upper = SOUND["depth_m"] < 1340
    fast = SOUND.assign(vp_m_s=SOUND["vp_m_s"].mask(upper, SOUND["vp_m_s"] * 5350 / 2800))
    for logs in (fast, fast[["depth_m", "vp_m_s"]]):
        well = load(logs)
        assert well.md[0] == pytest.approx(1340, abs=0.3)
        assert "steel casing" in " ".join(well.warnings)
    assert load(fast.assign(rho_g_cc=SOUND["rho_g_cc"] + 0.37 * upper)).md[0] < 1301


@pytest.mark.parametrize("with_bit", [False, True])
def test_a_wider_bit_higher_up_is_no_washout(load, with_bit):
    logs = SOUND.drop(columns="DRHO (g/cc)")
    logs["CALI (in)"] += 3.75 * (logs["depth_m"] < 1420)
    assert load(logs.assign(**{"BS (in)": 8.5}) if with_bit else logs).measured("rho").all()


@pytest.mark.parametrize("column", ["vs_m_s", "rho_g_cc"])
@pytest.mark.parametrize("logged", [PAY, ~PAY], ids=["only in pay", "only outside it"])
def test_a_calibration_stays_with_its_lithology_and_fluid(run, load, column, logged):
    partial = SOUND.assign(**{column: SOUND[column].where(logged)})
    np.testing.assert_allclose(run(partial, *GAS)["in_situ_logs"][column], SOUND[column], rtol=0.015)
    # A well beside seismic has no zone, so its logs must show the gas.
    well = load(partial.drop(columns="sw"))
    np.testing.assert_allclose(well.vs if column == "vs_m_s" else well.rho / 1000, SOUND[column], rtol=0.02)


def test_a_shale_off_the_line_is_calibrated_by_shale_or_else_lies_in_the_interval(run):
    logs = made_well(shale_vs=0.9)
    true = run(logs, *GAS)["ab"][1]
    widths = []
    for logged in (PAY, PAY | (logs["depth_m"] > BASE)):
        effects = (
            run(logs.assign(vs_m_s=logs["vs_m_s"].where(logged)), *GAS)["log_effects"]
            .set_index("fluid")
            .loc["gas"]
        )
        assert effects["gradient_low"] < true < effects["gradient_high"]
        widths.append(effects["gradient_high"] - effects["gradient_low"])
    assert effects["gradient"] == pytest.approx(true, abs=0.005)
    assert widths[1] < widths[0] / 2


def test_the_interval_is_that_of_the_stated_error(run):
    logs = SOUND.assign(vs_m_s=SOUND["vs_m_s"].where(SOUND["vsh"] == 0))
    keys = *GAS, "model.margin_m=80"
    effects = run(logs, *keys)["log_effects"].set_index("fluid").loc["gas"]
    slow, fast = (run(logs, *keys, f"model.seal_vs_scale={np.exp(error)}")["ab"][1] for error in (-0.1, 0.1))
    assert effects["gradient_high"] - effects["gradient_low"] == pytest.approx(
        1.96 * abs(fast - slow), rel=0.01
    )


def test_a_limestone_is_read_from_pef_unless_the_user_overrules_it(run):
    logs = made_well(sg=0).drop(columns="NPHI")
    logs.loc[PAY, ["vp_m_s", "vs_m_s", "PEF"]] *= [1.3, 1.3, 5.08 / 1.81]
    found, told, overruled = (
        run(logs, *ZONE, *keys) for keys in ([], ["model.lithology=limestone"], ["model.lithology=sandstone"])
    )
    np.testing.assert_allclose(found["ab"], told["ab"])
    assert "show limestone from 1500.1 to 1559.9 m" in found["notes"]
    assert "limestone" not in found["warnings"]
    assert "show limestone in the zone, but it is taken as sandstone" in overruled["warnings"]


def test_barite_does_not_make_a_gas_sand_a_limestone(run):
    assert "limestone" not in run(SOUND.assign(PEF=SOUND["PEF"].mask(PAY, 5.0)), *GAS)["notes"]


def test_the_fluid_and_its_saturation_come_from_crossover_and_resistivity(run):
    logs = made_well(sg=0.7)
    found = run(logs.drop(columns="sw"), *ZONE)
    assert "taken to have held gas" in found["warnings"]
    assert found["in_situ_logs"].query("in_zone")["sw"].median() == pytest.approx(0.3, abs=0.02)
    np.testing.assert_allclose(found["ab"], run(logs, *GAS)["ab"], atol=0.002)


def test_logs_that_contradict_in_situ_are_warned_of(run):
    warnings = run(SOUND.drop(columns="sw"), *ZONE, "model.in_situ=brine")["warnings"]
    assert "from resistivity is 0." in warnings
    assert "cross over" in warnings
    wet = made_well(sg=0).drop(columns="sw")
    assert "resistivity shows water" in run(wet, *GAS)["warnings"]
    assert "in_situ" not in run(wet, *ZONE)["warnings"]


@pytest.mark.parametrize("without", [[], ["vsh", "sw"]])
def test_zones_are_proposed_with_the_pay_first(run, without):
    proposal = r"=1500.00 model.base_m=1560.00 \(sandstone.*signs of gas\); model.top_m=1650.00 \S+=1680.00"
    with pytest.raises(InputError, match=proposal):
        run(SOUND.drop(columns=without))


@pytest.mark.parametrize("columns", [4, 5], ids=["no shale log", "shale log"])
def test_shale_at_the_edges_of_a_zone_takes_no_fluid(run, columns):
    wide = run(
        SOUND.iloc[:, :columns], f"model.top_m={TOP - 2}", f"model.base_m={BASE + 0.25}", "model.in_situ=gas"
    )
    for _, logs in wide["logs"].groupby("fluid"):
        np.testing.assert_array_equal(logs["replaced"], PAY)
        np.testing.assert_allclose(logs["vp_m_s"][~PAY.to_numpy()], SOUND["vp_m_s"][~PAY])
    assert "starts in shale, and its reservoir only at 1500.1 m" in wide["warnings"]


def test_pay_beyond_the_zone_is_warned_of(run):
    warnings = run(SOUND, f"model.top_m={TOP + 5}", f"model.base_m={BASE}", "model.in_situ=gas")["warnings"]
    assert "hydrocarbons above the zone too, as far as 1500.1 m" in warnings
    assert "under the zone too" not in warnings


@pytest.mark.parametrize(
    ("header", "overrides", "expected"),
    [
        ("", [], (15 + 0.030 * 1530, 15.6)),
        ("EKB.M 30 :\nEGL.M -500 :\nBHT.DEGF 149 :\nTDL.M 2030 :", [], (5 + 0.040 * 1000, 15.3)),
        ("EKB.M 810 :\nEGL.M 800 :\nBHT.DEGC 0 :", ["phases.pressure_mpa=20"], (15 + 0.030 * 1520, 20)),
    ],
    ids=["no header", "at sea", "on a hill"],
)
def test_temperature_and_pressure_follow_the_well(study, tmp_path, header, overrides, expected):
    curves = "DEPT.M :\nVP.M/S :\nVS.M/S :\nRHOB.G/CC :"
    rows = SOUND.iloc[:, :4].to_csv(sep=" ", index=False, header=False)
    (path := tmp_path / "made.las").write_text(
        f"~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\n~C\n{curves}\n~P\n{header}\n~A\n{rows}"
    )
    study("model=well", f"model.path={path}", *GAS, *overrides)
    phases = yaml.safe_load((tmp_path / "run0/config.yaml").read_text())["phases"]
    assert (phases["temperature_c"], phases["pressure_mpa"]) == pytest.approx(expected, abs=0.06)
    notes = " ".join(json.loads((tmp_path / "run0/manifest.json").read_text())["notes"])
    assert "°C/km" in notes
    assert ("hydrostatic" in notes) == (not overrides)


def test_the_report_shows_the_repairs_and_their_effect(run, tmp_path):
    effects = run(washed_out(SOUND), *GAS, "fluids=free_gas", "report.enabled=true", "report.dpi=50")[
        "log_effects"
    ]
    html = (tmp_path / "run0/report.html").read_text()
    assert (tmp_path / "run0/figures/log_quality_1.png").exists()
    assert any(
        f"Repairing the logs moved A from {value:.3f}".replace("-", "−") in html
        for value in effects["intercept_unrepaired"]
    )


def test_a_density_computed_from_a_drawn_sonic_is_no_measurement(load):
    drawn = between(SOUND, 1320, 1480)
    vp = SOUND["vp_m_s"].mask(drawn, 2000 + 5 * (SOUND["depth_m"] - 1320))
    well = load(SOUND[["depth_m"]].assign(vp_m_s=vp, rho_g_cc=0.31 * vp**0.25))
    assert not well.measured("rho")[drawn].any()
    assert well.measured("rho").sum() >= (~drawn).sum() - 6
    assert load(SOUND.assign(vp_m_s=vp)).measured("rho").all()


def test_a_stuck_run_is_not_mended_only_at_its_ends(load):
    logs = stuck(stuck(SOUND.iloc[:, :3], "vp_m_s", 1400, 1410), "vs_m_s", 1399, 1411)
    np.testing.assert_allclose(load(logs).vs, logs["vs_m_s"])


def test_a_density_of_mud_is_warned_of_without_a_caliper(load):
    logs = SOUND.iloc[:, :5]
    assert "too low for any sand" not in " ".join(load(logs).warnings)
    well = load(logs.assign(rho_g_cc=logs["rho_g_cc"] - 0.8 * between(logs, 1655, 1675)))
    assert "too low for any sand from 165" in " ".join(well.warnings)


def test_a_washed_out_limestone_stays_a_limestone(load):
    logs = made_well(sg=0).drop(columns=["NPHI", "vs_m_s"])
    logs.loc[PAY, ["vp_m_s", "rho_g_cc", "PEF"]] *= [1.6, 1.13, 5.08 / 1.81]
    sound, washed = load(logs), load(washed_out(logs, TOP + 10, BASE - 10))
    np.testing.assert_allclose(washed.vs, sound.vs)
    np.testing.assert_allclose(washed.rho, sound.rho, rtol=0.035)


@pytest.mark.parametrize("seed", range(4))
def test_a_coarsely_rounded_density_is_stuck_only_where_it_is(load, seed):
    logs = made_well(seed=seed).round({"rho_g_cc": 2})
    logs["rho_g_cc"] = (logs["rho_g_cc"] + np.random.default_rng(seed).normal(0, 0.003, len(logs))).round(2)
    assert load(logs).measured("rho").all()
    unsound = ~load(stuck(logs, "rho_g_cc", TOP - 5, TOP + 20)).measured("rho")
    assert unsound[between(logs, TOP - 5, TOP + 20)].all()
    assert unsound.sum() < 125


def test_without_a_shale_log_the_seal_does_not_calibrate_the_zone(run):
    logs = SOUND.iloc[:, :4]
    logs = logs.assign(vs_m_s=logs["vs_m_s"].mask(PAY))
    np.testing.assert_allclose(run(logs, *GAS)["in_situ_logs"]["vs_m_s"], SOUND["vs_m_s"], rtol=0.015)


def test_memory_grows_with_the_number_of_samples():
    assert conditioning_cost(40_000).peak_mb < 4.4 * conditioning_cost(10_000).peak_mb
