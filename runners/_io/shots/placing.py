"""Giving each trace of the shots its source and receiver, in the usual SEG-Y fields."""

import re

import numpy as np

from runners._io.remarks import Remarks
from runners._io.segy.file import SegyFile
from runners._io.segy.sorting import group
from runners._io.segy.trace_kinds import COMPONENTS, NOT_SEISMIC
from runners._io.segy.usual_fields import USUAL_FIELDS
from runners._io.shots.folder import listed
from runners._io.shots.joined import JoinedFiles
from runners._io.shots.settings import FieldGeometry
from runners._io.shots.sps import surveyed_positions
from runners._io.shots.streamer import towed_positions
from studymodels._arrays import Array

GEOMETRY_KEY = "data.geometry"
POSITIONS = ("source_x", "source_y", "receiver_x", "receiver_y")
HEIGHTS = tuple(name for name, (byte, _) in USUAL_FIELDS.items() if 41 <= byte <= 65)
_LEFT_OUT = 3
_MOST_REPEATED = 0.25
_FARTHEST_M = 1e8

Columns = dict[str, Array]


def live_traces(columns: Columns) -> Array:
    """A file that has only the codes of other traces has merely misused them."""
    live = ~np.isin(columns["trace_code"], NOT_SEISMIC)
    return live if live.any() or "sensor" in columns else ~live


def number_records(file: JoinedFiles, columns: Columns, remarks: Remarks) -> None:
    """Where every file gives the same record number, their names must tell them apart."""
    names = [part.path.stem for part in file.parts]
    if np.ptp(columns["shot"]) or len(set(names)) == 1:
        return
    digits = [re.findall(r"\d{1,9}", name)[-1:] for name in names]
    if all(digits) and len({int(own[0]) for own in digits}) == len(set(names)):
        numbers, origin = np.array([int(own[0]) for own in digits]), "the last number in each file's name"
    else:
        numbers, origin = np.cumsum([1, *(np.array(names[1:]) != names[:-1])]), "the order of their names"
    columns["shot"] = numbers[file.part_of(np.arange(file.traces))]
    remarks.warn(
        f"{file.key}: the files all give one record number, so the records are numbered by {origin}."
    )


def drop_repeats(file: JoinedFiles, columns: Columns, keys: list[Array], remarks: Remarks) -> None:
    """Of traces with the same `keys` in several files or records, only the last is kept."""
    place = columns.get("record_place", file.part_of(np.arange(file.traces)))
    same = group(*keys)
    last = np.zeros(same.max() + 1, place.dtype)
    np.maximum.at(last, same, place)
    if not (is_earlier := place < last[same]).any():
        return
    records = np.unique(columns["shot"][is_earlier])
    if len(records) > max(_MOST_REPEATED * len(np.unique(columns["shot"])), 1):
        raise file.error(f"has the records {listed(records)} more than once. Give the shots of one line.")
    names = listed(file.parts[part].path.name for part in file.part_of(np.flatnonzero(is_earlier)))
    remarks.warn(
        f"{file.key}: the records {listed(records)} come more than once. The last of each is kept, and those "
        f"in {names} are left out."
    )
    columns["trace_code"] = np.where(is_earlier, _LEFT_OUT, columns["trace_code"])


def place_traces(file: JoinedFiles, columns: Columns, geometry: FieldGeometry, remarks: Remarks) -> Columns:
    """What the geometry says of each trace, with NaN for the positions of those that it does not cover."""
    record, channel = columns["shot"].astype(np.int64), _channels(file, columns)
    if geometry.sps:
        return surveyed_positions(geometry.sps, f"{GEOMETRY_KEY}.sps", record, channel, remarks)
    if len(cables := np.unique(columns.get("cable", [0]))) > 1:
        raise file.error(
            f"has the streamers {listed(cables)}, and {GEOMETRY_KEY} describes one. Give {GEOMETRY_KEY}.sps, "
            "or the shots of one streamer."
        )
    sensor = columns.get("sensor", columns["trace_code"])
    if len(kinds := np.intersect1d(sensor, list(COMPONENTS.values()))) > 1:
        # Each component has its own channels along the same streamer, whether they alternate or not.
        station = np.zeros(len(channel), np.int64)
        for kind in kinds:
            station[sensor == kind] = np.unique(channel[sensor == kind], return_inverse=True)[1]
    else:
        # A dead channel has its place in the streamer, and an auxiliary one has none.
        in_streamer = live_traces(columns) | np.isin(columns["trace_code"], (2, _LEFT_OUT))
        first, last = channel[in_streamer].min(), channel[in_streamer].max()
        station = channel - first
        remarks.note(f"{file.key}: channels {first} to {last} are placed along the streamer.")
    return towed_positions(geometry, GEOMETRY_KEY, record, station, remarks)


def _channels(file: SegyFile, columns: Columns) -> Array:
    """Where the headers number none, they count from 1 in each record."""
    if np.ptp(columns["channel"]) or "sensor" in columns:
        return columns["channel"].astype(np.int64)
    counted = np.cumsum(live_traces(columns) | (columns["trace_code"] == 2))
    starts = np.flatnonzero(np.diff(columns["shot"], prepend=np.nan))
    if len(starts) > len(np.unique(columns["shot"])):
        raise file.error(
            "has no channel numbers in byte 13, and is not in order of shots. Export it with them."
        )
    return np.asarray(counted - np.repeat(np.r_[0, counted][starts], np.diff(starts, append=len(counted))))


def with_depths(columns: Columns, geometry: FieldGeometry, in_headers: Array) -> Columns:
    """SEG-Y gives a source's depth under the surface, but only the elevation of a receiver itself.

    One that the headers put above the sea is on land, where a depth alone cannot replace it.
    """
    columns = dict(columns)
    if geometry.source_depth_m is not None:
        columns["source_depth"] = np.array(geometry.source_depth_m)
    depth = columns.pop("receiver_depth", None)
    depth = depth if geometry.receiver_depth_m is None else np.array(geometry.receiver_depth_m)
    if depth is not None and "receiver_elevation" in columns:
        columns["receiver_elevation"] = columns["receiver_elevation"] - depth
    elif depth is not None:
        columns["receiver_elevation"] = np.where(in_headers > 0, in_headers, -depth)
    return columns


def drop_unplaced(file: SegyFile, columns: Columns, origin: str, remarks: Remarks) -> None:
    """Leave out the traces that `origin` gives no position, and give the others their offsets."""
    is_placed = np.all([np.abs(columns[name]) < _FARTHEST_M for name in POSITIONS], axis=0)
    live = live_traces(columns)
    if not np.any(live & is_placed):
        raise file.error(f"has no live trace with a position in {origin}. Check {GEOMETRY_KEY}.")
    if (lost := live & ~is_placed).any():
        whole = np.setdiff1d(columns["shot"][lost], columns["shot"][is_placed])
        partly = lost & ~np.isin(columns["shot"], whole)
        what = [f"the records {listed(whole)}"] * bool(len(whole))
        if partly.any():
            channels = listed(np.unique(columns["channel"][partly]))
            what += [
                f"{partly.sum():,} traces on channels {channels} of records {listed(columns['shot'][partly])}"
            ]
        remarks.warn(
            f"{file.key}: there is no position in {origin} for {', or for '.join(what)}. They are left out."
        )
    columns["trace_code"] = np.where(live & is_placed, columns["trace_code"], _LEFT_OUT)
    columns["trace_code"][live & is_placed & np.isin(columns["trace_code"], NOT_SEISMIC)] = 1
    for name in (*POSITIONS, *HEIGHTS):
        if name in columns:
            columns[name] = np.where(is_placed & (np.abs(columns[name]) < _FARTHEST_M), columns[name], 0.0)
    span = columns["receiver_x"] - columns["source_x"] + 1j * (columns["receiver_y"] - columns["source_y"])
    eastward = np.exp(0.5j * np.angle(np.sum(span**2)))
    columns["offset"] = np.copysign(np.abs(span), (span / eastward).real).round(3)
