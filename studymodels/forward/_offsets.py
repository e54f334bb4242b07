"""The offset and the time of a ray through flat layers, in each of which the velocity is linear in depth."""

import numpy as np

from studymodels._arrays import Array


def ray_offsets(
    thickness: Array, top_velocity: Array, base_velocity: Array, slowness: Array
) -> tuple[Array, Array]:
    """Trace rays from the surface to the base of some layers, and back.

    Parameters
    ----------
    thickness : array, (..., layer)
        In metres. A layer of thickness 0 is absent.
    top_velocity, base_velocity : array, (..., layer)
        P velocity in m/s at the top and the base of each layer. They are equal in a uniform one.
    slowness : array, (..., ray)
        The ray parameter sin θ / V, in s/m.

    Returns
    -------
    offset, time : array, (..., ray)
        From source to receiver in metres, and two-way in seconds. Both are NaN for a ray that turns before
        it gets there.

    Notes
    -----
    Each leg is an arc of a circle, so the result is exact for flat, isotropic layers.

    References
    ----------
    Slotnick (1959), Lessons in Seismic Computing, SEG.
    """
    h, first, last = (
        np.asarray(values, float)[..., None, :] for values in (thickness, top_velocity, base_velocity)
    )
    p = np.asarray(slowness, float)[..., None] * (h != 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        cos_first, cos_last = (np.sqrt(np.where(p * v < 1, 1 - (p * v) ** 2, np.nan)) for v in (first, last))
        tangent = p * (first + last) / (cos_first + cos_last)
        # The time is (h/Δv)·ln(1 + rate·Δv), written so that it keeps its digits as Δv goes to 0.
        rate = (1 + cos_first + p * first * tangent) / (first * (1 + cos_last))
        growth = rate * (last - first)
        time = h * rate * np.where(growth == 0, 1.0, np.log1p(growth) / growth)
    return 2 * np.sum(h * tangent, axis=-1), 2 * np.sum(time, axis=-1)
