"""The study on a user's files, and saved transforms."""

import json
from pathlib import Path

import numpy as np
import pytest

from runners import InputError

EXAMPLES = Path(__file__).resolve().parents[3] / "docs" / "examples"
WHOLE = {"window_s": [1.0, 1.6]}
SEISMIC_ONLY = {"attributes": ["integral", "quadrature", "envelope"], **WHOLE}


def correlation(first, second):
    return np.corrcoef(np.ravel(first), np.ravel(second))[0, 1]


def saved(results):
    return str(results.folder / "transforms" / "recorded.json")


def test_the_volumes_hold_the_porosity_between_the_horizons(study, field, volume):
    stack = field.stack.copy()
    stack[7] = 0
    horizons = {"upper": field.horizon(1.101), "lower": field.horizon(1.499)}
    file = field.study_file(field.wells(), field.segy("gap.sgy", stack), horizons, slices_ms=[101], **WHOLE)
    results, live = study(file), np.arange(24) != 7
    for method in ("impedance", "linear", "pnn"):
        found = volume(results, f"recorded_porosity_{method}")
        assert np.flatnonzero(found.any(axis=0)).tolist() == list(range(26, 125))
        assert not found[7].any()
        assert correlation(found[live, 26:125], field.true_porosity[live, 26:125]) > 0.85
        assert results["slices"][method][live].to_numpy() == pytest.approx(found[live, 50:52].mean(axis=1))
        assert results["maps"][method][live].to_numpy() == pytest.approx(
            found[live, 26:125].mean(axis=1), 1e-5
        )
    flags = volume(results, "recorded_outside_range")[:, 26:125]
    assert not flags[[3, 11, 20]].any()
    assert results["maps"]["outside_pct"][live].to_numpy() == pytest.approx(100 * flags[live].mean(axis=1))


def test_one_horizon_gives_a_zone_around_it(study, field):
    results = study(field.study_file(field.wells(), None, {"top": field.horizon(1.3)}, zone_margin_ms=103))
    assert results["predicted_logs"]["time_s"].agg(["min", "max"]).tolist() == pytest.approx([1.2, 1.4])


@pytest.mark.slow
def test_an_outside_volume_that_holds_the_answer_is_chosen(study, field, metrics):
    volumes = {"$x_$ <b>": field.segy("own.sgy", np.exp(10 * field.true_porosity))}
    results = study(field.study_file(field.wells(), volumes=volumes), "report.enabled=true", "report.dpi=50")
    assert results["weights"][["attribute", "form"]].iloc[0].tolist() == ["$x_$ <b>", "log"]
    assert metrics(results)["linear_validation_correlation"] > 0.99
    assert "$x_$ <b>" not in (results.folder / "report.html").read_text(encoding="utf-8")


def test_a_well_without_the_log_serves_the_inversion_alone(study, field):
    results = study(field.study_file([*field.wells("AB"), field.well("C", 20, phit=None, rhob=None)]))
    assert set(results["ties"]["well"]) - set(results["predicted_logs"]["well"]) == {"C"}
    assert any(warning.startswith("C has too little") for warning in results.manifest["warnings"])


def test_another_log_is_predicted_in_its_own_unit(study, field, volume):
    results = study(field.study_file(field.wells(), log="rho"))
    assert np.median(volume(results, "recorded_rho_pnn")) == pytest.approx(np.median(field.rho), rel=0.02)


def test_a_saved_transform_repeats_its_run_and_carries_to_a_survey_with_no_wells(
    study, field, other_field, volume, findings
):
    trained = study(field.study_file(field.wells(), **SEISMIC_ONLY))
    again = study(field.study_file([], transform=saved(trained)))
    for name in ("recorded_porosity_linear", "recorded_porosity_pnn"):
        assert np.array_equal(volume(again, name), volume(trained, name))

    loud = other_field.study_file(
        [], other_field.segy("loud.sgy", 50 * other_field.stack), transform=saved(trained)
    )
    (warning,) = (w for w in study(loud).manifest["warnings"] if "amplitude_scale" in w)
    scale = float(warning.split("=")[-1].rstrip("."))
    assert scale == pytest.approx(1 / 50, rel=0.2)
    carried = study(loud, f"study.amplitude_scale={scale}")
    assert correlation(volume(carried, "recorded_porosity_pnn"), other_field.true_porosity) > 0.7
    assert "The saved transform reads" in findings(carried)


def test_a_transform_on_impedance_takes_it_from_wells_or_from_a_volume(
    study, field, other_field, volume, metrics
):
    trained = study(field.study_file(field.wells(), attributes=["impedance"]))
    keys = {"transform": saved(trained), **WHOLE}
    with pytest.raises(InputError, match=r"reads impedance.*study\.volumes\.impedance"):
        study(other_field.study_file([], **keys))
    assert (
        metrics(study(other_field.study_file(other_field.wells(), **keys)))["pnn_applied_correlation"] > 0.9
    )
    exact = {"impedance": other_field.segy("zp.sgy", (other_field.vp * other_field.rho)[:, ::4])}
    found = volume(study(other_field.study_file([], volumes=exact, **keys)), "recorded_porosity_linear")
    assert np.sqrt(np.mean((found - other_field.true_porosity) ** 2)) < 0.01


def test_a_transform_that_is_damaged_or_does_not_suit_is_refused(study, field):
    path = Path(saved(study(field.study_file(field.wells(), **SEISMIC_ONLY))))
    text = path.read_text(encoding="utf-8")
    content = json.loads(text)
    unknown = [term | {"attribute": "coherence"} for term in content["terms"]]
    for written, message in (
        (text[:500], "not a saved transform"),
        (json.dumps(content | {"version": 2}), "version"),
        (json.dumps(content | {"target": content["target"][1:]}), "matching sizes"),
        (json.dumps(content | {"constant": float("nan")}), "constant"),
        (json.dumps(content | {"log": "vsh"}), "Set study.log=vsh"),
        (json.dumps(content | {"interval_s": 0.002}), "samples of 2 ms"),
        (json.dumps(content | {"terms": unknown}), "study.volumes.coherence"),
    ):
        path.write_text(written, encoding="utf-8")
        with pytest.raises(InputError, match=message):
            study(field.study_file([], transform=str(path)))


def test_files_that_cannot_serve_are_refused(study, field):
    wells, thin = field.wells("AC"), {"a": field.horizon(1.3), "b": field.horizon(1.32)}
    for file, message in (
        (lambda: field.study_file([]), "at least one well"),
        (lambda: field.study_file(wells, log="gr"), "no well has that log; they have porosity, vp, rho"),
        (lambda: field.study_file(wells, None, thin), "too few seismic samples"),
        (lambda: field.study_file([field.well("B", 11, phit=0 * field.rho[0] + 0.2)]), "nothing to predict"),
        (lambda: field.study_file(wells, volumes={"v": field.segy("v.sgy", field.stack[1:])}), "23 traces"),
        (lambda: field.study_file(wells, volumes={"v": field.segy("v.sgy", field.stack, 0.002)}), "at 2 ms"),
    ):
        with pytest.raises(InputError, match=message):
            study(file())


@pytest.mark.realdata
def test_at_penobscot_the_usual_validation_flatters(study, metrics):
    found = metrics(study(str(EXAMPLES / "penobscot_porosity.yaml"), "study.tie.chance_trials=0"))
    assert 0.6 < found["pnn_validation_correlation"] < found["pnn_usual_correlation"]


@pytest.mark.realdata
def test_at_volve_a_short_log_is_fitted_far_better_than_it_is_predicted(study, metrics):
    found = metrics(study(str(EXAMPLES / "volve_porosity.yaml"), "study.tie.chance_trials=0"))
    assert found["pnn_validation_correlation"] < found["pnn_training_correlation"] - 0.2
