import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import segyio

from runners._settings.errors import InputError
from runners._studies.inversion import study as study_module

SMALL = (Path(__file__).parents[2] / "small" / "gas_carbonate.txt").read_text().split()
GAS = "experiment=gas_carbonate", *SMALL, "study.tie.chance_trials=0", "study.blind_wells=0"
COARSE_GRID = "model.crosslines=15", "model.inlines=9", "study.tie.chance_trials=0", "study.blind_wells=0"


def metrics(results):
    return results["metrics"].set_index("metric")["value"]


def manifest(results):
    return json.loads((results.folder / "manifest.json").read_text(encoding="utf-8"))


def cube(results, name):
    return segyio.tools.cube(results.folder / "volumes" / f"gas_{name}.sgy")


def assert_meets_the_targets(found):
    assert found.zp_error_pct <= 0.6 * found.zp_start_error_pct
    assert found.zs_error_pct <= 0.75 * found.zs_start_error_pct
    assert found.seismic_correlation >= 0.94
    assert 0.85 <= found.interval_coverage <= 0.95
    assert found.target_iou >= 0.7 > found.target_start_iou


def test_the_gas_carbonate_comes_out_class_three_with_low_lambda_rho_and_high_mu_rho(study):
    results = study("experiment=gas_carbonate", *COARSE_GRID)
    found = metrics(results)
    assert_meets_the_targets(found)
    assert manifest(results)["facts"]["inversion"]["gas"]["target_class"] == "III"
    assert 3 < found.target_lambda_rho_gpa_g_cc < 9 < 11 < found.cap_lambda_rho_gpa_g_cc
    assert found.target_mu_rho_gpa_g_cc > 1.5 * found.cap_mu_rho_gpa_g_cc
    assert any("do not resolve density" in warning for warning in manifest(results)["warnings"])
    auc = results["separation"].set_index("property")["auc"]
    assert auc["lambda_rho_gpa_g_cc"] > max(0.95, auc["mu_rho_gpa_g_cc"])

    zp, zs = cube(results, "zp_m_s_g_cc"), cube(results, "zs_m_s_g_cc")
    assert zp.shape[:2] == (9, 15)
    assert cube(results, "lambda_rho_gpa_g_cc") == pytest.approx((zp**2 - 2 * zs**2) / 1e6, abs=1e-3)
    well = results["ties"].iloc[1]
    at_well = results["well_inversion"].query("well == @well.well and source == 'inverted'")
    assert zp[well.inline - 1, well.crossline - 1] == pytest.approx(at_well["zp_m_s_g_cc"], rel=1e-5)
    assert results["maps"]["target_ms"].to_numpy() == pytest.approx(
        2 * cube(results, "target").sum(axis=2).ravel()
    )


def test_the_tight_carbonate_is_tied_through_its_hidden_rotation_and_shift(study):
    results = study(
        "experiment=tight_carbonate", *COARSE_GRID, "study.hidden_shift_ms=12.3", "study.volumes=[]"
    )
    assert_meets_the_targets(metrics(results))
    assert results["ties"]["phase_deg"].to_numpy() == pytest.approx(36, abs=5)
    assert results["ties"]["shift_ms"].to_numpy() == pytest.approx(12.3, abs=2)
    auc = results["separation"].set_index("property")["auc"]
    assert auc["zp_zs_gpa_g_cc"] > auc["vp_vs"]
    assert not list(results.folder.glob("volumes/*"))


@pytest.mark.parametrize("method", ["separate", "model_based", "sparse_spike", "recursive"])
def test_every_method_improves_on_the_start_and_gives_what_it_can(study, method):
    results = study(*GAS, f"study.method={method}")
    found, volumes = metrics(results), {path.stem for path in results.folder.glob("volumes/*")}
    assert found.zp_error_pct < 0.9 * found.zp_start_error_pct
    assert ("gas_ei_m_s_g_cc" in volumes) == ("zs_error_pct" in found) == (method == "separate")
    assert "gas_rho_g_cc" not in volumes
    if method == "model_based":
        change = cube(results, "zp_m_s_g_cc") / cube(results, "start_zp_m_s_g_cc") - 1
        assert np.abs(change).max() == pytest.approx(0.2, abs=1e-5)


def test_the_truth_is_only_scored_and_a_blind_well_is_unseen(study, monkeypatch):
    overrides = *GAS, "model.wells=3", "study.blind_wells=1", "study.volumes=[]"
    honest, load = study(*overrides), study_module.load_stacks

    def altered(change):
        monkeypatch.setattr(
            study_module, "load_stacks", lambda *given: (change(*pair) for pair in load(*given))
        )
        return study(*overrides)

    wrong_truth = altered(
        lambda stacks, truth: (stacks, replace(truth, earth=replace(truth.earth, rho=2 * truth.earth.rho)))
    )
    pd.testing.assert_frame_equal(wrong_truth["maps"], honest["maps"])
    assert metrics(wrong_truth).zp_error_pct > 40

    def spoil_first_well(stacks, truth):
        first, *others = stacks.layout.wells
        wells = [replace(first, rho=first.rho * (1.2 + 0.1 * np.sin(first.md / 5))), *others]
        return replace(stacks, layout=replace(stacks.layout, wells=wells)), truth

    runs = honest, altered(spoil_first_well)
    for source, same in (("blind", True), ("inverted", False)):
        curves = [
            r["well_inversion"].query(f"well == 'W1' and source == '{source}'")["zp_m_s_g_cc"] for r in runs
        ]
        assert np.array_equal(*curves) == same


@pytest.mark.slow
def test_chunks_and_a_cluster_change_nothing(study):
    wide = *GAS, "model.crosslines=45", "study.volumes=[zs_m_s_g_cc]"
    whole, chunked = study(*wide), study(*wide, "compute=dask", "compute.workers=1", "compute.chunk_size=50")
    for table in ("metrics", "maps"):
        pd.testing.assert_frame_equal(chunked[table], whole[table], check_exact=True)
    assert np.array_equal(cube(chunked, "zs_m_s_g_cc"), cube(whole, "zs_m_s_g_cc"))


def test_morris_finds_that_noise_matters_and_an_unused_key_does_not(study):
    factors = "[{key: noise.snr, low: 0.5, high: 5}, {key: study.sparse_spike.sparsity, low: 1, high: 9}]"
    results = study(
        *GAS,
        "study.method=model_based",
        "sensitivity=morris",
        "sensitivity.samples=2",
        f"sensitivity.factors={factors}",
    )
    effects = (
        results["sensitivity"].query("output == 'zp_error_pct' and index == 'mu_star'").set_index("factor")
    )
    assert effects.at["noise.snr", "value"] > 0 == effects.at["study.sparse_spike.sparsity", "value"]


def test_a_tie_that_cannot_reach_the_true_shift_is_called_doubtful(study):
    results = study(
        *GAS, "study.hidden_shift_ms=90", "study.tie.chance_trials=12", "study.method=model_based"
    )
    assert any("the tie may be false" in warning for warning in manifest(results)["warnings"])


@pytest.mark.parametrize(("widest", "warned"), [(20, False), (55, True)])
def test_angles_past_critical_are_warned_of(study, widest, warned):
    results = study(*GAS, f"acquisition.angles_deg=[0,{widest}]", "study.stacks_deg=null", "study.volumes=[]")
    assert any("critical angle near" in warning for warning in manifest(results)["warnings"]) == warned


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ("study.stacks_deg=[[0,30]]", "needs two or more"),
        ("study.stacks_deg=[[0,10],[50,60]]", "holds none of"),
        ("study.window_s=[0,30]", "GB to solve"),
        ("study.window_s=[0.1,0.3]", "no well has enough logs"),
        ("study.interval_ms=16", "would alias"),
        ("study.zone=[top,bass]", "Did you mean base"),
        ("study.volumes=[zp]", "does not make"),
        ("study.method=recursive +study.target.limits.vp_vs=[1,2]", "gives only zp_m_s_g_cc"),
    ],
)
def test_what_cannot_work_is_refused_before_anything_is_written(study, tmp_path, overrides, words):
    with pytest.raises(InputError, match=words):
        study("study=inversion", *overrides.split())
    assert not list(tmp_path.iterdir())
