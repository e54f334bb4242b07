"""The sentences that tell a user what was assumed about a well."""

from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from studymodels._arrays import Array

_MOST_LISTED = 3


class _Read(Protocol):
    @property
    def notes(self) -> tuple[str, ...]: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...


@dataclass
class Remarks:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        self.notes.append(sentence)

    def warn(self, sentence: str) -> None:
        self.warnings.append(sentence)

    def take(self, read: _Read, file: str = "") -> None:
        """Keep a reader's sentences, saying which of the well's files they are about."""
        start = f"In the {file}: " if file else ""
        self.notes += [start + sentence for sentence in read.notes]
        self.warnings += [start + sentence for sentence in read.warnings]


def extent(md: Array, where: Array) -> str:
    """Which samples, as the end of a sentence."""
    if where.all():
        return "throughout"
    edges = np.flatnonzero(np.diff(np.r_[False, where, False])).reshape(-1, 2)
    if len(edges) > _MOST_LISTED:
        return f"at {where.sum():,} samples {span(md, where)}"
    return " and ".join(
        f"at {md[start]:.1f} m" if stop == start + 1 else f"from {md[start]:.1f} to {md[stop - 1]:.1f} m"
        for start, stop in edges
    )


def span(md: Array, where: Array) -> str:
    first, last = md[where][[0, -1]]
    return f"at {first:.1f} m" if first == last else f"between {first:.1f} and {last:.1f} m"
