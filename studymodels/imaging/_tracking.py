"""Following an event across traces: a horizon on an image, or its moveout across a gather."""

import numpy as np
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from studymodels._arrays import Array
from studymodels._peaks import best_paths, vertex
from studymodels.processing._resampling import resample

# Lengths along a trace are in periods of the wavelet as the image shows it.
_STEPS_PER_PERIOD = 24
_SEED_TOLERANCE = 0.3
_STEEPEST = 0.5
# A path gains up to 1 for each trace on which it is at a peak, and pays this times its step squared.
_STEP_COST = 5.0
_MOVEOUT_STEP_COST = 10.0
_MOVEOUT_REACH = 3.0
MIXED_COLUMNS = 5
_FADED = 0.2


def track_horizon(
    image: Array, guide: Array, period: float, reach: float, seeds: Array | None = None
) -> Array:
    """Track the strongest continuous peak near a guide, across a section.

    Parameters
    ----------
    image : ndarray, shape (column, sample)
        The section. Negate it to follow a trough.
    guide : ndarray, shape (column,)
        Where the horizon is expected, in samples.
    period : float
        Of the wavelet as the image shows it, in samples.
    reach : float
        How far from the guide to look, in samples.
    seeds : ndarray of int, optional
        Columns at which the peak must be within 0.3 of a period of the guide.

    Returns
    -------
    ndarray, shape (column,)
        The fractional sample of the peak. Where the event fades out, the horizon runs parallel to the guide.

    Notes
    -----
    From one column to the next it moves against the guide by half a period at most, so it does not jump
    faults.
    """
    lags = _lags(reach / period + 0.5)
    panel = resample(image, guide[:, None] + period * lags)
    # Every event scores alike, however strong, but its side lobes score less.
    score = panel / _local_peak(panel)
    score[:, np.abs(lags) > reach / period] = -np.inf
    if seeds is not None:
        score[np.ix_(seeds, np.abs(lags) > _SEED_TOLERANCE)] = -np.inf
    path = _best_paths(score[None], _STEP_COST)[0]
    position, amplitude = _at_peaks(panel, path)
    columns, seen = np.arange(len(guide)), _is_seen(amplitude)
    return guide + period * np.interp(
        np.interp(columns, columns[seen], position[seen]), range(len(lags)), lags
    )


def pick_moveout(gathers: Array, horizon: Array, period: float, usable: Array) -> tuple[Array, Array]:
    """The position of a peak at each offset, and a weight from 0 to 1, both by (column, offset).

    `gathers` are by (offset, column, sample), and `horizon` is the peak's position at near offsets, in
    samples. The peak is followed outwards through the `usable` traces, whatever the shape of its moveout.
    """
    lags = _lags(_MOVEOUT_REACH)
    panels = resample(gathers, horizon[:, None] + period * lags).transpose(1, 0, 2)
    panels = uniform_filter1d(panels, MIXED_COLUMNS, axis=0, mode="nearest")
    score = panels / _local_peak(panels) * usable[..., None]
    nearest = usable & (np.cumsum(usable, axis=1) <= 2)
    score[nearest[..., None] & (np.abs(lags) > _SEED_TOLERANCE)] = -np.inf
    position, amplitude = _at_peaks(panels, _best_paths(score, _MOVEOUT_STEP_COST))
    # Read on the horizon itself, since a path through mere noise also finds peaks.
    usable = (
        usable
        & _is_seen((panels[..., len(lags) // 2] * nearest).sum(axis=1), nearest.sum(axis=1) > 0)[:, None]
    )
    typical = np.median(np.abs(amplitude[usable])) if usable.any() else 0
    weight = np.clip(amplitude / typical, 0, 1) ** 2 * usable if typical else np.zeros(usable.shape)
    return horizon[:, None] + period * np.interp(position, np.arange(len(lags)), lags), weight


def _is_seen(amplitude: Array, counted: Array | None = None) -> Array:
    """By column, whether an event has a fair share of the amplitude that it has where it is strong."""
    level = np.minimum(uniform_filter1d(amplitude, MIXED_COLUMNS, mode="nearest"), amplitude).clip(0)
    known = level if counted is None or not counted.any() else level[counted]
    return level >= _FADED * np.quantile(known, 0.9)


def _lags(reach: float) -> Array:
    steps = int(np.ceil(reach * _STEPS_PER_PERIOD))
    return np.arange(-steps, steps + 1) / _STEPS_PER_PERIOD


def _local_peak(panel: Array) -> Array:
    """The largest amplitude within half a period, with a floor that keeps faint noise from counting."""
    peak = maximum_filter1d(np.abs(panel), _STEPS_PER_PERIOD + 1, axis=-1)
    return peak + 0.3 * np.median(peak) + np.finfo(np.float32).tiny


def _at_peaks(panel: Array, path: Array) -> tuple[Array, Array]:
    """The path moved up to a sixth of a period to the exact peak, and the amplitude there."""

    def read(index: Array) -> Array:
        return np.take_along_axis(panel, index[..., None], axis=-1)[..., 0]

    for _ in range(_STEPS_PER_PERIOD // 6):
        path = np.clip(path, 1, panel.shape[-1] - 2)
        path = path + np.argmax([read(path), read(path + 1), read(path - 1)], axis=0).choose([0, 1, -1])
    path = np.clip(path, 1, panel.shape[-1] - 2)
    before, at, after = read(path - 1), read(path), read(path + 1)
    shift = vertex(before, at, after)[0] * (2 * at > before + after)
    return path + np.clip(shift, -0.5, 0.5), at


def _best_paths(scores: Array, step_cost: float) -> Array:
    moves = np.arange(int(_STEEPEST * _STEPS_PER_PERIOD) + 1) / _STEPS_PER_PERIOD
    return best_paths(scores, step_cost * moves**2)
