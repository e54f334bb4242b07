"""From depth to two-way time. Depths are vertical and ascending, in metres."""

import numpy as np

from studymodels._arrays import Array


def sonic_time(depth: Array, vp: Array) -> Array:
    """Integrate a sonic log to two-way time.

    Parameters
    ----------
    depth : ndarray, shape (sample,)
        Vertical depths in metres, rising.
    vp : ndarray, shape (sample,)
        P velocity in m/s. Fill any gaps first, since a NaN spoils all the times under it.

    Returns
    -------
    ndarray, shape (sample,)
        Two-way time in seconds, from 0 at the first sample.

    Examples
    --------
    >>> import numpy as np
    >>> from studymodels.wells import sonic_time
    >>> sonic_time(np.array([1000, 1100, 1200]), np.full(3, 2500)).round(3).tolist()
    [0.0, 0.08, 0.16]
    """
    return _running_integral(depth, 2 / vp)


def checkshot_drift(
    depth: Array, time: Array, shot_depth: Array, shot_time: Array, knee_spacing_m: float = 0.0
) -> Array:
    """The drift curve that corrects a sonic log's times to the checkshots.

    The curve has a continuous slope, so it adds no reflections. It levels out beyond the checkshots, where
    only the sonic is known.

    Parameters
    ----------
    depth, time : ndarray, shape (sample,)
        The log's vertical depths in metres, rising, and its two-way times in seconds.
    shot_depth, shot_time : ndarray, shape (shot,)
        The same for the checkshots, from the same depth datum. Those outside the log are ignored.
    knee_spacing_m : float
        Checkshots within this many metres are averaged into one knee, since the picking error of two close
        ones would pass for a velocity.

    Returns
    -------
    ndarray, shape (sample,)
        The seconds to add to `time`.

    Raises
    ------
    ValueError
        If no checkshot lies within the log.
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
    """Resample a log to even times, by its mean over each interval, so that thin beds do not alias.

    Parameters
    ----------
    log_time : ndarray, shape (sample,)
        The two-way time of each sample of the log, in seconds, rising.
    values : ndarray, shape (sample,)
        The log, with NaN in its gaps.
    times : ndarray, shape (time,)
        Two or more evenly spaced times, in seconds.

    Returns
    -------
    ndarray, shape (time,)
        NaN where under half of the interval has values, as outside the log.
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
