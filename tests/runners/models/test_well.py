import json

import numpy as np
import pandas as pd
import pytest
from bruges.reflection import zoeppritz_rpp
from bruges.rockphysics import avseth_fluidsub

from runners._settings.errors import InputError
from runners._wells.example import example_las

ELASTIC = ["vp_m_s", "vs_m_s", "rho_g_cc"]
DEPTH = np.arange(1800.125, 2400, 0.25)
SAND = (DEPTH > 2000) & (DEPTH < 2150)
ZONE = ["model.top_m=2000", "model.base_m=2150"]
WELL = ["model=well", "discrimination.enabled=false"]
QUICK = ["sensitivity=sobol", "sensitivity.samples=16"]
# 25% porosity in quartz, with the fixed phases: 30% brine and 70% oil.
OIL_SAND = {"vp_m_s": 2900, "vs_m_s": 1650, "rho_g_cc": 0.75 * 2.65 + 0.25 * 0.873, "gr": 20, "sw": 0.3}
SHALE = {"vp_m_s": 2700, "vs_m_s": 1250, "rho_g_cc": 2.35, "gr": 120, "sw": 1}


@pytest.fixture
def blocky(study, tmp_path):
    """Runs a thick oil sand in shale, less the curves in `without`; gives the tables and the manifest."""

    def run(*overrides, without=(), edit=lambda logs: logs):
        curves = {name: np.where(SAND, OIL_SAND[name], SHALE[name]) for name in SHALE if name not in without}
        path = tmp_path / "blocky well.csv"
        edit(pd.DataFrame({"depth_m": DEPTH, **curves})).to_csv(path, index=False)
        tables = study(*WELL, f"model.path={path}", "phases=fixed", *overrides)
        return tables, latest_manifest(tmp_path)

    return run


def latest_manifest(tmp_path):
    return json.loads(max(tmp_path.glob("run*/manifest.json")).read_text())


def medians(tables, fluid):
    logs = tables["logs"]
    return logs.loc[(logs["fluid"] == fluid) & logs["in_zone"], ELASTIC].median().to_numpy()


def test_replacement_and_amplitudes_agree_with_bruges(blocky):
    tables, manifest = blocky(*ZONE, "model.in_situ=oil")
    old, new = 1e9 / (0.3 / 2.8 + 0.7 / 0.94), 1e9 / (0.1 / 2.8 + 0.9 / 0.06)
    vp, vs, rho = avseth_fluidsub(2900, 1650, 1000 * OIL_SAND["rho_g_cc"], 0.25, 873, 334, 36.6e9, old, new)
    np.testing.assert_allclose(medians(tables, "gas"), [vp, vs, rho / 1000])
    gas = tables["amplitudes"].query("fluid == 'gas'")
    expected = zoeppritz_rpp(2700, 1250, 2350, vp, vs, rho, gas["angle_deg"].to_numpy()).real
    np.testing.assert_allclose(gas["amplitude"], expected, atol=1e-6)
    outside = tables["logs"].query("not in_zone")
    np.testing.assert_allclose(outside[ELASTIC], np.tile([2700, 1250, 2.35], (len(outside), 1)))
    notes = " ".join(manifest["notes"])
    assert "shale fraction is from the gamma ray" in notes
    assert "porosity is from the density" in notes


def test_a_missing_saturation_log_is_warned_of_and_its_stand_in_is_a_factor(blocky):
    tables, manifest = blocky(*ZONE, *QUICK, "model.in_situ=oil", without=["sw"])
    assert any("no saturation log" in warning for warning in manifest["warnings"])
    assert "model.in_situ_sw" in set(tables["sensitivity"]["factor"])
    # The standard oil scenario is then the fluid in place.
    np.testing.assert_allclose(medians(tables, "oil"), [OIL_SAND[name] for name in ELASTIC])


def test_a_sonic_alone_is_enough_and_what_is_predicted_is_flagged(blocky):
    tables, manifest = blocky(*ZONE, "model.in_situ=gas", without=["vs_m_s", "rho_g_cc", "gr", "sw"])
    assert tables["in_situ_logs"][["vs_predicted", "rho_predicted"]].all(axis=None)
    assert all(word in " ".join(manifest["warnings"]) for word in ("Greenberg-Castagna", "Gardner"))
    # Vs is predicted so that the brine case, not the logged gas sand, lies on the sandstone line.
    vp, vs, rho = medians(tables, "brine")
    assert vs == pytest.approx(0.80416 * vp - 855.88, rel=2e-3)
    assert rho == pytest.approx(1.66 * (vp / 1000) ** 0.261, rel=2e-3)


def test_gaps_are_placed_in_the_well_and_counted_in_the_zone(blocky):
    def with_gaps(logs):
        return logs.assign(vs_m_s=logs["vs_m_s"].mask((DEPTH < 1810) | (abs(DEPTH - 2050) < 5)))

    warnings = " ".join(blocky(*ZONE, "model.in_situ=oil", edit=with_gaps)[1]["warnings"])
    assert "from 1800.1 to 1809.9 m and from 2045.1 to 2054.9 m" in warnings
    assert "Vs was not logged at 40 of the zone's 600 samples" in warnings


def test_samples_with_no_dry_frame_or_too_much_shale_stay_as_logged(blocky):
    def soften(logs):
        logs.loc[(DEPTH > 2050) & (DEPTH < 2051), ["vp_m_s", "vs_m_s"]] = 2050, 1500
        return logs

    keys = "model.top_m=1990", "model.base_m=2150", "model.in_situ=oil", "model.shale_cutoff=0.5"
    tables, manifest = blocky(*keys, edit=soften)
    gas = tables["logs"].query("fluid == 'gas'").reset_index()
    assert (gas["unexplained"].sum(), gas["replaced"].sum()) == (4, 596)
    kept = ~gas["replaced"]
    np.testing.assert_allclose(gas.loc[kept, ELASTIC], tables["in_situ_logs"].loc[kept, ELASTIC])
    assert any("4 of the zone's 640 samples" in warning for warning in manifest["warnings"])


def test_depths_are_metres_whatever_the_file_has_and_a_slanted_zone_is_thinner(blocky, tmp_path):
    def in_feet(logs):
        return logs.assign(depth_m=DEPTH / 0.3048).rename(columns={"depth_m": "Depth (ft)"})

    (tmp_path / "path.txt").write_text("md_m inc azi\n0 60 0\n3000 60 0\n")
    tables, _ = blocky(*ZONE, "model.in_situ=oil", f"model.deviation={tmp_path / 'path.txt'}", edit=in_feet)
    np.testing.assert_allclose(tables["logs"].query("fluid == 'oil'")["depth_m"], DEPTH)
    np.testing.assert_allclose(tables["avo"]["thickness_m"], 75)


def test_upscaling_gives_the_anisotropy_of_fine_layers(blocky):
    def laminate(logs):
        logs.loc[SAND & (DEPTH % 2 < 1), ELASTIC] = 4000, 2400, 2.45
        return logs

    tables, _ = blocky(*ZONE, "model.in_situ=oil", "model.backus_m=10", edit=laminate)
    fine, smooth = (
        tables[name].query("fluid == 'gas' and 2050 < depth_m < 2100") for name in ("logs", "upscaled_logs")
    )
    shear = fine["rho_g_cc"] * fine["vs_m_s"] ** 2
    np.testing.assert_allclose(smooth["gamma"], (shear.mean() * (1 / shear).mean() - 1) / 2)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ([], r"model\.top_m and model\.base_m must give.*1800\.1 to 2399\.9 m"),
        (["model.top_m=2100", "model.base_m=2000"], r"model\.base_m=2000 must be deeper"),
        (["model.top_m=6562", "model.base_m=7000"], r"model\.top_m=6562 is outside.*in metres"),
        (["model.top_m=2000", "model.base_m=2000.1"], "holds no sample"),
        (ZONE, r"saturation is 0\.30.*model\.in_situ"),
        ([*ZONE, "model.curves.vs=DTS"], r"model\.curves\.vs is 'DTS'"),
    ],
)
def test_bad_input_names_the_key(blocky, overrides, message):
    with pytest.raises(InputError, match=message):
        blocky(*overrides)


def test_too_many_layers_are_refused_with_the_cure(blocky, monkeypatch):
    monkeypatch.setattr("runners._wells.zone.MAX_LAYERS", 1000)
    with pytest.raises(InputError, match=r"about 2,200 layers, and the limit is 1,000.*model\.margin_m"):
        blocky(*ZONE, "model.in_situ=oil", "model.block_m=0")


def test_the_example_is_the_las_file_that_it_saves(study, tmp_path):
    built_in = study(*WELL)
    path = tmp_path / "run0" / "example_well.las"
    zone = "model.top_m=2100", "model.base_m=2128", "model.in_situ=oil"
    read = study(*WELL, f"model.path={path}", *zone, "phases.temperature_c=70", "phases.pressure_mpa=20")
    pd.testing.assert_frame_equal(read["avo"], built_in["avo"])
    assert latest_manifest(tmp_path)["warnings"] == []
    assert list(built_in["avo"]["intercept"]) == sorted(built_in["avo"]["intercept"], reverse=True)


def test_a_sample_run_again_as_one_case_gives_the_same_answer(study):
    ranges = {
        "model.thickness_m": (5, 40),
        "model.porosity_scale": (0.9, 1.1),
        "model.clay_change": (0, 0.1),
        "model.vs_scale": (0.95, 1.05),
        "model.seal_vp_scale": (0.95, 1.05),
        "model.in_situ_sw": (0.1, 0.4),
        "model.shale_cutoff": (0.01, 0.1),
        "model.backus_m": (2, 10),
        "phases.temperature_c": (50, 90),
    }
    factors = ",".join(f"{{key: {key}, low: {low}, high: {high}}}" for key, (low, high) in ranges.items())
    keys = *WELL, "model.curves.vs=none"
    tables = study(*keys, *QUICK, f"sensitivity.factors=[{factors}]")
    row = tables["samples"].query("fluid == 'gas'").iloc[37]
    single = (
        study(*keys, *(f"{key}={float(row[key])!r}" for key in ranges))["avo"].set_index("fluid").loc["gas"]
    )
    assert [single["intercept"], single["gradient"]] == pytest.approx(
        [row["intercept"], row["gradient"]], abs=1e-9
    )
    totals = tables["sensitivity"].query("fluid == 'gas' and output == 'gradient' and index == 'ST'")
    assert set(totals.loc[totals["value"] > 0, "factor"]) == set(ranges)


def test_a_wells_name_stays_text(study, tmp_path):
    name = "=1+1 <script>$x_$ ../../x"
    path = tmp_path / "well.las"
    path.write_text(example_las().replace("Example-1", name))
    keys = (
        f"model.path={path}",
        "model.top_m=2100",
        "model.base_m=2128",
        "model.in_situ=oil",
        "model.backus_m=5",
    )
    tables = study(*WELL, *keys, "report.enabled=true", "report.dpi=50", "export=csv")
    assert set(tables["in_situ_logs"]["well"]) == {name}
    html = (tmp_path / "run0" / "report.html").read_text()
    assert "=1+1 &lt;script&gt;$x_$" in html
    assert "<script>$x_$" not in html
    assert set(pd.read_csv(tmp_path / "run0/tables/in_situ_logs.csv")["well"]) == {f"'{name}"}
    assert {entry.name for entry in tmp_path.iterdir()} == {"well.las", "run0"}


QSI_ZONE = [*WELL, "model.top_m=2154", "model.base_m=2185", "model.in_situ=oil"]


@pytest.mark.realdata
def test_the_qsi_well_gives_the_reference_medians(study, real_data):
    tables = study(*QSI_ZONE, f"model.path={real_data / 'qsi/qsiwell2.csv'}", "phases=fixed")
    np.testing.assert_allclose(medians(tables, "brine"), [2933, 1361, 2.193], rtol=0.005)
    np.testing.assert_allclose(medians(tables, "gas"), [2734, 1440, 1.962], rtol=0.005)
    zone = tables["logs"].query("fluid == 'gas' and in_zone")
    assert (len(zone), zone["unexplained"].sum()) == (203, 1)


@pytest.mark.realdata
@pytest.mark.parametrize("file", ["qsiwell2.csv", "well_2.las"])
def test_the_qsi_well_runs_through_sobol_to_a_report(study, real_data, tmp_path, file):
    tables = study(
        *QSI_ZONE, f"model.path={real_data / 'qsi' / file}", *QUICK, "report.enabled=true", "report.dpi=50"
    )
    assert np.isfinite(tables["sensitivity"]["value"]).all()
    html = (tmp_path / "run0" / "report.html").read_text()
    assert ("no saturation log" in html) == ("saturation is assumed" in html) == (file == "well_2.las")


@pytest.mark.realdata
def test_the_qsi_intercept_is_that_of_a_plain_synthetic(study, real_data):
    path = real_data / "qsi/qsiwell2.csv"
    tables = study(*QSI_ZONE, f"model.path={path}", "model.block_m=0", "model.shale_cutoff=0")
    logs = pd.read_csv(path).query("2050 < DEPTH < 2300")
    depth, vp, impedance = (log.to_numpy() for log in (logs["DEPTH"], logs["VP"], logs["VP"] * logs["RHO"]))
    edges = (depth[1:] + depth[:-1]) / 2
    time = np.r_[0, np.cumsum(2 * np.diff(edges) / vp[1:-1])]
    squared = (np.pi * 30 * (time - np.interp(2154, edges, time))) ** 2
    coefficients = np.diff(impedance) / (impedance[1:] + impedance[:-1])
    expected = np.sum(coefficients * (1 - 2 * squared) * np.exp(-squared))
    picked = tables["amplitudes"].query("angle_deg == 0")["amplitude"]
    np.testing.assert_allclose(picked, expected, atol=2e-4)


def test_the_full_waves_shortcuts_are_checked_and_touch_only_sampled_cases(study):
    command = *WELL, "engine=fullwave", "model.margin_m=60", "sensitivity=pawn", "sensitivity.samples=32"
    command = *command, "discrimination.enabled=false"
    quick, exact = study(*command), study(*command, "engine.shortcuts=false")
    pd.testing.assert_frame_equal(quick["metrics"], exact["metrics"])
    moved = (quick["samples"][["intercept", "gradient"]] - exact["samples"][["intercept", "gradient"]]).abs()
    assert 0 < moved.max().max() < 0.002
    assert any("engine.shortcuts" in note for note in quick.manifest["notes"])
