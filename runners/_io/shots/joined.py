"""The traces of many files, offered as those of one SEG-Y file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from runners._io.segy.file import SegyFile
from studymodels._arrays import Array

# Where SEG-Y keeps what a field record or its geometry can tell.
USUAL_FIELDS = {
    "shot": (9, "i4"),
    "channel": (13, "i4"),
    "cdp": (21, "i4"),
    "trace_code": (29, "i2"),
    "offset": (37, "i4"),
    "receiver_elevation": (41, "i4"),
    "source_elevation": (45, "i4"),
    "source_depth": (49, "i4"),
    "receiver_datum": (53, "i4"),
    "source_datum": (57, "i4"),
    "source_water_depth": (61, "i4"),
    "receiver_water_depth": (65, "i4"),
    "elevation_scalar": (69, "i2"),
    "scalar": (71, "i2"),
    "source_x": (73, "i4"),
    "source_y": (77, "i4"),
    "receiver_x": (81, "i4"),
    "receiver_y": (85, "i4"),
    "coordinate_unit": (89, "i2"),
    "source_uphole": (95, "i2"),
    "receiver_uphole": (97, "i2"),
    "source_static": (99, "i2"),
    "receiver_static": (101, "i2"),
    "delay": (109, "i2"),
    "x": (181, "i4"),
    "y": (185, "i4"),
    "inline": (189, "i4"),
    "crossline": (193, "i4"),
}


@dataclass(frozen=True)
class JoinedFiles(SegyFile):
    """Its `path` is a folder, or one file of many records. Shorter traces end in zeros."""

    parts: tuple[SegyFile, ...] = ()
    is_segd: bool = False
    columns: Mapping[int, Array] = field(default_factory=dict)
    """Trace headers by their first byte, unrounded, in place of the parts' own."""

    def __getstate__(self) -> dict[str, Any]:
        """A task only reads samples, and the headers of a whole line are large."""
        return vars(self) | {"columns": None}

    @cached_property
    def _bounds(self) -> Array:
        return np.cumsum([0, *(part.traces for part in self.parts)])

    @property
    def first_file(self) -> SegyFile:
        return self.parts[0]

    def part_of(self, traces: Array) -> Array:
        return np.searchsorted(self._bounds, traces, "right") - 1

    def headers(self, fields: Mapping[str, tuple[int, str]]) -> dict[str, Array]:
        given = {name: self.columns[byte] for name, (byte, _) in fields.items() if byte in self.columns}
        rest = {name: place for name, place in fields.items() if name not in given}
        columns = {name: np.zeros(self.traces, code) for name, (_, code) in rest.items()}
        if rest and not self.is_segd:
            for part, first in zip(self.parts, self._bounds, strict=False):
                for name, values in part.headers(rest).items():
                    if values.any():
                        columns[name][first : first + part.traces] = values
        return columns | {name: np.broadcast_to(values, self.traces).copy() for name, values in given.items()}

    def samples(self, traces: Array) -> Array:
        samples = np.zeros((len(traces), self.count), np.float32)
        for part, rows, own in self._by_part(traces):
            samples[rows, : part.count] = part.samples(own)
        return samples

    def words(self, traces: Array) -> Array:
        alike = [
            (part, own) for part, _, own in self._by_part(traces) if part.sample_format == self.sample_format
        ]
        return np.concatenate([np.zeros(0, np.uint32), *(part.words(own) for part, own in alike)])

    def _by_part(self, traces: Array) -> list[tuple[SegyFile, Array, Array]]:
        """Each part that holds some of the traces, their rows, and their rising numbers within it."""
        order = np.argsort(traces, kind="stable")
        numbers, firsts = np.unique(self.part_of(traces[order]), return_index=True)
        return [
            (self.parts[number], rows, traces[rows] - self._bounds[number])
            for number, rows in zip(numbers, np.split(order, firsts[1:]), strict=False)
        ]
