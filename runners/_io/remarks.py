"""The sentences that tell a user what was assumed, and what looked wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

from studymodels._arrays import Array


class Remarked(Protocol):
    """Whatever a reader returns."""

    @property
    def notes(self) -> Sequence[str]: ...
    @property
    def warnings(self) -> Sequence[str]: ...


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    depths: dict[str, Array] = field(default_factory=dict)
    """Of each warning that concerns only some samples of a log."""

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def warn(self, sentence: str, depths: Array | None = None) -> None:
        self.warnings.append(sentence)
        if depths is not None:
            self.depths[sentence] = depths

    def beyond(self, top_m: float, base_m: float) -> list[str]:
        """The warnings that concern only other depths."""
        return [
            text for text, depths in self.depths.items() if not ((depths >= top_m) & (depths <= base_m)).any()
        ]

    def take(self, read: Remarked, file: str = "") -> None:
        """Keep a reader's sentences, saying which file they are about."""
        start = f"In the {file}: " if file else ""
        self.notes += [start + sentence for sentence in read.notes]
        self.warnings += [start + sentence for sentence in read.warnings]
