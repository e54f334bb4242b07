"""The positions of a source and a streamer that follow their vessel's track."""

import numpy as np

from runners._io.remarks import Remarks
from runners._io.shots.navigation import Navigation, read_navigation
from runners._io.shots.settings import FieldGeometry
from runners._io.tables.units import FOOT
from runners._settings.errors import InputError
from studymodels._arrays import Array

# The track is drawn through the mean positions over this length, since a streamer ignores a fix's jitter.
_SMOOTHING_M = 200.0
_LEAST_SHOT_INTERVAL_M = 0.1
_SPIKE_STEPS, _JUMP_STEPS = 3, 100


def towed_positions(
    geometry: FieldGeometry, key: str, record: Array, channel: Array, remarks: Remarks
) -> dict[str, Array]:
    """By trace, with NaN for a record that has no fix. `channel` counts from 0."""
    assert geometry.source_behind_m is not None
    assert geometry.first_channel_behind_m is not None
    assert geometry.group_interval_m is not None
    navigation = _navigation(geometry, key, record, remarks)
    # Fixes outside the records may be those of a turn, or of another line.
    kept = np.flatnonzero((navigation.record >= record.min()) & (navigation.record <= record.max()))
    if not np.isin(navigation.record[kept], record).any():
        raise InputError(
            f"{key}.navigation has records {navigation.record[0]:.0f} to {navigation.record[-1]:.0f}, and "
            f"the shots are {record.min()} to {record.max()}. Give the navigation of this line, by field "
            f"record number, or set {key}.navigation.columns.record."
        )
    if len(kept) == 1:
        kept = np.arange(2) + min(kept[0], len(navigation.record) - 2)
    numbers, antenna = navigation.record[kept], navigation.antenna[kept]
    if geometry.navigation:
        _check_fixes(numbers, antenna, key)
        _check_unit(navigation, _shot_interval(numbers, antenna), geometry.group_interval_m, key, remarks)
    fix = np.searchsorted(numbers, record).clip(max=len(numbers) - 1)
    track = _Track(antenna)
    along = np.where(numbers[fix] == record, track.along[fix], np.nan)
    source = track.at(along - geometry.source_behind_m)
    receiver = track.at(along - geometry.first_channel_behind_m - channel * geometry.group_interval_m)
    columns = {name: values[kept][fix] for name, values in navigation.depths.items()}
    if "water_depth" in columns:
        # The echo sounder is on the vessel, which passed over each place earlier.
        sounded, depth = np.maximum.accumulate(track.along), navigation.depths["water_depth"][kept]
        columns["source_water_depth"] = np.interp(along - geometry.source_behind_m, sounded, depth)
        behind = geometry.first_channel_behind_m + channel * geometry.group_interval_m
        columns["receiver_water_depth"] = np.interp(along - behind, sounded, depth)
        del columns["water_depth"]
    columns |= {"source_x": source.real, "source_y": source.imag}
    return columns | {"receiver_x": receiver.real, "receiver_y": receiver.imag}


def _navigation(geometry: FieldGeometry, key: str, record: Array, remarks: Remarks) -> Navigation:
    if geometry.navigation:
        navigation = read_navigation(geometry.navigation, f"{key}.navigation")
        remarks.take(navigation, "navigation")
        return navigation
    numbers = np.unique(np.r_[record, record.max() + 1]).astype(float)
    return Navigation(
        numbers, (numbers - numbers[0]) * (geometry.shot_interval_m or 0) + 0j, {}, True, (), ()
    )


class _Track:
    """A smooth path through the fixes, which goes straight on past both ends."""

    def __init__(self, antenna: Array) -> None:
        sailed = np.r_[0, np.cumsum(np.abs(np.diff(antenna)))]
        reach = min(_SMOOTHING_M, sailed[-1] / 4)
        leg = np.unique(np.rint(sailed / reach), return_inverse=True)[1]
        points = (np.bincount(leg, antenna.real) + 1j * np.bincount(leg, antenna.imag)) / np.bincount(leg)
        self._points, self._distance = points, np.r_[0, np.cumsum(np.abs(np.diff(points)))]
        heading = np.exp(1j * np.angle(np.gradient(points)))
        # The end legs are short, so the heading there is taken over two.
        last = min(2, len(points) - 1)
        self._ends = np.exp(1j * np.angle([points[last] - points[0], points[-1] - points[-1 - last]]))
        self.along = self._distance[leg] + ((antenna - points[leg]) / heading[leg]).real
        """Of each fix."""

    def at(self, along: Array) -> Array:
        before, after = np.minimum(along, 0), np.maximum(along - self._distance[-1], 0)
        inside = np.interp(along, self._distance, self._points)
        return np.asarray(inside + before * self._ends[0] + after * self._ends[1])


def _shot_interval(numbers: Array, antenna: Array) -> float:
    return float(np.median(np.abs(np.diff(antenna)) / np.diff(numbers)))


def _check_fixes(numbers: Array, antenna: Array, key: str) -> None:
    usual, steps = _shot_interval(numbers, antenna), np.diff(antenna) / np.diff(numbers)
    if usual < _LEAST_SHOT_INTERVAL_M:
        raise InputError(
            f"{key}.navigation moves {usual:.2g} m from one record to the next. If it is in degrees, name "
            f"its columns as {key}.navigation.columns.longitude and latitude."
        )
    is_long = np.abs(steps) > _SPIKE_STEPS * usual
    is_wild = np.abs(steps) > _JUMP_STEPS * usual
    is_wild[:-1] |= is_long[:-1] & is_long[1:] & ((steps[1:] * steps[:-1].conj()).real < 0)
    if is_wild.any():
        first = int(is_wild.argmax())
        raise InputError(
            f"{key}.navigation jumps {abs(antenna[first + 1] - antenna[first]):,.0f} m from record "
            f"{numbers[first]:.0f} to {numbers[first + 1]:.0f}, where shots are {usual:.3g} m apart. Correct "
            "or remove the wrong row, and give the shots of one line."
        )


def _check_unit(navigation: Navigation, interval: float, group_m: float, key: str, remarks: Remarks) -> None:
    """Shots are fired at multiples of half the group interval, which bears out the metre or casts doubt."""

    def misfit(shot_interval: float) -> float:
        halves = shot_interval / abs(group_m / 2)
        return abs(halves / max(round(halves), 1) - 1)

    if navigation.has_unit or misfit(interval) < min(0.02, misfit(interval * FOOT) + 1e-3):
        remarks.note(f"The navigation puts the shots {interval:.1f} m apart.")
    else:
        remarks.warn(
            f"The navigation has no unit and is taken as metres, which puts the shots {interval:.1f} m "
            f"apart. Set {key}.navigation.length_unit to m or ft."
        )
