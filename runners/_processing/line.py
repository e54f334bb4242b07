"""A survey seen through a chain of steps, a few gathers at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from runners._processing.layout import Layout, Source
from runners._processing.settings import Link
from runners._processing.steps.base import Context, State, Step
from runners._processing.velocity_field import VelocityField
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing import angle_stacks
from studymodels.processing._stacks import own_headers

if TYPE_CHECKING:
    from runners._folder.recorder import Chunk, Recorder
    from runners._processing.sections import StoredSection

_BATCH_SAMPLES = 2**21
_MOST_IN_A_BATCH = 64


class Stage(NamedTuple):
    link: Link
    state: State
    """Of its input."""
    velocities: VelocityField | None


@dataclass(frozen=True, eq=False)
class Piece:
    """All that is needed to process a few gathers, and no more, so that it can be sent as a task."""

    source: "Source | StoredSection"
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

    fluid: str
    layout: Layout
    reference: int
    """The gather that stands for the survey in metrics and figures."""
    angles_deg: Array
    """Those of every angle gather that it gives."""
    state: State
    velocities: VelocityField | None
    is_alone: bool = False
    """Whether only the reference gather will be read."""
    batch_traces: int | None = None
    stages: tuple[Stage, ...] = ()
    stored: "StoredSection | None" = None
    """The stack that the stages start from, in place of the source's gathers."""
    post_stack: tuple[Link, ...] = ()
    """`stack` and the steps after it, which `batches` runs when it has given the last gathers."""
    saved: Sequence[str] = ()
    """As `processing.save_gathers`."""

    @property
    def source(self) -> Source:
        return self.layout.source

    def then(self, link: Link, run: "Recorder") -> "Line":
        """The line with one more step, whose analysis, if it has one, is done now."""
        velocities = link.step.analyse(self, link.key, run)
        stages = (*self.stages, Stage(link, self.state, velocities))
        return replace(self, stages=stages, state=link.step.gives or self.state, velocities=velocities)

    def label(self, text: str) -> str:
        return text if self.source_is_recorded else f"{text} with {self.fluid}"

    @property
    def source_is_recorded(self) -> bool:
        return not hasattr(self.source, "earth")

    def piece(self, indices: Array) -> Piece:
        """`indices` must rise. Working back from the last step finds the neighbours that each one needs."""
        layout, steps, wanted = self.layout, [], np.asarray(indices)
        for link, state, velocities in reversed(self.stages):
            asked = [link.step.neighbours(layout, index) for index in wanted]
            members = [group for group in asked if group is not None]
            needed = np.unique(np.concatenate([wanted, *members]))
            context = Context(
                state=state,
                centres=np.searchsorted(needed, wanted),
                members=[np.searchsorted(needed, group) for group in members],
                positions=layout.positions[needed],
                spacing=layout.spacing,
                far_offset=np.abs(layout.coordinate_range).max(),
                angles_deg=self.angles_deg,
                velocities=velocities.blend(wanted) if velocities else None,
            )
            steps.append((link.step, context))
            wanted = needed
        source = self.source.subset(wanted) if self.stored is None else self.stored.subset(wanted)
        return Piece(source, steps[::-1])

    def read(self, indices: Sequence[int] | Array) -> Gathers:
        rising, order = np.unique(indices, return_inverse=True)
        gathers, _ = self.piece(rising).process()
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

    def chunks(self, run: "Recorder", label: str) -> Iterator[tuple[Gathers, dict[str, Array]]]:
        """Each batch of angle gathers or of the stack in turn, with the sections saved from it."""
        batches, angles = self.batch_indices, self.angles_deg if self.state == "angle" else None
        results = run.map(_Processor(angles), map(self.piece, batches), self.label(label), len(batches))
        for chunk, indices in zip(results, batches, strict=True):
            products = dict(chunk)
            yield placed(self.source, indices, products.pop("samples"), angles), products

    def batches(self, run: "Recorder") -> Iterator[Gathers]:
        """Flat angle gathers. Going through them also writes the chain's stacks and other volumes."""
        from runners._processing.volumes import write_while_processing

        return write_while_processing(self, run)


def placed(source: Source, indices: Array, samples: Array, angles_deg: Array | None = None) -> Gathers:
    """Angle gathers, or with no angles a stack, at some of a source's places."""
    return Gathers(
        samples,
        source.start,
        source.step,
        "stack" if angles_deg is None else "angle",
        np.zeros(1) if angles_deg is None else angles_deg,
        source.x[indices],
        None if source.y is None else source.y[indices],
        headers={name: values[indices] for name, values in source.headers.items()},
    )


@dataclass(frozen=True)
class _Processor:
    angles_deg: Array | None

    def __call__(self, piece: Piece) -> "Chunk":
        gathers, products = piece.process()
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
