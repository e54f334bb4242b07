import base64
import json
import re
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from reports._explorer import _content, _samples, write_explorer
from reports._run import Run

GAS = "</script><img src=x onerror=alert(1)> $$x$$"
QUICK = "report.enabled=false", "pitfalls.enabled=false", "discrimination.enabled=false"
STUDY = f"""
fluids: {{oil: null, gas: null, '{GAS}': {{sg: 0.9}}}}
sensitivity:
  samples: 32
  tornado: false
  factors:
    - {{key: model.porosity, low: 0.12, high: 0.28}}
    - {{key: model.seal.vp_m_s, low: 2600, high: 2700}}
    - {{key: wavelet.polarity, distribution: categorical, values: [normal, reverse]}}
"""


@pytest.fixture(scope="module")
def made_sweep(tmp_path_factory):
    """Jobs 0 and 1 are 25 m and 4 m thick, and job 2 fails."""
    from runners import RunError, run_study

    folder = tmp_path_factory.mktemp("explorer")
    (folder / "study.yaml").write_text(STUDY)
    swept = "model.thickness_m=25,4,-1", f"hydra.sweep.dir={folder / 'sweep'}"
    with pytest.raises(RunError, match="1 of 3 jobs failed"):
        run_study(folder / "study.yaml", *QUICK, *swept, multirun=True)
    return folder / "sweep"


@pytest.fixture
def sweep(made_sweep, tmp_path):
    return shutil.copytree(made_sweep, tmp_path / "sweep")


@pytest.fixture
def single(made_sweep, tmp_path):
    return shutil.copytree(made_sweep / "1", tmp_path / "single")


@pytest.fixture
def explore(browse):
    """Writes a folder's explorer and opens it."""

    def load(folder, fragment=""):
        page = browse(folder / write_explorer(Run(folder)), fragment)
        page.wait_for_selector("body[data-ready]")
        return page

    return load


def on_screen(page, plot, x, y):
    script = f"""([x, y]) => {{
        const view = Bokeh.index.get_one({plot}.figure), box = view.canvas_view.el.getBoundingClientRect();
        return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)];
    }}"""
    return page.evaluate(script, [x, y])


def drag(page, plot, *corners):
    page.mouse.move(*on_screen(page, plot, *corners[0]))
    page.mouse.down()
    # As a hand may hesitate.
    page.wait_for_timeout(400)
    for corner in corners[1:]:
        page.mouse.move(*on_screen(page, plot, *corner), steps=2)
    page.mouse.up()
    page.wait_for_function("() => document.getElementById('status').textContent.includes('selected')")


def coloured(page):
    """The positions of the points that the crossplot draws in colour."""
    script = """() => {
        const [, chosen] = crossplot.figure.renderers.filter((one) => one.glyph.type === "Scatter");
        const { x, y } = chosen.data_source.data;
        return [[...x], [...y]];
    }"""
    return np.transpose(page.evaluate(script))


def assert_shows(page, rows, names=("intercept", "gradient")):
    np.testing.assert_allclose(np.sort(coloured(page), axis=0), np.sort(rows[list(names)], axis=0), rtol=1e-6)


def content_of(folder):
    html = (folder / write_explorer(Run(folder))).read_text(encoding="utf-8")
    return json.loads(re.search(r'id="content">(.*?)</script>', html)[1])


def edit_manifest(folder, change):
    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    change(manifest)
    (folder / "manifest.json").write_text(json.dumps(manifest))


def test_brushing_links_the_crossplot_and_the_factors_and_a_slider_changes_the_job(sweep, explore):
    page = explore(sweep)
    samples = pd.read_parquet(sweep / "tables" / "samples.parquet")
    thick, thin = (samples[samples["job"] == job] for job in (0, 1))
    assert_shows(page, thick)
    assert GAS in page.inner_text("#fluids")
    assert "AVO classes" not in page.inner_text("#key"), "the polarity differs from case to case"
    assert page.locator("img").count() == 0
    assert page.get_attribute("figure >> nth=1", "title") == "model.seal.vp_m_s"
    assert page.inner_text("figure >> nth=1").startswith("Seal Vp (m/s)")

    drag(page, "crossplot", (0.03, -0.01), (0.2, -0.3))
    outline = page.evaluate("state.outline")
    (left, right), (bottom, top) = ((min(outline[axis]), max(outline[axis])) for axis in "xy")
    assert [left, right, bottom, top] == pytest.approx([0.03, 0.2, -0.3, -0.01], abs=0.01)

    def boxed(rows):
        return rows[rows["intercept"].between(left, right) & rows["gradient"].between(bottom, top)]

    assert 0 < len(boxed(thick)) < len(thick) / 2
    assert_shows(page, boxed(thick))
    assert page.inner_text("#status") == f"{len(boxed(thick))} of {len(thick)} points selected."
    porosity = thick["model.porosity"]
    edges = np.linspace(porosity.min(), porosity.max(), 21)
    brine = boxed(thick).query("fluid == 'brine'")["model.porosity"]
    assert page.evaluate("[...panels.values()][0].chosen[0]") == list(np.histogram(brine, edges)[0])

    # The stops are in order of size, and the selection stays.
    page.focus("#sliders input")
    page.keyboard.press("ArrowLeft")
    assert page.inner_text("#sliders") == "Thickness (m): 4"
    assert_shows(page, boxed(thin))
    assert "samples are by convolution, but the verdicts are by the full wave" in page.inner_text("#notes")


@pytest.mark.slow
def test_brushing_a_factor_hovering_and_a_failed_job(sweep, explore):
    page = explore(sweep, "#job=1")
    thin = pd.read_parquet(sweep / "1" / "tables" / "samples.parquet")
    drag(page, "[...panels.values()][1].plot", (2620, 0.02), (2650, 0.02))
    low, high = page.evaluate("[...state.ranges.values()][0]")
    assert [low, high] == pytest.approx([2620, 2650], abs=2)
    assert_shows(page, thin[thin["model.seal.vp_m_s"].between(low, high)])
    page.click("#clear")
    page.mouse.click(*on_screen(page, "[...panels.values()][2].plot", 1, 0.1))
    page.wait_for_function("() => state.ranges.size")
    assert_shows(page, thin[thin["wavelet.polarity"] == page.inner_text("figure >> nth=2 >> .quiet")])

    page.click("#clear")
    gas = thin[thin["fluid"] == GAS]
    page.uncheck("#fluids input >> nth=0")
    assert_shows(page, gas)
    row = gas.loc[gas["gradient"].idxmin()]
    page.mouse.move(*on_screen(page, "crossplot", row["intercept"], row["gradient"]))
    lines = page.inner_text("#tip:visible").splitlines()
    assert lines[0] == GAS
    assert float(lines[lines.index("Gradient B") + 1].replace("−", "-")) == pytest.approx(
        row["gradient"], abs=0.003
    )

    page.fill("#sliders input", "0")
    assert page.inner_text("#error").startswith("Job 2 failed: model.thickness_m=-1")
    assert len(coloured(page)) == 0


@pytest.mark.slow
def test_a_sweep_with_no_samples_shows_what_each_job_stands_behind(sweep, explore):
    for job in "01":
        (sweep / job / "tables" / "samples.parquet").unlink()
    page = explore(sweep, "#job=1")
    verdicts = pd.read_parquet(sweep / "tables" / "verdicts.parquet")
    assert "fullwave" in set(verdicts["engine"])
    assert_shows(page, verdicts)
    assert page.inner_text("#job") == "Job 1"
    page.mouse.click(*on_screen(page, "crossplot", *verdicts.loc[0, ["intercept", "gradient"]]))
    page.wait_for_function("() => state.job.number === 0")
    assert page.inner_text("#sliders") == "Thickness (m): 25"

    page.select_option("#x", page.get_attribute("#x option[title='model.thickness_m']", "value"))
    page.select_option("#y", page.get_attribute("#y option[title='gradient_change']", "value"))
    changes = verdicts.assign(change=verdicts.groupby("job")["gradient"].diff()).dropna(subset="change")
    assert_shows(page, changes, ("model.thickness_m", "change"))


@pytest.mark.slow
def test_without_a_and_b_the_user_picks_two_outputs(single, explore):
    path = single / "tables" / "samples.parquet"
    samples = pd.read_parquet(path).rename(columns={"intercept": "near", "gradient": "far"})
    samples.loc[:4, "far"] = np.nan
    samples.to_parquet(path)
    page = explore(single)
    assert_shows(page, samples[5:], ("near", "far"))
    assert "lack of a value on these axes: 5 points" in page.inner_text("#sampling")
    page.select_option("#y", page.get_attribute("#y option[title='gradient_change']", "value"))
    assert_shows(page, samples[samples["fluid"] == GAS], ("near", "gradient_change"))


@pytest.mark.slow
def test_a_format_1_sweep_is_explored_by_its_keys(tmp_path, explore):
    shutil.unpack_archive(Path(__file__).parents[1] / "promises" / "format_1_sweep.zip", tmp_path)
    page = explore(tmp_path)
    assert not page.is_visible("figure[title='model.net_to_gross']")
    assert "AVO classes" in page.inner_text("#key")
    page.fill("#sliders input", "1")
    assert page.inner_text("#sliders").lower() == "model: laminated"
    assert page.is_visible("figure[title='model.net_to_gross']")
    assert_shows(page, pd.read_parquet(tmp_path / "1" / "tables" / "samples.parquet"))


def test_paired_keys_share_a_slider_and_repeated_jobs_stay_apart(sweep):
    def pair(manifest):
        manifest |= {"swept_keys": ["model.thickness_m", "name", "list"], "paired_keys": [["name", "list"]]}
        for job, name, items in zip(manifest["jobs"], [GAS, "b", GAS], [[1, 2], None, [1, 2]], strict=True):
            job["values"] = {"model.thickness_m": 2.5, "name": name, "list": items}

    edit_manifest(sweep, pair)
    content = content_of(sweep)
    stops = [slider["stops"] for slider in content["sliders"]]
    assert stops == [[["2.5"]], [[GAS, "[1, 2]"], ["b", "null"]], [["1"], ["2"]]]
    assert [job["place"] for job in content["jobs"]] == [[0, 0, 0], [0, 1, 0], [0, 0, 1]]


def test_a_large_run_is_sampled_by_whole_cases_from_end_to_end(single):
    cases = np.repeat(np.arange(70_000), 2)
    columns = {"sample": cases, "fluid": np.tile(["brine", GAS], 70_000), "x": cases * 1.0}
    pd.DataFrame(columns | {"intercept": np.arange(140_000.0)}).to_parquet(
        single / "tables" / "samples.parquet"
    )
    edit_manifest(single, lambda m: m["facts"]["sensitivity"].update(cases=70_000, factors=[{"key": "x"}]))
    (cloud,) = content_of(single)["clouds"]
    packed = cloud["factors"]["1"], *(own["0"] for own in cloud["outputs"])
    x, brine, gas = (np.frombuffer(base64.b64decode(text), "<f4") for text in packed)
    assert (cloud["count"], cloud["total"], len(set(x))) == (_samples._MOST_POINTS / 2, 70_000, 10_000)
    np.testing.assert_array_equal([brine, gas], [2 * x, 2 * x + 1])
    assert np.histogram(x, 7, (0, 70_000))[0] == pytest.approx(10_000 / 7, rel=0.1)
    assert np.bincount(x.astype(int) % 7) == pytest.approx(10_000 / 7, rel=0.1)


def test_a_sweep_shares_its_room_and_its_jobs_get_no_file(sweep, monkeypatch):
    # A case has 3 factors, and 4 outputs for each of 2 fluids.
    monkeypatch.setattr(_content, "_MOST_VALUES", 2 * 50 * 11)
    assert [(cloud["count"], cloud["total"]) for cloud in content_of(sweep)["clouds"]] == [(50, 160)] * 2
    assert write_explorer(Run(sweep / "0")) is None
    shutil.rmtree(sweep / "1")
    assert "is missing" in content_of(sweep)["jobs"][1]["notes"][0]


def test_values_are_in_the_units_of_their_labels(sweep):
    config = sweep / "0" / "config.yaml"
    config.write_text(config.read_text(encoding="utf-8").replace("units: metric", "units: field"), "utf-8")
    content = content_of(sweep)
    (slider,) = content["sliders"]
    assert (slider["keys"][0]["label"], slider["stops"][2]) == ("Thickness (ft)", ["82.021"])
    labels = [variable["label"] for variable in content["variables"]]
    for label, median in (("Seal Vp (ft/s)", 2650 / 0.3048), ("Porosity (%)", 20)):
        packed = content["clouds"][0]["factors"][str(labels.index(label))]
        assert np.median(np.frombuffer(base64.b64decode(packed), "<f4")) == pytest.approx(median, rel=0.05)


def test_engines_are_mentioned_only_where_they_differ(single):
    def agree(manifest):
        del manifest["facts"]["overruled"]

    edit_manifest(single, agree)
    assert content_of(single)["jobs"][0]["notes"] == []


def test_no_file_of_the_user_is_overwritten(single, sweep, tmp_path):
    (single / "explorer.html").write_text("mine")
    (single / "explorer-2.html").symlink_to(tmp_path / "elsewhere")
    other = shutil.copy(sweep / write_explorer(Run(sweep)), single / "explorer-3.html").read_bytes()
    assert [write_explorer(Run(single)) for _ in range(2)] == ["explorer-4.html"] * 2
    assert (single / "explorer.html").read_text() == "mine"
    assert (single / "explorer-3.html").read_bytes() == other
    assert not (tmp_path / "elsewhere").exists()


def test_a_run_with_no_samples_has_nothing_to_explore(single):
    (single / "tables" / "samples.parquet").unlink()
    assert write_explorer(Run(single)) is None
    assert not list(single.glob("explorer*"))
