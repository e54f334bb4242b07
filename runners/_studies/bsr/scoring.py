"""The results of a modelled line against its earth. Only this part of the study reads the truth."""

from collections.abc import Sequence

import numpy as np

from runners._folder.recorder import Recorder
from runners._models.elastic_table import record_elastic
from runners._processing.velocity_field import VelocityField
from runners._studies.bsr.records import elastic_quantities
from runners._studies.bsr.search import Candidate, SeafloorLine
from runners._survey.truth import Truth
from studymodels.hydrate._tracking import Event

SCORE_UNITS = {"bsr_time_error_ms": "ms", "vrms_error_pct": "%"}


def score(marine: SeafloorLine, truth: Truth, stretches: Sequence[Event], run: Recorder) -> dict[str, float]:
    """Each score is the worst along the line."""
    earth, line = truth.earth, marine.line
    seafloor, base = earth.top_time[0, :, 1], earth.top_time[0, :, earth.target]
    record_elastic(run, line.fluid, earth.columns([line.reference]))
    run.table(
        "bsr_truth",
        {"fluid": line.fluid, "distance_m": earth.x, "seafloor_time_s": seafloor, "base_time_s": base},
    )
    errors = [np.abs(event.time - base[event.rows]).max() for event in stretches]
    return {
        "bsr_time_error_ms": 1e3 * max(errors, default=np.nan),
        "vrms_error_pct": 100 * _velocity_error(line.velocities, truth) if line.velocities else np.nan,
    }


def _velocity_error(field: VelocityField, truth: Truth) -> float:
    """At every pick; and, so that too few picks also count, at every CDP down to the base of stability."""
    tops = truth.earth.top_time[0][:, [1, truth.earth.target]]
    errors = []
    for row, (seafloor, base) in enumerate(tops):
        time = np.r_[np.linspace(seafloor, base, 20), field.picks[row].time if row in field.picks else []]
        errors.append(np.abs(field.at(np.array([row]), time) / truth.rms_velocity(row, time) - 1).max())
    return float(max(errors))


def true_rock(truth: Truth, bsr: Candidate) -> dict[str, float]:
    """What the fit estimates, as medians along the picked BSR."""
    rock = {
        name: values[bsr.event.rows] for name, values in truth.known.items() if name.endswith("_saturation")
    }
    earth = truth.earth.columns(bsr.event.rows)
    for side, material in zip(("above", "beneath"), earth.top_interface(), strict=True):
        rock |= elastic_quantities(side, material)
    impedance, first = earth.vp * earth.rho, 1 + earth.present[..., 1:].argmax(axis=-1, keepdims=True)
    sea, floor = impedance[..., :1], np.take_along_axis(impedance, first, axis=-1)
    rock["seafloor_coefficient"] = (floor - sea) / (floor + sea)
    return {name: float(np.median(values)) for name, values in rock.items()}
