"""A line as it was recorded: shot by shot, for the steps that measure it or need whole shots."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._io.segy.seismic import Seismic
from runners._processing.layout import TRACE, Layout
from runners._processing.line import GatherBatch, Line
from runners._processing.stored import ChosenTraces, StoredTraces, in_frame
from studymodels._arrays import Array
from studymodels.forward import Gathers

_BATCH_SAMPLES = 2**21


@dataclass(frozen=True, eq=False)
class FieldRecords:
    """The records of a line, after its steps so far: its shots or, where it has none, its CDP gathers.

    A record has all its traces, in order of signed offset. One that a step has dropped is all zeros.
    """

    line: Line

    @property
    def layout(self) -> Layout:
        return self.line.layout

    @cached_property
    def indices(self) -> Array:
        """Those that are to be looked at: all, unless only one gather of a modelled line will be read."""
        seen = self.line.seen
        return np.arange(len(self.layout.records)) if seen is None else seen

    @cached_property
    def reference(self) -> int:
        """The record with the nearest trace of the reference gather."""
        layout, gather = self.layout, self.line.reference
        return int(layout.sources.of_trace[layout.bounds[gather]]) if layout.has_shots else gather

    def sampled(self, most: int) -> Array:
        """Some records, spread evenly along the line."""
        count = min(most, len(self.indices))
        return self.indices[((np.arange(count) + 0.5) * len(self.indices) / count).astype(int)]

    def read(self, indices: Sequence[int] | Array) -> Gathers:
        """A few records, which must rise."""
        return self._batch(np.asarray(indices)).read()

    def map(
        self,
        function: Callable[[Gathers], Chunk],
        run: Recorder,
        label: str,
        indices: Array | None = None,
        *,
        resumable: bool = True,
    ) -> Iterator[Chunk]:
        """A picklable `function` of a few records at a time, in order: of all of them, or of `indices`."""
        indices = self.indices if indices is None else indices
        width = max(len(self.layout.records[index]) for index in indices)
        size = max((self.line.batch_traces or _BATCH_SAMPLES // self.layout.axis.count) // width, 1)
        parts = np.array_split(indices, range(size, len(indices), size))
        tasks = map(self._batch, parts)
        return run.map(_Reader(function), tasks, self.line.label(label), len(parts), resumable=resumable)

    def by_trace(self, function: Callable[[Gathers], Chunk], run: Recorder, label: str) -> dict[str, Array]:
        """`function` gives arrays by (record, trace, …). They come back by trace number, NaN if not seen."""
        return by_number(self.map(Numbered(function), run, label), len(self.layout))

    def _batch(self, indices: Array) -> "_RecordBatch":
        layout, line = self.layout, self.line
        members = [layout.records[index] for index in indices]
        numbers = np.full((len(members), max(map(len, members))), np.nan)
        for row, traces in zip(numbers, members, strict=True):
            row[: len(traces)] = traces
        if not layout.has_shots:
            return _RecordBatch(layout.frame(numbers, indices), line.batch(indices))
        places = layout.gather[[traces[np.abs(layout.offset[traces]).argmin()] for traces in members]]
        frame = layout.frame(numbers, places, as_shots=True)
        source = ChosenTraces.of(frame, line.kept or cast(Seismic, line.source))
        own = np.arange(len(places))
        steps = [(stage.worker(numbers), line.context(stage, places, own)) for stage in line.pending]
        return _RecordBatch(frame, GatherBatch(source, steps, frame=frame))


@dataclass(frozen=True, eq=False)
class _RecordBatch:
    frame: Gathers
    batch: GatherBatch

    def read(self) -> Gathers:
        return in_frame(self.batch.process()[0], self.frame)


@dataclass(frozen=True)
class _Reader:
    function: Callable[[Gathers], Chunk]

    def __call__(self, batch: _RecordBatch) -> Chunk:
        return self.function(batch.read())


@dataclass(frozen=True)
class Numbered:
    """Turns a function's arrays by (gather, trace, …) into rows, beside the traces' numbers."""

    function: Callable[[Gathers], Chunk]

    def __call__(self, gathers: Gathers) -> Chunk:
        found = {name: values[gathers.live] for name, values in self.function(gathers).items()}
        return found | {TRACE: gathers.headers[TRACE][gathers.live].astype(np.int64)}


def by_number(chunks: Iterable[Chunk], count: int) -> dict[str, Array]:
    """The rows that `Numbered` gave, in arrays by trace number."""
    found: dict[str, Array] = {}
    for chunk in chunks:
        for name in chunk.keys() - {TRACE}:
            if name not in found:
                kind = np.result_type(chunk[name], np.float32)
                found[name] = np.full((count, *chunk[name].shape[1:]), np.nan, kind)
            found[name][chunk[TRACE]] = chunk[name]
    return found


def _samples(gathers: Gathers) -> Chunk:
    return {"samples": gathers.samples}


def _numbered_samples(batch: GatherBatch) -> Chunk:
    return Numbered(_samples)(batch.process()[0])


def kept(line: Line, run: Recorder, label: str, *, by_record: bool = False) -> Line:
    """The same line with its steps so far done once and stored, so that it can be read in either order."""
    if by_record:
        chunks = FieldRecords(line).map(Numbered(_samples), run, label, resumable=False)
    else:
        batches = line.batch_indices
        tasks = map(line.batch, batches)
        chunks = run.map(_numbered_samples, tasks, line.label(label), len(batches), resumable=False)
    parts = ((chunk[TRACE], chunk["samples"]) for chunk in chunks)
    store = StoredTraces.of(line.layout, parts, run, f"{line.fluid}_traces_{len(line.stages)}")
    return replace(line, kept=store, kept_stages=len(line.stages))


def readable_by_record(line: Line, run: Recorder) -> Line:
    """Steps that work on whole CDP gathers cannot be done shot by shot, so their output is stored."""
    if line.layout.has_shots and any(stage.domain == "cdp" for stage in line.pending):
        return kept(line, run, "Sorting into shots")
    return line
