"""Steps that even out how sources and receivers are coupled to the ground: in level, and by frequency."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._folder.recorder import Chunk, Recorder
from runners._processing.layout import TraceValues
from runners._processing.line import Line, Stage
from runners._processing.step import Context, Correction, Link
from runners._processing.steps.ground_roll import whole_above_hz
from runners._processing.steps.matching import (
    UNSHARED,
    compare_with_pilots,
    dominant_period,
    match_weights,
    shares_stations,
    station_profile,
    station_rows,
    surface_model,
    warn_of_a_short_line,
)
from runners._processing.steps.measured import Measured, MeasuredStep, Profile
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing._filters import filtered
from studymodels.processing._pilots import band_responses, best_match
from studymodels.processing._surface_fit import SurfaceTerms

Decibels = Annotated[float, Field(ge=0, le=40)]

_DB = 20 / np.log(10)
_OFFSET_POWERS = (1, 4)
_LEAST_AGREEMENT = 0.4
_UNMATCHED = "Too few traces match their gathers to measure it."
# The bands run between these multiples of the dominant frequency.
_BAND_SPAN = (0.25, 2.2)
_SHOWN_STATIONS = 3


class SurfaceScaling(MeasuredStep):
    """Takes out a gain for each source and receiver. What changes with offset or CDP is left as it is."""

    needs_velocities = True

    least_db: Decibels
    """The step is needed if the gains of the traces have an RMS over this."""
    max_gain_db: Decibels
    """No trace is raised or lowered by more than this."""

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        if not shares_stations(line):
            return Measured(UNSHARED)
        assert line.velocities is not None
        model, compare = surface_model(line, _OFFSET_POWERS), _Gains(dominant_period(line) / 4)
        scaled, applied = line, np.zeros(len(line.layout))
        # The first pilots are uneven themselves, so the gains are measured again on even ones.
        for number in (1, 2):
            found = compare_with_pilots(
                scaled,
                line.velocities,
                compare,
                run,
                f"Scaling, round {number}",
                low_cut_hz=whole_above_hz(line),
            )
            weights = match_weights(found["correlation"])
            if not model.is_redundant(weights > 0):
                return Measured(_UNMATCHED)
            gains = np.log(np.maximum(found["gain"], 1e-6)) + applied
            weights = model.robust_weights(gains, weights, 0.02)
            rms, share = model.repeatable(weights)(gains)
            sentence = f"Sources and receivers change the level of the traces by {_DB * rms:.1f} dB RMS"
            if number == 1 and not (self.is_forced or _is_needed(_DB * rms, share, self.least_db)):
                return Measured(_left_alone(sentence, _DB * rms, self.least_db))
            terms = model.solver(weights)(gains)
            applied = np.clip(terms.trace, -self.max_gain_db / _DB, self.max_gain_db / _DB)
            correction = _Scalars(TraceValues.of_all(np.exp(-applied).astype(np.float32), 1.0))
            stage = Stage(Link("scaling", key, self), line.state, line.velocities, correction)
            scaled = replace(line, stages=(*line.stages, stage))
        if _is_needed(_DB * rms, share, self.least_db):
            warn_of_a_short_line(line, run)
        return Measured(
            f"{sentence}. The change with offset is kept.",
            correction,
            [station_profile(line, terms, _DB, "Gain found (dB)")],
            {"stations": station_rows(line, "scaling", "gain_db", _DB * terms.source, _DB * terms.receiver)},
        )


@dataclass(frozen=True)
class _Gains:
    reach_s: float

    def __call__(self, flat: Array, pilot: Array, step: float) -> Chunk:
        _, gain, correlation = best_match(flat, pilot, int(np.ceil(self.reach_s / step)))
        return {"gain": gain, "correlation": correlation}


@dataclass(frozen=True, eq=False)
class _Scalars(Correction):
    scalar: TraceValues

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return replace(
            gathers, samples=gathers.samples * self.scalar.at(gathers)[..., None].astype(np.float32)
        )


class SurfaceDeconvolution(MeasuredStep):
    """Undoes a filter, in amplitude and phase, for each source and receiver. The mean wavelet stays."""

    needs_velocities = True

    bands: Annotated[int, Field(ge=4, le=64)]
    """Frequencies at which the filters are found. More follow sharper notches, and need cleaner data."""
    least_db: Decibels
    """The step is needed if the filters, less their gain and delay, have an RMS over this; 1 dB is 6.6°."""
    max_gain_db: Decibels
    """No frequency is raised or lowered by more than this."""

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        if not shares_stations(line):
            return Measured(UNSHARED)
        assert line.velocities is not None
        period, model = dominant_period(line), surface_model(line, _OFFSET_POWERS)
        bands = np.linspace(
            _BAND_SPAN[0] / period, min(_BAND_SPAN[1] / period, 0.4 / line.source.step), self.bands
        )
        found = compare_with_pilots(
            line,
            line.velocities,
            _Responses(bands),
            run,
            "Comparing the spectra",
            low_cut_hz=whole_above_hz(line),
        )
        weights = match_weights(found["correlation"])
        if not model.is_redundant(weights > 0):
            return Measured(_UNMATCHED)
        power = np.median(found["power"][weights > 0], axis=0)
        power = power / power.sum()
        shapes = _shapes(np.nan_to_num(found["response"], nan=1), bands, power)
        solve, repeatable = model.solver(weights), model.repeatable(weights)
        variance, shares = np.zeros(len(bands)), np.zeros(len(bands))
        filters = [
            np.zeros((len(end), len(bands)), complex) for end in (line.layout.sources, line.layout.receivers)
        ]
        for band, shape in enumerate(shapes.T):
            for part, unit in ((shape.real, 1), (shape.imag, 1j)):
                rms, share = repeatable(part)
                variance[band] += rms**2
                shares[band] += share / 2
                # Where noise makes most of a term, little of it is used.
                for by_station, terms in zip(filters, solve(part), strict=False):
                    by_station[:, band] += unit * share * terms
        rms_db = _DB * float(np.sqrt(power @ variance))
        sentence = f"Sources and receivers change the shape of the wavelet by {rms_db:.1f} dB RMS"
        if not (self.is_forced or _is_needed(rms_db, power @ shares, self.least_db)):
            return Measured(_left_alone(sentence, rms_db, self.least_db))
        logs = filters[0][model.sources] + filters[1][model.receivers]
        limit = self.max_gain_db / _DB
        logs = (np.clip(logs.real, -limit, limit) + 1j * logs.imag).astype(np.complex64)
        sizes = [np.sqrt(np.abs(by_station) ** 2 @ power) for by_station in filters]
        return Measured(
            f"{sentence}, from {bands[0]:.0f} to {bands[-1]:.0f} Hz.",
            _Filters(bands, TraceValues.of_all(-logs)),
            [
                station_profile(
                    line, SurfaceTerms(sizes[0], sizes[1], logs, logs), _DB, "RMS of the filter (dB)"
                ),
                _strongest(line, bands, filters[1], sizes[1]),
            ],
            {"stations": station_rows(line, "deconvolution", "filter_db", _DB * sizes[0], _DB * sizes[1])},
        )


def _shapes(response: Array, bands: Array, power: Array) -> Array:
    """By (trace, band), the logarithm of each response, less the gain and the delay of other steps."""
    level = np.maximum(np.abs(response @ power), 1e-6)[:, None]
    logs = np.log(np.maximum(np.abs(response) / level, 0.1)) + 1j * np.angle(response)
    delay = logs.imag @ (power * bands) / (power @ bands**2)
    return logs - (logs.real @ power)[:, None] - 1j * delay[:, None] * bands


def _strongest(line: Line, bands: Array, filters: Array, sizes: Array) -> Profile:
    places = line.layout.receivers.place_m
    series = {
        f"{places[n]:,.0f} m": (bands, _DB * filters[n].real) for n in np.argsort(-sizes)[:_SHOWN_STATIONS]
    }
    return Profile("Frequency (Hz)", "Strongest receiver filters (dB)", series, is_curve=True)


@dataclass(frozen=True, eq=False)
class _Responses:
    bands_hz: Array

    def __call__(self, flat: Array, pilot: Array, step: float) -> Chunk:
        response, power = band_responses(flat, pilot, step, self.bands_hz)
        return {"response": response, "power": power, "correlation": best_match(flat, pilot, 2)[2]}


@dataclass(frozen=True, eq=False)
class _Filters(Correction):
    bands_hz: Array
    logs: TraceValues
    """By (trace, band), the logarithm of the filter."""

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        responses = np.exp(self.logs.at(gathers)).astype(np.complex64)

        def response(frequency: Array) -> Array:
            hats = [np.interp(frequency, self.bands_hz, row) for row in np.eye(len(self.bands_hz))]
            return responses @ np.array(hats, np.complex64)

        samples = filtered(gathers.samples, gathers.step, response)
        return replace(gathers, samples=np.where(gathers.samples != 0, samples, 0))


def _is_needed(rms_db: float, agreement: float, least_db: float) -> bool:
    return rms_db > least_db and agreement > _LEAST_AGREEMENT


def _left_alone(sentence: str, rms_db: float, least_db: float) -> str:
    if rms_db > least_db:
        return f"{sentence}, but the traces are too noisy to say which station has what."
    return f"{sentence}, and up to {least_db:g} dB is left alone."
