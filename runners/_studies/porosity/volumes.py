"""The prediction over a whole survey: its volumes, maps, section and scores."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._studies.porosity.inputs import AttributeSource, AttributeTraces
from runners._studies.porosity.predictor import METHODS, Predictor
from runners._studies.porosity.scoring import away_from_wells, moments, true_log
from runners._studies.porosity.settings import IMPEDANCE, LOGS, PorositySettings
from runners._survey.truth import Truth
from runners._wellties.calibration import Calibration
from runners._wellties.stacks import Stacks
from runners._wellties.views import section_frame, section_traces, trace_columns
from runners._wellties.volume_pass import Digest, Volume, chunks_of, stream_volumes
from studymodels._arrays import Array
from studymodels._interpolation import between_samples

_CHUNK_SAMPLES = 2**17
# Tables stay in memory until the run ends, so those with a row for each trace are thinned to about this.
_MOST_MAPPED = 40_000
_METHOD_NAMES = {IMPEDANCE: "a line on impedance", "linear": "multi-attribute regression", "pnn": "the PNN"}


@dataclass(frozen=True, eq=False)
class ChunkPredictor:
    predictor: Predictor
    calibration: Calibration | None
    amplitude_scale: float

    def __call__(self, traces: AttributeTraces) -> Chunk:
        attributes = traces.attributes(self.predictor.attributes, self.amplitude_scale)
        attributes |= traces.impedance(self.calibration)
        results = self.predictor.apply(attributes, traces.inside)
        if IMPEDANCE in attributes:
            # An operator reads past the zone, so a later run that is given this volume needs all of it.
            results["zp"] = attributes[IMPEDANCE]
        return {name: values.astype(np.float32) for name, values in results.items()}


@dataclass(frozen=True, eq=False)
class PredictedVolumes:
    study: PorositySettings
    stacks: Stacks
    source: AttributeSource
    predict: ChunkPredictor
    truth: Truth | None
    """Only to score the result."""

    def record(self, arrays: str, chunk_size: int | None, run: Recorder) -> dict[str, Array]:
        """Returns `outside`, the samples beyond the training range and all the samples; and, for a modelled
        earth, each method's `moments` against it. `arrays` names the file of the report's section."""
        layout = self.stacks.layout

        def task_of(part: slice) -> AttributeTraces:
            return self.source.read(np.arange(part.start, part.stop))

        def digest(part: slice, results: Chunk) -> Digest:
            truth = self._truth(part, np.isfinite(results["pnn"]))
            sums, shown = self._sums(part, results, truth), {**results, **truth}
            if run.is_sample:
                return Digest({}, {}, {}, sums)
            files = {name: self._file(name) for name in results}
            volumes = {
                stem: Volume(np.nan_to_num(results[name]), text) for name, (stem, text) in files.items()
            }
            return Digest(volumes, shown, self._maps(part, shown), sums)

        parts = chunks_of(layout, chunk_size, _CHUNK_SAMPLES)
        section, maps, sums = stream_volumes(
            self.stacks, parts, task_of, self.predict, digest, run, "Predicting the volume"
        )
        if not run.is_sample:
            self._record_maps(run, maps)
        on_section = section_traces(layout)
        seismic = self.source.samples(on_section)[:, 0].astype(np.float32)
        run.arrays(arrays, **section_frame(layout, on_section), seismic=seismic, **section)
        return {name: values.sum(axis=0) for name, values in sums.items()}

    @cached_property
    def slices_ms(self) -> list[float]:
        if self.study.slices_ms is not None:
            return list(dict.fromkeys(self.study.slices_ms))
        zone, step = self.source.zone, self.source.axis.step
        top, base = (np.median(edge - zone.datum_s) for edge in (zone.top_s, zone.base_s))
        times = step * np.round((top + np.array([0.25, 0.5]) * (base - top)) / step)
        return np.unique(np.round(1000 * times, 3)).tolist()

    def _truth(self, part: slice, inside: Array) -> dict[str, Array]:
        if self.truth is None:
            return {}
        return {"true": true_log(self.truth.earth.columns(part), self.study, self.source.axis, inside)}

    def _sums(self, part: slice, results: Chunk, truth: Chunk) -> dict[str, Array]:
        flags = results["outside"]
        sums = {"outside": np.array([[np.sum(flags == 1), np.isfinite(flags).sum()]])}
        for method in METHODS if truth else ():
            sums[method] = moments(results[method], truth["true"])[self._away[part]]
        return sums

    @cached_property
    def _away(self) -> Array:
        return away_from_wells(self.stacks.layout, self.study.away_from_wells_m)

    @cached_property
    def _mapped(self) -> Array:
        """By trace, whether the tables of maps have it: all, or evenly spaced lines and traces."""
        geometry = self.stacks.layout.geometry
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
            # Rounding to samples would draw the contours. A slice that leaves the window is NaN.
            padded = np.pad(values, ((0, 0), (1, 1)), constant_values=np.nan)
            slices = [between_samples(padded, 1 + position) for position in (times - axis.start) / axis.step]
            with np.errstate(invalid="ignore"):
                maps[name] = np.column_stack([np.nansum(values, axis=1) / count, *slices]).astype(np.float32)
        return maps

    def _record_maps(self, run: Recorder, maps: dict[str, Array]) -> None:
        place = {"fluid": self.stacks.survey.name} | trace_columns(
            self.stacks.layout, np.flatnonzero(self._mapped)
        )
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
