"""Sections that pass by a batch at a time, thinned for a figure."""

import numpy as np

from runners._processing.line import Line
from runners._survey.traces import TraceSource
from studymodels._arrays import Array

_MOST_SHOWN_TRACES = 400


class ShownSection:
    """Collects a few hundred traces of the line through the reference gather, which is among them."""

    def __init__(self, line: Line) -> None:
        row = line.survey.geometry.line_through(line.reference)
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


def along_line(source: TraceSource, indices: Array) -> dict[str, Array | str]:
    """The horizontal axis of a figure of these traces."""
    name = "crossline" if source.is_3d else "cdp"
    return {"place": source.headers[name][indices], "place_name": "Crossline" if source.is_3d else "CDP"}
