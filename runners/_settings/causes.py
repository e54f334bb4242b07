"""What might make a brine case look like a hydrocarbon: some keys, each with its plausible range."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from runners._settings.factors import Factor

Family = Literal["reservoir", "seal", "another rock", "gas", "data", "other"]


@dataclass(frozen=True)
class Cause:
    name: str
    family: Family
    ranges: list[Factor]
    """Uniform, for their `low` and `high`."""
    held: Mapping[str, Any] = field(default_factory=dict)
    """Keys or sections that are set throughout."""

    @property
    def keys(self) -> list[str]:
        return [factor.key for factor in self.ranges]

    def goes_with(self, other: "Cause") -> bool:
        """Whether both can act at once. Another rock has neither the reservoir's keys nor pores for gas."""
        families = {self.family, other.family}
        if "another rock" in families and not families & {"seal", "data"}:
            return False
        return not {*self.keys, *self.held} & {*other.keys, *other.held}

    def joined(self, other: "Cause") -> "Cause":
        name = f"{self.name} + {other.name}"
        return Cause(name, "other", [*self.ranges, *other.ranges], {**self.held, **other.held})
