import html

import numpy as np
import pytest

from runners import InputError
from runners._sensitivity.search import Target, closest

SEEK = "pitfalls.enabled=true"
GAS_ONLY = "fluids.oil=null"
ALL_CAUSES = {
    *("porosity", "clay", "cement", "thickness", "seal velocities", "seal anisotropy", "wavelet phase"),
    *("residual moveout", "far-angle gain", "overall scale", "angle error"),
    *("coal", "organic shale", "cemented streak", "low-saturation gas", "patchy low-saturation gas"),
}


def rerun(study, command, row):
    """By the command line's own parser, and with only the brine scenario, to save time."""
    results = study(*command, f"engine={row.engine}", *row.overrides.split(), "fluids.gas=null")
    return results["metrics"].query("fluid == 'brine'").set_index("metric")["value"]


@pytest.mark.parametrize(
    ("command", "some"),
    [
        (["noise.snr=8", "model.thickness_tuning=0.8"], None),
        (["model=laminated", "avo.pick=event", "wavelet.polarity=reverse"], "+|coal|phase"),
        (["model=well", "model.margin_m=30"], "+|cement|anisotropy|organic"),
        (["model=layers"], "+|bed|coal"),
    ],
    ids=["isolated", "laminated", "well", "layers"],
)
def test_each_row_is_what_its_overrides_give(study, command, some):
    rows = study(*command, GAS_ONLY, SEEK)["pitfalls"]
    assert rows["cause"].str.contains(" + ", regex=False).sum() == 1
    if command[0] != "model=layers":
        assert set(rows["cause"]) > ALL_CAUSES
    for row in rows[rows["cause"].str.contains((some or "").replace("+", r"\+"))].itertuples():
        found = rerun(study, [*command, GAS_ONLY], row)
        assert (found["intercept"], found["gradient"]) == pytest.approx(
            (row.intercept, row.gradient), abs=1e-9
        )


def test_with_narrow_ranges_and_little_noise_only_a_little_gas_mimics_a_thick_gas_sand(study):
    command = "model.thickness_m=200", GAS_ONLY, SEEK, "pitfalls.width=0.1", "discrimination.snr=10"
    rows = study(*command, "fluids.gas.sg=0.5")["pitfalls"]
    assert rows.query("mimics")["cause"].tolist() == ["low-saturation gas"]
    # A full trap is light enough to be told from it, but nothing else comes nearer.
    rows = study(*command)["pitfalls"]
    singles = rows[~rows["cause"].str.contains(" + ", regex=False)]
    assert not singles["mimics"].any() and singles["cause"].iloc[0] == "low-saturation gas"
    assert rows.query("mimics")["cause"].str.contains("low-saturation gas").all()


def test_the_closest_case_is_no_worse_than_a_fine_sweep_and_its_distance_is_the_fits(study):
    results = study("fluids.gas=null", SEEK, "discrimination.snr=7", "engine=fullwave")
    row = results["pitfalls"].set_index("cause").loc["thickness"]
    sweep = "sensitivity=pawn", "sensitivity.samples=512", "discrimination.enabled=false", "engine=fullwave"
    samples = study(*sweep, "fluids=brine", "sensitivity.factors=[{key:model.thickness_m,low:6.25,high:50}]")
    design = np.c_[np.ones(16), np.sin(np.radians(np.arange(0, 31, 2))) ** 2]
    oil = results["avo"].query("fluid == 'oil'")[["intercept", "gradient"]].to_numpy()
    noise = study("discrimination.enabled=true", "discrimination.snr=7", "discrimination.samples=64")
    rms = noise.manifest["facts"]["discrimination"]["noise_rms"]

    def distance(fits):
        return np.linalg.norm((np.array(fits, float) - oil) @ design.T, axis=-1) / rms

    assert row["distance"] == pytest.approx(distance(row[["intercept", "gradient"]]).item())
    assert row["distance"] <= distance(samples["samples"][["intercept", "gradient"]]).min() + 0.01


def test_what_is_said_to_settle_a_likeness_does(study):
    command = "fluids.gas=null", SEEK
    rows = study(*command)["pitfalls"].set_index("cause")
    assert rows.at["low-saturation gas", "settled_by"] == "nothing"
    assert rows.at["thickness", "settled_by"] == "less noise"
    assert (rows.loc[~rows["mimics"], "settled_by"] == "").all()
    for share, mimics in ((0.97, True), (1.03, False)):
        again = study(*command, f"discrimination.snr={share * rows.at['thickness', 'snr_needed']}")
        assert again["pitfalls"].set_index("cause").at["thickness", "mimics"] == mimics
    near = study(*command, "acquisition.angles_deg=[0,3,6,9]")["pitfalls"].set_index("cause")
    assert near.at["porosity", "settled_by"] == "wider angles"


def test_the_user_changes_the_ranges(study):
    ranges = (
        "{key:model.porosity,low:0.17,high:0.19},{key:model.thickness_m,low:8,high:9,cause:coal},"
        "{key:model.effective_pressure_mpa,low:5,high:20,cause:overpressure}"
    )
    results = study(GAS_ONLY, SEEK, f"pitfalls.ranges=[{ranges}]", "pitfalls.leave_out=[clay,organic_shale]")
    rows = results["pitfalls"].set_index("cause")["overrides"]
    assert rows["porosity"] == "model.porosity=0.19"
    assert rows["overpressure"].startswith("model.effective_pressure_mpa=")
    assert 8 <= float(rows["coal"].rpartition("=")[2]) <= 9
    assert results["pitfall_ranges"].query("cause == 'thickness'")["high"].item() == 50
    assert not {"clay", "organic shale"} & set(rows.index)


@pytest.mark.parametrize(
    ("override", "cause"),
    [
        ("leave_out=[cole]", "Did you mean coal"),
        ("ranges=[{key:model.porosty,low:0.1,high:0.2}]", "ranges.0.*Did you mean porosity"),
        ("ranges=[{key:model.porosity,low:0.2,high:0.1}]", "under high"),
        ("ranges=[{key:model.other_rock.vp_m_s,low:2000,high:2100}]", "one of coal"),
    ],
)
def test_a_bad_range_is_refused(study, override, cause):
    with pytest.raises(InputError, match=cause):
        study(SEEK, f"pitfalls.{override}")


@pytest.mark.in_full
def test_it_runs_with_discrimination_and_the_report_leads_with_it(study):
    results = study(
        "discrimination.enabled=true", "discrimination.samples=64", "report.enabled=true", "report.dpi=50"
    )
    text = html.unescape((results.folder / "report.html").read_text(encoding="utf-8"))
    fizz = results["pitfalls"].query("fluid == 'oil' and cause == 'low-saturation gas'").iloc[0]
    saturation = float(fizz["overrides"].rpartition("=")[2])
    assert f"{100 * saturation:.2g}% gas looks like it; nothing in P-P amplitudes would settle that." in text
    assert results.manifest["sections"][0] == "pitfalls"
    assert "pitfalls" not in study()


@pytest.mark.parametrize("brine", ["salt water", "sw 1.0"])
def test_odd_names_and_links_between_scenarios_do_no_harm(study, brine):
    fluids = {brine: {"sg": 0}, "gas": {"sg": "${model.porosity}"}, "oil": {"so": 0.8}}
    kept = "porosity", "low-saturation gas"
    left_out = sorted(ALL_CAUSES - {*kept, "patchy low-saturation gas"})
    given = {"fluids": "custom", "pitfalls": {"enabled": True, "leave_out": left_out}}
    results = study(given, {"fluids": fluids}, "report.enabled=true", "report.dpi=50")
    assert "porosity" in set(results["pitfalls"]["cause"])


def test_a_model_of_its_own_kind_has_its_factors_as_causes(study):
    rows = study("model=bsr", "model.traces=3", GAS_ONLY, SEEK)["pitfalls"]
    assert any("hydrate" in cause for cause in rows["cause"]) and np.isfinite(rows["distance"]).all()


def test_the_search_follows_a_narrow_curved_valley_and_stops_at_a_wall():
    def function(points):
        return np.c_[100 * (points[:, 1] - points[:, 0] ** 2), 10 * points[:, 0]]

    for wanted, expected in ((7.0, [0.7, 0.49]), (15.0, [1, 1])):
        target = Target.within(np.array([0, wanted]), np.eye(2))
        np.testing.assert_allclose(
            closest(function, target, np.array([0.6, 0.4]), np.zeros(2)), expected, atol=5e-3
        )
