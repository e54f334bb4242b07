"""A survey through its processing steps and into angle stacks, kept on disk."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._io.segy.seismic import Seismic
from runners._processing.chain import Chain
from runners._processing.line import GatherBatch, Line
from runners._processing.settings import Processing
from runners._processing.volumes import processed_gathers
from runners._survey.origin import Origin
from runners._survey.partial_stacks import LABEL_DEG, PartialStacks, stack_label
from runners._survey.supplies import supply, supply_survey
from runners._survey.survey import Survey
from runners._survey.truth import Truth
from runners._survey.volumes import Volumes
from runners._wellties.planning import plan_stacks
from runners._wellties.settings import WellTieSettings
from runners._wellties.stacks import StackLayout, Stacks
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.inversion import TimeAxis
from studymodels.processing import angle_stacks

_CHUNK_SAMPLES = 2**21


def preview_stacks(
    origin: Origin, study: WellTieSettings, processing: Processing
) -> tuple[Survey, StackLayout]:
    """The first survey and its layout, for checks."""
    survey = next(origin.previews(study.needs(processing)))
    layout = plan_stacks(survey, study, is_processed=bool(processing.steps))
    Chain(processing, skips_unsuited=True).enter(survey)
    return survey, layout


def load_stacks(
    origin: Origin, study: WellTieSettings, processing: Processing, chunk_size: int | None, run: Recorder
) -> Iterator[tuple[Stacks, Truth | None]]:
    """Each survey's in turn."""
    chain = Chain(processing, chunk_size, skips_unsuited=True)
    for survey, truth in origin.surveys(study.needs(processing), run):
        with run.step("Reading the wells"):
            layout = plan_stacks(survey, study, is_processed=bool(processing.steps))
            supply_survey(survey, run, is_tied=True)
        line = chain.process(survey, truth, run, shown=survey.name == origin.fluids[-1])
        if later := [link.name for link in line.post_stack[1:]]:
            run.note(
                f"The angle stacks are made before the step stack, so they are without {', '.join(later)}."
            )
        saves_gathers = (
            "processed" in line.saved and line.state == "angle" and bool(line.stages or line.post_stack)
        )
        chunks = _stacked_chunks(line, layout, chunk_size, run)
        samples = _collect(survey, layout, chunks, run, supplies=not saves_gathers)
        if len(weights := survey.facts.stack_weights) == len(layout.angles_deg):
            supply(run, survey.name, stack_weights=list(weights))
        for well in layout.wells:
            well.record(run)
        run.pass_on(layout.remarks)
        yield Stacks(survey, layout, samples), truth


@dataclass(frozen=True)
class _Stacker:
    axis: TimeAxis
    ranges_deg: list[list[float]]

    def __call__(self, batch: GatherBatch) -> Chunk:
        return self.stacked(batch.process()[0])

    def stacked(self, gathers: Gathers) -> Chunk:
        first = round((self.axis.start - gathers.start) / gathers.step)
        stacks = angle_stacks(gathers, self.ranges_deg) if self.ranges_deg else gathers.samples
        return {"stacks": stacks[..., first : first + self.axis.count]}


def _stacked_chunks(
    line: Line, layout: StackLayout, chunk_size: int | None, run: Recorder
) -> Iterable[Chunk]:
    ranges, traces = layout.ranges_deg, line.source
    if line.survey.facts.stacked_angles_deg:
        ranges = [[label - LABEL_DEG / 2, label + LABEL_DEG / 2] for label in _labels(layout)]
    stacker = _Stacker(layout.axis, ranges)
    if line.stages or line.post_stack:
        return map(stacker.stacked, processed_gathers(line, run))
    size = chunk_size or max(_CHUNK_SAMPLES // (traces.width * traces.count), 1)
    parts = np.array_split(np.arange(len(traces)), range(size, len(traces), size))
    # A file is as quick to read again as a saved chunk would be.
    resumable = not isinstance(traces, Seismic | PartialStacks)
    return run.map(
        stacker, map(line.batch, parts), line.label("Making the stacks"), len(parts), resumable=resumable
    )


def _collect(
    survey: Survey, layout: StackLayout, chunks: Iterable[Chunk], run: Recorder, *, supplies: bool
) -> Array:
    path, first = run.scratch(f"stacks-{survey.name}"), 0
    # Writing through a map would keep every page in this process's memory.
    with path.open("wb") as file, Volumes(run, survey.name) as volumes:
        for chunk in chunks:
            stacks = np.ascontiguousarray(chunk["stacks"], np.float32)
            file.write(stacks.data)
            if supplies:
                _supply(survey.name, layout, stacks, slice(first, first + len(stacks)), volumes, run)
            first += len(stacks)
    supply(run, survey.name, window_s=layout.axis.times[[0, -1]])
    return np.memmap(path, np.float32, "r", shape=(first, len(layout.angles_deg), layout.axis.count))


def _supply(
    fluid: str, layout: StackLayout, stacks: Array, traces: slice, volumes: Volumes, run: Recorder
) -> None:
    """Several stacks go into one file, as gathers with a trace for each."""
    labels, kept = np.unique(_labels(layout), return_index=True)
    angles, role = (labels, "gathers") if len(kept) > 1 else (None, "stack")
    gathers = layout.geometry.placed(stacks[:, kept], layout.axis, traces, angles)
    volumes.write("stacks", gathers, "The stacks that were tied", supplies=role, is_a_result=False)
    if angles is not None:
        supply(run, fluid, stacked_angles_deg=[layout.angles_deg[number] for number in kept])


def _labels(layout: StackLayout) -> list[float]:
    return [stack_label(angles) for angles in layout.angles_deg]
