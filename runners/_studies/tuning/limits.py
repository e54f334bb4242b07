"""The tuning thickness and the crossovers, measured on noise-free traces."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.operator import interval_velocity
from runners._studies.tuning.beds import Beds, thick_bed
from studymodels._arrays import Array, Values
from studymodels.avo import nearest_extremum
from studymodels.avo._tuning import first_crossing, first_maximum, largest_amplitude
from studymodels.earth import Earth
from studymodels.forward import Wavelet, Window

LIMIT_UNITS = {
    "tuning_thickness_m": "m",
    "tuning_time_ms": "ms",
    "tuning_gain": "",
    "crossover_event_m": "m",
    "crossover_horizon_m": "m",
    "quarter_wavelength_m": "m",
    "eighth_wavelength_m": "m",
}
# Two-way thicknesses in dominant periods; wide enough for half and twice the frequency.
_PERIODS = np.geomspace(0.08, 1.8, 72)
# A maximum must stand above this many of those thicknesses on each side: a factor of 1.7.
_RIPPLE = 12
_SAMPLES_IN_A_PERIOD = 40
_FREQUENCY_SCALES = 2 ** np.linspace(-1, 1, 9)
_PHASES_DEG = np.linspace(-90, 90, 13)
# Where the top's reflection is this weak, beside its strongest in a series, a gain means nothing.
_FAINT = 0.1
_NORMAL = np.zeros(1)


@dataclass(frozen=True)
class TuningCurve:
    """One fluid's bed at the thicknesses around tuning."""

    beds: Beds
    fluid: str
    wavelet: Wavelet

    @cached_property
    def earth(self) -> Earth:
        given = self.beds.simulation.reference_earth(self.fluid)
        wavelength = interval_velocity(given).item() / self.wavelet.dominant_frequency_hz.item()
        return self.beds.at(self.fluid, _PERIODS * wavelength / 2)

    def limits(self) -> dict[str, float]:
        """At normal incidence. A limit is NaN if the amplitude has no such point."""
        thickness, duration = self.earth.x, self.earth.target_duration[0]
        thin, thick = (traces[0, :, 0] for traces in self._traces(self.wavelet, _NORMAL))
        top = _SAMPLES_IN_A_PERIOD
        event, lone_event = (nearest_extremum(traces, top)[0] for traces in (thin, thick))
        # An event of the other sign is not the top's, so it counts as dimmer than any that is.
        event, lone_event = event * np.sign(lone_event), np.abs(lone_event)
        brightest, index = first_maximum(np.maximum(event, 0), _RIPPLE)
        tuning = self._thickness_at(index)
        tuning_time, frequency = self.wavelet.tuning_time_s.item(), self.wavelet.dominant_frequency_hz.item()
        wavelength = 2 * np.interp(tuning_time, duration, thickness) / tuning_time / frequency
        return {
            "tuning_thickness_m": float(tuning),
            "tuning_time_ms": 1000 * float(np.interp(tuning, thickness, duration)),
            "tuning_gain": float(brightest / (lone_event.item() or np.nan)),
            "crossover_event_m": first_crossing(thickness, event, lone_event.item()),
            "crossover_horizon_m": first_crossing(
                thickness, thin[:, top] * np.sign(thick[0, top]), abs(thick[0, top])
            ),
            "quarter_wavelength_m": wavelength / 4,
            "eighth_wavelength_m": wavelength / 8,
        }

    def record_trends(self, run: Recorder) -> None:
        """Tuning against angle, frequency and phase.

        These follow the strongest loop of the reflection, since a rotated wavelet has no one loop at the top.
        """
        angles = self.beds.simulation.acquisition.angles
        critical = self.beds.simulation.engine.critical_angle_deg(
            self.earth, 1 / self.wavelet.dominant_frequency_hz
        )
        angles = angles[angles < critical.min()]
        angles = angles[:: len(angles) // 32 + 1]
        scaled = self.wavelet.scaled(_FREQUENCY_SCALES)
        series = {
            "angle_deg": (angles, self.wavelet, angles),
            "frequency_hz": (scaled.dominant_frequency_hz, scaled, _NORMAL),
            "phase_deg": (_PHASES_DEG, self.wavelet.zero_phase().rotated(_PHASES_DEG), _NORMAL),
        }
        for name, (values, wavelet, at) in series.items():
            if len(values):
                columns = {"fluid": self.fluid, "variable": name, "value": values}
                run.table("tuning_trends", columns | self._trend(wavelet, at))

    def _trend(self, wavelet: Wavelet, angles_deg: Array) -> dict[str, Any]:
        thin, thick = (largest_amplitude(t).swapaxes(1, 2) for t in self._traces(wavelet, angles_deg))
        brightest, index = (values.ravel() for values in first_maximum(thin, _RIPPLE))
        lone = np.where(thick > _FAINT * thick.max(), thick, np.nan).ravel()
        index = np.where(np.isnan(lone), np.nan, index)
        return {"tuning_thickness_m": self._thickness_at(index), "tuning_gain": brightest / lone}

    def _traces(self, wavelet: Wavelet, angles_deg: Array) -> list[Array]:
        """Of the thin beds and of the thick one, from a period above the top to two under it."""
        period = 1 / wavelet.dominant_frequency_hz
        window = Window(-period, period / _SAMPLES_IN_A_PERIOD, 3 * _SAMPLES_IN_A_PERIOD + 1)
        earths = self.earth, thick_bed(self.earth)
        return [
            self.beds.simulation.engine.angle_traces(earth, wavelet, angles_deg, window) for earth in earths
        ]

    def _thickness_at(self, index: Values) -> Array:
        return np.exp(np.interp(index, np.arange(len(_PERIODS)), np.log(self.earth.x)))
