"""One pass through the survey: predict each chunk, write it out, and keep its maps, section and scores."""

import contextlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._io.segy_writing import SegyWriter
from runners._studies.inversion.calibration import Calibration
from runners._studies.inversion.survey import Survey
from runners._studies.inversion.views import section_frame, section_traces, trace_columns
from runners._studies.porosity.inputs import Traces, TraceSource
from runners._studies.porosity.predictor import METHODS, Predictor
from runners._studies.porosity.scoring import away_from_wells, moments, true_log
from runners._studies.porosity.settings import IMPEDANCE, LOGS, PorositySettings
from studymodels._arrays import Array
from studymodels.inversion._gaussian import BLOCK

_CHUNK_SAMPLES = 2**17
# Tables stay in memory until the run ends, so those with a row for each trace are thinned to about this.
_MOST_MAPPED = 40_000
_METHOD_NAMES = {IMPEDANCE: "a line on impedance", "linear": "multi-attribute regression", "pnn": "the PNN"}


@dataclass(frozen=True, eq=False)
class ChunkPredictor:
    predictor: Predictor
    calibration: Calibration | None
    amplitude_scale: float

    def __call__(self, traces: Traces) -> Chunk:
        attributes = traces.attributes(self.predictor.attributes, self.amplitude_scale)
        attributes |= traces.impedance(self.calibration)
        results = self.predictor.apply(attributes, traces.inside)
        if IMPEDANCE in attributes:
            # An operator reads past the zone, so a later run that is given this volume needs all of it.
            results["zp"] = attributes[IMPEDANCE]
        return {name: values.astype(np.float32) for name, values in results.items()}


@dataclass(frozen=True, eq=False)
class VolumePass:
    study: PorositySettings
    survey: Survey
    source: TraceSource
    predict: ChunkPredictor
    fluid: str

    def run(self, run: Recorder, arrays: str, chunk_size: int | None) -> dict[str, Array]:
        """Returns `outside`, the samples beyond the training range and all the samples; and, for a modelled
        earth, each method's `moments` against it. `arrays` names the file of the report's section."""
        layout = self.survey.layout
        on_section, section, maps = section_traces(layout), defaultdict(list), defaultdict(list)
        order = np.argsort(on_section)
        sums: dict[str, list[Array]] = defaultdict(list)
        with contextlib.ExitStack() as files:
            writers: dict[str, SegyWriter] = {}
            for part, results in self._chunks(run, chunk_size):
                truth = self._truth(part, np.isfinite(results["pnn"]))
                for name, values in self._sums(part, results, truth).items():
                    sums[name].append(values)
                if run.is_sample:
                    continue
                for name, values in results.items():
                    if name not in writers:
                        stem, description = self._file(name)
                        path = files.enter_context(run.volume(f"{self.fluid}_{stem}"))
                        writers[name] = files.enter_context(SegyWriter(path, description))
                    writers[name].write(layout.as_gathers(np.nan_to_num(values), part))
                shown = {**results, **truth}
                for name, values in self._maps(part, shown).items():
                    maps[name].append(values)
                here = on_section[order][(on_section[order] >= part.start) & (on_section[order] < part.stop)]
                for name, values in shown.items():
                    section[name].append(values[here - part.start])
        if not run.is_sample:
            self._record_maps(run, {name: np.concatenate(parts) for name, parts in maps.items()})
        drawn = {name: np.concatenate(parts)[np.argsort(order)] for name, parts in section.items()}
        seismic = self.source.samples(on_section)[:, 0].astype(np.float32)
        run.arrays(arrays, **section_frame(layout, on_section), seismic=seismic, **drawn)
        # Added up by trace and then in one go, so that the chunks' size does not change the round-off.
        return {name: np.concatenate(parts).sum(axis=0) for name, parts in sums.items()}

    @cached_property
    def slices_ms(self) -> list[float]:
        if self.study.slices_ms is not None:
            return list(dict.fromkeys(self.study.slices_ms))
        zone, step = self.source.zone, self.source.axis.step
        top, base = (np.median(edge - zone.datum_s) for edge in (zone.top_s, zone.base_s))
        times = step * np.round((top + np.array([0.25, 0.5]) * (base - top)) / step)
        return np.unique(np.round(1000 * times, 3)).tolist()

    def _chunks(self, run: Recorder, chunk_size: int | None) -> Iterator[tuple[slice, Chunk]]:
        # The inversion's round-off is the same for any chunks that are whole blocks.
        size = BLOCK * -(-(chunk_size or _CHUNK_SAMPLES // self.source.axis.count) // BLOCK)
        count = len(self.survey.stacks)
        parts = [slice(first, min(first + size, count)) for first in range(0, count, size)]
        tasks = (self.source.read(np.arange(part.start, part.stop)) for part in parts)
        results = run.map(self.predict, tasks, "Predicting the volume", len(parts))
        return ((part, result) for result, part in zip(results, parts, strict=True))

    def _truth(self, part: slice, inside: Array) -> dict[str, Array]:
        if (earth := self.survey.earth) is None:
            return {}
        return {"true": true_log(earth.columns(part), self.study, self.source.axis, inside)}

    def _sums(self, part: slice, results: Chunk, truth: Chunk) -> dict[str, Array]:
        flags = results["outside"]
        sums = {"outside": np.array([[np.sum(flags == 1), np.isfinite(flags).sum()]])}
        for method in METHODS if truth else ():
            sums[method] = moments(results[method], truth["true"])[self._away[part]]
        return sums

    @cached_property
    def _away(self) -> Array:
        return away_from_wells(self.survey.layout, self.study.away_from_wells_m)

    @cached_property
    def _mapped(self) -> Array:
        """By trace, whether the tables of maps have it: all, or evenly spaced lines and traces."""
        geometry = self.survey.layout.geometry
        axes = (
            [geometry.headers[n] for n in ("inline", "crossline")] if geometry.is_3d else [geometry.distance]
        )
        ranks = np.array([np.unique(numbers, return_inverse=True)[1] for numbers in axes])
        step = int(np.ceil((len(geometry) / _MOST_MAPPED) ** (1 / len(axes))))
        # Counted from the first trace, so that a survey of any outline keeps at least one.
        return ((ranks - ranks[:, :1]) % step == 0).all(axis=0)

    def _file(self, name: str) -> tuple[str, str]:
        """The end of a volume's name, and the text of its header."""
        if name == "zp":
            return "zp_m_s_g_cc", "P impedance (m/s x g/cc)"
        if name == "outside":
            return "outside_range", "1 where an attribute is outside its training range"
        kind = LOGS[self.study.log]
        return f"{self.study.log}_{name}", f"{kind.label} ({kind.unit}) by {_METHOD_NAMES[name]}"

    def _maps(self, part: slice, shown: Chunk) -> dict[str, Array]:
        """For the chunk's mapped traces, by (trace, map): the mean over the zone, and then each slice."""
        kept, axis = np.flatnonzero(self._mapped[part]), self.source.axis
        times = self.source.zone.datum_s[part][kept] + np.array(self.slices_ms)[:, None] / 1000
        count, maps = np.isfinite(shown["pnn"][kept]).sum(axis=1), {}
        for name in (name for name in (*METHODS, "true", "outside") if name in shown):
            values = shown[name][kept]
            slices = [_between_samples(values, position) for position in (times - axis.start) / axis.step]
            with np.errstate(invalid="ignore"):
                maps[name] = np.column_stack([np.nansum(values, axis=1) / count, *slices]).astype(np.float32)
        return maps

    def _record_maps(self, run: Recorder, maps: dict[str, Array]) -> None:
        place = {"fluid": self.fluid} | trace_columns(self.survey.layout, np.flatnonzero(self._mapped))
        outside_pct = 100 * maps.pop("outside")[:, 0]
        run.table("maps", place | {name: v[:, 0] for name, v in maps.items()} | {"outside_pct": outside_pct})
        for column, below_ms in enumerate(self.slices_ms, 1):
            run.table(
                "slices", place | {"slice_ms": below_ms} | {name: v[:, column] for name, v in maps.items()}
            )
        if not self._mapped.all():
            run.note(
                f"The tables maps and slices hold {self._mapped.sum():,} evenly spaced traces of the "
                f"{len(self._mapped):,}. The volumes hold them all."
            )


def _between_samples(values: Array, position: Array) -> Array:
    """Each trace at a fractional sample; NaN outside it. Rounding to samples would draw the contours."""
    padded = np.pad(values, ((0, 0), (1, 1)), constant_values=np.nan)
    place = np.clip(position + 1, 0, padded.shape[1] - 1)
    first = np.minimum(place.astype(int), padded.shape[1] - 2)
    upper, lower = (padded[np.arange(len(padded)), first + offset] for offset in (0, 1))
    straight = upper + (place - first) * (lower - upper)
    return np.where(np.isnan(straight), np.where(place - first < 0.5, upper, lower), straight)
