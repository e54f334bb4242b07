"""A pass over a line that compares each trace with its pilot, for the surface-consistent steps."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._processing.field_records import by_number
from runners._processing.layout import TRACE, TraceValues
from runners._processing.line import GatherBatch, Line
from runners._processing.steps.measured import Profile
from runners._processing.velocity_field import Blend, VelocityField
from studymodels._arrays import Array
from studymodels.processing._filters import bandpass, mean_period
from studymodels.processing._pilots import balancing_gain, flattened, pilots
from studymodels.processing._surface_fit import SurfaceModel, SurfaceTerms, smooth_trend

# A pilot takes in the gathers up to so many CDPs and metres away.
_MIXED_CDPS, _MIXED_M = 2, 60.0
_MOST_STRETCH = 0.35
_BATCH_SAMPLES = 2**22
# Traces are compared at no more samples than this in a period.
_SAMPLES_A_PERIOD = 6
_STRUCTURE_CDPS = 8
_LEAST_CORRELATION, _BEST_CORRELATION = 0.15, 0.9
UNSHARED = "Few traces share a source or a receiver, so the surface cannot be told from the earth."

Comparison = Callable[[Array, Array, float], Chunk]
"""Of flat traces, their pilots and their sample interval: arrays by (gather, trace, …)."""


class _Task(NamedTuple):
    batch: GatherBatch
    centres: Array
    mixing: Array
    velocities: Blend
    delays_s: TraceValues


def dominant_period(line: Line) -> float:
    return mean_period(line.reference_gather.samples, line.source.step)


def compare_with_pilots(
    line: Line,
    velocities: VelocityField,
    comparison: Comparison,
    run: Recorder,
    label: str,
    delays_s: Array | None = None,
    low_cut_hz: float = 0.0,
) -> dict[str, Array]:
    """By trace number, and NaN for a trace that is not there. Any delays, by the same, are taken off."""
    geometry, source = line.survey.geometry, line.source
    wanted = np.arange(len(source)) if line.seen is None else line.seen
    size = int(np.clip(_BATCH_SAMPLES // (source.width * source.count), 8, 64))
    parts = np.array_split(wanted, range(size, len(wanted), size))
    delays = TraceValues.of_all(np.zeros(0) if delays_s is None else delays_s)

    def tasks() -> Iterator[_Task]:
        for part in parts:
            near = [geometry.around(index, 1 if geometry.is_3d else _MIXED_CDPS) for index in part]
            read = np.intersect1d(np.concatenate(near), wanted)
            cdps = np.abs(geometry.grid[part, None] - geometry.grid[read]).max(axis=2)
            metres = np.linalg.norm(geometry.positions[part, None] - geometry.positions[read], axis=2)
            is_near = (cdps <= (1 if geometry.is_3d else _MIXED_CDPS)) & (metres <= _MIXED_M)
            mixing = is_near * (1 - cdps / (_MIXED_CDPS + 2))
            own = delays.cut(line.layout.numbers(read, source.width))
            yield _Task(line.batch(read), np.searchsorted(read, part), mixing, velocities.blend(read), own)

    stride = max(int(dominant_period(line) / source.step / _SAMPLES_A_PERIOD), 1)
    chunks = run.map(
        _Comparer(comparison, stride, low_cut_hz), tasks(), line.label(label), len(parts), resumable=False
    )
    return by_number(chunks, len(line.layout))


@dataclass(frozen=True)
class _Comparer:
    comparison: Comparison
    stride: int
    low_cut_hz: float

    def __call__(self, task: _Task) -> Chunk:
        gathers, _ = task.batch.process()
        time, step = gathers.axis[:: self.stride], gathers.step * self.stride
        vrms, delays = task.velocities.at(time), task.delays_s.at(gathers)
        flat, sin2 = flattened(gathers, time, vrms, _MOST_STRETCH, delays)
        if cut := self.low_cut_hz:
            flat = bandpass(flat, step, [0.9 * cut, 1.2 * cut, 1 / step, 1 / step])
        own, pilot = flat[task.centres], pilots(flat, sin2, task.mixing, task.centres)
        # The same for both, or a gain that alternates from CDP to CDP would be hidden.
        gain = balancing_gain(own, step)
        found = self.comparison(own * gain, pilot * gain, step)
        live, numbers = gathers.live[task.centres], gathers.headers[TRACE][task.centres]
        return {name: values[live] for name, values in found.items()} | {TRACE: numbers[live].astype(int)}


def surface_model(line: Line, powers: tuple[int, ...]) -> SurfaceModel:
    """Its trend follows the structure closely, and has these powers of offset, which change slowly."""
    from scipy import sparse

    layout, geometry = line.layout, line.survey.geometry
    places, far = geometry.grid[layout.gather].astype(float), np.abs(layout.offset).max() or 1
    shapes = np.abs(layout.offset / far)[:, None] ** np.array(powers)
    # Gathers that are too far apart to share a pilot have nothing in common.
    structure = _STRUCTURE_CDPS if geometry.spacing <= _MIXED_M else 1
    slow = max(far / (geometry.spacing or far), structure)
    # A pilot has its own A and B, so it hides whatever goes as the square of the offset, CDP by CDP.
    bends = smooth_trend(places, 2 * structure, (layout.offset[:, None] / far) ** 2)
    trend = sparse.hstack([smooth_trend(places, structure), bends, smooth_trend(places, slow, shapes)])
    return SurfaceModel(layout.sources.of_trace, layout.receivers.of_trace, trend)


def shares_stations(line: Line) -> bool:
    layout = line.layout
    seen = np.ones(len(layout), bool) if line.seen is None else np.isin(layout.gather, line.seen)
    return SurfaceModel(layout.sources.of_trace, layout.receivers.of_trace, None).is_redundant(seen)


def warn_of_a_short_line(line: Line, run: Recorder) -> None:
    """For a step that found the stations uneven."""
    shot, spread = np.ptp(line.layout.sources.place_m), np.ptp(line.layout.offset)
    if shot < spread and not line.survey.geometry.is_3d:
        run.warn(
            f"The shots cover {shot:,.0f} m, which is less than the spread's {spread:,.0f} m. On so short a "
            "line, slow changes in the stations' statics and gains cannot be told from a change with offset. "
            "They stay in the gathers, and may bias B by tens of percent."
        )


def match_weights(correlation: Array) -> Array:
    """The signal-to-noise ratio, in power, that a correlation with the pilot implies."""
    square = np.minimum(np.nan_to_num(correlation).astype(float), _BEST_CORRELATION) ** 2
    return np.where(square > _LEAST_CORRELATION**2, square / (1 - square), 0)


def station_profile(line: Line, terms: SurfaceTerms, scale: float, label: str) -> Profile:
    layout = line.layout
    series = {
        "receivers": (layout.receivers.place_m, scale * terms.receiver),
        "sources": (layout.sources.place_m, scale * terms.source),
    }
    return Profile("Position (m)", label, series)


def station_rows(line: Line, step: str, quantity: str, source: Array, receiver: Array) -> dict[str, object]:
    """For the table `stations`."""
    ends = line.layout.sources, line.layout.receivers
    return {
        "step": step,
        "station": np.repeat(["source", "receiver"], [len(end) for end in ends]),
        "position_m": np.concatenate([end.place_m for end in ends]),
        "traces": np.concatenate([np.bincount(end.of_trace) for end in ends]),
        quantity: np.r_[source, receiver],
    }
