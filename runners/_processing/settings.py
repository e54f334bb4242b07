"""The `processing` group: the order of the steps, and the settings of each."""

from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import Field, ValidationError, field_validator, model_validator

from runners._config.base import BadValueError, Option, choices_hint
from runners._config.messages import explain
from runners._processing.steps.base import Step
from runners._processing.steps.flat import Radon, SuperGather, TrimStatics
from runners._processing.steps.stacks import Angles, AngleStacks, Migration, Stack
from runners._processing.steps.traces import Agc, Bandpass, Geometry, Phase, QCompensation, Spreading
from runners._processing.steps.velocity import Dix, Nmo, Velocities


class Link(NamedTuple):
    """A step at its place in the chain."""

    name: str
    key: str
    """Where its settings are in the config."""
    step: Step


class Processing(Option):
    """Every field that holds a `Step` is the registry entry of that step, and its settings."""

    steps: Annotated[list[str | dict[str, Any]], Field(max_length=100)]
    """The steps in order: a name, or a name with settings of its own, as `{name: agc, window_s: 1}`."""
    save_gathers: list[Literal["raw", "processed"]]
    """Which gathers to write as SEG-Y: those that enter the chain, and the angle gathers that leave it."""

    geometry: Geometry
    bandpass: Bandpass
    q_compensation: QCompensation
    velocities: Velocities
    dix: Dix
    spreading: Spreading
    nmo: Nmo
    radon: Radon
    super_gather: SuperGather
    trim_statics: TrimStatics
    phase: Phase
    agc: Agc
    angles: Angles
    angle_stacks: AngleStacks
    stack: Stack
    migration: Migration

    @field_validator("steps", mode="before")
    @classmethod
    def _check_items(cls, steps: Any) -> Any:
        for item in steps if isinstance(steps, list) else ():
            if not isinstance(item, str | dict):
                raise ValueError(f"{item} is neither the name of a step nor a section with its name")
        return steps

    @model_validator(mode="after")
    def _check_steps(self) -> Self:
        self.chain()
        return self

    def chain(self) -> list[Link]:
        known = {name: value for name, value in self if isinstance(value, Step)}
        links = []
        for index, item in enumerate(self.steps):
            given, own = _name_and_settings(item)
            name = given.strip().lower()
            if name not in known:
                raise BadValueError(f"steps.{index}", item, f"no such step. {choices_hint(name, known)}")
            try:
                step = type(known[name]).model_validate(dict(known[name]) | own) if own else known[name]
            except ValidationError as error:
                raise BadValueError(f"steps.{index}", item, explain(error)) from None
            links.append(Link(name, f"processing.steps.{index}" if own else f"processing.{name}", step))
        return links


def _name_and_settings(item: str | dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """An item is `agc`, `{name: agc, window_s: 1}` or `{agc: {window_s: 1}}`."""
    if isinstance(item, str):
        return item, {}
    if "name" not in item and len(item) == 1:
        ((name, own),) = item.items()
        if isinstance(own, dict | None):
            return name, own or {}
    return str(item.get("name")), {key: value for key, value in item.items() if key != "name"}
