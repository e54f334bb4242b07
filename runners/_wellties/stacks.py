"""A survey's angle stacks in a window of time, with its wells and horizons placed on their traces."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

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
    deviated: Mapping[str, Array] = field(default_factory=dict)
    """For each well that crosses traces, the one that it is in at each sample."""

    def well_path(self, name: str) -> Array:
        return self.deviated.get(name, np.full(self.axis.count, self.well_traces[name]))

    def along_well(self, name: str, read: Callable[[Array], Array]) -> Array:
        """By (…, sample), from a function that gives some traces by (trace, …, sample)."""
        traces, which = np.unique(self.well_path(name), return_inverse=True)
        return np.moveaxis(np.asarray(read(traces))[which, ..., np.arange(self.axis.count)], 0, -1)

    def well_place(self, name: str) -> int:
        """A place is a trace, or one after them all for each deviated well, with the horizons that it
        meets."""
        if name in self.deviated:
            return len(self.geometry) + list(self.deviated).index(name)
        return self.well_traces[name]

    @cached_property
    def place_positions(self) -> Array:
        positions = self.geometry.map_positions
        return np.vstack([positions, *(positions[self.well_traces[name]] for name in self.deviated)])

    @cached_property
    def place_horizons(self) -> Array:
        """By (place, horizon)."""
        times, met = self.horizon_times, []
        for path in self.deviated.values():
            crossing = np.abs(times[path] - self.axis.times[:, None]).argmin(axis=0)
            met.append(np.maximum.accumulate(times[path[crossing], np.arange(times.shape[1])]))
        return np.vstack([times, *met])

    def as_gathers(self, values: Array, traces: Array | slice) -> Gathers:
        """Values by (trace, sample) at some of the traces, ready to be written as SEG-Y."""
        return self.geometry.placed(values[:, None], self.axis, traces)

    @property
    def horizon_times(self) -> Array:
        """By (trace, horizon)."""
        return np.reshape(list(self.horizons.values()), (len(self.horizons), len(self.geometry))).T

    @cached_property
    def zone_samples(self) -> Array | None:
        """By place, the first and end sample of the reservoir interval."""
        if not self.zone:
            return None
        ends = [list(self.horizons).index(name) for name in self.zone]
        return np.searchsorted(self.axis.times, self.place_horizons[:, ends])

    def searched(self, traces: Array | slice) -> Array:
        """By (trace, sample), where a target may lie: in the reservoir interval, or anywhere with none."""
        zones = self.zone_samples
        whole = np.broadcast_to([0, self.axis.count], (len(self.place_positions), 2))
        return zone_mask((whole if zones is None else zones)[traces], self.axis.count)


@dataclass(frozen=True, eq=False)
class Stacks:
    survey: Survey
    layout: StackLayout
    samples: Array
    """By (trace, stack, sample), in single precision. It is mapped from a file, so take it by `read`."""

    def read(self, traces: Array | slice) -> Array:
        return read_mapped(self.samples, np.arange(len(self.samples))[traces])


def read_mapped(mapped: Array, rows: Array) -> Array:
    """From the file of a memory map, since pages that are read through the map stay resident."""
    if not isinstance(mapped, np.memmap):
        return np.array(mapped[rows])
    found = np.empty((len(rows), *mapped.shape[1:]), mapped.dtype)
    with Path(str(mapped.filename)).open("rb") as file:
        for values, row in zip(found, rows.tolist(), strict=True):
            file.seek(mapped.offset + row * values.nbytes)
            file.readinto(values.data)
    return found


def zone_mask(zone_samples: Array, count: int) -> Array:
    """By (trace, sample), from each trace's first and end sample."""
    return (np.arange(count) >= zone_samples[:, :1]) & (np.arange(count) < zone_samples[:, 1:])
