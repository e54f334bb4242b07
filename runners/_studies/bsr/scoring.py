"""The results of a modelled line against its earth. Only this part of the study reads the truth."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from runners._acquisition.synthetic import Synthetic
from runners._folder.recorder import Recorder
from runners._models.bsr import BsrModel
from runners._processing.records import true_velocity
from runners._processing.velocity_field import VelocityField
from runners._studies.avo.tables import record_elastic
from runners._studies.bsr.records import elastic_quantities
from runners._studies.bsr.search import Candidate, Survey
from studymodels.hydrate._tracking import Event

if TYPE_CHECKING:
    from runners._config.schema import Config

SCORE_UNITS = {"bsr_time_error_ms": "ms", "vrms_error_pct": "%"}


def score(survey: Survey, source: Synthetic, stretches: Sequence[Event], run: Recorder) -> dict[str, float]:
    """Each score is the worst along the line."""
    earth, line = source.earth, survey.line
    seafloor, base = earth.top_time[0, :, 1], earth.top_time[0, :, earth.target]
    record_elastic(run, line.fluid, earth.columns([line.reference]))
    run.table(
        "bsr_truth",
        {"fluid": line.fluid, "distance_m": earth.x, "seafloor_time_s": seafloor, "base_time_s": base},
    )
    errors = [np.abs(event.time - base[event.rows]).max() for event in stretches]
    return {
        "bsr_time_error_ms": 1e3 * max(errors, default=np.nan),
        "vrms_error_pct": 100 * _velocity_error(line.velocities, source) if line.velocities else np.nan,
    }


def _velocity_error(field: VelocityField, source: Synthetic) -> float:
    """At every pick; and, so that too few picks also count, at every CDP down to the base of stability."""
    tops = source.earth.top_time[0][:, [1, source.earth.target]]
    errors = []
    for row, (seafloor, base) in enumerate(tops):
        time = np.r_[np.linspace(seafloor, base, 20), field.picks[row].time if row in field.picks else []]
        errors.append(np.abs(field.at(np.array([row]), time) / true_velocity(source, row, time) - 1).max())
    return float(max(errors))


def true_rock(config: "Config", source: Synthetic, bsr: Candidate) -> dict[str, float]:
    """What the fit estimates, as medians along the picked BSR."""
    assert isinstance(config.model, BsrModel)
    earth, scenario = source.earth.columns(bsr.event.rows), config.fluids[bsr.survey.line.fluid]
    share = config.model.share_of_saturation(earth.x)
    truth = {
        "hydrate_saturation": config.model.hydrate_saturation * share,
        "gas_saturation": scenario.sg * share,
    }
    for side, rock in zip(("above", "beneath"), earth.top_interface(), strict=True):
        truth |= elastic_quantities(side, rock)
    return {name: float(np.median(values)) for name, values in truth.items()}
