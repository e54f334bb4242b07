"""Statics: from the elevations, and the surface-consistent rest."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._folder.recorder import Chunk, Recorder
from runners._processing.layout import TraceValues
from runners._processing.line import Line, Stage
from runners._processing.step import Context, Correction, Link
from runners._processing.steps.matching import (
    compare_with_pilots,
    dominant_period,
    match_weights,
    station_profile,
    station_rows,
    surface_model,
    warn_of_a_short_line,
)
from runners._processing.steps.measured import Measured, MeasuredStep, Profile
from runners._processing.steps.velocity import Velocities
from runners._processing.velocity_field import VelocityField
from runners._settings.errors import InputError
from runners._settings.units import PVelocity
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing._pilots import best_match, shifted
from studymodels.processing._surface_fit import SurfaceModel, SurfaceTerms

_LEAST_ELEVATION_MS = 0.5
# A round that changes the statics by less than this share of the dominant period is the last.
_SETTLED = 0.015
_LEAST_AGREEMENT = 0.4
# Where stations are not shared, a static is one trace's own shift. Trim statics see to small ones, and
# only a trace that matches well is believed.
_UNSHARED_FACTOR, _UNSHARED_CORRELATION = 3, 0.4
_FEWEST_MATCHED = 8
_PICKING_ROUNDS = (0, 1, 2, 4, 8, 16)
_WRONG_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Delays(Correction):
    delay_s: TraceValues
    """What is taken off each trace's times."""

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return replace(gathers, samples=shifted(gathers.samples, self.delay_s.at(gathers) / gathers.step))


class ElevationStatics(MeasuredStep):
    """Moves sources and receivers straight up or down to a flat datum, by the elevations in the headers."""

    datum_m: Annotated[float, Field(ge=-1000, le=9000)] | None
    """Its elevation; null takes the mean of the sources and receivers, which keeps the mean time."""
    velocity_m_s: PVelocity
    """Of the rock between the surface and the datum."""

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        known = line.layout.headers
        if not ("source_elevation" in known or "receiver_elevation" in known):
            return Measured("The headers give no elevations.")
        if "applied_static" in known and not self.is_forced:
            return Measured("Byte 103 of the headers says that statics have been applied already.")
        if "source_elevation" in known and "receiver_elevation" in known:
            return self._to_datum(line, key, known["source_elevation"], known["receiver_elevation"])
        return self._from_one_end(line, key, run)

    def _from_one_end(self, line: Line, key: str, run: Recorder) -> Measured:
        """Sources and receivers stand on the same ground."""
        layout = line.layout
        name = "source" if "source_elevation" in layout.headers else "receiver"
        given, heights = getattr(layout, f"{name}s"), layout.headers[f"{name}_elevation"]
        if line.source.is_3d:
            run.warn(f"The headers give elevations only for the {name}s, so there are no elevation statics.")
            return Measured(f"The headers give elevations only for the {name}s.")
        ground = np.bincount(given.of_trace, heights) / np.bincount(given.of_trace)
        ends = (
            np.interp(s.place_m, given.place_m, ground)[s.of_trace]
            for s in (layout.sources, layout.receivers)
        )
        return self._to_datum(line, key, *ends)

    def _to_datum(self, line: Line, key: str, surface: Array, receiver: Array) -> Measured:
        layout = line.layout
        source = surface - layout.headers.get("source_depth", 0)
        datum = float(np.mean(source + receiver) / 2) if self.datum_m is None else self.datum_m
        ends = [(heights - datum) / self.velocity_m_s for heights in (source, receiver)]
        delay = ends[0] + ends[1]
        largest = 1000 * np.abs(delay).max()
        sentence = (
            f"Elevations run from {min(source.min(), receiver.min()):,.0f} to "
            f"{max(source.max(), receiver.max()):,.0f} m. To a datum of {datum:,.1f} m at "
            f"{self.velocity_m_s:,.0f} m/s, traces move by up to {largest:.1f} ms."
        )
        if largest < _LEAST_ELEVATION_MS and not self.is_forced:
            return Measured(sentence)
        if largest / 1000 > np.ptp(line.source.axis) / 2:
            raise InputError(
                f"{key}: {sentence} That is most of the record. Check datum_m and the headers' elevations "
                "(bytes 41 and 45, scaled by byte 69), or set mode=never"
            )
        stations = layout.sources, layout.receivers
        by_station = [
            1000 * np.bincount(s.of_trace, end) / np.bincount(s.of_trace)
            for s, end in zip(stations, ends, strict=True)
        ]
        series = {
            "receivers": (stations[1].place_m, by_station[1]),
            "sources": (stations[0].place_m, by_station[0]),
        }
        return Measured(
            sentence,
            Delays(TraceValues.of_all(delay)),
            [Profile("Position (m)", "Delay (ms)", series)],
            {"stations": station_rows(line, "elevation_statics", "delay_ms", *by_station)},
        )


class ResidualStatics(MeasuredStep):
    """Finds a delay for each source and receiver, in rounds that alternate with velocity picking."""

    reads_often = True

    max_shift_ms: Annotated[float, Field(ge=2, le=200)]
    """How far a trace is sought either side of its pilot, in one round."""
    rounds: Annotated[int, Field(ge=1, le=20)]
    """The most rounds; they end sooner when the statics settle."""
    least_ms: Annotated[float, Field(ge=0, le=50)]
    """The step is needed if the statics of the traces have an RMS over this."""

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        picker = next((link.step for link in line.links if isinstance(link.step, Velocities)), None)
        if picker is None and line.velocities is None:
            raise InputError(
                f"processing.steps: residual_statics needs velocities. List the step velocities after it, "
                f"give data.velocities, or set {key}.mode=never"
            )
        if picker and not run.is_sample and picker.finds_flat(line):
            return Measured("The gathers are flat already.")
        model, period = surface_model(line, (4,)), dominant_period(line)
        total, velocities, first, change, done = None, line.velocities, None, 0.0, 0
        while done < self.rounds:
            if picker and done in _PICKING_ROUNDS and not (line.velocities and line.velocities.is_given):
                corrected = self._corrected(line, key, total)
                velocities = picker.rough(corrected, run, period, tries_lower=done < 2) or velocities
            if velocities is None:
                return Measured("No reflection is coherent enough to give a velocity, so none were sought.")
            done += 1
            found = self._round(line, velocities, model, total, run, done)
            if found is None:
                break
            first = first or found
            # Hills leave long statics, of which one round sees only a little.
            if done == 1 and not (
                self.is_forced
                or found.is_needed(self.least_ms / 1000)
                or _elevation_advice(line, model, found.terms, found.is_used)
            ):
                return Measured(found.verdict(self.least_ms))
            before = 0 if total is None else total.trace
            total, last = found.terms, found
            if (change := _rms((total.trace - before)[found.is_used])) < _SETTLED * period:
                break
        if total is None or first is None:
            return Measured("Too few traces match their gathers to measure any statics.")
        rms = 1000 * _rms(total.trace[last.is_used])
        if advice := _elevation_advice(line, model, total, last.is_used):
            run.warn(advice)
        if first.is_shared and first.is_needed(self.least_ms / 1000):
            warn_of_a_short_line(line, run)
        if change > 4 * _SETTLED * period and self.rounds > 1:
            run.warn(
                f"The residual statics{line.label('')} had not settled after {done} rounds: the last "
                f"moved the traces by {1000 * change:.1f} ms RMS. Raise {key}.rounds or max_shift_ms."
            )
        return Measured(
            f"The traces have statics of {rms:.1f} ms RMS, found in {done} round{'s' * (done > 1)}. Their "
            f"usual correlation with their pilots, as they lie, went from {first.in_place:.2f} in the first "
            f"to {last.in_place:.2f} in the last.",
            Delays(TraceValues.of_all(total.trace)),
            [station_profile(line, total, 1000, "Delay (ms)")],
            {
                "stations": station_rows(
                    line, "residual_statics", "delay_ms", 1e3 * total.source, 1e3 * total.receiver
                )
            },
        )

    def _corrected(self, line: Line, key: str, terms: SurfaceTerms | None) -> Line:
        if terms is None:
            return line
        stage = Stage(
            Link("residual_statics", key, self), line.state, None, Delays(TraceValues.of_all(terms.trace))
        )
        return replace(line, stages=(*line.stages, stage))

    def _round(
        self,
        line: Line,
        velocities: VelocityField,
        model: SurfaceModel,
        so_far: SurfaceTerms | None,
        run: Recorder,
        number: int,
    ) -> "_Round | None":
        delays = np.zeros(len(line.layout)) if so_far is None else so_far.trace
        label = f"Residual statics, round {number}"
        found = compare_with_pilots(line, velocities, _Lags(self.max_shift_ms / 1000), run, label, delays)
        weights = match_weights(found["correlation"])
        if not (is_shared := model.is_redundant(weights > 0)):
            weights *= found["correlation"] > _UNSHARED_CORRELATION
        if np.sum(weights > 0) < _FEWEST_MATCHED:
            return None
        # The whole delay is fitted anew, so that what an early round took for a static can be given back.
        lags = found["lag_s"] + delays
        if is_shared:
            weights = model.robust_weights(lags, weights, line.source.step / 8)
        terms = model.solver(weights)(lags)
        rms, share = (
            model.repeatable(weights)(lags) if is_shared else (_robust_rms(terms.trace[weights > 0]), 1)
        )
        return _Round(
            terms, weights > 0, rms, share, is_shared, float(np.median(found["in_place"][weights > 0]))
        )


@dataclass(frozen=True, eq=False)
class _Round:
    terms: SurfaceTerms
    is_used: Array
    rms_s: float
    """Of the statics that are real."""
    agreement: float
    is_shared: bool
    in_place: float
    """The usual correlation with the pilots, before this round's shifts."""

    def is_needed(self, least_s: float) -> bool:
        return (
            self.rms_s > least_s * (1 if self.is_shared else _UNSHARED_FACTOR)
            and self.agreement > _LEAST_AGREEMENT
        )

    def verdict(self, least_ms: float) -> str:
        found = f"The traces have statics of {1000 * self.rms_s:.1f} ms RMS"
        if not self.is_shared:
            limit = _UNSHARED_FACTOR * least_ms
            return f"{found}. Few share a station, so up to {limit:g} ms is left to trim statics."
        if 1000 * self.rms_s > least_ms:
            return f"{found}, but they are too noisy to say which station has what."
        return f"{found}, and up to {least_ms:g} ms is left alone."


@dataclass(frozen=True)
class _Lags:
    reach_s: float

    def __call__(self, flat: Array, pilot: Array, step: float) -> Chunk:
        lag, _, correlation = best_match(flat, pilot, int(np.ceil(self.reach_s / step)))
        product, own, other = (
            np.einsum("gik,gik->gi", *pair) for pair in ((flat, pilot), (flat, flat), (pilot, pilot))
        )
        return {
            "lag_s": lag * step,
            "correlation": correlation,
            "in_place": product / np.sqrt(own * other + 1e-20),
        }


def _elevation_advice(line: Line, model: SurfaceModel, found: SurfaceTerms, used: Array) -> str | None:
    """Residual statics that follow the elevations show a wrong velocity, and cannot mend all of it."""
    for link, _, _, correction in line.stages:
        if isinstance(link.step, ElevationStatics) and isinstance(correction, Delays):
            short = model.solver(1.0 * used)(correction.delay_s.values)
            given, rest = (np.r_[terms.source, terms.receiver] for terms in (short, found))
            slope = given @ rest / (given @ given or 1)
            if abs(slope) > _WRONG_SHARE and abs(slope) * _rms(given) * len(given) ** 0.5 > 4 * _rms(rest):
                cure = f"Try {link.key}.velocity_m_s={link.step.velocity_m_s / max(1 + slope, 0.01):.0f}."
                if slope < _WRONG_SHARE - 1:
                    cure = f"They may have been applied before; then set {link.key}.mode=never."
                return (
                    f"The residual statics {'add' if slope > 0 else 'take back'} {abs(slope):.0%} of the "
                    f"elevation statics, so times and velocities will follow the hills. {cure}"
                )
    return None


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _robust_rms(values: Array) -> float:
    return float(1.483 * np.median(np.abs(values - np.median(values))))
