"""What a sensitivity method is run on: any function from the values of keys to named metrics."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol

from runners._settings.keys import KeyInfo
from studymodels._arrays import Array, Values


@dataclass(frozen=True)
class Outcome:
    """One fluid's metrics for a case or a batch, and which cases failed for which reason."""

    metrics: dict[str, Values]
    faults: dict[str, Array] = field(default_factory=dict)


class Response(Protocol):
    """It must be picklable, so that a cluster can run it."""

    def describe(self, key: str) -> KeyInfo:
        """What the key may take. Raises `InputError` if there is no such key."""

    def check(self, values: Mapping[str, Any]) -> None:
        """Raise `InputError` for single values that do not go with the rest."""

    def batch_size(self, keys: Collection[str]) -> int:
        """How many cases `evaluate` takes at once when these keys vary; 1 if it cannot take arrays."""

    def chunk_size(self) -> int | None:
        """The cases in each task, if the user has chosen a number."""

    def evaluate(self, values: Mapping[str, Any], outputs: Collection[str]) -> dict[str, Outcome]:
        """At least `outputs`, by fluid, with some keys set to values or to arrays over cases."""

    def holding(self, values: Mapping[str, Any]) -> "Response":
        """The same, with these keys set in every case."""
