"""Post-stack Kirchhoff time migration, of a line or a volume."""

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.processing._filters import filtered

# The share of the aperture, and of the range of dip, over which the sum fades out.
_TAPER = 0.2


def migrate_stack(
    traces: Array,
    positions: Array,
    time_s: Array,
    image_positions: Array,
    vrms: Array,
    *,
    spacing: float,
    aperture: float,
    max_dip_deg: float = 60,
) -> Array:
    """Post-stack Kirchhoff time migration of a line or a volume. A plane reflector keeps its amplitude.

    Parameters
    ----------
    traces : ndarray, shape (trace, sample)
        Zero-offset traces.
    positions : ndarray, shape (trace, axis)
        In metres, with one axis for a line and two for a volume.
    time_s : ndarray, shape (sample,)
        Evenly spaced two-way times, in seconds.
    image_positions : ndarray, shape (place, axis)
        Where the image is wanted, in metres.
    vrms : ndarray, shape (place, sample)
        RMS velocity in m/s.
    spacing : float
        The distance between traces in metres; in a volume, the root of a bin's area.
    aperture : float
        The greatest distance from a trace to its image, in metres.
    max_dip_deg : float
        The steepest dip that is imaged, in degrees.

    Returns
    -------
    ndarray of float32, shape (place, sample)
        The migrated traces.

    Notes
    -----
    As in any time migration, velocity may change only gently sideways.

    References
    ----------
    Lumley, Claerbout and Bevc (1994), for the anti-alias filter.
    """
    step, dimensions = time_s[1] - time_s[0], positions.shape[1]

    # Summing along a hyperbola is half an integration for each axis. The triangle's own loss, which is that
    # of linear interpolation where the operator is flat, is restored too.
    def response(frequency: Array) -> Array:
        return (-2j * np.pi * frequency) ** (dimensions / 2) / np.sinc(frequency * step) ** 2

    shaped = filtered(np.asarray(traces, float), step, response)
    twice_summed = np.pad(shaped, ((0, 0), (1, 0))).cumsum(axis=1).cumsum(axis=1)
    image = np.zeros((len(image_positions), len(time_s)), np.float32)
    _sum_hyperbolas(
        kernel_input(twice_summed),
        kernel_input(positions),
        kernel_input(image_positions),
        kernel_input(np.broadcast_to(vrms, image.shape) * step / 2),
        (time_s[0] / step, step, float(spacing), float(aperture), np.sin(np.radians(max_dip_deg))),
        image,
    )
    return image


@kernel(parallel=True, fastmath=VECTOR_MATH)
def _sum_hyperbolas(
    sums: Array, positions: Array, places: Array, speeds: Array, settings: tuple, image: Array
) -> None:
    """Times are in samples, and `speeds` are half the velocity, in metres a sample."""
    start, step, spacing, aperture, steepest = settings
    count, dimensions = image.shape[1], positions.shape[1]
    for j in prange(len(places)):
        for i in range(len(positions)):
            distance = np.hypot(
                positions[i, 0] - places[j, 0], (positions[i, -1] - places[j, -1]) * (dimensions - 1)
            )
            if distance >= aperture:
                continue
            trace, fade = sums[i], _fade(distance / aperture)
            for k in range(count):
                t0, speed = start + k, speeds[j, k]
                t = np.sqrt(t0 * t0 + (distance / speed) ** 2)
                sine = distance / (speed * t)
                half = max(sine * spacing / speed, 1.0)
                at = t - start
                if t0 <= 0 or sine >= steepest or at < half or at + half >= count:
                    continue
                value = (
                    _between(trace, at + half) - 2 * _between(trace, at) + _between(trace, at - half)
                ) / half**2
                share = spacing**2 * step / (2 * np.pi * speed**2 * t)
                weight = share if dimensions == 2 else np.sqrt(share)
                image[j, k] += value * weight * t0 / t * fade * _fade(sine / steepest)


@kernel(inline="always")
def _between(trace: Array, position: float) -> float:
    index = int(position)
    return trace[index] + (position - index) * (trace[index + 1] - trace[index])


@kernel(inline="always")
def _fade(share: float) -> float:
    rest = min((1 - share) / _TAPER, 1.0)
    return rest * rest * (3 - 2 * rest)
