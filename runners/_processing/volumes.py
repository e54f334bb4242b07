"""The SEG-Y files of a chain, and its steps after the stack."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._processing.line import Line, StoredSection
from runners._processing.running import run_steps
from runners._processing.sections import ShownSection, along_line
from runners._survey.volumes import Volumes
from studymodels.forward import Gathers
from studymodels.processing import stack


def processed_gathers(line: Line, run: Recorder) -> Iterator[Gathers]:
    """Flat angle gathers, or the traces of a stack. Going through them also writes the chain's volumes."""
    stacks = bool(line.post_stack) and not run.is_sample
    path, shown = run.scratch(f"{line.fluid}_stack") if stacks else None, ShownSection(line)
    with Volumes(run, line.fluid) as volumes:
        stored = volumes.enter_context(path.open("wb")) if path else None
        chunks = line.chunks(run, "Processing the gathers")
        for (gathers, products), indices in zip(chunks, line.batch_indices, strict=True):
            if "raw" in line.saved and line.state == "angle" and not run.is_sample:
                volumes.write("raw_gathers", line.source.read(indices), supplies="raw_gathers")
            if "processed" in line.saved and line.state == "angle":
                volumes.write("angle_gathers", gathers, supplies="gathers")
            for name, traces in products.items():
                volumes.write_section(name, traces, gathers)
            if stored:
                stacked = stack(gathers)
                volumes.write("stack", stacked, supplies="stack")
                stored.write(stacked.samples.tobytes())
                shown.add(stacked.samples[:, 0])
            yield gathers
    if path:
        _after_stack(
            line,
            StoredSection(path, line.survey.geometry, line.survey.axis, np.arange(len(line.source))),
            shown,
            run,
        )


def _after_stack(line: Line, stored: StoredSection, shown: ShownSection, run: Recorder) -> None:
    """Each step makes a pass of its own, from the file of the one before, and leaves a volume."""
    sections, name = [shown.traces], "stack"
    for link in line.post_stack[1:]:
        name = f"{name}_{link.name}"
        later = run_steps(replace(line, stages=(), kept_stages=0, state="stack", stored=stored), [link], run)
        stored, shown = replace(stored, path=run.scratch(f"{line.fluid}_{name}")), ShownSection(line)
        with Volumes(run, line.fluid) as volumes, stored.path.open("wb") as file:
            for stacked, _ in later.chunks(run, f"Applying {link.name} to the stack"):
                volumes.write(name, stacked)
                file.write(stacked.samples.astype(np.float32).tobytes())
                shown.add(stacked.samples[:, 0])
        sections.append(shown.traces)
    if line.is_shown:
        run.arrays("processing_stacks", sections=sections, **along_line(line.source, shown.indices))
