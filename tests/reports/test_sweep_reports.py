"""A sweep's report, against sweeps whose results are made up, and one that is run."""

import json
from itertools import product

import pandas as pd
import pytest

from reports import build_report
from runners import run_study
from tests.reports.reading import page_of, part, table

UNITS = {"model.thickness_m": "m", "wavelet.frequency_hz": "Hz"}


@pytest.fixture
def made_up(tmp_path):
    """A sweep folder in which gas's intercept and AUC are the given functions of each job's values."""

    def make(swept, intercept, auc=None, failed=(), paired=()):
        cases = zip(*swept.values(), strict=True) if paired else product(*swept.values())
        jobs = [
            {"job": n, "folder": str(n), "values": dict(zip(swept, values, strict=True))}
            | (
                {"status": "failed", "error": "no rock"}
                if n in failed
                else {"status": "finished", "error": None}
            )
            for n, values in enumerate(cases)
        ]
        listed = pd.DataFrame(
            [{"job": j["job"], **j["values"], "status": j["status"], "error": j["error"]} for j in jobs]
        )
        done = listed.query("status == 'finished'").drop(columns=["status", "error"]).assign(fluid="gas")
        given = done[list(swept)].to_numpy(object)
        tables = {
            "jobs": listed,
            "metrics": done.assign(metric="intercept", unit="", value=[intercept(*v) for v in given]),
        }
        if auc:
            tables["discrimination"] = done.assign(attribute="both", auc=[auc(*v) for v in given])
        (tmp_path / "tables").mkdir()
        for name, rows in tables.items():
            rows.to_parquet(tmp_path / "tables" / f"{name}.parquet")
        manifest = {
            "kind": "sweep",
            "swept_keys": list(swept),
            "jobs": jobs,
            "sections": ["sweep"],
            "warnings": [],
        }
        manifest |= {
            "headline": ["intercept"],
            "versions": {},
            "command": "avostudy -m",
            "paired_keys": [list(paired)] if paired else [],
        }
        keys = {
            key: {"label": key.split(".")[-1].split("_")[0].title(), "unit": UNITS.get(key, "")}
            for key in swept
        }
        (tmp_path / "manifest.json").write_text(json.dumps(manifest))
        (tmp_path / "outputs.json").write_text(json.dumps({"keys": keys}))
        (first := tmp_path / str(done["job"].iloc[0])).mkdir()
        (first / "config.yaml").write_text("discrimination: {detect_auc: 0.9}\nreport: {dpi: 50}")
        build_report(tmp_path)
        return tmp_path

    return make


def figures(folder):
    return sorted(path.stem for path in (folder / "figures").glob("*.png"))


def test_it_says_which_key_matters_and_where_gas_is_lost(made_up):
    swept = {
        "model": ["isolated", "laminated"],
        "model.thickness_m": [40, 5, 10, 20],
        "wavelet.frequency_hz": [20, 40],
    }
    folder = made_up(
        swept,
        lambda model, h, f: h / 100 + f / 1000 + 0.1 * (model == "isolated"),
        lambda model, h, f: 0.99 if h * f * (2 if model == "isolated" else 1) > 250 else 0.6,
    )
    assert part(folder, "answer") == (
        "The thickness moves the intercept A most (by 0.35), and then the model (0.1). Gas can be told from "
        "brine in 12 of 16 jobs; by thickness, it is lost at 5 m (isolated, 20 Hz; laminated, 40 Hz) and at "
        "10 m and under (laminated, 20 Hz)."
    )
    assert ["Is gas seen?", "Thickness", "10 m → 20 m", "no → yes", "laminated, 20 Hz"] in table(
        folder, "Each change"
    )
    assert table(folder, "How far each key")[1][2:] == ["0.1", "0.35", "0.02"]
    assert "with a panel for each model and frequency" in page_of(folder)


def test_two_keys_give_heat_maps_and_the_counts_add_up(made_up):
    swept = {"model.thickness_m": [5, 10], "wavelet.frequency_hz": [20, 40]}
    folder = made_up(swept, lambda h, f: h * f, lambda h, f: 0.95 if h > 5 else float("nan"), failed=[0])
    assert "A blank cell has no value" in page_of(folder)
    assert "The thickness and the frequency move the intercept A about alike" in part(folder, "answer")
    assert "told from brine in 2 of 3 jobs, with no verdict in 1." in part(folder, "answer")
    assert "3 of 4 jobs finished, and 1 failed" in part(folder, "caveats")


def test_paired_keys_are_one_axis(made_up):
    swept = {"model.thickness_m": [5, 10, 20], "wavelet.frequency_hz": [40, 30, 20]}
    folder = made_up(swept, lambda h, f: h, paired=swept)
    assert part(folder, "answer") == "The intercept A runs from 5 (5 m, 40 Hz) to 20 (20 m, 20 Hz)."
    assert figures(folder) == ["comparison"]


def test_a_key_with_no_effect_is_not_said_to_matter(made_up):
    folder = made_up({"seed": [1, 2], "model.thickness_m": [5, 10]}, lambda *_: 0.1)
    assert part(folder, "answer") == "No swept key moves the intercept A."


def test_resolution_and_gathers_come_from_each_job(tmp_path):
    small = (
        "sensitivity=none",
        "discrimination.enabled=true",
        "discrimination.samples=64",
        "report.enabled=false",
    )
    results = run_study(
        "-m", *small, "fluids.oil=null", "wavelet.frequency_hz=20,40", f"hydra.sweep.dir={tmp_path}"
    )
    build_report(tmp_path)
    vp = results["elastic"].query("in_target and fluid == 'brine'")["vp_m_s"].iloc[0]
    thinnest = results["detection"].groupby("job")["thinnest_m"].min()
    for (_, name, *limits), frequency, least in zip(
        table(tmp_path, "Resolution")[1:], (20, 40), thinnest, strict=True
    ):
        expected = [vp / (4 * frequency), vp * 6**0.5 / (4 * 3.14159 * frequency), least]
        assert (name, [float(cell) for cell in limits]) == (
            f"{frequency} Hz",
            pytest.approx(expected, rel=0.005),
        )
    # Gas is plain at either frequency, so its AUC is not worth a figure.
    assert figures(tmp_path) == ["comparison", "crossplot", "gathers"]
    assert "These are job 0's" in part(tmp_path, "methods")


def test_it_answers_on_its_first_screen_in_a_browser_and_values_stay_text(made_up, browse):
    name = "</script><img src=x onerror=alert(1)>$x_$"
    swept = {"model": [name, "laminated"], "model.thickness_m": [5, 10]}
    folder = made_up(swept, lambda model, h: h, lambda model, h: 0.6 if (model, h) == (name, 5) else 0.99)
    page = browse(folder / "report.html")
    assert f"it is lost at 5 m ({name})" in page.inner_text("#answer")
    figure = page.locator("#figure-1 img")
    assert figure.evaluate("image => image.naturalWidth") > 0
    assert figure.bounding_box()["y"] + figure.bounding_box()["height"] < page.viewport_size["height"]
    assert page.locator("script").count() == 0


def test_one_key_whose_jobs_have_no_verdict(made_up):
    folder = made_up({"model.thickness_m": [5, 10]}, lambda h: h, lambda h: float("nan"))
    assert part(folder, "answer") == "The intercept A runs from 5 (5 m) to 10 (10 m)."
