"""The opening, the methods, the rocks and the figures of one run's report."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import reports
from reports._methods._references import references
from tests.reports.reading import page_of, part, plain, table

REPORT = "report.enabled=true", "report.dpi=50"


def test_it_opens_with_three_sentences_and_a_figure_and_then_the_doubts(study):
    small = "discrimination.enabled=true", "discrimination.samples=128", "model.thickness_m=6"
    results = study(*REPORT, *small, "model.cement=0.03")
    answer, page = part(results.folder, "answer"), page_of(results.folder)
    assert len(re.findall(r"\.(?: |$)", answer)) == 3
    aucs = results["discrimination"].groupby("fluid")["auc"].max()
    assert aucs["oil"] < 0.9 < aucs["gas"]
    assert re.match(r"At a signal-to-noise ratio of 5, gas can be told from brine .* but oil cannot", answer)
    assert f"(AUC {aucs['oil']:.2f})" in answer
    idle, *others = results.manifest["warnings"]
    assert "model.cement has no effect" in idle
    landmarks = [
        answer[:30],
        others[-1][:30],
        'id="figure-1"',
        "What could make it wrong",
        "The evidence",
        idle[:20],
    ]
    landmarks += ['id="methods"', "Repeat this run</h2>"]
    assert [page.index(text) for text in landmarks] == sorted(page.index(text) for text in landmarks)
    assert 'href="./figures/clouds.svg"' in page.partition("What could make it wrong")[0]


@pytest.mark.parametrize(
    ("overrides", "built_in"),
    [
        ([], "The sand's frame and the seal are built in: calibrated"),
        (["model.seal.vp_m_s=2654", "model.thickness_m=9"], "The sand's frame and the seal are built in"),
        (["model.seal.vp_m_s=2700"], "The sand's frame is built in"),
        (["model.seal.vp_m_s=2700", "model.frame=stiff_sand"], None),
        (["model=well"], "The well is built in: made up"),
    ],
)
def test_a_built_in_rock_is_named(study, overrides, built_in):
    said = [
        found["sentence"]
        for found in study(*overrides).manifest["findings"]
        if "built in" in found["sentence"]
    ]
    assert [sentence[: len(built_in)] for sentence in said] == [built_in] * bool(built_in)


def test_the_methods_are_those_of_the_run(study):
    soft = part(study(*REPORT).folder, "methods")
    given = "model.frame=given", "model.k_dry_gpa=5", "model.g_dry_gpa=4"
    other = study(
        *REPORT, *given, "phases=fixed", "wavelet=ormsby", "engine=fullwave", "fluids.gas.mixing=brie"
    )
    text = part(other.folder, "methods")
    for words in ("Dvorkin, J. and Nur", "Batzle, M.", "Ricker of 30 Hz", "made by convolution"):
        assert (words in soft, words in text) == (True, False)
    for words in ("Brie, A.", "Ormsby", "bulk modulus of 5.0 GPa"):
        assert (words in soft, words in text) == (False, True)
    header, *rows = table(other.folder, "The reservoir rock")
    dry = dict(zip(header, next(row for row in rows if row[0] == "dry frame"), strict=True))
    assert (dry["Bulk modulus (GPa)"], dry["Shear modulus (GPa)"], dry["Porosity (%)"]) == ("5", "4", "18.2")


def test_each_citation_has_its_reference_and_each_reference_is_cited():
    source = " ".join(
        path.read_text(encoding="utf-8") for path in Path(reports.__file__).parent.glob("_methods/*.py")
    )
    text = re.sub(r"\((\d{4})\)", r"\1", re.sub(r'"\s+f?"', "", source))
    citations = re.findall(r"[A-Z]\w+(?: and \w+)? (?:19|20)\d\d\b", text)
    assert set(citations) == set(references())


@pytest.mark.parametrize(
    ("model", "tolerance"),
    [
        (["model=laminated"], 1e-9),
        (["model=layers"], 1e-9),
        (["model=isolated", "model.well.porosity_scale=0.9"], 1e-9),
        (["model=well", "model.porosity_scale=0.9", "model.clay_change=0.1"], 0.03),
        (["model=bsr", "model.traces=3", "fluids=free_gas", "model.porosity_scatter=0"], 0.03),
    ],
)
def test_the_typical_rock_is_the_one_that_was_modelled(study, model, tolerance):
    results = study(*model)
    columns = ["vp_m_s", "vs_m_s", "rho_g_cc"]
    saturated = results["rocks"].query("rock == 'saturated'").set_index("fluid")
    modelled = results["elastic"].query("in_target").groupby("fluid", sort=False)[columns].first()
    np.testing.assert_allclose(saturated[columns], modelled, rtol=tolerance)
    template = results["rock_template"]
    ends = (
        template[np.isclose(template["porosity"], saturated["porosity"].iloc[0])]
        .groupby("fluid", sort=False)
        .last()
    )
    np.testing.assert_allclose(ends["zp_m_s_g_cc"], saturated["vp_m_s"] * saturated["rho_g_cc"])
    np.testing.assert_allclose(ends["vp_vs"], saturated["vp_m_s"] / saturated["vs_m_s"])


def test_the_template_at_another_porosity_is_a_run_at_that_porosity(study):
    template = study()["rock_template"].query("fluid == 'gas' and abs(porosity - 0.25) < 1e-9").iloc[-1]
    sand = study("model.porosity=0.25")["elastic"].query("fluid == 'gas' and in_target").iloc[0]
    assert template["zp_m_s_g_cc"] == pytest.approx(sand["vp_m_s"] * sand["rho_g_cc"])


def test_field_units_change_the_report_and_no_table(study):
    metric, field = (
        study(*REPORT, "model.thickness_m=30.48", f"report.units={u}") for u in ("metric", "field")
    )
    assert all(metric[name].equals(field[name]) for name in metric)
    # Warnings and notes stay metric.
    text = plain(page_of(field.folder).partition('<h2 id="warnings">')[0]) + part(field.folder, "methods")
    assert "The target is 100 ft thick" in text
    assert "158 °F and 2901 psi" in text
    assert not re.findall(r"\d m\b|\(m\)|m/s|MPa|°C", text)
    row = next(row for row in table(field.folder, "Metrics") if row[1] == "thickness_m")
    assert (row[0], row[2]) == ("Thickness (ft)", "100")
    assert reports.plot_gathers(field).axes[0].get_xlabel() == "Vp (ft/s)"


def test_a_notebook_gets_the_figures_and_nothing_is_written(study):
    results = study("sensitivity=sobol", "sensitivity.samples=8", "discrimination.enabled=false")
    before = sorted(results.folder.rglob("*"))
    gathers = reports.plot_gathers(results)
    assert [panel.get_title() for panel in gathers.axes] == ["", "", "", "brine", "oil", "gas"]
    assert len({panel.get_ylim() for panel in gathers.axes}) == 1
    assert gathers._repr_png_().startswith(b"\x89PNG")
    seal = results["elastic"].iloc[0]
    trend = next(
        line for line in reports.plot_crossplot(results.folder).axes[0].lines if "trend" in line.get_label()
    )
    assert trend.get_slope() == pytest.approx(1 - 8 * (seal["vs_m_s"] / seal["vp_m_s"]) ** 2)
    assert "Porosity" in [
        tick.get_text() for tick in reports.plot_sensitivity(results).axes[0].get_yticklabels()
    ]
    with pytest.raises(KeyError, match="has no figure tuning; it has gathers, rock_template"):
        reports.plot_tuning(results)
    assert sorted(results.folder.rglob("*")) == before


def test_only_a_fault_that_reaches_the_model_stands_beside_the_answer(study, tmp_path):
    depth, rng = np.arange(1500, 2200, 0.5), np.random.default_rng(0)
    vp, rho = (mean * rng.normal(1, 0.01, len(depth)) for mean in (2800, 2.25))
    vs = vp * rng.normal(0.5, 0.01, len(depth))
    vs[(depth > 1550) & (depth < 1570)], rho[(depth > 2040) & (depth < 2060)] = 1400, np.nan
    vp[1010] = np.nan
    pd.DataFrame({"depth_m": depth, "vp_m_s": vp, "vs_m_s": vs, "rho_g_cc": rho}).to_csv(
        tmp_path / "w.csv", index=False
    )
    results = study(
        *REPORT, "model=well", f"model.path={tmp_path / 'w.csv'}", "model.top_m=2000", "model.base_m=2020"
    )
    opening, _, rest = page_of(results.folder).partition("<nav>")
    assert "Density is predicted" in opening
    assert all(text in rest and text not in opening for text in ("Vs is stuck", "bridged 1 gap"))
