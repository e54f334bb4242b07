"""Checking that a chain's steps can follow one another, on the data that they will get."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from runners._errors import InputError
from runners._processing.layout import Layout
from runners._processing.settings import Link
from runners._processing.steps.base import State

if TYPE_CHECKING:
    from runners._config.schema import Config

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


def plan_chain(config: "Config", layout: Layout) -> Plan:
    """Raises `InputError` unless the steps lead from the data to flat angle gathers."""
    chain = config.processing.chain()
    links = [link for link in chain if not link.step.is_idle(layout)]
    start = state = _first_state(config, layout, [link.name for link in links])
    has_velocities = config.data.velocities is not None
    pre_stack: list[Link] = []
    post_stack: list[Link] = []
    for link in links:
        if state not in link.step.takes:
            cure = "Reorder the steps"
            if start == "angle":
                raw = "" if config.data.given else ", and acquisition=marine or land makes raw ones"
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
        link.step.check(layout, link.key)
        if link.step.gives == "stack" and state != "angle":
            break
        has_velocities |= link.name == "velocities"
        state = link.step.gives or state
        (post_stack if state == "stack" else pre_stack).append(link)
    if state in ("raw", "flat"):
        raise InputError(
            f"processing.steps leaves {_STATES[state]}, and the study needs angle gathers. Add the step "
            "angles, after nmo and before any stack"
        )
    return Plan(start, pre_stack, post_stack, [link for link in chain if link.step.is_idle(layout)])


def _first_state(config: "Config", layout: Layout, names: list[str]) -> State:
    """Recorded offset gathers are taken to be flat if the chain has no NMO."""
    if layout.source.kind == "angle":
        return "angle"
    if "nmo" in names:
        return "raw"
    if not config.data.given:
        name = config.acquisition.name
        raise InputError(
            f"acquisition={name} makes raw offset gathers, which processing={config.processing.name} does "
            f"not flatten. Use processing={name}, or list nmo in processing.steps"
        )
    if not names:
        raise InputError(
            f"data.gathers={config.data.gathers} holds offset gathers, which need processing. Use "
            "processing=marine or processing=land if they are raw, or processing=conditioning with "
            "data.velocities if they are flat"
        )
    return "raw" if "velocities" in names else "flat"
