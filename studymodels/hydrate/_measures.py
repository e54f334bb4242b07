"""What tells a BSR from an ordinary reflector: its dips, and its amplitude against angle."""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array
from studymodels.avo import follow_event, nearest_extremum
from studymodels.hydrate._seafloor import Seafloor, Section, smoothed
from studymodels.hydrate._tracking import SEDIMENT_VELOCITY, Event
from studymodels.processing import rotate_phase
from studymodels.processing._resampling import resample

_BASELINE_M, _STRATA_LAG_M, _STRATA_WINDOW_S = 500.0, 100.0, 0.2
# Deeper water thickens the stability zone, by up to about this share of the change in the seafloor's time.
_THICKENING = np.linspace(0, 0.3, 7)
_STEEPEST_STRATA = np.tan(np.radians(20))
_LEAST_CORRELATION = 0.25
_GROUP_M, _MOST_GROUPS = 100.0, 24


def dip_to_seafloor(section: Section, seafloor: Seafloor, event: Event) -> float:
    """The event's typical angle to the seafloor in degrees, past what a change of water depth explains."""
    lag = max(min(section.count(_BASELINE_M), len(event.rows) // 2), 1)
    floor = smoothed(seafloor.time, section.count(_BASELINE_M / 2))[event.rows]
    run, floor_drop, drop = (v[lag:] - v[:-lag] for v in (section.distance[event.rows], floor, event.time))
    slopes = (drop - (1 + _THICKENING[:, None]) * floor_drop) / np.maximum(np.abs(run), 1e-3)
    return _degrees(np.median(np.abs(slopes), axis=1).min())


def dip_to_strata(section: Section, seafloor: Seafloor, event: Event) -> float:
    """The typical angle in degrees between the event and the strata above it; NaN if none can be seen."""
    rows = np.arange(event.rows[0], event.rows[-1] + 1)
    time = smoothed(
        np.interp(rows, event.rows, event.time), min(section.count(_STRATA_LAG_M), len(rows) - 1) | 1
    )
    clear = 1.5 * seafloor.period
    delays = -np.arange(clear, clear + _STRATA_WINDOW_S, section.step)
    above = section.hung_on(time, delays, rows) * (time[:, None] + delays > seafloor.time[rows, None] + clear)
    lag = max(min(round(_STRATA_LAG_M / section.spacing), len(rows) // 2), 1)
    run = lag * section.spacing
    most = int(np.clip(_STEEPEST_STRATA * run * 2 / SEDIMENT_VELOCITY / section.step, 2, len(delays) // 2))
    padded = np.pad(above, ((0, 0), (most, most)))

    slopes = []
    pairs = np.arange(len(rows) - lag)
    for part in np.array_split(pairs, max(len(pairs) // section.count(_BASELINE_M), 1)):
        here, there = above[part], padded[part + lag]
        products = np.array([np.vdot(here, there[:, k : k + len(delays)]) for k in range(2 * most + 1)])
        if products.max() > _LEAST_CORRELATION * np.linalg.norm(here) * np.linalg.norm(there):
            _, shift = nearest_extremum(products, int(products.argmax()))
            slopes.append(abs(shift - most) * section.step / run)
    return _degrees(np.median(slopes)) if slopes else np.nan


def _degrees(seconds_per_metre: float) -> float:
    return float(np.degrees(np.arctan(seconds_per_metre * SEDIMENT_VELOCITY / 2)))


@dataclass(frozen=True, eq=False)
class AmplitudeCurves:
    """Amplitudes by (group of neighbouring CDPs, angle); NaN where a whole group is muted."""

    values: Array
    rows: Array
    """The middle CDP of each group."""

    @property
    def usable(self) -> Array:
        return np.isfinite(self.values).mean(axis=0) >= 0.5

    @property
    def typical(self) -> Array:
        """By usable angle."""
        return np.nanmedian(self.values[:, self.usable], axis=0)

    @property
    def error(self) -> Array:
        """The standard error of `typical`."""
        values = self.values[:, self.usable]
        spread = 1.4826 * np.nanmedian(np.abs(values - self.typical), axis=0)
        return 1.2533 * spread / np.sqrt(np.isfinite(values).sum(axis=0))


def amplitude_curves(
    gathers: Array, section: Section, seafloor: Seafloor, rows: Array, time: Array
) -> AmplitudeCurves:
    """Follow a horizon across flat gathers, which are by (CDP, angle, sample) and not yet zero-phase."""
    groups = np.array_split(np.arange(len(rows)), max(len(rows) // section.count(_GROUP_M), 1))
    chosen = np.unique(np.linspace(0, len(groups) - 1, _MOST_GROUPS).round().astype(int))
    reach = max(round(seafloor.period / section.step), 2)
    groups, curves = [groups[k] for k in chosen], []
    for group in groups:
        centre = (time[group] - section.start) / section.step
        traces = rotate_phase(np.asarray(gathers[rows[group]]), -seafloor.phase_deg)
        # Half samples, since a parabola through whole ones misses the peak of a high frequency.
        windows = resample(traces, centre[:, None, None] + np.arange(-reach, reach + 1) / 2)
        whole = np.all(windows != 0, axis=2, keepdims=True)
        count = whole.sum(axis=0)
        amplitude, _ = follow_event((windows * whole).sum(axis=0) / np.maximum(count, 1), reach)
        curves.append(np.where(count[:, 0] > 0, amplitude, np.nan))
    return AmplitudeCurves(np.array(curves), np.array([rows[group[len(group) // 2]] for group in groups]))
