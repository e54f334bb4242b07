"""The study on the carbonate model, where the truth is known."""

from pathlib import Path

import numpy as np
import pytest

from runners import InputError
from tests.configs import load_setup

SMALL = ("experiment=porosity", *(Path(__file__).parents[2] / "small/porosity.txt").read_text().split())
NAMES = {"impedance": "the impedance line", "linear": "the regression", "pnn": "the PNN"}


def test_the_experiment_meets_its_targets_and_names_the_winner(study, metrics, findings):
    results = study("experiment=porosity", "study.tie.chance_trials=0")
    found = metrics(results)
    strict = {method: found[f"{method}_validation_correlation"] for method in NAMES}
    better = max(("linear", "pnn"), key=strict.get)
    assert strict[better] >= 0.9
    assert found[f"{better}_volume_correlation"] >= 0.85
    assert f"{NAMES[max(strict, key=strict.get)]} predicts porosity best" in findings(results)
    porosity, setup = load_setup("experiment=porosity")
    assert set(found.index) == set(porosity.metric_names(setup))


def test_the_winner_follows_the_numbers(study, findings):
    results = study(*SMALL, "study.attributes=[dominant_frequency]")
    assert "the impedance line predicts porosity best" in findings(results)


def test_the_true_volume_agrees_with_the_logs_and_is_scored_away_from_them(study, metrics):
    results = study(*SMALL, "model.log_noise=0", "study.tie.max_shift_ms=0", "study.away_from_wells_m=5000")
    at_wells = results["ties"][["well", "cdp"]].merge(results["maps"]).set_index("well")
    logged = results["predicted_logs"].query("check == 'training'").groupby("well")[["true", "pnn"]].mean()
    assert at_wells[["true", "pnn"]].to_numpy() == pytest.approx(logged.to_numpy(), abs=1e-3)
    assert np.isnan(metrics(results)["pnn_volume_correlation"])


def test_chunks_do_not_change_the_result(study, volume):
    line = *SMALL, "model.inlines=1", "model.crosslines=150"
    whole, parts = study(*line), study(*line, "compute.chunk_size=1")
    assert all(whole[name].equals(parts[name]) for name in ("metrics", "maps", "slices"))
    assert np.array_equal(volume(whole, "gas_porosity_pnn"), volume(parts, "gas_porosity_pnn"))


def test_a_large_survey_has_thinned_maps_and_whole_volumes(study, volume, monkeypatch):
    monkeypatch.setattr("runners._studies.porosity.volumes._MOST_MAPPED", 10)
    results = study(*SMALL)
    maps, whole = results["maps"], volume(results, "gas_porosity_pnn")
    assert (list(maps["inline"].unique()), list(maps["crossline"].unique())) == ([1, 3], [1, 3, 5, 7])
    means = whole.sum(axis=1) / (whole > 0).sum(axis=1)
    assert len(whole) == 21
    assert maps["pnn"].to_numpy() == pytest.approx(means[maps["cdp"] - 1], rel=1e-5)


@pytest.mark.slow
def test_morris_ranks_noise_above_a_key_that_does_nothing(study):
    factors = "[{key: noise.snr, low: 0.3, high: 3}, {key: study.away_from_wells_m, low: 0, high: 200}]"
    results = study(*SMALL, "sensitivity=morris", "sensitivity.samples=2", f"sensitivity.factors={factors}")
    rows = results["sensitivity"].query("output == 'pnn_validation_correlation' and index == 'mu_star'")
    effects = rows.set_index("factor")["value"]
    assert effects["noise.snr"] > effects["study.away_from_wells_m"] == 0


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("study.log=gr", "no well has that log; they have porosity, sw"),
        ("study.operator_lengths=[4]", "must be odd"),
        ("study.attributes=[envelop]", "Did you mean envelope"),
        ("study.amplitude_scale=0", "no seismic"),
        ("study.zone=[top,bottom]", "no horizon bottom"),
    ],
)
def test_bad_keys_are_refused(study, override, message):
    with pytest.raises(InputError, match=message):
        study("study=porosity", override)
