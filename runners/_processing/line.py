"""A survey seen through a chain of steps, a few gathers at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._processing.step import Context, Link, State, Step
from runners._processing.velocity_field import VelocityField
from runners._survey.geometry import Geometry
from runners._survey.survey import Survey
from runners._survey.traces import TraceSource
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.inversion import TimeAxis
from studymodels.processing import angle_stacks
from studymodels.processing._stacks import own_headers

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


@dataclass(frozen=True, eq=False)
class GatherBatch:
    """All that is needed to process a few gathers, and no more, so that it can be sent as a task."""

    source: TraceSource | StoredSection
    steps: list[tuple[Step, Context]]

    def process(self) -> tuple[Gathers, dict[str, Array]]:
        """The gathers, and the sections that the steps save from them."""
        gathers, products = self.source.read(), {}
        for index, (step, context) in enumerate(self.steps):
            gathers = step.apply(gathers, context)
            for name, section in step.products(gathers).items():
                for _, later in self.steps[index + 1 :]:
                    section = section[later.centres]
                products[name] = section
        return gathers, products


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
        survey, steps, wanted = self.survey, [], np.asarray(indices)
        for link, state, velocities in reversed(self.stages):
            asked = [link.step.neighbours(survey, index) for index in wanted]
            members = [group for group in asked if group is not None]
            needed = np.unique(np.concatenate([wanted, *members]))
            context = Context(
                state=state,
                centres=np.searchsorted(needed, wanted),
                members=[np.searchsorted(needed, group) for group in members],
                positions=survey.geometry.positions[needed],
                spacing=survey.geometry.spacing,
                far_offset=np.abs(survey.coordinate_range).max(),
                angles_deg=self.angles_deg,
                velocities=velocities.blend(wanted) if velocities else None,
            )
            steps.append((link.step, context))
            wanted = needed
        source = self.source.subset(wanted) if self.stored is None else self.stored.subset(wanted)
        return GatherBatch(source, steps[::-1])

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
