"""A survey's angle stacks in a window of time, with its wells and horizons placed on their traces."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runners._io.remarks import Remarks
from runners._survey.geometry import Geometry
from runners._survey.survey import Survey
from runners._wells.loaded import LoadedWell
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.inversion import TimeAxis


@dataclass(frozen=True, eq=False)
class StackLayout:
    """All that is known of the stacks before their samples are read."""

    geometry: Geometry
    axis: TimeAxis
    ranges_deg: list[list[float]]
    """The limits of each angle stack; empty if the survey is a stack already."""
    angles_deg: list[Array]
    """The angles in each."""
    wells: list[LoadedWell]
    well_traces: Mapping[str, int]
    horizons: Mapping[str, Array]
    """Two-way times by trace, top down."""
    zone: list[str]
    """The horizons at the top and base of the reservoir interval; empty if there are not two."""
    lacks_horizons: bool
    """Whether nothing is known of the structure."""
    remarks: Remarks

    def as_gathers(self, values: Array, traces: Array | slice) -> Gathers:
        """Values by (trace, sample) at some of the traces, ready to be written as SEG-Y."""
        return self.geometry.placed(values[:, None], self.axis, traces)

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


@dataclass(frozen=True, eq=False)
class Stacks:
    survey: Survey
    layout: StackLayout
    samples: Array
    """By (trace, stack, sample), in single precision. It is mapped from a file, so take it in parts."""


def zone_mask(zone_samples: Array, count: int) -> Array:
    """By (trace, sample), from each trace's first and end sample."""
    return (np.arange(count) >= zone_samples[:, :1]) & (np.arange(count) < zone_samples[:, 1:])
