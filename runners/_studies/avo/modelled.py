"""`study=avo` on flat angle gathers modelled from an earth."""

from typing import TYPE_CHECKING

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._studies.avo.comparison import compare_engines
from runners._studies.avo.displays import noise_numbers, record_gathers, record_interface_curves
from runners._studies.avo.measure import ATTRIBUTES, Measurement, Survey
from runners._studies.avo.metrics import evaluate_batch, metric_units
from runners._studies.avo.tables import (
    positions,
    record_elastic,
    record_fluid_sensitivity,
    record_measurement,
)
from studymodels.earth import Earth

if TYPE_CHECKING:
    from runners._config.schema import Config

# Past these, the two-term fit and the horizon pick stop meaning what they usually do.
_TWO_TERM_LIMIT_DEG = 40
_WEAK_PEAK = 0.5
_COLUMNS_AT_ONCE = 400


def run_modelled(config: "Config", run: Recorder) -> None:
    with run.step("Modelling the gathers"):
        config.model.record(config, run)
        run.section("avo")
        earths = {name: config.model.earth(config, scenario) for name, scenario in config.fluids.items()}
        first = earths[config.baseline]
        reference = config.model.reference_column(first)
        columns = {name: earth.columns([reference]) for name, earth in earths.items()}
        survey = Survey.of(config, list(columns.values()))
        measurements = {name: _measure(survey, earth, reference, run) for name, earth in earths.items()}

        for name, measured in measurements.items():
            record_elastic(run, name, columns[name])
            record_measurement(config, run, name, earths[name], measured)
            record_interface_curves(config.acquisition.angles, name, columns[name], run)
            warn_of_critical_angles(name, measured, run)
        attributes = {name: {a: m.attribute(a)[0] for a in ATTRIBUTES} for name, m in measurements.items()}
        record_fluid_sensitivity(run, config.baseline, positions(first), attributes)
        record_gathers(survey, earths, run)
        compare_engines(survey, earths, reference, run)

        units = metric_units(config)
        for name, outcome in evaluate_batch(config, units).items():
            for metric in (metric for metric in units if metric in outcome.metrics):
                run.metric(name, metric, outcome.metrics[metric], units[metric])

    warn_of_settings(config, survey, run)
    run.facts["avo"] = survey.facts() | {"reference_column": reference}


def _measure(survey: Survey, earth: Earth, reference: int, run: Recorder) -> Measurement:
    """A grid is taken a part at a time, which bounds the memory and shows progress."""
    everywhere = np.arange(earth.shape[1])
    if len(everywhere) <= _COLUMNS_AT_ONCE:
        return survey.measure(earth, noise_numbers(everywhere, earth, reference))
    parts = np.array_split(everywhere, -(-len(everywhere) // _COLUMNS_AT_ONCE))
    tasks = ((survey, earth.columns(part), noise_numbers(part, earth, reference)) for part in parts)
    chunks = list(run.map(_measure_part, tasks, "Picking the columns", len(parts), resumable=False))
    joined = {name: np.concatenate([chunk[name] for chunk in chunks], axis=1) for name in chunks[0]}
    return Measurement(survey.config, **joined)


def _measure_part(task: tuple[Survey, Earth, list[int]]) -> Chunk:
    survey, earth, numbers = task
    measured = survey.measure(earth, numbers)
    return {"amplitudes": measured.amplitudes, "critical_deg": measured.critical_deg}


def warn_of_critical_angles(fluid: str, measured: Measurement, run: Recorder) -> None:
    if not measured.usable.all():
        fewest = measured.usable.sum(axis=-1).min()
        outcome = (
            "which leaves too few for A and B"
            if fewest < 2
            else f"which keep {fewest} of {measured.usable.shape[-1]} angles"
        )
        run.warn(
            f"With {fluid}, the top of the target is post-critical from {measured.critical_deg.min():.1f}°, "
            "at its own or another interface. Angles past that are left out of the fits and stacks, "
            f"{outcome}."
        )


def warn_of_settings(config: "Config", survey: Survey, run: Recorder) -> None:
    steepest = config.acquisition.angles[-1]
    if steepest > _TWO_TERM_LIMIT_DEG:
        run.warn(
            f"The angles reach {steepest:g}°. A two-term fit holds to about 30°, so its gradient takes in "
            "curvature; see the three-term columns of the avo table."
        )
    at_top = survey.wavelet.at(np.zeros(1)).item() * config.wavelet.sign
    if config.avo.pick == "horizon" and at_top < _WEAK_PEAK:
        run.warn(
            f"The wavelet is {at_top:.2f} at time zero, not 1, so a horizon pick does not read the top's "
            "coefficient and the classes may mislead. Use avo.pick=event, or a zero-phase wavelet."
        )
