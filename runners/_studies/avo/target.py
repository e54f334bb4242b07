"""Where amplitudes are read on processed gathers, and the fit to them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from runners._acquisition.synthetic import Synthetic
from runners._config.base import choices_hint
from runners._config.keys import with_values
from runners._errors import InputError
from runners._processing.line import Line
from runners._studies.avo.measure import Measurement
from studymodels._arrays import Array, Values
from studymodels.avo import follow_event
from studymodels.earth._earth import per_case
from studymodels.forward import Gathers
from studymodels.processing._filters import dominant_period
from studymodels.processing._resampling import resample
from studymodels.processing._water_waves import crossed_angles

if TYPE_CHECKING:
    from runners._config.schema import Config
    from runners._studies.avo.study import Avo

_EVENT_REACH = 40
_RECORDED_BOUNCES, _MOST_MUTED = 2, 0.6
# A gradient needs three angles, and a span of sin²θ like that from 0° to 10°.
_FEWEST_ANGLES, _LEAST_SPAN = 3, 0.03


@dataclass(frozen=True)
class Picks(Measurement):
    """Amplitudes from processed gathers, in which a mute, not a critical angle, ends the usable angles."""

    least_deg: Values = 0.0

    @cached_property
    def usable(self) -> Array:
        angles = self.config.acquisition.angles
        wanted = (angles >= per_case(self.least_deg)[..., None]) & (angles <= self.critical_deg[..., None])
        live, sin2 = wanted & (self.amplitudes != 0), np.sin(np.radians(angles)) ** 2

        def span(chosen: Array) -> Array:
            return np.where(chosen, sin2, 0).max(axis=-1) - np.where(chosen, sin2, 1).min(axis=-1)

        enough = live.sum(axis=-1) >= np.minimum(_FEWEST_ANGLES, wanted.sum(axis=-1))
        return live & (enough & (span(live) >= np.minimum(_LEAST_SPAN, span(wanted) / 2)))[..., None]


@dataclass(frozen=True)
class Reader:
    """Reads and fits one line's amplitudes. The study's float keys may hold arrays over cases."""

    config: "Config"
    study: "Avo"
    line: Line
    horizon_warnings: list[str] = field(default_factory=list, init=False)
    """Filled when `given_times` is first read."""

    @cached_property
    def limits_deg(self) -> tuple[Values, Values]:
        angles, highest = self.line.angles_deg, self.study.max_angle_deg
        highest = self.config.acquisition.angles[-1] if highest is None else highest
        return np.maximum(self.study.min_angle_deg, angles[0]), np.minimum(highest, angles[-1])

    @cached_property
    def stacks_deg(self) -> dict[str, list[Any]]:
        return self.config.avo.stack_ranges(*cast(tuple[float, float], self.limits_deg))

    def check(self) -> None:
        angles, (low, high) = self.line.angles_deg, self.limits_deg
        fitted = angles[(angles >= low) & (angles <= high)]
        if len(fitted) < 2:
            raise InputError(
                f"study.min_angle_deg and study.max_angle_deg leave {low:g}° to {high:g}°, which holds fewer "
                f"than two of the gathers' angles. Those run from {angles[0]:g}° to {angles[-1]:g}°"
            )
        for name, (first, last) in self.stacks_deg.items():
            if not np.any((fitted >= first) & (fitted <= last)):
                raise InputError(
                    f"avo.{name}_deg=[{first:g}, {last:g}] holds none of the fitted angles, which run from "
                    f"{fitted[0]:g}° to {fitted[-1]:g}°"
                )
        times, axis, shift_ms = self.given_times, self.line.source.axis, self.study.time_shift_ms
        shifted = (axis if times is None else times) + shift_ms / 1000
        if not np.any((shifted >= axis[0]) & (shifted <= axis[-1])):
            raise InputError(
                f"study.time_shift_ms={shift_ms:g} moves the target out of the traces, which run from "
                f"{axis[0]:g} to {axis[-1]:g} s. Use a smaller shift"
            )

    def fit(self, amplitudes: Array) -> Picks:
        """From amplitudes by (case, column, angle), or by (gather, sample, angle)."""
        ranges = {f"avo.{name}_deg": limits for name, limits in self.stacks_deg.items()}
        config = with_values(self.config, {"acquisition.angles_deg": self.line.angles_deg.tolist(), **ranges})
        return Picks(config, amplitudes, per_case(self.limits_deg[1]), self.limits_deg[0])

    @cached_property
    def given_times(self) -> Array | None:
        """By gather, the time of the model's target, of the user's horizon or of `study.time_s`, if any."""
        source, study = self.line.source, self.study
        if study.time_s is not None:
            times, key = np.full(len(source), study.time_s), f"study.time_s={study.time_s:g}"
        elif isinstance(source, Synthetic):
            return source.earth.top_time[0, :, source.earth.target]
        elif name := horizon_name(self.config, study):
            from runners._studies.inversion.placing import horizon_on_traces

            key = f"data.horizons.{name}"
            times = horizon_on_traces(
                self.config.data.read_horizons()[name], key, cast(Any, source), self.horizon_warnings
            )
        else:
            return None
        if not np.any((times >= source.start) & (times <= source.axis[-1])):
            raise InputError(
                f"{key} lies outside the traces, which run from {source.start:g} to {source.axis[-1]:g} s"
            )
        return times

    @cached_property
    def target_times(self) -> Array:
        """By gather, the given time, or else that of the strongest event."""
        given = self.given_times
        return np.full(len(self.line.source), self._strongest_time()) if given is None else given

    def _strongest_time(self) -> float:
        """Of the peak or trough with the most amplitude over the fitted angles, in the reference gather."""
        gather = self.line.reference_gather
        by_sample = gather.samples[0].T[None]
        # The choice must not change from case to case of a batch, so it takes their widest limits.
        widest = Picks(self.fit(by_sample).config, by_sample, per_case(np.max(self.limits_deg[1])))
        usable = widest.usable[0] if widest.usable.any() else by_sample[0] != 0
        strength = np.abs((by_sample[0] * usable).sum(axis=-1, dtype=float))
        return float(gather.axis[strength.argmax()])

    def crossed(self, indices: Array) -> Array:
        """By (gather, angle), where the velocities put a water-bottom multiple on the target."""
        config, line = self.config, self.line
        if line.velocities is None or not config.processing.velocities.reject_multiples:
            return np.zeros((len(indices), len(line.angles_deg)), bool)
        bounces = _RECORDED_BOUNCES if config.data.given else getattr(config.acquisition, "multiples", 0)
        pairs = zip(line.velocities.blend(indices).nearest, self.target_times[indices], strict=True)
        return np.array([crossed_angles(*pair, line.angles_deg, bounces, self.period_s) for pair in pairs])

    def amplitudes(self, gathers: Gathers, indices: Array) -> tuple[Array, Array]:
        """By (case, gather, angle), and the time read by (case, gather). `indices` places the gathers.

        Radon leaves enough of a strong multiple to spoil a fit, so the angles that one crosses are muted,
        unless they are most of the gather.
        """
        times = self.target_times[indices] + per_case(self.study.time_shift_ms) / 1000
        at = (times - gathers.start) / gathers.step
        crossed = self.crossed(indices)
        crossed &= crossed.mean(axis=1, keepdims=True) <= _MOST_MUTED
        samples = np.where(crossed[..., None], 0, gathers.samples)
        traces = np.broadcast_to(samples, (len(at), *samples.shape))
        if self.config.avo.pick == "horizon":
            picked = resample(traces, at[..., None, None])[..., 0]
        else:
            lags = np.linspace(-1, 1, 2 * _EVENT_REACH + 1) * self.period_s / gathers.step
            windows = resample(traces, at[..., None, None] + lags)
            picked, index = follow_event(windows, _EVENT_REACH, self.fit(windows[..., _EVENT_REACH]).usable)
            live = picked != 0
            at = at + (np.interp(index, np.arange(len(lags)), lags) * live).sum(axis=-1) / np.maximum(
                live.sum(axis=-1), 1
            )
        return picked.astype(float), gathers.start + at * gathers.step

    @cached_property
    def period_s(self) -> float:
        """The dominant period, from the mean frequency of the reference gather."""
        gather = self.line.reference_gather
        return dominant_period(gather.samples, gather.step)


def horizon_name(config: "Config", study: "Avo") -> str | None:
    names = list(config.data.horizons)
    if study.horizon is not None and study.horizon not in names:
        raise InputError(
            f"study.horizon={study.horizon} is not one of data.horizons. {choices_hint(study.horizon, names)}"
        )
    if study.horizon is None and len(names) > 1:
        raise InputError(f"data.horizons has {', '.join(names)}. Set study.horizon to the one to analyse")
    return study.horizon or next(iter(names), None)
