"""Amplitudes and AVO attributes of a modelled earth, for one case or a batch."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from runners._forward.engine import Engine
from runners._forward.flaws import Flaws
from runners._forward.measurement import Measurement
from runners._forward.picking import AvoSettings
from runners._settings.errors import InputError
from studymodels._arrays import Array, Values
from studymodels._streams import Stream
from studymodels.avo._picking import find_event, leading_loop, read_event
from studymodels.earth import Earth
from studymodels.earth._earth import per_case
from studymodels.forward import Wavelet, Window
from studymodels.forward._noise import continuous_noise

# An event is sought within a dominant period of the top, on this many samples each side.
_EVENT_REACH = 40
# In periods: how far a thin bed can move its top's event, and how far one trace's loop may lie from that.
_MOST_SHIFT, _MOST_WANDER = 0.27, 0.125


@dataclass(frozen=True, eq=False)
class AvoOperator:
    """The batched forward operator: from earths to flat angle gathers, and to their picked amplitudes."""

    engine: Engine
    wavelet: Wavelet
    sign: int
    """That of the wavelet's polarity."""
    angles_deg: Array
    picking: AvoSettings
    seed: int
    noise_streams: tuple[Stream, Stream]
    noise_rms: Values | None = None
    flaws: Flaws = field(default_factory=Flaws)
    noise_scales: Array = field(default_factory=lambda: np.ones(1))
    """What `noise_rms` is multiplied by at each angle."""

    @property
    def period_s(self) -> Array:
        return 1 / self.wavelet.dominant_frequency_hz

    @property
    def stack_ranges(self) -> dict[str, list[float]]:
        return self.picking.stack_ranges(self.angles_deg[0], self.angles_deg[-1])

    def traces(self, earth: Earth, window: Window, columns: Sequence[int] = (0,)) -> Array:
        """By (case, column, angle, sample). `columns` are numbered for the noise, the reference as 0."""
        traces = self.flaws.angle_traces(self.engine, earth, self.wavelet, self.angles_deg, window)
        if self.noise_rms is None:
            return traces
        noise = continuous_noise(
            self.wavelet, columns, len(self.angles_deg), window, self.seed, self.noise_streams
        )
        return traces + noise * per_case(self.noise_rms)[..., None, None] * self.noise_scales[:, None]

    def critical_angle_deg(self, earth: Earth) -> Array:
        """By (case, column), as the traces are labelled."""
        return self.flaws.label_of(self.engine.critical_angle_deg(earth, self.period_s))

    def measure(self, earth: Earth, columns: Sequence[int] = (0,)) -> Measurement:
        critical = self.critical_angle_deg(earth)
        if self.picking.pick == "horizon":
            return self.measurement(self.traces(earth, Window(), columns)[..., 0], critical)
        gathers, event = self._events(earth, critical, columns)
        picks = read_event(gathers, np.nan_to_num(event, nan=_EVENT_REACH), _MOST_WANDER * _EVENT_REACH)
        return self.measurement(picks / per_case(self.loop_gain)[..., None], critical)

    @cached_property
    def loop(self) -> tuple[Array, Array]:
        """By case, the amplitude and the time of the wavelet's loop that an event pick follows."""
        return leading_loop(self.wavelet)

    @property
    def loop_gain(self) -> Array:
        """By case, what the pick reads for a coefficient of 1. Amplitudes are divided by it."""
        return self.sign * self.loop[0] if self.picking.pick == "event" else np.ones(1)

    def event_periods(self, earth: Earth) -> Array:
        """By (case, column), how many periods the top's event lies after that loop; NaN if there is none."""
        _, event = self._events(earth, self.critical_angle_deg(earth), (0,))
        return event / _EVENT_REACH - 1

    def _events(self, earth: Earth, critical_deg: Array, columns: Sequence[int]) -> tuple[Array, Array]:
        """The gathers for a period each side of the loop, and the index of the top's event in them."""
        window = Window(self.loop[1] - self.period_s, self.period_s / _EVENT_REACH, 2 * _EVENT_REACH + 1)
        gathers = self.traces(earth, window, columns)
        event = find_event(gathers, _EVENT_REACH, self.angles_deg < critical_deg[..., None])
        return gathers, np.where(np.abs(event / _EVENT_REACH - 1) <= _MOST_SHIFT, event, np.nan)

    def measurement(self, amplitudes: Array, critical_deg: Array) -> Measurement:
        return Measurement(self.angles_deg, self.picking, self.sign, amplitudes, critical_deg)

    def check_stack_ranges(self) -> None:
        angles = self.angles_deg
        for name, (low, high) in self.stack_ranges.items():
            if not np.any((angles >= low) & (angles <= high)):
                raise InputError(
                    f"avo.{name}_deg=[{low:g}, {high:g}] holds none of acquisition.angles_deg, which run "
                    "from "
                    f"{angles[0]:g} to {angles[-1]:g}"
                )

    def facts(self) -> dict[str, Any]:
        """What a report's captions say of it."""
        scale = np.sqrt(np.mean(self.noise_scales**2))
        return {
            "dominant_frequency_hz": self.wavelet.dominant_frequency_hz.item(),
            "noise_rms": None if self.noise_rms is None else float(np.squeeze(self.noise_rms) * scale),
            "stacks_deg": self.stack_ranges,
        }


def interval_velocity(earth: Earth) -> Array:
    """Of the target, by case and column; that of its top rock where it has no thickness."""
    duration = earth.target_duration
    return (2 * earth.target_thickness + (duration == 0) * earth.vp[..., earth.target]) / (
        duration + (duration == 0)
    )
