"""Strict validation lets nothing of a hidden log through."""

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

METHODS = ["impedance", "linear", "pnn"]
# With no freedom in the tie, a changed log leaves the scored samples where they were.
FIXED_TIE = {"max_shift_ms": 0, "chance_trials": 0}


def curves(results, check):
    return results["predicted_logs"].query("check == @check").reset_index(drop=True)


def test_changing_a_well_changes_its_usual_prediction_but_not_its_strict_one(study, field):
    before = study(field.study_file(field.wells(), tie=FIXED_TIE))
    swell = 1 + 0.1 * np.sin(np.arange(field.rho.shape[1]) / 40)
    changed = field.well("B", 11, rhob=field.rho[11] * swell, phit=field.porosity[11, ::-1])
    after = study(field.study_file([field.well("A", 3), changed, field.well("C", 20)], tie=FIXED_TIE))

    def change(check, well):
        first, second = (curves(run, check).set_index("well").loc[well, METHODS] for run in (before, after))
        return (first - second).abs().max()

    assert change("validation", "B").max() == 0
    assert change("usual", "B").min() > 0.005
    assert change("validation", "A").min() > 0.005


def test_with_one_well_a_changed_block_does_not_reach_its_own_prediction(study, field, findings):
    before = study(field.study_file(field.wells("B"), tie=FIXED_TIE))
    block = np.zeros(field.rho.shape[1], bool)
    block[260:340] = True
    changed = field.well("B", 11, rhob=field.rho[11] - 0.2 * block, phit=field.porosity[11] + 0.1 * block)
    after = study(field.study_file([changed], tie=FIXED_TIE))
    first, second = curves(before, "validation"), curves(after, "validation")
    moved, touched = (first[METHODS] - second[METHODS]).abs(), first["time_s"].between(1.26, 1.34)
    assert (second["true"] - first["true"])[touched].mean() > 0.08
    assert moved[touched].max().max() == 0
    assert moved[~touched].max().min() > 0.001
    assert before["folds"]["fold"].nunique() == 5
    assert "hidden blocks of B" in findings(before)


def test_an_unrelated_log_validates_near_zero_though_it_can_be_fitted(study, field, metrics):
    found = []
    for _ in range(4):
        noise = gaussian_filter1d(field.rng.normal(0.2, 0.15, (3, field.rho.shape[1])), 4).clip(0, 0.6)
        wells = [field.well(f"W{t}", t, phit=log) for t, log in zip((3, 11, 20), noise, strict=True)]
        results = study(field.study_file(wells, tolerance_pct=0))
        found.append(metrics(results))
        assert any("No method reaches" in warning for warning in results.manifest["warnings"])
    mean = sum(found) / len(found)
    assert [mean[f"{method}_validation_correlation"] for method in METHODS] == pytest.approx([0] * 3, abs=0.1)
    assert mean["pnn_training_correlation"] > 0.15


def test_the_scores_are_those_of_the_curves(study, field, metrics):
    results = study(field.study_file(field.wells()))
    for check in ("validation", "usual", "training"):
        rows = curves(results, check)
        for method in METHODS:
            found = [metrics(results)[f"{method}_{check}_{score}"] for score in ("correlation", "error")]
            error = np.sqrt(np.mean((rows[method] - rows["true"]) ** 2))
            assert found == pytest.approx([rows[method].corr(rows["true"]), error])


def test_a_log_that_only_falls_with_depth_is_not_credited_to_the_seismic(study, field, metrics, findings):
    falling = np.linspace(0.35, 0.05, field.rho.shape[1])
    wells = [field.well(f"W{trace}", trace, phit=falling) for trace in (3, 20)]
    results = study(field.study_file(wells))
    assert metrics(results)["trend_validation_correlation"] > 0.999
    assert "the seismic has added nothing" in findings(results)
