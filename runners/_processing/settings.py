"""The `processing` group: the order of the steps, and the settings of each."""

from functools import cache
from typing import Annotated, Any, Literal, Self

from pydantic import Field, ValidationError, create_model, field_validator, model_validator

from runners._processing.step import Link, Step
from runners._settings.base import BadValueError, Option, choices_hint
from runners._settings.messages import explain


class Processing(Option):
    """`processing_class` adds a field for each registered step, which holds its settings."""

    steps: Annotated[list[str | dict[str, Any]], Field(max_length=100)]
    """The steps in order: a name, or a name with settings of its own, as `{name: agc, window_s: 1}`."""
    save_gathers: list[Literal["raw", "processed"]]
    """Which gathers to write as SEG-Y: those that enter the chain, and the angle gathers that leave it."""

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

    @property
    def starts_raw(self) -> bool:
        """Whether a step takes nothing but gathers from before NMO."""
        return any(link.step.takes == ("raw",) for link in self.chain())

    def link(self, name: str) -> Link:
        """A step with its settings, whether or not `steps` lists it."""
        return Link(name, f"processing.{name}", getattr(self, name))

    def _idle_keys(self) -> dict[str, str]:
        listed = {link.name for link in self.chain()}
        unlisted = [name for name, value in self if isinstance(value, Step) and name not in listed]
        idle = dict.fromkeys(unlisted, "processing.steps does not list that step")
        return idle if listed else idle | {"save_gathers": "processing.steps is empty"}

    def __reduce__(self) -> tuple[Any, ...]:
        """Its class is made at run time, so pickle cannot find it by name."""
        return _unpickled, (dict(self),)

    def chain(self) -> list[Link]:
        known = {name: value for name, value in self if isinstance(value, Step)}
        links = []
        for index, item in enumerate(self.steps):
            given, own = name_and_settings(item)
            name = given.strip().lower()
            if name not in known:
                raise BadValueError(f"steps.{index}", item, f"no such step. {choices_hint(name, known)}")
            try:
                step = type(known[name]).model_validate(dict(known[name]) | own) if own else known[name]
            except ValidationError as error:
                raise BadValueError(f"steps.{index}", item, explain(error)) from None
            links.append(Link(name, f"processing.steps.{index}" if own else f"processing.{name}", step))
        return links


@cache
def processing_class(steps: tuple[tuple[str, type[Step]], ...]) -> type[Processing]:
    fields: dict[str, Any] = {name: (step, ...) for name, step in steps}
    return create_model("Processing", __base__=Processing, **fields)


def _unpickled(values: dict[str, Any]) -> Processing:
    steps = tuple((name, type(value)) for name, value in values.items() if isinstance(value, Step))
    return processing_class(steps).model_construct(**values)


def name_and_settings(item: str | dict[str, Any]) -> tuple[str, dict[str, Any]]:
    """An item is `agc`, `{name: agc, window_s: 1}` or `{agc: {window_s: 1}}`."""
    if isinstance(item, str):
        return item, {}
    if "name" not in item and len(item) == 1:
        ((name, own),) = item.items()
        if isinstance(own, dict | None):
            return name, own or {}
    return str(item.get("name")), {key: value for key, value in item.items() if key != "name"}
