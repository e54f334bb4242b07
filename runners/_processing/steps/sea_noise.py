"""The noise of a towed streamer: swell, and the direct wave."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._folder.recorder import Recorder
from runners._processing.line import Line
from runners._processing.sampling import live_traces, sampled_gathers
from runners._processing.step import Context, Correction
from runners._processing.steps.measured import Measured, MeasuredStep, Profile
from studymodels.forward import Gathers
from studymodels.processing import (
    DirectWave,
    QuietLevels,
    find_direct_wave,
    quiet_levels,
    remove_direct_wave,
    remove_swell,
)

_FEWEST_TRACES = 8
# A trace has swell if the part taken out has this share of the energy that is left. A line needs the step if
# this share of its traces do.
_SWOLLEN, _NEEDED = 0.1, 0.005
_ROUGH = 0.5


class Swell(MeasuredStep):
    """Turns down bursts of low frequency, in the windows of the traces that have them."""

    max_hz: Annotated[float, Field(ge=4, le=60)]
    """The highest frequency of the swell. Nothing over this, or over the data's own peak, is changed."""
    threshold: Annotated[float, Field(ge=2, le=100)]
    """A frequency in a window is swell if it is this many times as strong as usual."""

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        if run.is_sample and "swell" in line.survey.facts.lacks and not self.is_forced:
            return Measured("None was modelled.")
        gathers = sampled_gathers(line)
        traces, offsets = live_traces(gathers)
        if len(traces) < _FEWEST_TRACES or 4 * self.max_hz * gathers.step > 1:
            return Measured("There are too few traces, or too few frequencies, to tell swell from signal.")
        correction = _Quieted(quiet_levels(traces, offsets, gathers.step, self.max_hz), self.threshold)
        max_hz = correction.quiet.max_hz
        left = remove_swell(gathers, correction.quiet, self.threshold).samples[gathers.samples.any(axis=2)]
        removed, kept = (np.sum(np.square(part, dtype=float), axis=1) for part in (traces - left, left))
        swollen = removed > _SWOLLEN * np.maximum(kept, np.median(kept))
        if swollen.mean() < _NEEDED and not self.is_forced:
            return Measured(
                f"{swollen.sum()} of {len(traces):,} traces tried have swell under {max_hz:.0f} Hz."
            )
        if swollen.mean() > _ROUGH:
            run.warn(
                f"{swollen.mean():.0%} of the traces{line.label('')} have swell, so few are quiet enough to "
                "compare with, and some of it remains. Raise the low cut of processing.bandpass.corners_hz."
            )
        decibels = 10 * np.log10(1 + removed / np.maximum(kept, 1e-12 * removed + 1e-300))
        return Measured(
            f"{swollen.mean():.1%} of {len(traces):,} traces tried have swell under {max_hz:.0f} Hz, "
            f"which adds up to {decibels.max():.0f} dB to their energy.",
            correction,
            [Profile("Offset (m)", "Energy removed (dB)", {"traces tried": (np.abs(offsets), decibels)})],
        )


@dataclass(frozen=True, eq=False)
class _Quieted(Correction):
    quiet: QuietLevels
    threshold: float

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return remove_swell(gathers, self.quiet, self.threshold)


class DirectWaveRemoval(MeasuredStep):
    """Subtracts the wave that runs straight through the water, with its bubbles. Nothing is muted."""

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        if run.is_sample and "direct_wave" in line.survey.facts.lacks and not self.is_forced:
            return Measured("None was modelled.")
        gathers = sampled_gathers(line)
        wave = find_direct_wave(*live_traces(gathers), gathers.start, gathers.step)
        if wave is None:
            if self.is_forced:
                run.warn(
                    f"{key}.mode=always, but no direct wave is seen{line.label('')}, so none is removed."
                )
            return Measured("No event runs from the source at the speed of sound in water.")
        lag_ms = 1000 * (wave.start_s + gathers.step * np.arange(len(wave.waveform)))
        shape = wave.waveform / np.abs(wave.waveform).max()
        return Measured(
            f"A direct wave runs along the streamer at {wave.velocity:.0f} m/s.",
            _Subtracted(wave),
            [
                Profile(
                    "Time after offset over velocity (ms)", "Amplitude", {"waveform": (lag_ms, shape)}, True
                )
            ],
        )


@dataclass(frozen=True, eq=False)
class _Subtracted(Correction):
    wave: DirectWave

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return remove_direct_wave(gathers, self.wave)
