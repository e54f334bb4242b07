"""The sentences that tell a user what was assumed, and what looked wrong."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol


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

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def take(self, read: Remarked, file: str = "") -> None:
        """Keep a reader's sentences, saying which file they are about."""
        start = f"In the {file}: " if file else ""
        self.notes += [start + sentence for sentence in read.notes]
        self.warnings += [start + sentence for sentence in read.warnings]
