"""From depth to two-way time. Depths are vertical and ascending, in metres."""

import numpy as np

from studymodels._arrays import Array


def sonic_time(depth: Array, vp: Array) -> Array:
    """Two-way time under the first sample, from the integral of the slowness."""
    return _running_integral(depth, 2 / vp)


def checkshot_drift(
    depth: Array, time: Array, shot_depth: Array, shot_time: Array, knee_spacing_m: float = 0.0
) -> Array:
    """What must be added to the sonic's `time` at each `depth` to honour the checkshots inside the log.

    Checkshots are averaged into knees at least `knee_spacing_m` apart, since the picking error of two close
    ones would pass for a velocity. The curve through the knees has a continuous slope, so it adds no
    reflections, and it is level beyond them, where only the sonic is known.
    """
    from scipy.interpolate import PchipInterpolator

    inside = (shot_depth >= depth[0]) & (shot_depth <= depth[-1])
    if not inside.any():
        raise ValueError("no checkshot lies within the log")
    shot_depth = shot_depth[inside]
    misfit = shot_time[inside] - np.interp(shot_depth, depth, time)
    starts = [0]
    while (end := np.searchsorted(shot_depth, shot_depth[starts[-1]] + knee_spacing_m, "right")) < len(
        misfit
    ):
        starts.append(int(end))
    counts = np.diff([*starts, len(misfit)])
    knees, drift = (np.add.reduceat(values, starts) / counts for values in (shot_depth, misfit))
    # A level knee beyond each end brings the slope to zero there.
    knees = np.r_[depth[0] - 1, knees, depth[-1] + 1]
    return PchipInterpolator(knees, np.r_[drift[0], drift, drift[-1]])(depth)


def time_through_gradient(thickness: float, top_velocity: float, base_velocity: float) -> float:
    """Two-way time across a layer whose velocity is linear in depth."""
    if np.isclose(top_velocity, base_velocity):
        return 2 * thickness / top_velocity
    return float(2 * thickness * np.log(base_velocity / top_velocity) / (base_velocity - top_velocity))


def log_in_time(log_time: Array, values: Array, times: Array) -> Array:
    """A log on the evenly spaced `times`: its mean over each sample's interval, so thin beds do not alias.

    The result is NaN outside the log, and where under half of the interval has values.
    """
    half = (times[1] - times[0]) / 2
    edges = np.r_[times - half, times[-1] + half]
    known = np.isfinite(values)
    total, duration = (
        np.diff(np.interp(edges, log_time, _running_integral(log_time, integrand)))
        for integrand in (np.where(known, values, 0.0), known.astype(float))
    )
    return np.where(duration >= half * (1 - 1e-9), total / np.maximum(duration, half / 2), np.nan)


def _running_integral(x: Array, y: Array) -> Array:
    return np.r_[0.0, np.cumsum(np.diff(x) * (y[1:] + y[:-1]) / 2)]
