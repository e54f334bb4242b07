"""A survey seen through a chain of steps, a few gathers at a time."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._processing.layout import Layout, layout_of
from runners._processing.step import Context, Correction, Domain, Link, State, Step
from runners._processing.stored import ChosenTraces, StoredTraces, in_frame
from runners._processing.velocity_field import VelocityField
from runners._survey.geometry import Geometry
from runners._survey.survey import Survey
from runners._survey.traces import TraceSource
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.inversion import TimeAxis
from studymodels.processing import angle_stacks
from studymodels.processing._stacks import chosen_traces, has_samples, own_headers

_BATCH_SAMPLES = 2**21
_MOST_IN_A_BATCH = 64


@dataclass(frozen=True, eq=False)
class StoredSection:
    """One trace for each place of `geometry`: these `rows` of a file of bare single-precision traces."""

    path: Path
    geometry: Geometry
    axis: TimeAxis
    rows: Array

    def subset(self, index: Array) -> Self:
        return replace(self, geometry=self.geometry.subset(index), rows=self.rows[index])

    def read(self) -> Gathers:
        traces = np.memmap(self.path, np.float32, "r").reshape(-1, 1, self.axis.count)
        return self.geometry.placed(np.array(traces[self.rows]), self.axis, slice(None))


class Stage(NamedTuple):
    link: Link
    state: State
    """Of its input."""
    velocities: VelocityField | None
    correction: Correction | None = None
    """What is applied in the step's place, if it measured the line."""

    @property
    def domain(self) -> Domain:
        return (self.correction or self.link.step).domain

    def worker(self, numbers: Array | None) -> Step | Correction:
        """For the traces with these numbers."""
        return self.correction.cut(numbers) if self.correction and numbers is not None else self.link.step


@dataclass(frozen=True, eq=False)
class GatherBatch:
    """All that is needed to process a few gathers, and no more, so that it can be sent as a task."""

    source: TraceSource | StoredSection | ChosenTraces
    steps: list[tuple[Step | Correction, Context]]
    headers: Mapping[str, Array] | None = None
    """With each trace's number, if the steps need that and the source does not give it."""
    frame: Gathers | None = None
    """The gathers as field records, without samples, if a correction works by record."""

    def process(self) -> tuple[Gathers, dict[str, Array]]:
        """The gathers, and the sections that the steps save from them."""
        gathers, products = self.source.read(), {}
        if self.headers is not None:
            gathers = replace(gathers, headers=self.headers)
        for index, (step, context) in enumerate(self.steps):
            if isinstance(step, Correction):
                gathers = self._corrected(gathers, step, context)
                continue
            gathers = step.apply(gathers, context)
            for name, section in step.products(gathers).items():
                for _, later in self.steps[index + 1 :]:
                    section = section[later.centres]
                products[name] = section
        return gathers, products

    def _corrected(self, gathers: Gathers, correction: Correction, context: Context) -> Gathers:
        if correction.domain != "record":
            return correction.apply(gathers, context)
        assert self.frame is not None
        result = correction.apply(in_frame(gathers, self.frame), context)
        return chosen_traces(result, has_samples(result), np.abs(result.coordinate))


@dataclass(frozen=True, eq=False)
class Line:
    """A 2-D line or a 3-D survey. Nothing is read or processed until it is asked for."""

    survey: Survey
    reference: int
    """The gather that stands for the survey in metrics and figures."""
    state: State
    velocities: VelocityField | None
    is_alone: bool = False
    """Whether only the reference gather will be read."""
    batch_traces: int | None = None
    stages: tuple[Stage, ...] = ()
    stored: StoredSection | None = None
    """The stack that the stages start from, in place of the source's gathers."""
    post_stack: tuple[Link, ...] = ()
    """`stack` and the steps after it, which are run when the last gathers have passed."""
    saved: Sequence[str] = ()
    """As `processing.save_gathers`."""

    is_shown: bool = False
    """Whether the report follows this line through the steps."""
    links: tuple[Link, ...] = ()
    """All that it is being taken through, for a step that needs the settings of a later one."""
    is_numbered: bool = False
    """Whether its gathers have the `TRACE` header, as far as its steps keep traces apart."""
    seen: Array | None = None
    """The only gathers that a step need measure, if not all."""
    kept: StoredTraces | None = None
    """The traces after the first `kept_stages` stages, in place of the source's."""
    kept_stages: int = 0

    @property
    def pending(self) -> tuple[Stage, ...]:
        """The stages that are done at each read."""
        return self.stages[self.kept_stages :]

    @property
    def layout(self) -> Layout:
        return layout_of(self.survey)

    @property
    def source(self) -> TraceSource:
        return self.survey.traces

    @property
    def fluid(self) -> str:
        return self.survey.name

    @property
    def angles_deg(self) -> Array:
        """Those of every angle gather that it gives."""
        return self.survey.angles_deg

    def label(self, text: str) -> str:
        return self.survey.label(text)

    def batch(self, indices: Array) -> GatherBatch:
        """`indices` must rise. Working back from the last step finds the neighbours that each one needs."""
        contexts, wanted = [], np.asarray(indices)
        for stage in reversed(self.pending):
            asked = [stage.link.step.neighbours(self.survey, index) for index in wanted]
            members = [group for group in asked if group is not None]
            needed = np.unique(np.concatenate([wanted, *members]))
            context = self.context(stage, needed, np.searchsorted(needed, wanted))
            contexts.append(replace(context, members=[np.searchsorted(needed, group) for group in members]))
            wanted = needed
        is_numbered = self.is_numbered and self.stored is None
        numbers = self.layout.numbers(wanted, self.source.width) if is_numbered else None
        steps = list(zip((stage.worker(numbers) for stage in self.pending), contexts[::-1], strict=True))
        if numbers is None:
            return GatherBatch((self.source if self.stored is None else self.stored).subset(wanted), steps)
        whole = self.layout.frame(numbers, wanted)
        by_record = any(stage.domain == "record" for stage in self.pending)
        frame = chosen_traces(whole, whole.live, whole.coordinate) if by_record else None
        if self.kept:
            return GatherBatch(ChosenTraces.of(whole, self.kept), steps, frame=frame)
        return GatherBatch(self.source.subset(wanted), steps, whole.headers, frame)

    def context(self, stage: Stage, places: Array, centres: Array) -> Context:
        """For gathers at the CDPs `places`, of which a stage is to give those at `centres`."""
        survey = self.survey
        return Context(
            state=stage.state,
            centres=centres,
            members=[],
            positions=survey.geometry.positions[places],
            spacing=survey.geometry.spacing,
            far_offset=np.abs(survey.coordinate_range).max(),
            angles_deg=self.angles_deg,
            velocities=stage.velocities.blend(places[centres]) if stage.velocities else None,
        )

    def read(self, indices: Sequence[int] | Array) -> Gathers:
        rising, order = np.unique(indices, return_inverse=True)
        gathers, _ = self.batch(rising).process()
        return (_on_angles(gathers, self.angles_deg) if self.state == "angle" else gathers).take(order)

    @cached_property
    def reference_gather(self) -> Gathers:
        return self.read([self.reference])

    @property
    def batch_indices(self) -> list[Array]:
        source = self.source
        size = min(_BATCH_SAMPLES // (source.width * source.count), _MOST_IN_A_BATCH)
        size = max(size if self.batch_traces is None else self.batch_traces // source.width, 1)
        return np.array_split(np.arange(len(source)), range(size, len(source), size))

    def chunks(self, run: Recorder, label: str) -> Iterator[tuple[Gathers, dict[str, Array]]]:
        """Each batch of angle gathers or of the stack in turn, with the sections saved from it."""
        batches, angles = self.batch_indices, self.angles_deg if self.state == "angle" else None
        results = run.map(_Processor(angles), map(self.batch, batches), self.label(label), len(batches))
        for chunk, indices in zip(results, batches, strict=True):
            products = dict(chunk)
            yield (
                self.survey.geometry.placed(products.pop("samples"), self.survey.axis, indices, angles),
                products,
            )


@dataclass(frozen=True)
class _Processor:
    angles_deg: Array | None

    def __call__(self, batch: GatherBatch) -> Chunk:
        gathers, products = batch.process()
        if self.angles_deg is not None:
            gathers = _on_angles(gathers, self.angles_deg)
        return {"samples": gathers.samples, **products}


def _on_angles(gathers: Gathers, angles_deg: Array) -> Gathers:
    """Recorded angle gathers may lack or repeat angles, so each trace goes to the nearest common one."""
    if gathers.samples.shape[1] == len(angles_deg) and np.all(gathers.coordinate == angles_deg):
        return gathers
    edges = np.r_[0, (angles_deg[1:] + angles_deg[:-1]) / 2, 90]
    samples = angle_stacks(gathers, np.column_stack([edges[:-1], edges[1:] - 1e-9]).tolist())
    return replace(gathers, samples=samples, coordinate=angles_deg, headers=own_headers(gathers))
