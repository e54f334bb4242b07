"""The SEG-Y files of a chain, and its steps after the stack."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import Self

import numpy as np

from runners._folder.recorder import Recorder
from runners._io.segy_writing import SegyWriter
from runners._processing.line import Line
from runners._processing.sections import ShownSection, StoredSection, along_line
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing import stack


class Volumes(contextlib.ExitStack):
    """`volumes/FLUID_NAME.sgy` for any number of names, filled side by side. A sample writes none."""

    def __init__(self, run: Recorder, fluid: str) -> None:
        super().__init__()
        self._run, self._fluid = run, fluid
        self._writers: dict[str, SegyWriter] = {}

    def __enter__(self) -> Self:
        return self

    def write(self, name: str, gathers: Gathers) -> None:
        if self._run.is_sample:
            return
        if name not in self._writers:
            path = self.enter_context(self._run.volume(f"{self._fluid}_{name}"))
            self._writers[name] = self.enter_context(SegyWriter(path, f"{name}, {self._fluid}"))
        self._writers[name].write(gathers)

    def write_section(self, name: str, traces: Array, places: Gathers) -> None:
        """Traces by (gather, sample). SEG-Y has no null, so an undefined sample is written as a mute."""
        samples = np.nan_to_num(traces)[:, None]
        self.write(name, replace(places, samples=samples, kind="stack", coordinate=np.zeros(1)))


def write_while_processing(line: Line, run: Recorder) -> Iterator[Gathers]:
    stacks = bool(line.post_stack) and not run.is_sample
    path, shown = run.scratch(f"{line.fluid}_stack") if stacks else None, ShownSection(line)
    with Volumes(run, line.fluid) as volumes:
        stored = volumes.enter_context(path.open("wb")) if path else None
        chunks = line.chunks(run, "Processing the gathers")
        for (gathers, products), indices in zip(chunks, line.batch_indices, strict=True):
            if "raw" in line.saved and not run.is_sample:
                volumes.write("raw_gathers", line.source.read(indices))
            if "processed" in line.saved:
                volumes.write("angle_gathers", gathers)
            for name, traces in products.items():
                volumes.write_section(name, traces, gathers)
            if stored:
                stacked = stack(gathers)
                volumes.write("stack", stacked)
                stored.write(stacked.samples.tobytes())
                shown.add(stacked.samples[:, 0])
            yield gathers
    if path:
        _after_stack(line, StoredSection(path, line.source, np.arange(len(line.source))), shown, run)


def _after_stack(line: Line, stored: StoredSection, shown: ShownSection, run: Recorder) -> None:
    """Each step makes a pass of its own, from the file of the one before, and leaves a volume."""
    sections, name = [shown.traces], "stack"
    for link in line.post_stack[1:]:
        name = f"{name}_{link.name}"
        later = replace(line, stages=(), state="stack", stored=stored).then(link, run)
        stored, shown = replace(stored, path=run.scratch(f"{line.fluid}_{name}")), ShownSection(line)
        with Volumes(run, line.fluid) as volumes, stored.path.open("wb") as file:
            for stacked, _ in later.chunks(run, f"Applying {link.name} to the stack"):
                volumes.write(name, stacked)
                file.write(stacked.samples.astype(np.float32).tobytes())
                shown.add(stacked.samples[:, 0])
        sections.append(shown.traces)
    if line.fluid == run.facts["processing"]["fluid"]:
        run.arrays("processing_stacks", sections=sections, **along_line(line.source, shown.indices))
