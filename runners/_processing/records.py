"""What a chain leaves in the run folder: its velocities, its warnings, and each step's effect."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from runners._folder.recorder import Recorder
from runners._processing.line import Line
from runners._processing.plan import Plan
from runners._processing.steps.analysing import AnalysingStep
from runners._processing.steps.traces import Bandpass
from runners._survey.truth import Truth
from studymodels.forward import Gathers
from studymodels.processing import bandpass, dix

_MOST_SHOWN_TRACES = 120
_LEAST_PEAK_PASSED = 0.9


def record_velocities(line: Line, truth: Truth | None, run: Recorder) -> None:
    source = line.source
    for place, picks in line.velocities.picks.items() if line.velocities else ():
        columns = {"time_s": picks.time, "vrms_m_s": picks.vrms, "vint_m_s": dix(picks.time, picks.vrms)}
        columns["semblance"] = picks.semblance
        if truth:
            columns["true_vrms_m_s"] = truth.rms_velocity(place, picks.time)
        numbers = {name: values[place] for name, values in source.headers.items()}
        run.table("velocities", {"fluid": line.fluid, **numbers, "x_m": float(source.x[place]), **columns})


def warn_of_harm(raw: Line, plan: Plan, run: Recorder) -> None:
    names = [link.name for link in plan.pre_stack]
    for link in plan.pre_stack:
        if harm := link.step.harm():
            run.warn(
                f"The step {link.name} comes before the amplitudes are read, and {harm}. A and B cannot be "
                f"trusted; see {link.key}."
            )
    if plan.start == "raw" and "spreading" not in names:
        run.warn(
            "The chain has no spreading step. Unless the gathers were corrected before, far offsets are too "
            "weak and B is biased."
        )
    if plan.start == "flat":
        run.note("The chain has no nmo, so the offset gathers are taken to be flat already.")
    if plan.unsuited:
        run.warn(
            f"These steps cannot work on {'a stack' if plan.start == 'stack' else 'angle gathers'} without "
            f"offsets or velocities, and are left out: {', '.join(link.name for link in plan.unsuited)}."
        )
    facts = raw.survey.facts
    if facts.q and "q_compensation" not in names:
        run.warn(
            f"acquisition.q={facts.q:g} dims and delays the reflections, and the chain does not "
            "undo it. Set processing.q_compensation.q."
        )
    step = raw.source.step
    for link in plan.pre_stack:
        if isinstance(link.step, Bandpass) and facts.wavelet:
            pulse = facts.wavelet.at(np.arange(-1024, 1024) * step)
            passed = np.abs(bandpass(pulse, step, link.step.corners_hz)).max() / np.abs(pulse).max()
            if passed < _LEAST_PEAK_PASSED:
                run.warn(
                    f"{link.key}.corners_hz passes only {passed:.0%} of the wavelet's peak, so A and B are "
                    "that much of the reflection coefficients. Widen it to keep them."
                )


def record_steps(history: Sequence[Line], plan: Plan, run: Recorder) -> None:
    """`history` is the line before the first step and after each one."""
    line = history[-1]
    run.facts["processing"] = {
        "fluid": line.fluid,
        "cdp": int(line.source.headers["cdp"][line.reference]),
        "gathers": len(line.source),
        "traces": int(line.source.fold.sum()),
        "steps": [{"name": link.name, "settings": link.step.model_dump()} for link in plan.pre_stack],
        "post_stack": [{"name": link.name, "settings": link.step.model_dump()} for link in plan.post_stack],
        "idle": [link.name for link in plan.idle],
        "velocities_given": bool(line.velocities and line.velocities.is_given),
    }
    run.arrays("processing_0", time_s=line.source.axis, **_shown(history[0].reference_gather))
    if shot := _shot_before_sorting(history[0]):
        run.arrays("processing_shot", number=shot.headers["shot"].flat[0], **_shown(shot))
    for number, (link, (before, after)) in enumerate(zip(plan.pre_stack, pairwise(history), strict=True), 1):
        exhibit = link.step.exhibit(before, after) if isinstance(link.step, AnalysingStep) else {}
        run.arrays(f"processing_{number}", **_shown(after.reference_gather), **exhibit)


def _shot_before_sorting(raw: Line) -> Gathers | None:
    """A shot that gave a trace to the reference gather, if the file is not in CDP order."""
    if raw.survey.shots is None:
        return None
    shots, number = raw.survey.shots(), raw.reference_gather.headers["shot"][0, 0]
    return shots.read([int(np.abs(shots.headers["shot"] - number).argmin())])


def _shown(gathers: Gathers) -> dict[str, Any]:
    live = np.flatnonzero(gathers.live[0])
    live = live[:: max(-(-len(live) // _MOST_SHOWN_TRACES), 1)]
    return {
        "samples": gathers.samples[0, live],
        "coordinate": gathers.coordinate[0, live],
        "kind": gathers.kind,
    }
