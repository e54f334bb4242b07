"""Steps that find velocities, and NMO."""

from dataclasses import dataclass, replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from runners._folder.recorder import Chunk, Recorder
from runners._processing.line import GatherBatch, Line
from runners._processing.step import Context, Step
from runners._processing.steps.analysing import AnalysingStep
from runners._processing.velocity_checks import doubts_of_picks, is_flat
from runners._processing.velocity_field import VelocityField
from runners._settings.base import BadValueError
from runners._settings.errors import InputError
from runners._settings.factors import Factor, scaled
from runners._settings.units import PVelocity
from runners._survey.survey import Survey
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing import VelocityFunction, dix, nmo, pick_velocities, rms_velocity, semblance
from studymodels.processing._filters import bandpass
from studymodels.processing._stacks import regrouped

Stretch = Annotated[float, Field(ge=0.02, le=5)]
VelocityScale = Annotated[float, Field(ge=0.5, le=2)]

# The farthest that gathers of low fold are pooled, in CDPs each way: along a line, and in 3-D.
_POOL_REACH = {False: 64, True: 4}
_POOL_OFFSET_SHARE = 0.45
_WIDE_POOL_M = 250
_HARMFUL_STRETCH = 1.0
_ROUGH_EVENTS = 50
_ROUGH_POOLING, _COHERENT, _SAMPLES_A_PERIOD = 4, 0.5, 6


class _VelocityRange(AnalysingStep):
    domain = "trace"

    min_m_s: PVelocity
    """The lowest velocity allowed."""
    max_m_s: PVelocity
    """The highest velocity allowed."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.min_m_s >= self.max_m_s:
            raise BadValueError("min_m_s", self.min_m_s, f"must be under max_m_s, which is {self.max_m_s:g}")
        return self


class Velocities(_VelocityRange):
    """Semblance and automatic picking of RMS velocities, unless `data.velocities` gives them."""

    takes = ("raw",)

    trials: Annotated[int, Field(ge=10, le=1000)]
    """Velocities scanned, evenly in slowness. Picks are then placed between them."""
    every_cdps: Annotated[int, Field(ge=1, le=100_000)]
    """Distance between analyses, along the line or in both directions of a 3-D survey."""
    least_traces: Annotated[int, Field(ge=8, le=2000)]
    """Neighbouring CDPs are pooled until an analysis has this many traces."""
    window_s: Annotated[float, Field(ge=0.002, le=0.5)]
    """Length of the semblance window."""
    max_stretch: Stretch
    """Samples with more moveout stretch are left out; 0.3 is an angle of about 40°."""
    min_semblance: Annotated[float, Field(ge=0.01, le=0.99)]
    """The least semblance of a pick, on a scale from what noise reaches at its fold, 0, to 1."""
    separation_s: Annotated[float, Field(ge=0.004, le=2)]
    """The least time between picks."""
    reject_multiples: bool
    """Skip events that are earlier ones plus a round trip through the water."""

    def analyse(self, line: Line, key: str, run: Recorder) -> VelocityField:
        if not run.is_sample and self.finds_flat(line):
            raise InputError(
                f"{line.survey.title}: the gathers are already flat, as after NMO or migration, so they "
                "have no velocity to pick and NMO would ruin them. Use processing=conditioning, with "
                "data.velocities to turn their offsets into angles"
            )
        if line.velocities is not None and line.velocities.is_given:
            run.note("The velocities are given, by data.velocities or data.run, so none were picked.")
            return line.velocities
        survey = line.survey
        places = (
            np.array([line.reference])
            if line.is_alone
            else survey.geometry.sampled(self.every_cdps, line.reference)
        )
        pools = [self._pool(survey, place) for place in places]
        chunks = run.map(_Picker(self), map(line.batch, pools), line.label("Picking velocities"), len(pools))
        found = {int(place): VelocityFunction(**chunk) for place, chunk in zip(places, chunks, strict=True)}
        picks = {place: function for place, function in found.items() if len(function)}
        if not picks:
            raise InputError(
                f"{key}: no event is coherent enough to pick between min_m_s={self.min_m_s:g} and max_m_s="
                f"{self.max_m_s:g}{line.label('')}. Widen that range, lower min_semblance, or raise "
                "least_traces or max_stretch; or give data.velocities. Gathers that are already flat take "
                "processing=conditioning"
            )
        if len(picks) < 0.75 * len(places):
            run.warn(
                f"{len(places) - len(picks)} of {len(places)} velocity analyses{line.label('')} found no "
                f"event, and take their neighbours' velocities. See {key}.min_semblance and least_traces."
            )
        for doubt in doubts_of_picks(picks.values(), (self.min_m_s, self.max_m_s), key):
            run.warn(doubt)
        width = np.median([np.ptp(survey.geometry.positions[pool], axis=0).max() for pool in pools])
        if width > _WIDE_POOL_M:
            run.warn(
                f"The fold is so low that each velocity analysis pools CDPs over about {width:.0f} m, so any "
                "dip biases the velocities."
            )
        return VelocityField(survey.geometry, picks)

    def finds_flat(self, line: Line) -> bool:
        return is_flat(_pooled(line.batch(self._pool(line.survey, line.reference))))

    def rough(self, line: Line, run: Recorder, period_s: float, *, tries_lower: bool) -> VelocityField | None:
        """From fewer and wider analyses, for gathers with statics. None if nothing is coherent."""
        survey, least = line.survey, (_ROUGH_POOLING if tries_lower else 2) * self.least_traces
        wide = self.model_copy(
            update={
                "least_traces": least,
                "trials": max(self.trials // 2, 10),
                "min_semblance": 0.75 * self.min_semblance,
            }
        )
        places = survey.geometry.sampled(_ROUGH_POOLING * self.every_cdps, line.reference)
        places = places if line.seen is None else np.array([line.reference])
        pools = []
        for place in places:
            pool = wide._pool(survey, place)
            is_narrow = np.ptp(survey.geometry.positions[pool], axis=0).max() <= _WIDE_POOL_M
            pool = pool if is_narrow else self._pool(survey, place)
            pools.append(pool if line.seen is None else np.intersect1d(pool, line.seen))
        picker = _RoughPicker(wide, 1 / period_s, (0.7, 0.35) if tries_lower else ())
        label = line.label("Picking velocities for the statics")
        chunks = run.map(picker, map(line.batch, pools), label, len(pools), resumable=False)
        found = {int(place): VelocityFunction(**chunk) for place, chunk in zip(places, chunks, strict=True)}
        picks = {place: function for place, function in found.items() if len(function)}
        return VelocityField(survey.geometry, picks) if picks else None

    def exhibit(self, before: Line, after: Line) -> dict[str, Any]:
        assert after.velocities is not None
        place = min(after.velocities.picks, key=lambda place: abs(place - after.reference))
        gather = _pooled(before.batch(self._pool(before.survey, place)))
        picks = after.velocities.picks[place]
        return {
            "semblance": semblance(gather, self.velocities, self.window_s, self.max_stretch)[0].astype(
                np.float16
            ),
            "trial_m_s": self.velocities,
            "cdp": before.source.headers["cdp"][place],
            "traces": gather.samples.shape[1],
            "pick_time_s": picks.time,
            "pick_m_s": picks.vrms,
            "vrms_m_s": picks.at(gather.axis),
        }

    @property
    def velocities(self) -> Array:
        return 1 / np.linspace(1 / self.min_m_s, 1 / self.max_m_s, self.trials)

    def _pool(self, survey: Survey, place: int) -> Array:
        """The fewest gathers around one that have enough traces, over enough of the spread."""
        source, reach = survey.traces, 0
        while True:
            pool = survey.geometry.around(place, reach)
            part = source.subset(pool)
            spans = np.ptp(part.coordinate_range) >= _POOL_OFFSET_SHARE * np.ptp(survey.coordinate_range)
            if (spans and part.fold.sum() >= self.least_traces) or reach >= _POOL_REACH[source.is_3d]:
                return pool
            reach += 1 + reach // 4


@dataclass(frozen=True)
class _Picker:
    step: Velocities

    def __call__(self, batch: GatherBatch) -> Chunk:
        return vars(self._picked(_pooled(batch)))

    def _picked(self, gather: Gathers, **limits: Any) -> VelocityFunction:
        step = self.step
        (function,) = pick_velocities(
            gather,
            step.velocities,
            window_s=step.window_s,
            max_stretch=step.max_stretch,
            min_semblance=step.min_semblance,
            separation_s=step.separation_s,
            reject_multiples=step.reject_multiples,
            **limits,
        )
        return function


@dataclass(frozen=True)
class _RoughPicker(_Picker):
    dominant_hz: float
    lower: tuple[float, ...]
    """A gather that is not coherent is tried at these shares of its frequency, which statics spare."""

    def __call__(self, batch: GatherBatch) -> Chunk:
        gather = _pooled(batch)
        tries = [self._picked(_thinned(gather, self.dominant_hz), most_events=_ROUGH_EVENTS)]
        for top in self.dominant_hz * np.array(self.lower):
            if _coherence(tries[-1]) < _COHERENT:
                low = bandpass(gather.samples, gather.step, [0, 0, top / 2, 1.5 * top])
                tries.append(
                    self._picked(_thinned(replace(gather, samples=low), top), most_events=_ROUGH_EVENTS)
                )
        return vars(max(tries, key=_coherence))


def _thinned(gather: Gathers, dominant_hz: float) -> Gathers:
    stride = max(int(1 / (_SAMPLES_A_PERIOD * dominant_hz * gather.step)), 1)
    return replace(gather, samples=gather.samples[..., ::stride], step=stride * gather.step)


def _coherence(function: VelocityFunction) -> float:
    return float(np.median(function.semblance)) if len(function) else 0.0


def _pooled(batch: GatherBatch) -> Gathers:
    gathers, _ = batch.process()
    return regrouped(gathers.take([0]), [(gathers.coordinate[gathers.live], gathers.samples[gathers.live])])


class Dix(_VelocityRange):
    """Moves any pick that would give an interval velocity outside the limits."""

    needs_velocities = True

    def analyse(self, line: Line, key: str, run: Recorder) -> VelocityField:
        assert line.velocities is not None
        picks, moved = {}, 0
        for place, function in line.velocities.picks.items():
            vrms = rms_velocity(function.time, dix(function.time, function.vrms, self.min_m_s, self.max_m_s))
            moved += int(np.sum(~np.isclose(vrms, function.vrms)))
            picks[place] = replace(function, vrms=vrms)
        if moved:
            run.warn(
                f"{moved} of {sum(map(len, picks.values()))} velocity picks{line.label('')} gave interval "
                f"velocities outside {key}.min_m_s={self.min_m_s:g} to max_m_s={self.max_m_s:g}, and were "
                "moved."
            )
        return replace(line.velocities, picks=picks)

    def exhibit(self, before: Line, after: Line) -> dict[str, Any]:
        assert before.velocities is not None and after.velocities is not None
        place = min(after.velocities.picks, key=lambda place: abs(place - after.reference))
        given, kept = before.velocities.picks[place], after.velocities.picks[place]
        row = after.survey.geometry.line_through(after.reference)
        row = row[:: -(-len(row) // 200)]
        return {
            "cdp": after.source.headers["cdp"][place],
            "pick_time_s": kept.time,
            "pick_m_s": [given.vrms, kept.vrms],
            "interval_m_s": [dix(given.time, given.vrms, 0, np.inf), dix(kept.time, kept.vrms, 0, np.inf)],
            "line_cdp": after.source.headers["cdp"][row],
            "line_vrms_m_s": after.velocities.at(row, after.source.axis).astype(np.float32),
        }


class Nmo(Step):
    """Removes hyperbolic moveout."""

    takes = ("raw",)
    gives = "flat"
    needs_velocities = True

    max_stretch: Stretch
    """Samples whose moveout is more than this share of their time are muted; 0.5 is an angle of about 48°."""
    velocity_scale: VelocityScale
    """Multiplies the velocities, to show what an error in them does."""

    def harm(self) -> str | None:
        if self.max_stretch <= _HARMFUL_STRETCH:
            return None
        return f"keeps far traces that are stretched by {self.max_stretch:.0%}, which changes their tuning"

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return nmo(gathers, self.velocity_scale * context.vrms(gathers.axis), self.max_stretch)

    def default_factors(self, key: str) -> list[Factor]:
        return scaled(f"{key}.velocity_scale", self.velocity_scale, 0.01)
