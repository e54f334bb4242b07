"""Recorded seismic as a sequence of gathers, read a few at a time so that the file need not fit in memory."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from runners._io.segy.file import SegyFile
from studymodels._arrays import Array
from studymodels.forward import Gathers

Kind = Literal["angle", "offset", "shot", "stack"]
Index = slice | Sequence[int] | Array
_BATCH_SAMPLES = 2**24


@dataclass(frozen=True, eq=False)
class Seismic:
    """The index of a SEG-Y or SU file. It holds no samples and no open file."""

    file: SegyFile
    kind: Kind
    domain: Literal["time", "depth"]
    start: float
    step: float
    count: int
    x: Array
    """Easting of each gather in metres: its midpoint, or its source."""
    y: Array | None
    distance: Array
    """Of each gather along the line, in metres. It is `x` where there is no `y`."""
    headers: Mapping[str, Array]
    """By gather: `cdp` or `shot`, and `inline` and `crossline` if the file has them."""
    is_3d: bool
    bounds: Array
    """Gather i owns items bounds[i] to bounds[i + 1] of the arrays in `by_trace`."""
    by_trace: Mapping[str, Array]
    """`place` in the file, `coordinate`, any `gain`, `lag` in samples if delays differ, and headers to pass
    on."""
    width: int
    """The highest fold in the file. Every batch is padded to it."""
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    has_stack_numbers: bool = False
    """Whether what are taken as its angles only count its stacks."""

    def __len__(self) -> int:
        return len(self.x)

    @property
    def axis(self) -> Array:
        return self.start + self.step * np.arange(self.count)

    @property
    def fold(self) -> Array:
        return np.diff(self.bounds)

    @property
    def coordinates(self) -> Array:
        """Of every trace, gather by gather: the angle in degrees, or the signed offset in metres."""
        return self.by_trace["coordinate"]

    @property
    def coordinate_range(self) -> tuple[float, float]:
        return float(self.coordinates.min()), float(self.coordinates.max())

    @property
    def batch_size(self) -> int:
        """How many gathers fill about 64 MB."""
        return max(1, _BATCH_SAMPLES // (self.width * self.count))

    def subset(self, index: Index) -> "Seismic":
        """Some of the gathers. Give a task only its own, since the index of a large file is large too."""
        first, last = self.bounds[:-1][index], self.bounds[1:][index]
        bounds = np.concatenate([[0], np.cumsum(last - first)])
        items = np.repeat(first - bounds[:-1], last - first) + np.arange(bounds[-1])
        return replace(
            self,
            x=self.x[index],
            y=None if self.y is None else self.y[index],
            distance=self.distance[index],
            headers={name: values[index] for name, values in self.headers.items()},
            bounds=bounds,
            by_trace={name: values[items] for name, values in self.by_trace.items()},
        )

    def read(self, index: Index = slice(None)) -> Gathers:
        """Gathers in single precision, with the traces of each in order of absolute offset or angle."""
        part = self.subset(index)
        live = np.arange(self.width) < part.fold[:, None]
        by_trace = dict(part.by_trace)
        recorded = self.file.samples(by_trace.pop("place"))
        if "gain" in by_trace:
            recorded *= by_trace.pop("gain")[:, None]
        recorded[~np.isfinite(recorded)] = 0
        if "lag" in by_trace:
            recorded = _delayed(recorded, by_trace.pop("lag"), self.count)
        padded = {name: _padded(values, live, np.nan) for name, values in by_trace.items()}
        return Gathers(
            samples=_padded(recorded, live, np.float32(0)),
            start=self.start,
            step=self.step,
            kind=self.kind,
            coordinate=padded.pop("coordinate"),
            x=part.x,
            y=part.y,
            domain=self.domain,
            headers={**padded, **part.headers},
        )

    def batches(self, size: int | None = None) -> Iterator[Gathers]:
        size = size or self.batch_size
        for first in range(0, len(self), size):
            yield self.read(slice(first, first + size))


def _padded(values: Array, live: Array, fill: float | np.float32) -> Array:
    padded = np.full(live.shape + values.shape[1:], fill)
    padded[live] = values
    return padded


def _delayed(recorded: Array, lag: Array, count: int) -> Array:
    """Traces that start `lag` samples late, on the common axis."""
    aligned = np.zeros((len(recorded), count), np.float32)
    length = recorded.shape[1]
    for value in np.unique(lag):
        rows, whole = lag == value, round(value)
        traces = recorded[rows]
        if abs(value - whole) > 1e-6:
            ramp = np.exp(-2j * np.pi * np.fft.rfftfreq(2 * length) * (value - whole))
            shifted = np.fft.irfft(np.fft.rfft(traces, 2 * length) * ramp)[:, :length]
            traces = np.where(traces == 0, 0, shifted)
        aligned[rows, whole : whole + length] = traces
    return aligned
