import html

import numpy as np
import pytest

from runners import InputError
from tests.bed_overrides import GAS_SAND, SHALE, one_bed

TERMS = ["intercept", "gradient"]
THIN_LAMINAE = "model=laminated", "model.thickness_tuning=0.35"


def engine_warnings(results):
    return [text for text in results.manifest["warnings"] if "depends on the engine" in text]


@pytest.mark.parametrize("engine", ["convolution", "fullwave"])
def test_either_engine_reports_the_reference_values_of_both(study, engine):
    results = study(*one_bed(SHALE, GAS_SAND, SHALE, 12), f"engine={engine}")
    table = results["engine_comparison"].set_index("engine")[TERMS]
    np.testing.assert_allclose(table, [[-0.04238, -0.30221], [-0.04324, -0.23325]], atol=1e-5)
    np.testing.assert_allclose(results["avo"][TERMS].iloc[0], table.loc[engine])
    assert not engine_warnings(results)


def test_the_report_says_how_far_convolution_is(study):
    results = study(*one_bed(SHALE, GAS_SAND, SHALE, 12), "report.enabled=true", "report.dpi=50")
    text = html.unescape((results.folder / "report.html").read_text(encoding="utf-8"))
    assert "0.069 in B (30% too strong with brine), which changes no class" in text


def test_a_thick_bed_is_the_same_by_both(study):
    results = study("model.thickness_m=300", "noise.snr=2")
    convolved, full = (rows[TERMS] for _, rows in results["engine_comparison"].groupby("engine"))
    np.testing.assert_allclose(convolved, full, atol=1e-5)
    assert not engine_warnings(results)


def test_a_changed_class_and_a_changed_conclusion_get_a_warning(study):
    (warning,) = engine_warnings(study(*THIN_LAMINAE))
    assert "with gas, convolution gives no class and the full wave class II" in warning
    assert "gas raises B by convolution, and lowers it by the full wave" in warning
    assert "The verdicts are the full wave's" in warning


def test_only_convolution_leaves_a_gradient_in_a_vanishing_bed(study):
    one, five = (
        study(f"model={model}", "model.thickness_m=0.0001")["engine_comparison"]
        .query("fluid == 'gas'")["gradient"]
        .to_numpy()
        for model in ("isolated", "laminated")
    )
    assert one[0] > 0.01
    assert five == pytest.approx([5 * one[0], 0], abs=1e-4)


@pytest.mark.slow
def test_thin_beds_runs_with_sobol_by_the_full_wave(study):
    results = study(
        "experiment=thin_beds",
        "engine=fullwave",
        "sensitivity=sobol",
        "sensitivity.samples=32",
        "discrimination.enabled=false",
    )
    assert results["samples"]["failure"].isna().all()
    rows = results["sensitivity"].query("fluid == 'gas' and output == 'gradient' and index == 'ST'")
    by_thickness = rows.query("factor == 'model.thickness_m'").set_index(["model", "model.thickness_tuning"])[
        "value"
    ]
    assert len(by_thickness) == 4
    assert by_thickness["isolated", 0.35] > 0.5 > 0.05 > by_thickness["isolated", 4]


def test_the_engines_own_keys_are_factors(study):
    factors = "[{key: engine.target_q, low: 5, high: 50}, {key: model.depth_m, low: 1000, high: 3000}]"
    table = study(
        "engine=fullwave",
        "engine.target_q=20",
        "sensitivity=morris",
        "discrimination.enabled=false",
        "sensitivity.samples=4",
        f"sensitivity.factors={factors}",
    )["sensitivity"]
    effects = table.query("fluid == 'gas' and output == 'intercept' and index == 'mu_star'").set_index(
        "factor"
    )["value"]
    assert effects["engine.target_q"] > 1e-3
    assert effects["model.depth_m"] < 1e-9


def test_a_line_taken_in_parts_is_the_same_as_one_taken_whole(study, monkeypatch):
    line = "model=wedge", "model.traces=9", "engine=fullwave", "noise.snr=3", "avo.pick=event"
    whole = study(*line)
    monkeypatch.setattr("runners._studies.avo.displays._TRACES_AT_ONCE", 40)
    parted = study(*line)
    np.testing.assert_allclose(
        parted["amplitudes"]["amplitude"], whole["amplitudes"]["amplitude"], atol=1e-12
    )
    sections = (np.load(results.folder / "arrays" / "section.npz")["samples"] for results in (whole, parted))
    np.testing.assert_allclose(*sections, atol=1e-7)


def test_too_many_amplitudes_are_refused(study):
    with pytest.raises(InputError, match="20000 columns of model=wedge, 400 angles"):
        study("model=wedge", "model.traces=20000", f"acquisition.angles_deg={[a / 10 for a in range(400)]}")


@pytest.mark.realdata
def test_the_qsi_well_by_the_full_wave(study, real_data):
    results = study(
        "model=well",
        f"model.path={real_data / 'qsi' / 'qsiwell2.csv'}",
        "model.top_m=2154",
        "model.base_m=2185",
        "model.in_situ=oil",
        "engine=fullwave",
    )
    a = results["avo"].set_index("fluid")["intercept"]
    assert a["brine"] > a["oil"] > a["gas"]
    convolved, full = (rows["intercept"] for _, rows in results["engine_comparison"].groupby("engine"))
    np.testing.assert_allclose(convolved, full, atol=0.015)
