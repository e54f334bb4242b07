"""The one gather type, for modelled and recorded data alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from studymodels._arrays import Array


@dataclass(frozen=True, eq=False)
class Gathers:
    """A batch of gathers, modelled or recorded. A large survey is a sequence of such batches.

    Parameters
    ----------
    samples : ndarray, shape (gather, trace, sample)
        A stack has one trace in each gather. A muted sample is exactly 0.
    start, step : float
        The first sample and the sample interval: seconds in time, or metres in depth.
    kind : {"angle", "offset", "shot", "stack"}
        `angle` and `offset` gathers are at common midpoints or image points, and `shot` gathers share a
        source.
    coordinate : ndarray, shape (gather, trace) or (trace,)
        The angle in degrees, or the signed offset (receiver minus source) in metres. NaN marks a trace that
        only pads a gather of lower fold.
    x : ndarray, shape (gather,)
        The position of each gather in metres: its midpoint, or its source.
    y : ndarray, shape (gather,), optional
        The other map coordinate, if there is one.
    domain : {"time", "depth"}
        What the samples are spaced in.
    headers : mapping of str to ndarray
        Further geometry, by gather (`cdp`, `inline`, `crossline`) or by (gather, trace).

    Raises
    ------
    ValueError
        If the samples do not have three axes, with a gather for each `x`.
    """

    samples: Array
    start: float
    step: float
    kind: Literal["angle", "offset", "shot", "stack"]
    coordinate: Array
    x: Array
    y: Array | None = None
    domain: Literal["time", "depth"] = "time"
    headers: Mapping[str, Array] = field(default_factory=dict)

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
        """Some of the gathers.

        Parameters
        ----------
        index : slice or sequence of int
            Which to keep.

        Returns
        -------
        Gathers
            With their positions and headers.
        """
        return replace(
            self,
            samples=self.samples[index],
            coordinate=self.coordinate[index],
            x=self.x[index],
            y=None if self.y is None else self.y[index],
            headers={name: values[index] for name, values in self.headers.items()},
        )
