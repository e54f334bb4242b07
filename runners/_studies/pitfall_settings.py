"""The `pitfalls` section."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from runners._settings.base import BadValueError, Settings


class Range(Settings):
    key: str
    """A numeric key. If no cause has it, it is searched as a cause of its own."""
    low: float
    """Its least plausible value."""
    high: float
    """Its greatest."""
    cause: str | None = None
    """The cause whose range this is, or the name of a new one; null for every cause that has the key."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.low >= self.high:
            raise BadValueError(
                "low", self.low, f"for {self.key}, it must be under high, which is {self.high:g}"
            )
        return self


class Pitfalls(Settings):
    enabled: bool | None = None
    """Whether to search for brine cases that look like each hydrocarbon; null does so with discrimination."""
    width: Annotated[float, Field(gt=0, le=3)] = 1
    """Multiplies the default ranges of the reservoir, the seal and the data, about their set values."""
    ranges: Annotated[list[Range], Field(max_length=50)] = Field(default_factory=list)
    """Ranges in place of the default ones."""
    leave_out: list[str] = Field(default_factory=list)
    """The names of causes that are ruled out, such as `coal`."""
    widest_angle_deg: Annotated[float, Field(ge=10, le=70)] = 45
    """To see what would settle a likeness, the angles are continued to this one."""
