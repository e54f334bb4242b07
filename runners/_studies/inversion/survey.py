"""Stacks, wells and horizons on one set of traces, whether modelled or recorded."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runners._wells.loaded import LoadedWell
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import Gathers
from studymodels.inversion import TimeAxis


@dataclass(frozen=True, eq=False)
class Geometry:
    """Where the traces are. Arrays are by trace."""

    x: Array
    y: Array | None
    distance: Array
    """Along a 2-D line."""
    headers: Mapping[str, Array]
    """`cdp`, and `inline` and `crossline` if the survey has them."""
    is_3d: bool

    def __len__(self) -> int:
        return len(self.x)

    @property
    def positions(self) -> Array:
        """By (trace, [x, y])."""
        return np.column_stack([self.x, np.zeros(len(self)) if self.y is None else self.y])


@dataclass(frozen=True, eq=False)
class Layout:
    """All that is known of a survey before its samples are read."""

    geometry: Geometry
    axis: TimeAxis
    ranges_deg: list[list[float]]
    """The limits of each angle stack; empty for `data.stack`."""
    angles_deg: list[Array]
    """The angles in each."""
    wells: list[LoadedWell]
    well_traces: Mapping[str, int]
    horizons: Mapping[str, Array]
    """Two-way times by trace, top down."""
    zone: list[str]
    """The horizons at the top and base of the reservoir interval; empty if there are not two."""
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()

    @property
    def horizon_times(self) -> Array:
        """By (trace, horizon)."""
        return np.reshape(list(self.horizons.values()), (len(self.horizons), len(self.geometry))).T

    @cached_property
    def zone_samples(self) -> Array | None:
        """By trace, the first and end sample of the reservoir interval."""
        if not self.zone:
            return None
        return np.searchsorted(self.axis.times, np.column_stack([self.horizons[name] for name in self.zone]))

    def searched(self, traces: Array | slice) -> Array:
        """By (trace, sample), where a target may lie: in the reservoir interval, or anywhere with none."""
        zones = self.zone_samples
        whole = np.broadcast_to([0, self.axis.count], (len(self.geometry), 2))
        return zone_mask((whole if zones is None else zones)[traces], self.axis.count)

    def as_gathers(self, values: Array, traces: slice) -> Gathers:
        """Values by (trace, sample) at some of the traces, ready to be written as SEG-Y."""
        geometry = self.geometry
        return Gathers(
            values[:, None],
            self.axis.start,
            self.axis.step,
            "stack",
            np.zeros(1),
            geometry.x[traces],
            None if geometry.y is None else geometry.y[traces],
            headers={name: numbers[traces] for name, numbers in geometry.headers.items()},
        )


@dataclass(frozen=True, eq=False)
class Survey:
    layout: Layout
    stacks: Array
    """By (trace, stack, sample), in single precision. It is mapped from a file, so take it in parts."""
    earth: Earth | None
    """The truth behind modelled stacks. It is for scoring only."""


def zone_mask(zone_samples: Array, count: int) -> Array:
    """By (trace, sample), from each trace's first and end sample."""
    return (np.arange(count) >= zone_samples[:, :1]) & (np.arange(count) < zone_samples[:, 1:])
