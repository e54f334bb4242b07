"""Checking that a chain's steps can follow one another, on the data that they will get."""

from dataclasses import dataclass

from runners._processing.settings import Processing
from runners._processing.step import Link, State
from runners._settings.errors import InputError
from runners._survey.survey import Survey

_STATES = {
    "raw": "offset gathers before nmo",
    "flat": "offset gathers after nmo",
    "angle": "angle gathers",
    "stack": "a stack",
}


@dataclass(frozen=True)
class Plan:
    start: State
    pre_stack: list[Link]
    post_stack: list[Link]
    """From `stack` on."""
    idle: list[Link]
    unsuited: list[Link]
    """Those that cannot work on this survey, for a study that goes on without them."""


def plan_chain(processing: Processing, survey: Survey, *, skips_unsuited: bool = False) -> Plan:
    """Raises `InputError` unless the steps lead from the data to flat angle gathers, or the data is a stack.

    With `skips_unsuited`, data that is flat already takes only those steps that can work on it.
    """
    chain = processing.chain()
    links = [link for link in chain if not link.step.is_idle(survey)]
    start = state = _first_state(processing.name, survey, [link.name for link in links])
    has_velocities, unsuited = survey.velocities is not None, []
    pre_stack: list[Link] = []
    post_stack: list[Link] = []
    for link in links:
        is_suited = state in link.step.takes and (has_velocities or not link.step.needs_velocities)
        if skips_unsuited and start in ("angle", "stack") and not is_suited:
            unsuited.append(link)
            continue
        if state not in link.step.takes:
            cure = "Reorder the steps"
            if start == "angle":
                raw = ", and acquisition=marine or land makes raw ones" if survey.facts.wavelet else ""
                cure = f"Gathers that are flat take processing=conditioning{raw}"
            raise InputError(
                f"processing.steps: {link.name} takes {' or '.join(_STATES[s] for s in link.step.takes)}, "
                f"but would get {_STATES[state]}. {cure}"
            )
        if link.step.needs_velocities and not has_velocities:
            cure = "Put the step velocities before it, or give" if start == "raw" else "Give"
            raise InputError(
                f"processing.steps: {link.name} needs velocities. {cure} a file of picks as data.velocities"
                + (
                    ""
                    if start == "raw"
                    else "; or, if the gathers are not flat, use processing=marine or land"
                )
            )
        link.step.check(survey, link.key)
        if link.step.gives == "stack" and state != "angle":
            break
        has_velocities |= link.name == "velocities"
        state = link.step.gives or state
        (post_stack if state == "stack" != start else pre_stack).append(link)
    if state in ("raw", "flat"):
        raise InputError(
            f"processing.steps leaves {_STATES[state]}, and the study needs angle gathers. Add the step "
            "angles, after nmo and before any stack"
        )
    return Plan(start, pre_stack, post_stack, [link for link in chain if link.step.is_idle(survey)], unsuited)


def _first_state(preset: str, survey: Survey, names: list[str]) -> State:
    """Offset gathers that are not known to be raw are taken to be flat if the chain has no NMO."""
    if survey.traces.kind in ("angle", "stack"):
        return "angle" if survey.traces.kind == "angle" else "stack"
    if "nmo" in names:
        return "raw"
    if name := survey.facts.raw_from:
        raise InputError(
            f"acquisition={name} makes raw offset gathers, which processing={preset} does "
            f"not flatten. Use processing={name}, or list nmo in processing.steps"
        )
    if not names:
        raise InputError(
            f"{survey.title} holds offset gathers, which need processing. Use "
            "processing=marine or processing=land if they are raw, or processing=conditioning with "
            "data.velocities if they are flat"
        )
    return "raw" if "velocities" in names else "flat"
