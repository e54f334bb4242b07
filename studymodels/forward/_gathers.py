"""The one gather type, for modelled and recorded data alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from studymodels._arrays import Array


@dataclass(frozen=True, eq=False)
class Gathers:
    """A batch of gathers, with `samples` by (gather, trace, sample). A stack has one trace in each gather.

    A large survey is a sequence of such batches. A muted sample is exactly 0.
    """

    samples: Array
    start: float
    """Time (s) or depth (m) of the first sample."""
    step: float
    kind: Literal["angle", "offset", "shot", "stack"]
    """`angle` and `offset` gathers are at common midpoints or image points; `shot` gathers share a source."""
    coordinate: Array
    """By (gather, trace): the angle in degrees, or the signed offset (receiver minus source) in metres.
    NaN marks a trace that only pads a gather of lower fold."""
    x: Array
    """Position of each gather in metres: its midpoint, or its source."""
    y: Array | None = None
    domain: Literal["time", "depth"] = "time"
    headers: Mapping[str, Array] = field(default_factory=dict)
    """Further geometry by gather (`cdp`, `inline`, `crossline`) or by (gather, trace)."""

    def __post_init__(self) -> None:
        if self.samples.ndim != 3 or len(self.x) != len(self.samples):
            raise ValueError(f"samples of shape {self.samples.shape} are not {len(self.x)} gathers of traces")
        coordinate = np.broadcast_to(np.asarray(self.coordinate, float), self.samples.shape[:2])
        object.__setattr__(self, "coordinate", coordinate)

    def __len__(self) -> int:
        return len(self.samples)

    @property
    def axis(self) -> Array:
        """Time or depth of each sample."""
        return self.start + self.step * np.arange(self.samples.shape[2])

    @property
    def live(self) -> Array:
        """By (gather, trace), whether the trace exists."""
        return np.isfinite(self.coordinate)

    def take(self, index: slice | Sequence[int] | Array) -> "Gathers":
        """Some of the gathers."""
        return replace(
            self,
            samples=self.samples[index],
            coordinate=self.coordinate[index],
            x=self.x[index],
            y=None if self.y is None else self.y[index],
            headers={name: values[index] for name, values in self.headers.items()},
        )
