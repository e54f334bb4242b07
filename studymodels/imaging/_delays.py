"""Picks on depth gathers, measured again as times.

Under a horizon the wavelet is stretched by another amount than above it, and the more so the farther the
offset. Its peak is drawn into the faster rock, by some metres, which reads as a percent or two of velocity.
Against travel time the wavelet is symmetric again, so that is where its peak is found.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from studymodels._arrays import Array
from studymodels.imaging._tracking import MIXED_COLUMNS

# The main lobe, in periods on each side of the peak, and the samples that are searched for it.
_LOBE, _REACH = 0.35, 0.75
_LEAST_COSINE = 0.3
_LARGEST_PHASE = 1.0


def picked_delays(
    image: Array,
    velocity: Array,
    step: float,
    period_s: float,
    *,
    horizon: Array,
    dip: Array,
    picked: Array,
    along: Array,
) -> Array:
    """How much later a reflection arrives than it would from the model's `horizon`, in seconds by column.

    `image` is that of one offset, migrated through `velocity`, and has the event as a peak at the depths
    `picked`. `along` is each ray's slowness along the horizon, whose slope is `dip`.
    """
    columns, count = image.shape
    # The last sample whose cell is all above the horizon.
    above = np.clip(horizon / step - 0.5, 0, count - 1).astype(int)
    reach = int(np.abs(picked / step - above).max() + _REACH * velocity.max() * period_s / step) + 2
    window = np.arange(columns)[:, None], np.clip(above[:, None] + np.arange(-reach, reach + 1), 0, count - 1)

    slowness = 1 / velocity[window]
    across = np.sqrt(np.maximum(slowness**2 - along[:, None] ** 2, (_LEAST_COSINE * slowness) ** 2))
    # As in the eikonal solver, the step down to a sample has that sample's slowness.
    seconds = 2 * step * across / np.hypot(1, dip)[:, None]
    time = np.cumsum(seconds, axis=1)
    time -= (time[:, reach] + seconds[:, reach] * (horizon / step - above))[:, None]

    sample, share = np.divmod(picked / step - above + reach, 1)
    before, after = (time[np.arange(columns), sample.astype(int) + k] for k in (0, 1))
    rough = before + (after - before) * share
    phase = _phase_of_lobe(image[window], (time - rough[:, None]) / period_s, np.gradient(time, axis=1))
    return np.asarray(rough + phase * period_s / (2 * np.pi))


def _phase_of_lobe(amplitude: Array, periods: Array, width: Array) -> Array:
    """Of the sinusoid that fits unevenly spaced samples best, near 0 `periods`."""
    weight = width * np.cos(np.pi / 2 * np.clip(periods / _LOBE, -1, 1)) ** 2
    cosine, sine = np.cos(2 * np.pi * periods), np.sin(2 * np.pi * periods)

    def product(first: Array, second: Array) -> Array:
        return uniform_filter1d((weight * first * second).sum(axis=-1), MIXED_COLUMNS, mode="nearest")

    cc, ss, cs = product(cosine, cosine), product(sine, sine), product(cosine, sine)
    on_cosine, on_sine = product(amplitude, cosine), product(amplitude, sine)
    phase = np.arctan2(cc * on_sine - cs * on_cosine, ss * on_cosine - cs * on_sine)
    return np.clip(phase, -_LARGEST_PHASE, _LARGEST_PHASE)
