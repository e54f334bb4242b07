"""Amplitudes and AVO attributes of a modelled earth, for one case or a batch."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from runners._errors import InputError
from studymodels._arrays import Array, Values
from studymodels.avo import AvoFit, angle_stack, fit_avo, fluid_factor, follow_event
from studymodels.earth import Earth
from studymodels.earth._earth import per_case
from studymodels.forward import Wavelet, Window, zoeppritz_pp
from studymodels.forward._noise import continuous_noise

if TYPE_CHECKING:
    from runners._config.schema import Config

ATTRIBUTES = ("intercept", "gradient", "curvature", "product", "sum", "fluid_factor", "near", "far")
# An event is sought within a dominant period of the top, on this many samples each side.
_EVENT_REACH = 40


@dataclass(frozen=True)
class Survey:
    """How an earth is seen: the configured engine, wavelet and angles, and noise of a given RMS, if any."""

    config: "Config"
    wavelet: Wavelet
    noise_rms: Values | None = None

    @classmethod
    def of(cls, config: "Config", reference_earths: Sequence[Earth]) -> "Survey":
        snr = config.noise.snr
        return cls(
            config,
            config.wavelet.build(),
            None if snr is None else signal_rms(config, reference_earths) / snr,
        )

    @property
    def period_s(self) -> Array:
        return 1 / self.wavelet.dominant_frequency_hz

    def traces(self, earth: Earth, window: Window, columns: Sequence[int] = (0,)) -> Array:
        """By (case, column, angle, sample). `columns` are numbered for the noise, the reference as 0."""
        angles = self.config.acquisition.angles
        traces = self.config.engine.angle_traces(earth, self.wavelet, angles, window)
        if self.noise_rms is None:
            return traces
        noise = continuous_noise(self.wavelet, columns, len(angles), window, self.config.seed)
        return traces + noise * per_case(self.noise_rms)[..., None, None]

    def measure(self, earth: Earth, columns: Sequence[int] = (0,)) -> "Measurement":
        critical = self.config.engine.critical_angle_deg(earth, self.period_s)
        if self.config.avo.pick == "horizon":
            amplitudes = self.traces(earth, Window(), columns)[..., 0]
        else:
            window = Window(-self.period_s, self.period_s / _EVENT_REACH, 2 * _EVENT_REACH + 1)
            usable = self.config.acquisition.angles < critical[..., None]
            amplitudes, _ = follow_event(self.traces(earth, window, columns), _EVENT_REACH, usable)
        return Measurement(self.config, amplitudes, critical)

    def facts(self) -> dict[str, Any]:
        """What a report's captions say of it."""
        angles = self.config.acquisition.angles
        return {
            "dominant_frequency_hz": self.wavelet.dominant_frequency_hz.item(),
            "noise_rms": None if self.noise_rms is None else float(np.squeeze(self.noise_rms)),
            "stacks_deg": self.config.avo.stack_ranges(angles[0], angles[-1]),
        }


def check_stack_ranges(config: "Config") -> None:
    angles = config.acquisition.angles
    for name, (low, high) in config.avo.stack_ranges(angles[0], angles[-1]).items():
        if not np.any((angles >= low) & (angles <= high)):
            raise InputError(
                f"avo.{name}_deg=[{low:g}, {high:g}] holds none of acquisition.angles_deg, which run from "
                f"{angles[0]:g} to {angles[-1]:g}"
            )


def check_engine(config: "Config") -> None:
    """Have the engine refuse what it cannot do, on one trace."""
    earth = config.model.reference_earth(config, config.fluids[config.baseline])
    config.engine.angle_traces(earth, config.wavelet.build(), config.acquisition.angles[:1], Window())


def signal_rms(config: "Config", reference_earths: Sequence[Earth]) -> Array:
    """By (case, column): the RMS over angle of the top's coefficient, for the fluid that makes it strongest.

    Noise is set against this, so that it is the same for every fluid and thickness, as it would be in a
    survey.
    """
    strongest = np.zeros((1, 1))
    for earth in reference_earths:
        coefficients = zoeppritz_pp(*earth.top_interface(), config.acquisition.angles[:, None, None])
        strongest = np.fmax(strongest, np.sqrt(np.mean(np.abs(coefficients) ** 2, axis=0)))
    return strongest


@dataclass(frozen=True)
class Measurement:
    """Picked amplitudes by (case, column, angle). Each of `ATTRIBUTES` is computed when it is asked for."""

    config: "Config"
    amplitudes: Array
    critical_deg: Array

    @cached_property
    def usable(self) -> Array:
        return self.config.acquisition.angles < self.critical_deg[..., None]

    @cached_property
    def two_term(self) -> AvoFit:
        return fit_avo(self.amplitudes, self.config.acquisition.angles, self.usable)

    @cached_property
    def three_term(self) -> AvoFit:
        return fit_avo(self.amplitudes, self.config.acquisition.angles, self.usable, terms=3)

    def attribute(self, name: str) -> Array:
        """By (case, column)."""
        angles, settings = self.config.acquisition.angles, self.config.avo
        if name in ("near", "far"):
            low, high = (per_case(limit) for limit in settings.stack_ranges(angles[0], angles[-1])[name])
            return angle_stack(self.amplitudes, angles, low, high, self.usable)
        if name == "curvature":
            return self.three_term.terms[2]
        a, b = self.two_term.intercept, self.two_term.gradient
        if name == "fluid_factor":
            return np.asarray(fluid_factor(a, b, per_case(settings.vs_vp)))
        return {"intercept": a, "gradient": b, "product": a * b, "sum": a + b}[name]
