"""The gathers of a 2-D line as the migration sees them, and a migration of them all, a batch at a time."""

from dataclasses import dataclass
from functools import cached_property
from itertools import takewhile

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._processing.chain import raw_line
from runners._processing.line import GatherBatch, Line
from runners._processing.settings import Processing
from runners._processing.step import Link
from runners._settings.errors import InputError
from runners._studies.imaging.settings import MigrationSettings
from runners._survey.survey import Survey
from runners._survey.traces import TraceSource
from studymodels._arrays import Array
from studymodels.imaging import Aperture, Migration, Traces
from studymodels.imaging._interpretation import OffsetClasses

FEWEST_COLUMNS = 16
_FEWEST_CLASSES, _FEWEST_SAMPLES = 4, 32
# A batch spans at most so many columns of the image, which bounds its travel-time tables.
BATCH_COLUMNS, _BATCH_SAMPLES = 96, 2**24


@dataclass(frozen=True, eq=False)
class Coverage:
    """Where a line can be imaged, from its geometry alone."""

    x: Array
    """Of the image's columns: where there are near offsets and half the full fold."""
    classes: OffsetClasses
    trace_spacing: float
    """The usual distance between the midpoints of one class."""
    far_offset: float

    @classmethod
    def of(cls, midpoint: Array, offset: Array, settings: MigrationSettings, what: str) -> "Coverage":
        classes, dx = OffsetClasses.of(offset, midpoint, settings.offset_classes), settings.spacing_m
        number = np.searchsorted(classes.edges, offset)
        gaps = [np.diff(np.unique(midpoint[number == own].round(1))) for own in range(len(classes.mean))]
        spacing = float(np.median([gap.mean() if len(gap) else 0 for gap in gaps]))
        ordered, reach = np.sort(midpoint), 2 * max(spacing, dx)
        fold = np.searchsorted(ordered, ordered + reach) - np.searchsorted(ordered, ordered - reach)
        full = ordered[fold >= np.percentile(fold, 90) / 2]
        first = max(full[0], classes.first_midpoint[:2].min())
        last = min(full[-1], classes.last_midpoint[:2].max())
        x = dx * np.arange(np.ceil(first / dx), np.floor(last / dx) + 1)
        if len(x) < FEWEST_COLUMNS:
            raise InputError(
                f"{what} has near offsets and half its full fold over only {max(last - first, 0):.0f} m, and "
                f"study=imaging needs {FEWEST_COLUMNS} traces at study.migration.spacing_m={dx:g}. Give a "
                "longer line, or a smaller spacing"
            )
        if len(classes.mean) < _FEWEST_CLASSES:
            raise InputError(
                f"{what} fills only {len(classes.mean)} classes of offset, and moveout needs "
                f"{_FEWEST_CLASSES}. Give gathers with more offsets"
            )
        return cls(x, classes, spacing, float(offset.max()))


@dataclass(frozen=True, eq=False)
class MigrationLine:
    line: Line
    coverage: Coverage

    @property
    def source(self) -> TraceSource:
        return self.line.source

    def label(self, text: str) -> str:
        return self.line.label(text)

    @cached_property
    def batches(self) -> list[Array]:
        source, x = self.source, self.coverage.x
        by_length = BATCH_COLUMNS * (x[1] - x[0]) / (self.line.survey.geometry.spacing or 1)
        size = int(max(min(by_length, _BATCH_SAMPLES / (source.width * source.count)), 1))
        return np.array_split(np.arange(len(source)), -(-len(source) // size))

    def migrate(
        self, migration: Migration, run: Recorder, label: str, apertures: list[Aperture] | None = None
    ) -> Array:
        """By (aperture, offset class, column, sample). By default the one aperture is the migration's own."""
        apertures = apertures or [migration.aperture]
        shape = len(apertures), len(migration.offset_edges) + 1, *migration.velocity.shape
        images, distance = np.zeros(shape, np.float32), self.source.distance
        tasks = ((self.line.batch(indices), distance[indices]) for indices in self.batches)
        migrator, label = _Migrator(migration, apertures), self.label(label)
        for chunk in run.map(migrator, tasks, label, len(self.batches), resumable=False):
            first, part = int(chunk["first"]), chunk["part"]
            images[:, :, first : first + part.shape[2]] += part
        return images


@dataclass(frozen=True)
class _Migrator:
    migration: Migration
    apertures: list[Aperture]

    def __call__(self, task: tuple[GatherBatch, Array]) -> Chunk:
        batch, distance = task
        gathers, _ = batch.process()
        live = gathers.live
        if not live.any():
            return {"first": np.array(0), "part": np.zeros((1, 1, 0, 1), np.float32)}
        midpoint, half = np.broadcast_to(distance[:, None], live.shape)[live], gathers.coordinate[live] / 2
        traces = Traces(gathers.samples[live], gathers.start, gathers.step, midpoint - half, midpoint + half)
        columns, parts = self.migration.parts(traces, self.apertures)
        return {"first": np.array(columns.start), "part": np.array(parts)}


def migration_line(survey: Survey, settings: MigrationSettings, processing: Processing) -> MigrationLine:
    """The line as it enters the processing. Raises `InputError` if it cannot be migrated."""
    source, what = survey.traces, survey.title
    if source.kind == "angle":
        raise InputError(
            f"{what} holds angle gathers. study=imaging needs unmigrated offset gathers, before NMO"
        )
    if source.is_3d:
        raise InputError(f"{what} is a 3-D survey, and study=imaging takes a 2-D line. Export one line")
    if source.count < _FEWEST_SAMPLES:
        raise InputError(f"{what} has {source.count} samples in a trace, and {_FEWEST_SAMPLES} are needed")
    coverage = Coverage.of(
        np.repeat(source.distance, source.fold), np.abs(source.coordinates), settings, what
    )
    for link in steps_before_migration(processing, survey):
        link.step.check(survey, link.key)
    middle = int(np.abs(source.distance - coverage.x.mean()).argmin())
    return MigrationLine(raw_line(survey, "raw", middle), coverage)


def split_chain(processing: Processing) -> tuple[list[Link], list[Link]]:
    """The listed steps before the first that flattens the gathers or needs them flat, and the rest."""
    chain = processing.chain()
    raw = list(takewhile(lambda link: "raw" in link.step.takes and not link.step.gives, chain))
    return raw, chain[len(raw) :]


def steps_before_migration(processing: Processing, survey: Survey) -> list[Link]:
    """With the velocity analysis, listed or not, ahead of any step that needs it."""
    links = [link for link in split_chain(processing)[0] if not link.step.is_idle(survey)]
    analysis = next((link for link in links if link.name == "velocities"), None)
    others = [link for link in links if link is not analysis]
    place = links.index(analysis) if analysis else len(links)
    place = min([place, *(index for index, link in enumerate(others) if link.step.needs_velocities)])
    analysis = analysis or processing.link("velocities")
    return [*others[:place], analysis, *others[place:]]
