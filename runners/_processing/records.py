"""What a chain leaves in the run folder: its velocities, its warnings, and each step's effect."""

from typing import Any

import numpy as np

from runners._folder.recorder import Recorder
from runners._processing.field_records import FieldRecords
from runners._processing.line import Line
from runners._processing.plan import Plan
from runners._processing.step import Link
from runners._processing.steps.analysing import AnalysingStep
from runners._processing.steps.measured import Measured
from runners._processing.steps.traces import Bandpass
from runners._survey.truth import Truth
from studymodels.forward import Gathers
from studymodels.processing import bandpass, dix

_MOST_SHOWN_TRACES = 120
_TRIED_RECORDS = 3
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


def record_chain(line: Line, plan: Plan, run: Recorder) -> None:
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


def show_input(raw: Line, run: Recorder) -> None:
    run.arrays("processing_0", time_s=raw.source.axis, **_shown(raw.reference_gather))
    if shot := _shot_before_sorting(raw):
        run.arrays("processing_shot", number=shot.headers["shot"].flat[0], **_shown(shot))


def show_step(number: int, link: Link, before: Line, after: Line, run: Recorder) -> None:
    exhibit = link.step.exhibit(before, after) if isinstance(link.step, AnalysingStep) else {}
    run.arrays(f"processing_{number}", **_shown(after.reference_gather), **exhibit)


def record_measured(link: Link, found: Measured, line: Line, run: Recorder) -> None:
    row = {"step": link.name, "applied": found.correction is not None, "finding": found.sentence}
    for name, columns in {"field_steps": row, **found.tables}.items():
        run.table(name, {"fluid": line.fluid, **columns})


def show_measured(number: int, found: Measured, before: Line, after: Line, run: Recorder) -> None:
    """With a record, or else the reference gather, whose traces are the same before and after."""
    exhibit: dict[str, Any] = {}
    profiles = found.profiles if found.correction else ()
    if found.correction:
        exhibit = _changed_record(before, after) if _can_show_records(after) else {}
    for place, profile in enumerate(profiles):
        for index, points in enumerate(profile.series.values()):
            exhibit[f"profile_{place}_{index}"] = np.array(points, float)
    run.facts.setdefault("measured_steps", {})[str(number)] = {
        "sentence": found.sentence,
        "applied": found.correction is not None,
        "profiles": [profile._asdict() | {"series": list(profile.series)} for profile in profiles],
    }
    run.arrays(f"processing_{number}", **_shown(after.reference_gather), **exhibit)


def _can_show_records(line: Line) -> bool:
    return not line.layout.has_shots or all(stage.domain != "cdp" for stage in line.pending)


def _changed_record(before: Line, after: Line) -> dict[str, Any]:
    """Of a few records, the one that the step changed most."""
    records = FieldRecords(after)

    def pair(index: int) -> list[Gathers]:
        return [FieldRecords(line).read([index]) for line in (before, after)]

    def change(gathers: list[Gathers]) -> float:
        old, new = (part.samples.astype(float) for part in gathers)
        return float(np.sum((old - new) ** 2) / (np.sum(old**2) + np.sum(new**2) or 1))

    old, new = max(map(pair, [records.reference, *records.sampled(_TRIED_RECORDS)]), key=change)
    is_shot, live = records.layout.has_shots, np.flatnonzero(old.live[0])
    live = live[:: max(-(-len(live) // (4 * _MOST_SHOWN_TRACES)), 1)]
    number = old.headers["shot" if is_shot and "shot" in old.headers else "cdp"].flat[0]
    name = "Shot" if is_shot and "shot" in old.headers else "The shot at CDP" if is_shot else "CDP"
    return {
        "record": [old.samples[0, live], new.samples[0, live]],
        "record_offset_m": old.coordinate[0, live],
        "record_name": f"{name} {number:.0f}",
    }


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
