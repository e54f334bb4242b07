"""What a run states is what the full wave would state, whichever engine made its tables."""

import html
import re

import numpy as np
import pandas as pd
import pytest

from reports._page import Page
from reports._pages import _sweep_fluids, avo, discrimination
from reports._pages._verdicts import response
from reports._run import Run
from runners._folder.summary import summary_text
from tests.bed_overrides import GAS_SAND, SHALE, one_bed

TERMS = ["intercept", "gradient"]
LAMINAE = "model=laminated", "model.thickness_m=5", "wavelet.frequency_hz=20"
FEW_ANGLES = "acquisition.angles_deg=[0,10,20,30]"
CLOUDS = "discrimination.enabled=true", "discrimination.samples=256"
REPORT = "report.enabled=true", "report.dpi=50"


def by_fluid(results, table="verdicts"):
    return results[table].set_index("fluid")


def auc(results, fluid, attribute):
    return results["discrimination"].set_index(["fluid", "attribute"])["auc"][fluid, attribute]


def warnings(results, pattern):
    return [text for text in results.manifest["warnings"] if re.search(pattern, text)]


def terminal(results):
    return summary_text(results.folder, results.manifest)


def report(results):
    return html.unescape((results.folder / "report.html").read_text(encoding="utf-8"))


def findings(results):
    """The report's sentences on A, B and the fluids, without the time that its figures take."""
    run = Run(results.folder)
    page = Page(run, lambda stem, figure: None)
    avo._findings(page, run, by_fluid(results, "avo"))
    sentences = [sentence for ranked in page.findings.values() for sentence in ranked]
    for fluid in run.fluids[1:] if run.has("discrimination") else ():
        sentences.append(discrimination._verdict(run, fluid) + discrimination._thickness_verdict(run, fluid))
    return sentences


def test_a_thin_laminated_bed_is_judged_by_the_full_wave_and_its_tables_are_not(study):
    results = study(*LAMINAE, *CLOUDS, *REPORT, "fluids.oil=null")
    stated = by_fluid(results)
    assert list(results["verdicts"]) == ["fluid", "engine", *TERMS, "avo_class", "other_class"]
    assert set(stated["engine"]) == {"fullwave"}
    assert stated.at["gas", "gradient"] == pytest.approx(-0.012, abs=1e-3)
    assert by_fluid(results, "avo").at["gas", "gradient"] == pytest.approx(0.235, abs=1e-3)
    assert auc(results, "gas", "gradient") < 0.65
    for text in (terminal(results), report(results).replace("−", "-")):
        assert text.index("-0.01") < text.index("are the full wave's")
    assert "gas cannot reliably be told from brine" in report(results)


def test_a_thick_bed_is_left_to_convolution(study):
    results = study("model.thickness_m=300")
    assert set(results["verdicts"]["engine"]) == {"convolution"}
    np.testing.assert_allclose(results["verdicts"][TERMS], results["avo"][TERMS])
    assert "full wave" not in terminal(results)


def test_no_gas_is_seen_in_a_centimetre(study):
    results = study("model=laminated", "model.thickness_m=0.01", FEW_ANGLES, *CLOUDS, "fluids.oil=null")
    assert auc(results, "gas", "both") == pytest.approx(0.5, abs=0.1)


@pytest.mark.parametrize("seed", range(10))
def test_the_full_wave_contradicts_no_verdict_on_a_random_bed(study, seed):
    rng = np.random.default_rng([13, seed])
    # One thickness from each tenth of the range, in its logarithm.
    thickness = 0.01 * 6000 ** ((seed + rng.uniform()) / 10)
    bed = (
        f"model={rng.choice(['isolated', 'laminated'])}",
        f"model.thickness_m={thickness:.4f}",
        f"model.porosity={rng.uniform(0.12, 0.32):.3f}",
        f"model.clay={rng.uniform(0, 0.3):.3f}",
        f"model.seal.vp_m_s={rng.uniform(2200, 2800):.0f}",
        f"wavelet.frequency_hz={rng.uniform(15, 50):.0f}",
        f"avo.pick={rng.choice(['horizon', 'event'])}",
        FEW_ANGLES,
        *(("discrimination.enabled=true", "discrimination.samples=64") if seed % 3 == 0 else ()),
    )
    stated, full = study(*bed), study(*bed, "engine=fullwave")
    np.testing.assert_allclose(stated["verdicts"][TERMS], full["avo"][TERMS], rtol=0.05, atol=1e-3)

    def verdicts(results):
        text = " ".join(findings(results))
        classes = re.findall(r"\((class \w+|no class|too weak)", text)
        return classes, re.findall(r"\w+ responds more|At a signal-to-noise.*", text)

    assert verdicts(stated) == verdicts(full)
    assert len(verdicts(stated)[0]) == 3
    assert list(stated["verdicts"]["avo_class"]) == list(full["avo"]["avo_class"])
    assert float(terminal(stated).splitlines()[3].split()[2]) == pytest.approx(
        full["avo"]["gradient"].iloc[2], rel=0.05, abs=1e-3
    )


def test_a_factor_that_the_full_wave_would_put_first_is_named(study):
    def run(thinnest, thickest):
        factors = (
            f"[{{key: model.thickness_m, low: {thinnest}, high: {thickest}}}, "
            "{key: model.porosity, low: 0.17, high: 0.195}]"
        )
        sampling = "sensitivity=sobol", "sensitivity.samples=64", f"sensitivity.factors={factors}"
        outputs = "sensitivity.outputs=[gradient]", "discrimination.enabled=false"
        return warnings(study("model=laminated", FEW_ANGLES, *sampling, *outputs), "another factor first")

    (warning,) = run(0.1, 2)
    assert "model.thickness_m and not model.porosity for gradient with gas" in warning
    assert not run(900, 1000)


def test_the_engine_error_is_given_for_the_fluid_that_has_the_worst(study):
    results = study(*REPORT)
    b = results["engine_comparison"].pivot(index="fluid", columns="engine", values="gradient")
    errors = 100 * (b["convolution"] / b["fullwave"] - 1).abs()
    assert re.search(rf"in B \({errors.max():.2g}% too \w+ with {errors.idxmax()}", report(results))


def test_the_noise_does_not_depend_on_the_fluids_that_are_listed(study):
    bed = "model.porosity=0.3", "model.thickness_m=8", FEW_ANGLES, "noise.snr=5", *CLOUDS
    with_gas, without = study(*bed), study(*bed, "fluids.gas=null")
    for part in ("avo", "discrimination"):
        one, other = (results.manifest["facts"][part]["noise_rms"] for results in (with_gas, without))
        assert one == other
    gas = with_gas["reflectivity"].query("fluid == 'gas'").filter(like="magnitude").to_numpy()
    assert one == pytest.approx(np.sqrt(np.mean(gas**2)) / 5)
    assert auc(without, "oil", "both") == pytest.approx(auc(with_gas, "oil", "both"))
    assert f"(noise of {one:.2g} RMS)" in findings(without)[-1]


@pytest.mark.parametrize(("highest", "has_verdict"), [(0.41, True), (0.6, False)])
def test_failed_rocks_are_reported_and_too_many_leave_no_verdict(study, highest, has_verdict):
    factors = f"[{{key: model.porosity, low: 0.1, high: {highest}}}]"
    frame = "model.frame=soft_sand", "model.critical_porosity=0.4"
    results = study(*frame, FEW_ANGLES, *CLOUDS, "fluids.oil=null", f"sensitivity.factors={factors}")
    failures = results["discrimination_failures"].query("fluid == 'gas'")
    assert failures["share"].sum() == pytest.approx((highest - 0.4) / (highest - 0.1), abs=0.01)
    (warning,) = warnings(results, "drawn with gas failed")
    assert failures["reason"].iloc[0] in warning
    assert ("no verdict" not in warning) == has_verdict == ("discrimination" in results)


def test_a_class_is_stated_with_its_margin(study):
    bed = one_bed(SHALE, GAS_SAND, SHALE, 300)
    clear, marginal = study(*bed), study(*bed, "avo.near_zero=0.0315")
    assert "(class III)" in findings(clear)[0]
    assert pd.isna(clear["verdicts"]["other_class"].iloc[0])
    assert "(class III or II)" in findings(marginal)[0]
    assert "III or II" in terminal(marginal)
    assert list(marginal["avo"]["avo_class"]) == ["III"]


def test_a_tuned_class_iip_top_is_not_left_as_class_i(study):
    results = study(*one_bed(SHALE, (2660, 1640, 2.02), SHALE, 17))
    assert results.manifest["facts"]["classes"]["brine"]["top"] == "IIp"
    assert "(class I or IIp)" in findings(results)[0]
    assert "the top interface alone would give class IIp" in " ".join(findings(results))


def test_the_chance_of_a_class_is_a_sensitivity_output(study):
    factors = "[{key: model.porosity, low: 0.1, high: 0.3}, {key: model.depth_m, low: 1000, high: 3000}]"
    results = study(
        "fluids=brine",
        "model.thickness_m=300",
        FEW_ANGLES,
        "sensitivity=sobol",
        "sensitivity.samples=64",
        "sensitivity.outputs=[class_i_probability]",
        f"sensitivity.factors={factors}",
    )
    total = results["sensitivity"].query("index == 'ST'").set_index("factor")["value"]
    assert total["model.porosity"] > 0.7
    assert total["model.depth_m"] < 1e-6


def sweep_winners(results):
    return _sweep_fluids._measures(Run(results.folder)).set_index(["fluid", "job"])["responds more"]


def test_a_sweep_reads_the_verdict_of_its_job(study):
    line = "model=bsr", FEW_ANGLES
    sentences = " ".join(findings(study(*line)))
    assert list(sweep_winners(study("-m", *line, "seed=0"))) == re.findall(r"(\w+) responds more", sentences)


def test_thin_beds_uses_the_full_wave(study):
    results = study("experiment=thin_beds")
    assert set(results["verdicts"]["engine"]) == {"fullwave"}
    np.testing.assert_allclose(results["verdicts"][TERMS], results["avo"][TERMS])
    by_convolution = study("experiment=thin_beds", "engine=convolution")
    assert list(sweep_winners(results)) == list(sweep_winners(by_convolution))


def test_ratios_that_tie_or_have_no_baseline_favour_neither():
    def winner(before, after):
        return response(pd.Series(before, TERMS), pd.Series(after, TERMS))["responds more"]

    assert winner([0.1, -0.1], [0.05, -0.2]) == "B"
    assert winner([0.1, -0.1], [0.2, -0.2]) == "neither"
    assert winner([1e-4, -0.1], [0.2, -0.2]) is None


def test_a_tuning_study_by_convolution_states_the_full_waves_limits(study):
    wedge = "study=tuning", "study.steps=21", "fluids.oil=null", FEW_ANGLES
    stated, full = study(*wedge), study(*wedge, "engine=fullwave")
    pd.testing.assert_frame_equal(stated["class_ranges"], full["class_ranges"])
    both = stated["fullwave_metrics"].merge(full["metrics"], on=["fluid", "metric"])
    assert "detuning_error_pct" in set(both["metric"])
    np.testing.assert_allclose(both["value_x"], both["value_y"])
    assert terminal(stated).splitlines()[:3] == terminal(full).splitlines()[:3]


@pytest.mark.realdata
def test_the_volve_verdict_does_not_follow_the_blocking(study, real_data):
    well = "model=well", f"model.path={real_data / 'volve/15_9-19.csv'}", "model.in_situ=oil"
    runs = [study(*well, "model.top_m=3821", "model.base_m=3919", f"model.block_m={m}") for m in (0, 1)]
    convolved, stated = (
        [by_fluid(results, table).at["gas", "gradient"] for results in runs] for table in ("avo", "verdicts")
    )
    assert np.ptp(convolved) > 0.04
    assert np.ptp(stated) < 0.005


@pytest.mark.realdata
def test_the_detection_of_qsi_oil_does_not_depend_on_gas_being_listed(study, real_data):
    well = "model=well", f"model.path={real_data / 'qsi/qsiwell2.csv'}", "model.in_situ=oil"
    zone = "model.top_m=2154", "model.base_m=2185", "model.margin_m=40", "model.block_m=2", FEW_ANGLES
    with_gas, without = (
        study(*well, *zone, *CLOUDS, *fluids)["discrimination_thickness"].query("fluid == 'oil'")["auc"]
        for fluids in ([], ["fluids.gas=null"])
    )
    assert with_gas.max() > 0.65
    np.testing.assert_allclose(without, with_gas)
