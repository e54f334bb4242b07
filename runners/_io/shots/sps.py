"""SPS files: the surveyed source and receiver points, and which channel of which record was where."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from runners._io.remarks import Remarks
from runners._io.shots.sps_cards import Card, read_cards
from runners._settings.errors import InputError
from studymodels._arrays import Array

_KINDS = {"S": "source", "R": "receiver", "X": "relation"}
_MEASURES = ("x", "y", "elevation", "depth", "datum", "water_depth", "uphole", "static")
_TIMES = ("uphole", "static")


class _Line(NamedTuple):
    name: str
    point_index: int


@dataclass(frozen=True, eq=False)
class _Points:
    """Of one line, in order of their numbers."""

    number: Array
    measures: Array
    """By (point, measure), in metres and milliseconds."""


def surveyed_positions(
    paths: Sequence[Path], key: str, record: Array, channel: Array, remarks: Remarks
) -> dict[str, Array]:
    """By trace, with NaN where no relation covers it. A measure that the files leave blank is absent."""
    cards: dict[str, list[Card]] = defaultdict(list)
    for number, path in enumerate(paths):
        for card in read_cards(path, f"{key}.{number}", remarks):
            cards[card.kind].append(card)
    if lacking := [f"{name} ({kind})" for kind, name in _KINDS.items() if not cards[kind]]:
        raise InputError(
            f"{key} has no {' or '.join(lacking)} records. Give the S, R and X files, as a list."
        )
    sources, receivers = _points(cards["S"]), _points(cards["R"])
    order = np.argsort(record, kind="stable")
    numbers, firsts = np.unique(record[order], return_index=True)
    members = dict(zip(numbers.tolist(), np.split(order, firsts[1:]), strict=True))
    found = {end: np.full((len(record), len(_MEASURES)), np.nan) for end in ("source", "receiver")}
    related = [int(card.number("record")) for card in cards["X"]]
    for number, card in zip(related, cards["X"], strict=True):
        if number in members:
            _relate(card, members[number], channel, sources, receivers, found)
    if np.isnan(found["source"][:, 0]).all():
        raise InputError(
            f"{key} relates records {min(related)} to {max(related)}, and none of its channels is in the "
            f"shots, which are {record.min()} to {record.max()} with channels {channel.min()} to "
            f"{channel.max()}. Give the SPS files of this line."
        )
    return {
        f"{end}_{name}": values if name in ("x", "y") else _filled(values, measures[:, 0], end, name, remarks)
        for end, measures in found.items()
        for name, values in zip(_MEASURES, measures.T, strict=True)
        if np.isfinite(values).any()
    }


def _filled(values: Array, easting: Array, end: str, name: str, remarks: Remarks) -> Array:
    """A blank is 0, but for an elevation, where 0 would be a cliff: that takes its neighbours'."""
    is_blank, is_known = np.isnan(values) & np.isfinite(easting), np.isfinite(values)
    if name == "elevation" and is_blank.any():
        remarks.warn(
            f"The SPS files leave the {end} elevation of {is_blank.sum():,} traces blank, so they take that "
            "of the traces recorded next to them."
        )
        return np.asarray(np.interp(np.arange(len(values)), np.flatnonzero(is_known), values[is_known]))
    return np.nan_to_num(values)


def _points(cards: list[Card]) -> dict[_Line, _Points]:
    lines: dict[_Line, dict[float, list[float]]] = defaultdict(dict)
    for card in cards:
        measures = [
            card.number(name, None if name in ("x", "y") else np.nan) * (1 if name in _TIMES else card.metres)
            for name in _MEASURES
        ]
        earlier = lines[_line(card, "line", "index")].setdefault(card.number("point"), measures)
        if earlier[:2] != measures[:2]:
            raise card.error(
                f"point {card.text('point')} of line {card.text('line')} is given again, at another place. "
                "Remove one of the two, or give it another index."
            )
    return {
        line: _Points(np.array(sorted(points)), np.array([points[number] for number in sorted(points)]))
        for line, points in lines.items()
    }


def _line(card: Card, name: str, index: str) -> _Line:
    """12 and 12.00 are one line."""
    text = card.text(name)
    is_number = re.fullmatch(r"[-+]?\d+\.?\d*", text)
    return _Line(repr(float(text)) if is_number else text.casefold(), int(card.number(index, 1)) or 1)


def _relate(
    card: Card,
    traces: Array,
    channel: Array,
    sources: dict[_Line, _Points],
    receivers: dict[_Line, _Points],
    found: dict[str, Array],
) -> None:
    """Fill in those of a record's `traces` that one relation covers."""
    first, last = int(card.number("from_channel")), int(card.number("to_channel"))
    # The components of one receiver are on consecutive channels.
    components = max(int(card.number("channel_step", 1)), 1)
    count = abs(last - first) // components + 1
    station = (channel[traces].astype(np.int64) - min(first, last)) // components
    is_covered = (station >= 0) & (station < count)
    traces, station = (
        traces[is_covered],
        station[is_covered] if first <= last else count - 1 - station[is_covered],
    )
    source = _measures(card, "source", sources, np.array([card.number("source_point")]))
    spread = _measures(card, "receiver", receivers, _spread(card, receivers, count)[station])
    earlier = found["receiver"][traces, :2], found["source"][traces, :2]
    if any(np.any(np.abs(old - new[:, :2]) > 0) for old, new in zip(earlier, (spread, source), strict=True)):
        raise card.error(
            f"record {card.text('record')} is related again, to other points. Give the relations of one "
            "line, without those of void records."
        )
    found["source"][traces], found["receiver"][traces] = source, spread


def _spread(card: Card, receivers: dict[_Line, _Points], count: int) -> Array:
    """The point of each receiver: those that were surveyed if they are as many, else evenly numbered."""
    start, end = card.number("from_receiver"), card.number("to_receiver")
    if points := receivers.get(_line(card, "receiver_line", "receiver_index")):
        between = points.number[(points.number >= min(start, end)) & (points.number <= max(start, end))]
        if len(between) == count:
            return np.asarray(between if start <= end else between[::-1])
    return np.linspace(start, end, count).round(2)


def _measures(card: Card, end: str, lines: dict[_Line, _Points], wanted: Array) -> Array:
    line = _line(card, f"{end}_line", f"{end}_index")
    points = lines.get(line, _Points(np.array([np.inf]), np.empty(0)))
    place = np.searchsorted(points.number, wanted - 1e-3).clip(max=len(points.number) - 1)
    if np.any(is_missing := np.abs(points.number[place] - wanted) > 1e-3):
        raise card.error(
            f"it needs {end} point {wanted[is_missing.argmax()]:.10g} of line {card.text(f'{end}_line')}, "
            f"with index {line.point_index}, which no {end[0].upper()} record gives. Add the point, or "
            "correct the relation."
        )
    return np.asarray(points.measures.reshape(-1, len(_MEASURES))[place])
