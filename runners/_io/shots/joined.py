"""The traces of many files, offered as those of one SEG-Y file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from runners._io.segy.file import SegyFile
from studymodels._arrays import Array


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
