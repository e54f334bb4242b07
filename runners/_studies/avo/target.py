"""Where amplitudes are read on processed gathers, and the fit to them."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from runners._forward.measurement import Measurement
from runners._forward.picking import AvoSettings
from runners._io.remarks import Remarks
from runners._processing.line import Line
from runners._settings.base import choices_hint
from runners._settings.errors import InputError
from runners._settings.factors import Factor, around
from runners._studies.avo.settings import ReadingSettings
from studymodels._arrays import Array, Values
from studymodels.avo import AvoFit, fit_avo, follow_event
from studymodels.earth._earth import per_case
from studymodels.forward import Gathers
from studymodels.processing._filters import mean_period
from studymodels.processing._resampling import resample
from studymodels.processing._water_waves import crossed_angles

_EVENT_REACH = 40
_MOST_MUTED = 0.6
# A gradient needs three angles, and a span of sin²θ like that from 0° to 10°.
_FEWEST_ANGLES, _LEAST_SPAN = 3, 0.03
_FEWEST_STACKS = 2


@dataclass(frozen=True)
class Picks(Measurement):
    """Amplitudes from processed gathers, in which a mute, not a critical angle, ends the usable angles."""

    least_deg: Values = 0.0
    weights: Array | None = None
    """By angle, where each is a partial stack with noise of its own; 0 leaves one out."""

    @cached_property
    def two_term(self) -> AvoFit:
        weights = None if self.weights is None else np.where(self.weights > 0, self.weights, 1)
        return fit_avo(self.amplitudes, self.angles_deg, self.usable, weights=weights)

    @cached_property
    def usable(self) -> Array:
        angles = self.angles_deg
        wanted = (angles >= per_case(self.least_deg)[..., None]) & (angles <= self.critical_deg[..., None])
        fewest = _FEWEST_ANGLES
        if self.weights is not None:
            wanted, fewest = wanted & (self.weights > 0), _FEWEST_STACKS
        live, sin2 = wanted & (self.amplitudes != 0), np.sin(np.radians(angles)) ** 2

        def span(chosen: Array) -> Array:
            return np.where(chosen, sin2, 0).max(axis=-1) - np.where(chosen, sin2, 1).min(axis=-1)

        enough = live.sum(axis=-1) >= np.minimum(fewest, wanted.sum(axis=-1))
        return live & (enough & (span(live) >= np.minimum(_LEAST_SPAN, span(wanted) / 2)))[..., None]


@dataclass(frozen=True)
class TargetReader:
    """Reads and fits one line's amplitudes. The study's float keys may hold arrays over cases."""

    study: ReadingSettings
    picking: AvoSettings
    line: Line
    avoids_multiples: bool
    horizon_remarks: Remarks = field(default_factory=Remarks, init=False)
    """Filled when `given_times` is first read."""

    @cached_property
    def limits_deg(self) -> tuple[Values, Values]:
        angles, highest = self.line.angles_deg, self.study.max_angle_deg
        highest = self.line.survey.wanted_angles_deg[-1] if highest is None else highest
        return np.maximum(self.study.min_angle_deg, angles[0]), np.minimum(highest, angles[-1])

    @cached_property
    def stacks_deg(self) -> dict[str, list[Any]]:
        return self.picking.stack_ranges(*cast(tuple[float, float], self.limits_deg))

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

    def default_factors(self) -> list[Factor]:
        low, high = (float(limit) for limit in self.limits_deg)
        margin = (high - low) / 6
        timing = around("study.time_shift_ms", self.study.time_shift_ms, 4)
        # A narrower range would drop a whole stack.
        if self.line.survey.facts.stack_weights:
            return timing
        return [
            *timing,
            *around("study.min_angle_deg", low, margin, low),
            *around("study.max_angle_deg", high, margin, most=self.line.angles_deg[-1]),
        ]

    def fit(self, amplitudes: Array) -> Picks:
        """From amplitudes by (case, column, angle), or by (gather, sample, angle)."""
        settings = self.picking.model_copy(
            update={f"{name}_deg": limits for name, limits in self.stacks_deg.items()}
        )
        (low, high), sign = self.limits_deg, self.line.survey.facts.polarity
        weights = np.array(given) if (given := self.line.survey.facts.stack_weights) else None
        return Picks(self.line.angles_deg, settings, sign, amplitudes, per_case(high), low, weights)

    @cached_property
    def horizon(self) -> str | None:
        """The name of the horizon that is read, if one is."""
        picks, wanted = self.line.survey.interpretation, self.study.horizon
        names = list(picks.horizons)
        if wanted is not None and wanted not in names:
            raise InputError(
                f"study.horizon={wanted} is not one of data.horizons. {choices_hint(wanted, names)}"
            )
        if self.study.time_s is not None or (wanted is None and picks.target_s is not None):
            return None
        if (wanted or picks.target) is None and len(names) > 1:
            raise InputError(f"data.horizons has {', '.join(names)}. Set study.horizon to the one to analyse")
        return wanted or picks.target or next(iter(names), None)

    @cached_property
    def given_times(self) -> Array | None:
        """By gather, the time of the horizon or of `study.time_s`, if there is either."""
        survey, source = self.line.survey, self.line.source
        time_s = survey.interpretation.target_s if self.study.time_s is None else self.study.time_s
        if self.horizon is not None:
            times, key = (
                survey.horizon_times(self.horizon, self.horizon_remarks),
                f"data.horizons.{self.horizon}",
            )
        elif time_s is not None:
            times, key = np.full(len(source), time_s), f"study.time_s={time_s:g}"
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
        widest = replace(
            self.fit(by_sample), critical_deg=per_case(np.max(self.limits_deg[1])), least_deg=0.0
        )
        usable = widest.usable[0] if widest.usable.any() else by_sample[0] != 0
        # A burst on a few traces is no event, so none counts for over twice the typical one.
        sizes = np.sort(np.where(usable, np.abs(by_sample[0]), np.inf), axis=-1)
        most = 2 * np.take_along_axis(sizes, usable.sum(axis=-1, keepdims=True) // 2, axis=-1)
        strength = np.abs(np.clip(by_sample[0] * usable, -most, most).sum(axis=-1, dtype=float))
        return float(gather.axis[strength.argmax()])

    def crossed(self, indices: Array) -> Array:
        """By (gather, angle), where the velocities put a water-bottom multiple on the target."""
        line = self.line
        if line.velocities is None or not self.avoids_multiples:
            return np.zeros((len(indices), len(line.angles_deg)), bool)
        bounces = line.survey.facts.multiple_orders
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
        if self.picking.pick == "horizon":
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
        return mean_period(gather.samples, gather.step)
