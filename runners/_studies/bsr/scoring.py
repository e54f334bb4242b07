"""The results of a modelled line against its earth. Only this part of the study reads the truth."""

from typing import TYPE_CHECKING

import numpy as np

from runners._acquisition.synthetic import Synthetic
from runners._folder.recorder import Recorder
from runners._models.bsr import BsrModel
from runners._processing.records import true_velocity
from runners._studies.avo.tables import record_elastic
from runners._studies.bsr.records import elastic_quantities
from runners._studies.bsr.search import Candidate, Survey

if TYPE_CHECKING:
    from runners._config.schema import Config

SCORE_UNITS = {"bsr_time_error_ms": "ms", "vrms_error_pct": "%"}


def score(survey: Survey, source: Synthetic, bsr: Candidate | None, run: Recorder) -> dict[str, float]:
    """Each score is the worst over all the picks."""
    earth, line = source.earth, survey.line
    seafloor, base = earth.top_time[0, :, 1], earth.top_time[0, :, earth.target]
    record_elastic(run, line.fluid, earth.columns([line.reference]))
    run.table(
        "bsr_truth",
        {"fluid": line.fluid, "distance_m": earth.x, "seafloor_time_s": seafloor, "base_time_s": base},
    )
    picks = line.velocities.picks.items() if line.velocities else ()
    errors = [np.abs(found.vrms / true_velocity(source, row, found.time) - 1).max() for row, found in picks]
    return {
        "bsr_time_error_ms": 1e3 * np.abs(bsr.event.time - base[bsr.event.rows]).max() if bsr else np.nan,
        "vrms_error_pct": 100 * max(errors, default=np.nan),
    }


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
