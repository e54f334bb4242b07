"""Partial stacks in several files, read as one survey of angle gathers with a trace for each stack."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from runners._io.remarks import Remarks
from runners._io.segy.seismic import Index, Kind, Seismic
from runners._io.segy.stamp import FINE_OFFSET_SCALE
from runners._settings.base import BadValueError, InputFile, Settings, check_order
from runners._settings.errors import InputError
from runners._settings.units import AngleRange
from runners._survey.geometry import Geometry
from runners._survey.stack_positions import rows_at
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.inversion import TimeAxis
from studymodels.processing import rotate_phase
from studymodels.processing._resampling import resample

LABEL_DEG = 1 / FINE_OFFSET_SCALE
_ANGLES_IN_A_STACK = 25


class StackFile(Settings):
    """One partial stack."""

    path: InputFile
    """A SEG-Y or SU file."""
    angles_deg: AngleRange
    """The first and the last angle that went into it."""
    shift_ms: Annotated[float, Field(ge=-500, le=500)] | None = None
    """Added to its times; null measures it against the other stacks."""
    phase_deg: Annotated[float, Field(ge=-360, le=360)] | None = None
    """Rotates it; null measures that too."""
    scale: Annotated[float, Field(ge=-1e30, le=1e30)] | None = None
    """Multiplies it; null changes it only if no AVO could explain its level."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_order(self, "angles_deg")
        if self.scale == 0:
            raise BadValueError("scale", 0, "it would leave no seismic; 1 leaves it as it is")
        return self

    @property
    def angles(self) -> Array:
        """Evenly through its range."""
        return np.unique(np.linspace(self.angles_deg[0], self.angles_deg[1], _ANGLES_IN_A_STACK))


def stack_label(angles_deg: Array) -> float:
    """The one angle that has a stack's mean sin²θ, as finely as SEG-Y holds it."""
    angle = np.degrees(np.arcsin(np.sqrt(np.mean(np.sin(np.radians(angles_deg)) ** 2))))
    return round(angle / LABEL_DEG) * LABEL_DEG


class Correction(NamedTuple):
    shift_s: float = 0.0
    phase_deg: float = 0.0
    scale: float = 1.0


@dataclass(frozen=True, eq=False)
class PartialStacks:
    """A `TraceSource`. The stacks are in order of angle, and each is corrected as it is read."""

    files: Sequence[Seismic]
    rows: Array
    """By (gather, stack), the trace in that stack's file; −1 where it has none."""
    geometry: Geometry
    times: TimeAxis
    labels_deg: Array
    corrections: Sequence[Correction]

    @classmethod
    def of(cls, files: Sequence[Seismic], labels_deg: Array, remarks: Remarks) -> "PartialStacks":
        """On the traces of the largest, over the times that all have, at the finest sample interval."""
        base = max(files, key=len)
        rows = [np.arange(len(base)) if file is base else rows_at(base, file, remarks) for file in files]
        geometry = Geometry(base.x, base.y, base.distance, base.headers, base.is_3d)
        unchanged = [Correction()] * len(files)
        return cls(
            files, np.column_stack(rows), geometry, _common_times(files, remarks), labels_deg, unchanged
        )

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def kind(self) -> Kind:
        return "angle"

    @property
    def start(self) -> float:
        return self.times.start

    @property
    def step(self) -> float:
        return self.times.step

    @property
    def count(self) -> int:
        return self.times.count

    @property
    def axis(self) -> Array:
        return self.times.times

    @property
    def x(self) -> Array:
        return self.geometry.x

    @property
    def y(self) -> Array | None:
        return self.geometry.y

    @property
    def distance(self) -> Array:
        return self.geometry.distance

    @property
    def headers(self) -> Mapping[str, Array]:
        return self.geometry.headers

    @property
    def is_3d(self) -> bool:
        return self.geometry.is_3d

    @property
    def width(self) -> int:
        return len(self.files)

    @property
    def fold(self) -> Array:
        return np.full(len(self), self.width)

    @property
    def coordinates(self) -> Array:
        return np.tile(self.labels_deg, len(self))

    @property
    def coordinate_range(self) -> tuple[float, float]:
        return float(self.labels_deg[0]), float(self.labels_deg[-1])

    def subset(self, index: Index) -> "PartialStacks":
        chosen = np.arange(*index.indices(len(self))) if isinstance(index, slice) else np.asarray(index)
        rows = self.rows[chosen]
        files = [file.subset(own[own >= 0]) for file, own in zip(self.files, rows.T, strict=True)]
        rows = np.where(rows >= 0, np.cumsum(rows >= 0, axis=0) - 1, -1)
        return replace(self, files=files, rows=rows, geometry=self.geometry.subset(chosen))

    def read(self, index: Index = slice(None)) -> Gathers:
        part = self.subset(index)
        samples = np.zeros((len(part), self.width, self.count), np.float32)
        for stack, (file, correction) in enumerate(zip(part.files, self.corrections, strict=True)):
            if len(file):
                samples[part.rows[:, stack] >= 0, stack] = self._corrected(file, correction)
        return part.geometry.placed(samples, self.times, slice(None), self.labels_deg)

    def _corrected(self, file: Seismic, correction: Correction) -> Array:
        traces = file.read().samples[:, 0]
        if correction.phase_deg:
            traces = rotate_phase(traces, correction.phase_deg)
        places = np.round((self.axis - correction.shift_s - file.start) / file.step, 6)
        if not np.array_equal(places, np.arange(file.count)):
            traces = resample(traces, places)
        return traces * np.float32(correction.scale)


def _common_times(files: Sequence[Seismic], remarks: Remarks) -> TimeAxis:
    finest = min(files, key=lambda file: file.step)
    own = TimeAxis(finest.start, finest.step, finest.count)
    times = own.part(own.between(max(file.start for file in files), min(file.axis[-1] for file in files)))
    if len({(file.start, file.step, file.count) for file in files}) > 1:
        spans = "; ".join(
            f"{file.file.key} runs from {file.start:g} to {file.axis[-1]:g} s at {1000 * file.step:g} ms"
            for file in files
        )
        if times.count < 2:
            raise InputError(f"data.stacks have no times in common: {spans}. Check data.start_ms")
        remarks.note(
            f"{spans}. They are read from {times.start:g} to {times.times[-1]:g} s at {1000 * times.step:g} "
            "ms."
        )
    return times
