"""Processed gathers for any study, whether they are modelled or recorded."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from runners._acquisition.shooting import record_survey, shoot
from runners._acquisition.synthetic import Synthetic
from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._processing.layout import Layout, Source
from runners._processing.line import Line
from runners._processing.plan import Plan, plan_chain
from runners._processing.records import record_steps, record_velocities, warn_of_harm
from runners._processing.velocity_field import given_field
from runners._sensitivity.factors import Factor
from studymodels._arrays import Array

if TYPE_CHECKING:
    from runners._config.schema import Config

RECORDED = "recorded"
# Past this, a file's angles are not a common set, and are gathered into whole degrees.
_MOST_ANGLES = 200
_FEWEST_SAMPLES = 16


def check_lines(config: "Config", cdp: int | None = None) -> dict[str, Line]:
    """Raise `InputError` for what `processed_lines` cannot do. Gives the lines as they enter the chain."""
    return {fluid: line for fluid, (line, _) in _planned(config, cdp).items()}


def processed_lines(
    config: "Config", run: Recorder, *, cdp: int | None = None, alone: bool = False
) -> dict[str, Line]:
    """A line of flat angle gathers for each fluid, or one called `recorded`, with its velocities picked.

    `cdp` numbers the reference gather; by default it is the model's, or a middle one of high fold. With
    `alone`, only that gather will be read, so velocities are picked nowhere else.
    """
    lines = {}
    planned = _planned(config, cdp)
    # The last scenario is usually the one of interest, and its steps are the ones that the report shows.
    shown = list(planned)[-1]
    for fluid, (raw, plan) in planned.items():
        if isinstance(raw.source, Synthetic):
            record_survey(raw.source, run)
        else:
            raw.source.record(run)
        history = [replace(raw, is_alone=alone)]
        for link in plan.pre_stack:
            history.append(history[-1].then(link, run))
        lines[fluid] = replace(history[-1], post_stack=tuple(plan.post_stack))
        warn_of_harm(config, raw, plan, run)
        if not run.is_sample:
            record_velocities(lines[fluid], run)
            if fluid == shown and (plan.pre_stack or plan.post_stack):
                with run.step("Keeping each step for the report"):
                    record_steps(config, history, plan, run)
    return lines


def chain_factors(config: "Config", line: Line) -> list[Factor]:
    """The default factors of the steps that act on this line, and whose settings are not in the list."""
    steps = {
        link.key: link.step
        for link in config.processing.chain()
        if link.key == f"processing.{link.name}" and not link.step.is_idle(line.layout)
    }
    return [factor for key, step in steps.items() for factor in step.default_factors(key)]


def _planned(config: "Config", cdp: int | None) -> dict[str, tuple[Line, Plan]]:
    sources: dict[str, Source] = {}
    if config.data.given:
        if config.acquisition.name != "angles":
            raise InputError(
                f"acquisition={config.acquisition.name} shoots a model, but data.gathers gives recorded "
                "gathers. Leave one of them out"
            )
        sources[RECORDED] = config.data.open_gathers()
    elif config.data.velocities is not None and config.acquisition.name == "angles":
        raise InputError(
            "data.velocities is of no use with acquisition=angles. Give data.gathers too, or drop it"
        )
    else:
        sources |= shoot(config)
    given, planned = config.data.read_velocities(), {}
    for fluid, source in sources.items():
        if source.count < _FEWEST_SAMPLES:
            raise InputError(
                f"the gathers have {source.count} samples in a trace; {_FEWEST_SAMPLES} are needed"
            )
        layout = Layout(source)
        plan = plan_chain(config, layout)
        line = Line(
            fluid,
            layout,
            _reference(config, source, cdp),
            _angles(config, source),
            plan.start,
            given_field(given, layout) if given else None,
            batch_traces=config.compute.chunk_size,
            saved=config.processing.save_gathers if config.processing.steps else (),
        )
        planned[fluid] = line, plan
    return planned


def _reference(config: "Config", source: Source, cdp: int | None) -> int:
    numbers = source.headers["cdp"]
    if cdp is not None:
        if cdp not in numbers:
            raise InputError(
                f"study.cdp={cdp}: there is no such gather. The CDPs run from {numbers.min():g} to "
                f"{numbers.max():g}"
            )
        return int(np.argmax(numbers == cdp))
    if isinstance(source, Synthetic):
        return config.model.reference_column(source.earth)
    full = np.flatnonzero(source.fold >= 0.9 * source.fold.max())
    # On a short line even a gather of the highest fold may lack the near traces.
    distance = np.abs(source.by_trace["coordinate"])
    nearest = np.minimum.reduceat(distance, source.bounds[:-1])[full]
    full = full[nearest <= nearest.min() + 0.1 * distance.max()]
    grid = Layout(source).grid[full]
    return int(full[np.abs(grid - np.median(grid, axis=0)).sum(axis=1).argmin()])


def _angles(config: "Config", source: Source) -> Array:
    if isinstance(source, Synthetic) or source.kind != "angle":
        return config.acquisition.angles
    angles = np.unique(np.abs(source.by_trace["coordinate"])).astype(float)
    return angles if len(angles) <= _MOST_ANGLES else np.unique(np.rint(angles))
