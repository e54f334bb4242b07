"""The tables and metrics of the transform, and of its checks at the wells."""

from collections.abc import Sequence

import numpy as np

from runners._folder.recorder import Recorder
from runners._studies.porosity.predictor import METHODS
from runners._studies.porosity.scoring import moments, scores
from runners._studies.porosity.settings import LOGS
from runners._studies.porosity.training import Prediction, Trainer
from studymodels._arrays import Array
from studymodels.prediction import Transform
from studymodels.prediction._training import StepwiseSelection


def score_metrics(check: str) -> list[str]:
    return [f"{method}_{check}_{score}" for score in ("correlation", "error") for method in METHODS[::-1]]


def record_score(run: Recorder, fluid: str, log: str, check: str, method: str, sums: Array) -> None:
    correlation, error = scores(sums)
    run.metric(fluid, f"{method}_{check}_correlation", correlation)
    run.metric(fluid, f"{method}_{check}_error", error, LOGS[log].unit)


def record_check(
    run: Recorder, fluid: str, check: str, predictions: Sequence[Prediction], trainer: Trainer
) -> None:
    """One way of predicting the logs: its scores over all wells and by well, and the curves."""
    times, tied = trainer.traces.axis.times, {well.name: well for well in trainer.calibration.wells}
    sums: dict[str, list[Array]] = {method: [] for method in METHODS}
    for name, log in trainer.logs.items():
        parts = [results for well, results in predictions if well == name]
        # The blocks of one well do not overlap, and each is NaN outside itself.
        curves = {key: np.fmax.reduce([part[key] for part in parts]) for key in (*METHODS, "zp")}
        place = {"fluid": fluid, "well": name, "check": check}
        for method in METHODS:
            sums[method].append(moments(curves[method], log.target))
            correlation, error = scores(sums[method][-1])
            row = {"method": method, "samples": len(log.samples), "correlation": correlation, "error": error}
            run.table("well_scores", place | row)
        at = log.samples
        columns = {"time_s": times[at], "depth_m": tied[name].md_at(times[at]), "true": log.target[at]}
        columns |= {method: curves[method][at] for method in METHODS} | {"zp_m_s_g_cc": curves["zp"][at]}
        run.table("predicted_logs", place | columns)
    for method in METHODS:
        record_score(run, fluid, trainer.study.log, check, method, np.array(sums[method]))


def record_stepwise(
    run: Recorder, fluid: str, selections: Sequence[StepwiseSelection], transform: Transform
) -> None:
    for selection in selections:
        steps = np.arange(1, len(selection.terms) + 1)
        rows = {
            "fluid": fluid,
            "operator_length": selection.operator_length,
            "step": steps,
            "attribute": [term.attribute for term in selection.terms],
            "form": [term.form for term in selection.terms],
            "training_error": selection.training_error,
            "usual_error": selection.usual_error,
            "validation_error": selection.validation_error,
            "used": (steps <= len(transform.terms))
            & (selection.operator_length == transform.operator_length),
        }
        run.table("stepwise", rows)


def record_weights(run: Recorder, fluid: str, transform: Transform, step_s: float) -> None:
    length = transform.operator_length
    for term, weights, sigma in zip(
        transform.terms, transform.regression.weights, transform.sigma, strict=True
    ):
        rows = {
            "lag_ms": 1000 * step_s * (np.arange(length) - length // 2),
            "weight": weights,
            "sigma": sigma,
        }
        run.table("weights", {"fluid": fluid, "attribute": term.attribute, "form": term.form} | rows)
    run.metric(fluid, "attributes_used", len(transform.terms))
    run.metric(fluid, "operator_length", length, "samples")


def record_fold(run: Recorder, fluid: str, number: int, well: str, transform: Transform) -> None:
    """What was chosen while a well, or a block, was hidden."""
    rows = {
        "fluid": fluid,
        "fold": number,
        "hidden_well": well,
        "operator_length": transform.operator_length,
        "attribute": [term.attribute for term in transform.terms],
        "form": [term.form for term in transform.terms],
    }
    run.table("folds", rows)
