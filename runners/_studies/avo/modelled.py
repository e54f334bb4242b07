"""`study=avo` on flat angle gathers modelled from an earth."""

from typing import NamedTuple

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._forward.avo_tables import line_through, positions, record_fluid_sensitivity, record_measurement
from runners._forward.comparison import compare_engines, fullwave_for
from runners._forward.measurement import ATTRIBUTES, Measurement
from runners._forward.operator import AvoOperator
from runners._forward.pick_warnings import warn_of_critical_angles, warn_of_events, warn_of_settings
from runners._forward.picking import AvoSettings
from runners._forward.simulation import Simulation
from runners._models.elastic_table import record_elastic
from runners._settings.errors import InputError
from runners._studies.avo.displays import (
    column_batches,
    noise_numbers,
    record_gathers,
    record_interface_curves,
)
from runners._studies.avo.metrics import evaluate_batch, metric_units
from runners._studies.avo.verdicts import record_verdicts
from runners._studies.feasibility_settings import TimeLapse
from runners._studies.noise_level import noisy_operator
from runners._survey.supplies import supply_wavelet
from studymodels._arrays import Array
from studymodels.earth import Earth

_MOST_PICKS = 10_000_000


class _Result(NamedTuple):
    """What is kept of one fluid's earth, so that only one whole grid is in memory at a time."""

    attributes: dict[str, Array]
    places: dict[str, Array]
    reference: int
    line: Earth
    reference_in_line: int


def run_modelled(
    simulation: Simulation, picking: AvoSettings, timelapse: TimeLapse, run: Recorder
) -> AvoOperator | None:
    """Returns the full wave's operator, if that is to judge in place of convolution."""
    fluids, baseline = simulation.scenarios.fluids, simulation.scenarios.baseline
    with run.step("Modelling the gathers"):
        simulation.record_model(run, picking)
        simulation.state_noise("picked", run)
        run.section("avo")
        operator = noisy_operator(simulation, picking)
        results = {fluid: _record_fluid(simulation, operator, fluid, run) for fluid in fluids}
        first = results[baseline]
        attributes = {fluid: result.attributes for fluid, result in results.items()}
        record_fluid_sensitivity(run, baseline, first.places, attributes)
        lines = {fluid: result.line for fluid, result in results.items()}
        delay_s = simulation.burden.delay_s(first.line.columns([first.reference_in_line]))
        record_gathers(operator, lines, first.reference_in_line, delay_s, run)
        compare_engines(operator, lines, first.reference_in_line, baseline, run)
        columns = {fluid: line.columns([first.reference_in_line]) for fluid, line in lines.items()}
        fullwave = fullwave_for(operator, columns.values(), run)
        warn_of_events(record_verdicts(operator, fullwave, columns, baseline, run), columns, run)

        units = metric_units(simulation, timelapse)
        for name, outcome in evaluate_batch(simulation, picking, timelapse, units).items():
            for metric in (metric for metric in units if metric in outcome.metrics):
                run.metric(name, metric, outcome.metrics[metric], units[metric])

    warn_of_settings(operator, run)
    for fluid in fluids:
        supply_wavelet(run, fluid, operator.wavelet)
    run.facts["avo"] = operator.facts() | {"reference_column": first.reference}
    return fullwave


def _record_fluid(simulation: Simulation, operator: AvoOperator, fluid: str, run: Recorder) -> _Result:
    earth = simulation.model.earth(simulation.scenarios[fluid])
    _check_size(simulation, earth)
    reference = simulation.model.reference_column(earth)
    measured, column = _measure(operator, earth, reference, run), earth.columns([reference])
    record_elastic(run, fluid, column)
    record_measurement(run, simulation.model.name, fluid, earth, measured)
    record_interface_curves(operator.angles_deg, fluid, column, run)
    warn_of_critical_angles(fluid, measured, run)
    row = line_through(earth, reference, earth.shape[1])
    attributes = {name: measured.attribute(name)[0] for name in ATTRIBUTES}
    return _Result(
        attributes, positions(earth), reference, earth.columns(row), int(row.searchsorted(reference))
    )


def _check_size(simulation: Simulation, earth: Earth) -> None:
    columns, angles, fluids = (
        earth.shape[1],
        len(simulation.acquisition.angles),
        len(simulation.scenarios.fluids),
    )
    if columns * angles * fluids > _MOST_PICKS:
        raise InputError(
            f"{columns} columns of model={simulation.model.name}, {angles} angles and {fluids} "
            f"fluids would give over {_MOST_PICKS:,} amplitudes. Use fewer columns or acquisition.angles_deg"
        )


def _measure(operator: AvoOperator, earth: Earth, reference: int, run: Recorder) -> Measurement:
    """A grid is taken a part at a time, which bounds the memory and shows progress."""
    parts = column_batches(earth.shape[1], len(operator.angles_deg))
    if len(parts) == 1:
        return operator.measure(earth, noise_numbers(parts[0], reference))
    tasks = ((operator, earth.columns(part), noise_numbers(part, reference)) for part in parts)
    chunks = list(run.map(_measure_part, tasks, "Picking the columns", len(parts), resumable=False))
    joined = {name: np.concatenate([chunk[name] for chunk in chunks], axis=1) for name in chunks[0]}
    return operator.measurement(**joined)


def _measure_part(task: tuple[AvoOperator, Earth, list[int]]) -> Chunk:
    operator, earth, numbers = task
    measured = operator.measure(earth, numbers)
    return {"amplitudes": measured.amplitudes, "critical_deg": measured.critical_deg}
