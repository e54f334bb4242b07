"""Sections that pass by a batch at a time: kept on disk for a later pass, or thinned for a figure."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

import numpy as np

from runners._processing.layout import Source
from runners._processing.line import Line, placed
from studymodels._arrays import Array
from studymodels.forward import Gathers

_MOST_SHOWN_TRACES = 400


@dataclass(frozen=True, eq=False)
class StoredSection:
    """One trace for each gather of `source`: these `rows` of a file of bare single-precision traces."""

    path: Path
    source: Source
    rows: Array

    def subset(self, index: Array) -> Self:
        return replace(self, source=self.source.subset(index), rows=self.rows[index])

    def read(self) -> Gathers:
        traces = np.memmap(self.path, np.float32, "r").reshape(-1, 1, self.source.count)
        return placed(self.source, np.arange(len(self.rows)), np.array(traces[self.rows]))


class ShownSection:
    """Collects a few hundred traces of the line through the reference gather, which is among them."""

    def __init__(self, line: Line) -> None:
        row = line.layout.line_through(line.reference)
        stride = -(-len(row) // _MOST_SHOWN_TRACES)
        self.indices = row[np.flatnonzero(row == line.reference)[0] % stride :: stride]
        self.traces = np.zeros((len(self.indices), line.source.count), np.float32)
        self._passed = 0

    def add(self, traces: Array) -> None:
        """The survey's next traces, by (gather, sample)."""
        local = self.indices - self._passed
        inside = (local >= 0) & (local < len(traces))
        self.traces[inside] = traces[local[inside]]
        self._passed += len(traces)


def along_line(source: Source, indices: Array) -> dict[str, Array | str]:
    """The horizontal axis of a figure of these traces."""
    name = "crossline" if source.is_3d else "cdp"
    return {"place": source.headers[name][indices], "place_name": "Crossline" if source.is_3d else "CDP"}
