"""`study=avo` on flat angle gathers modelled from an earth."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from runners._errors import InputError
from runners._folder.recorder import Chunk, Recorder
from runners._studies.avo.comparison import compare_engines
from runners._studies.avo.displays import (
    column_batches,
    line_through,
    noise_numbers,
    record_gathers,
    record_interface_curves,
)
from runners._studies.avo.measure import ATTRIBUTES, Measurement, Survey
from runners._studies.avo.metrics import evaluate_batch, metric_units
from runners._studies.avo.tables import (
    positions,
    record_elastic,
    record_fluid_sensitivity,
    record_measurement,
)
from studymodels._arrays import Array
from studymodels.avo import nearest_extremum
from studymodels.earth import Earth

if TYPE_CHECKING:
    from runners._config.schema import Config

# Past these, the two-term fit and the horizon pick stop meaning what they usually do.
_TWO_TERM_LIMIT_DEG = 40
_WEAK_PEAK = 0.5
_MOST_PICKS = 10_000_000


class _Result(NamedTuple):
    """What is kept of one fluid's earth, so that only one whole grid is in memory at a time."""

    attributes: dict[str, Array]
    places: dict[str, Array]
    reference: int
    line: Earth
    reference_in_line: int


def run_modelled(config: "Config", run: Recorder) -> None:
    with run.step("Modelling the gathers"):
        config.model.record(config, run)
        run.section("avo")
        survey = Survey.of(config, [config.model.reference_earth(config, s) for s in config.fluids.values()])
        results = {fluid: _record_fluid(survey, fluid, run) for fluid in config.fluids}
        first = results[config.baseline]
        attributes = {fluid: result.attributes for fluid, result in results.items()}
        record_fluid_sensitivity(run, config.baseline, first.places, attributes)
        lines = {fluid: result.line for fluid, result in results.items()}
        record_gathers(survey, lines, first.reference_in_line, run)
        compare_engines(survey, lines, first.reference_in_line, run)

        units = metric_units(config)
        for name, outcome in evaluate_batch(config, units).items():
            for metric in (metric for metric in units if metric in outcome.metrics):
                run.metric(name, metric, outcome.metrics[metric], units[metric])

    warn_of_settings(config, survey, run)
    run.facts["avo"] = survey.facts() | {"reference_column": first.reference}


def _record_fluid(survey: Survey, fluid: str, run: Recorder) -> _Result:
    config = survey.config
    earth = config.model.earth(config, config.fluids[fluid])
    _check_size(config, earth)
    reference = config.model.reference_column(earth)
    measured, column = _measure(survey, earth, reference, run), earth.columns([reference])
    record_elastic(run, fluid, column)
    record_measurement(config, run, fluid, earth, measured)
    record_interface_curves(config.acquisition.angles, fluid, column, run)
    warn_of_critical_angles(fluid, measured, run)
    row = line_through(earth, reference, earth.shape[1])
    attributes = {name: measured.attribute(name)[0] for name in ATTRIBUTES}
    return _Result(
        attributes, positions(earth), reference, earth.columns(row), int(row.searchsorted(reference))
    )


def _check_size(config: "Config", earth: Earth) -> None:
    columns, angles = earth.shape[1], len(config.acquisition.angles)
    if columns * angles * len(config.fluids) > _MOST_PICKS:
        raise InputError(
            f"{columns} columns of model={config.model.name}, {angles} angles and {len(config.fluids)} "
            f"fluids would give over {_MOST_PICKS:,} amplitudes. Use fewer columns or acquisition.angles_deg"
        )


def _measure(survey: Survey, earth: Earth, reference: int, run: Recorder) -> Measurement:
    """A grid is taken a part at a time, which bounds the memory and shows progress."""
    parts = column_batches(earth.shape[1], len(survey.config.acquisition.angles))
    if len(parts) == 1:
        return survey.measure(earth, noise_numbers(parts[0], reference))
    tasks = ((survey, earth.columns(part), noise_numbers(part, reference)) for part in parts)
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
    if config.avo.pick == "event" and not _has_a_clear_first_loop(survey):
        run.warn(
            "The wavelet has no one loop at time zero with the sign of the reflection, so an event pick may "
            "take either a peak or a trough, and the classes may mislead. Use a wavelet nearer zero phase."
        )


def _has_a_clear_first_loop(survey: Survey) -> bool:
    """Whether a pick begun a sixteenth of a period early or late still finds a loop of the right sign."""
    pulse = survey.wavelet.at(np.linspace(-1, 1, 97) * survey.period_s.item()) * survey.config.wavelet.sign
    return all(nearest_extremum(pulse, start)[0] > 0 for start in (45, 51))
