"""Every trace of a survey by number: where it was shot and recorded, and which record holds it."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Protocol, Self, cast, runtime_checkable

import numpy as np

from runners._io.segy.seismic import Seismic
from runners._io.segy.sorting import group
from runners._survey.geometry import Geometry
from runners._survey.survey import Survey
from runners._survey.traces import TraceSource
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.inversion import TimeAxis

# The header, by (gather, trace), that holds each trace's number.
TRACE = "trace"
_READERS_OWN = ("place", "coordinate", "gain", "lag")
_FEWEST_IN_A_SHOT = 8
_SAME_PLACE_M = 1.0


@runtime_checkable
class _Surveyed(Protocol):
    @property
    def by_trace(self) -> Mapping[str, Array]: ...


@dataclass(frozen=True, eq=False)
class Stations:
    """The sources, the receivers or the channels of a survey."""

    of_trace: Array
    """By trace, which station."""
    place_m: Array
    """By station, rising: its distance along the line, or a channel's offset."""

    def __len__(self) -> int:
        return len(self.place_m)


@dataclass(frozen=True, eq=False)
class Layout:
    """Traces are numbered from 0, gather after gather, as the source holds them. Arrays are by trace."""

    geometry: Geometry
    axis: TimeAxis
    bounds: Array
    """Gather i holds the traces from bounds[i] up to bounds[i + 1]."""
    offset: Array
    headers: Mapping[str, Array]
    """What the source knows of each trace, such as `shot` and `receiver_x`."""
    is_recorded: bool

    def __len__(self) -> int:
        return len(self.offset)

    @cached_property
    def gather(self) -> Array:
        return np.repeat(np.arange(len(self.geometry)), np.diff(self.bounds))

    @cached_property
    def sources(self) -> Stations:
        return self._stations("source", -0.5, self.headers.get("shot"))

    @cached_property
    def receivers(self) -> Stations:
        return self._stations("receiver", 0.5, None)

    @cached_property
    def channels(self) -> Stations:
        """Traces at one offset, which a streamer or a rolling spread records with one channel."""
        shot = self.offset[self.sources.of_trace == np.bincount(self.sources.of_trace).argmax()]
        gaps = np.diff(np.unique(shot))
        number = group(_snapped(self.offset, float(np.median(gaps)) if len(gaps) else _SAME_PLACE_M))
        return Stations(number, np.bincount(number, self.offset) / np.bincount(number))

    @cached_property
    def has_shots(self) -> bool:
        """Whether its records are shots. Else they are its CDP gathers, which over flat layers are alike."""
        is_known = self.is_recorded and ("shot" in self.headers or "source_x" in self.headers)
        if not is_known or len(self.geometry) == 1:
            return False
        size = np.median(np.bincount(self.sources.of_trace)[self.sources.of_trace])
        return bool(size >= max(_FEWEST_IN_A_SHOT, np.median(np.diff(self.bounds)) / 2))

    @cached_property
    def records(self) -> list[Array]:
        """The traces of each record, in order of signed offset; in 3-D, in the order of the file."""
        record = self.sources.of_trace if self.has_shots else self.gather
        by_channel = self.geometry.is_3d and self.has_shots
        order = np.lexsort((self.headers["order"] if by_channel else self.offset, record))
        return np.split(order, np.cumsum(np.bincount(record))[:-1])

    def numbers(self, gathers: Array, width: int) -> Array:
        """The `TRACE` header of some CDP gathers."""
        numbers = self.bounds[gathers, None] + np.arange(width)
        return np.where(numbers < self.bounds[gathers + 1, None], numbers, np.nan)

    def frame(self, numbers: Array, places: Array, *, as_shots: bool = False) -> Gathers:
        """Gathers without samples, of the traces `numbers` by (gather, trace), at the CDPs `places`."""
        live, index = np.isfinite(numbers), np.nan_to_num(numbers).astype(int)
        by_trace = {name: np.where(live, values[index], np.nan) for name, values in self.headers.items()}
        part = self.geometry.subset(places)
        return Gathers(
            np.zeros((*numbers.shape, 0), np.float32),
            self.axis.start,
            self.axis.step,
            "shot" if as_shots else "offset",
            np.where(live, self.offset[index], np.nan),
            part.x,
            part.y,
            headers={**by_trace, **part.headers, TRACE: numbers},
        )

    def _stations(self, name: str, side: float, numbers: Array | None) -> Stations:
        if f"{name}_x" in self.headers:
            point, size = self.headers[f"{name}_x"] + 1j * self.headers[f"{name}_y"], _SAME_PLACE_M
        else:
            point = self.geometry.positions[self.gather] @ [1, 1j][: self.geometry.positions.shape[1]]
            point, size = point + side * self.offset + 0j, 2 * self.geometry.spacing or _SAME_PLACE_M
        keys = [_snapped(point.real, size), _snapped(point.imag, size)]
        # A source that moves while it is recorded, or is placed only through the offsets, is still one shot.
        is_numbered = numbers is not None and np.ptp(numbers) > 0
        number = group(numbers) if numbers is not None and is_numbered else group(*keys)
        if is_numbered and f"{name}_x" in self.headers and _spread_m(point, number) > 50 * size:
            number = group(number, *keys)
        along = self._along(point) if f"{name}_x" in self.headers else point.real
        place = np.bincount(number, along) / np.bincount(number)
        order = np.argsort(place, kind="stable")
        return Stations(np.argsort(order)[number], place[order])

    def _along(self, point: Array) -> Array:
        if self.geometry.y is None or len(self.geometry) == 1:
            return point.real
        first, last = self.geometry.map_positions[[0, -1]] @ [1, 1j]
        return ((point - first) * np.exp(-1j * np.angle(last - first))).real


def _snapped(position: Array, size: float) -> Array:
    """Whole numbers of `size`, from an origin about which the positions cluster."""
    shift = np.angle(np.exp(2j * np.pi * position / size).sum()) / (2 * np.pi)
    return np.floor(position / size - shift + 0.5).astype(np.int64)


def _spread_m(point: Array, number: Array) -> float:
    return float(np.abs(point - point[np.unique(number, return_index=True)[1]][number]).max())


def layout_of(survey: Survey) -> Layout:
    return _layout(cast(Hashable, survey.traces))


@lru_cache(maxsize=2)
def _layout(source: TraceSource) -> Layout:
    known = dict(source.by_trace) if isinstance(source, _Surveyed) else {}
    headers = {name: values for name, values in known.items() if name not in _READERS_OWN}
    if source.is_3d and "place" in known:
        headers["order"] = known["place"]
    return Layout(
        Geometry(source.x, source.y, source.distance, source.headers, source.is_3d),
        TimeAxis(source.start, source.step, source.count),
        np.r_[0, np.cumsum(source.fold)],
        source.coordinates,
        headers,
        isinstance(source, Seismic),
    )


@dataclass(frozen=True, eq=False)
class TraceValues:
    """A value for some traces. A task is sent only those of its own, so a long line costs it no more."""

    numbers: Array
    """Rising."""
    values: Array
    default: float = 0.0
    """For any other trace, and for padding."""

    @classmethod
    def of_all(cls, values: Array, default: float = 0.0) -> Self:
        return cls(np.arange(len(values)), values, default)

    def at(self, gathers: Gathers) -> Array:
        """By (gather, trace, …)."""
        index, is_known = self._find(gathers.headers[TRACE])
        found = np.full(index.shape + self.values.shape[1:], self.default, self.values.dtype)
        found[is_known] = self.values[index[is_known]]
        return found

    def cut(self, numbers: Array) -> Self:
        index, is_known = self._find(numbers)
        kept = np.unique(index[is_known])
        return replace(self, numbers=self.numbers[kept], values=self.values[kept])

    def _find(self, numbers: Array) -> tuple[Array, Array]:
        wanted = np.nan_to_num(numbers, nan=-1).astype(np.int64)
        if not len(self.numbers):
            return wanted, np.zeros(wanted.shape, bool)
        index = np.minimum(np.searchsorted(self.numbers, wanted), len(self.numbers) - 1)
        return index, self.numbers[index] == wanted
