"""Traces that can be read by number, in any grouping: from the user's file, or as some steps left them."""

import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import Self

import numpy as np

from runners._folder.recorder import Recorder
from runners._io.segy.seismic import Seismic
from runners._processing.layout import TRACE, Layout
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing._stacks import chosen_traces, has_samples

# A line of no more samples than this is held in memory.
_HELD_SAMPLES = 2**23


@dataclass(frozen=True, eq=False)
class StoredTraces:
    """Bare single-precision traces in order of number. One that was dropped is all zeros."""

    count: int
    held: Array | None = None
    path: Path | None = None
    owner: object = None
    """A temporary folder, which lasts as long as this does."""

    @classmethod
    def of(cls, layout: Layout, parts: Iterable[tuple[Array, Array]], run: Recorder, name: str) -> Self:
        """From `parts`, each the numbers of some traces and their samples."""
        count = layout.axis.count
        if len(layout) * count <= _HELD_SAMPLES:
            held = np.zeros((len(layout), count), np.float32)
            for numbers, samples in parts:
                held[numbers] = samples
            return cls(count, held)
        owner = tempfile.TemporaryDirectory(prefix="avostudy-") if run.is_sample else None
        path = Path(owner.name, "traces") if owner else run.scratch(name)
        # Not mapped into memory, since every page that was touched would count as the process's own.
        with path.open("wb") as file:
            file.truncate(len(layout) * count * 4)
            for numbers, samples in parts:
                for first, last in _runs(numbers):
                    file.seek(int(numbers[first]) * count * 4)
                    file.write(np.ascontiguousarray(samples[first:last], np.float32).data)
        return cls(count, path=path, owner=owner)

    @property
    def exists(self) -> bool:
        return self.path is None or self.path.exists()

    def discard(self) -> None:
        if self.path:
            self.path.unlink(missing_ok=True)

    def pick(self, numbers: Array) -> "_Picked":
        if self.held is not None:
            return _Picked(np.arange(len(numbers)), StoredTraces(self.count, self.held[numbers]))
        return _Picked(numbers, replace(self, owner=None))

    def samples(self, numbers: Array) -> Array:
        if self.held is not None:
            return self.held[numbers]
        assert self.path is not None
        samples = np.empty((len(numbers), self.count), np.float32)
        with self.path.open("rb") as file:
            for first, last in _runs(numbers):
                file.seek(int(numbers[first]) * self.count * 4)
                file.readinto(samples[first:last].data)
        return samples


def _runs(numbers: Array) -> Iterable[tuple[int, int]]:
    return pairwise([*np.flatnonzero(np.diff(numbers, prepend=-2) != 1).tolist(), len(numbers)])


@dataclass(frozen=True, eq=False)
class _Picked:
    numbers: Array
    store: StoredTraces


@dataclass(frozen=True, eq=False)
class ChosenTraces:
    """The traces of a `frame`, and what is needed to read those and no others."""

    frame: Gathers
    holder: _Picked | Seismic

    @classmethod
    def of(cls, frame: Gathers, holder: StoredTraces | Seismic) -> Self:
        numbers = frame.headers[TRACE][frame.live].astype(np.int64)
        if isinstance(holder, StoredTraces):
            return cls(frame, holder.pick(numbers))
        by_trace = {name: values[numbers] for name, values in holder.by_trace.items()}
        as_one = replace(
            holder.subset([0]), bounds=np.array([0, len(numbers)]), by_trace=by_trace, width=len(numbers)
        )
        return cls(frame, as_one)

    def read(self) -> Gathers:
        frame, holder = self.frame, self.holder
        is_file = isinstance(holder, Seismic)
        traces = (
            holder.read().samples[0] if isinstance(holder, Seismic) else holder.store.samples(holder.numbers)
        )
        samples = np.zeros((*frame.live.shape, traces.shape[1]), np.float32)
        samples[frame.live] = traces
        gathers = replace(frame, samples=samples)
        return gathers if is_file else chosen_traces(gathers, has_samples(gathers))


def in_frame(gathers: Gathers, frame: Gathers) -> Gathers:
    """The traces back in their places in `frame`, with zeros for any that were dropped."""
    numbers, wanted = gathers.headers[TRACE][gathers.live], frame.headers[TRACE]
    if np.array_equal(gathers.headers[TRACE], wanted, equal_nan=True):
        return gathers
    order = np.argsort(wanted, axis=None)
    samples = np.zeros((wanted.size, gathers.samples.shape[2]), np.float32)
    samples[order[np.searchsorted(wanted.ravel()[order], numbers)]] = gathers.samples[gathers.live]
    return replace(frame, samples=samples.reshape(*wanted.shape, -1))
