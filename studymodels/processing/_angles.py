"""From offset to angle of incidence."""

from dataclasses import replace

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import kernel
from studymodels.forward import Gathers
from studymodels.processing._stacks import by_gather, own_headers
from studymodels.processing._velocity import heterogeneity


def offset_to_angle(
    gathers: Gathers,
    angles_deg: Array,
    vrms: Array,
    interval_velocity: Array | None = None,
    *,
    layered: bool = True,
) -> Gathers:
    """Convert flat offset gathers to angle gathers.

    Each angle is read from a line fitted against sin²θ to the traces around it, so that all the traces count
    and a sparse spread leaves no gaps.

    Parameters
    ----------
    gathers : Gathers
        Offset gathers after NMO.
    angles_deg : ndarray, shape (angle,)
        The angles of incidence that are wanted, in degrees, rising.
    vrms : ndarray, shape (sample,) or (gather, sample)
        The RMS velocity V in m/s. With this alone, rays are straight, and sin θ = x/(V·t).
    interval_velocity : ndarray, shape (sample,) or (gather, sample), optional
        The velocity v above each reflector, in m/s. With it rays bend, and sin θ = v·x/(V²·t).
    layered : bool
        Whether to correct t in that formula for the layers above, by the shifted hyperbola.

    Returns
    -------
    Gathers
        Angle gathers. An angle beyond the unmuted traces is muted.

    Notes
    -----
    The layers are taken as flat and isotropic.

    References
    ----------
    Walden (1991).
    """
    angles = np.radians(angles_deg)
    reach = np.gradient(angles) if len(angles) > 1 else np.radians([1.0])
    distance = np.abs(gathers.coordinate)
    order = np.argsort(distance, axis=1, kind="stable")
    samples = np.zeros((len(gathers), len(angles), gathers.samples.shape[2]), np.float32)
    vrms = by_gather(vrms, gathers)
    layering = heterogeneity(gathers.axis, vrms) if layered and interval_velocity is not None else 1
    # With both velocities scaled so, the kernel's plain hyperbola gives the slope of the shifted one.
    interval = by_gather(vrms if interval_velocity is None else interval_velocity, gathers) / layering
    _fit_at_angles(
        kernel_input(gathers.samples[np.arange(len(gathers))[:, None], order], np.float32),
        kernel_input(np.take_along_axis(distance, order, axis=1)),
        kernel_input(gathers.axis),
        kernel_input(vrms / np.sqrt(layering)),
        kernel_input(interval),
        (kernel_input(np.sin(angles)), kernel_input(reach * np.cos(angles))),
        samples,
    )
    return replace(
        gathers, samples=samples, kind="angle", coordinate=angles_deg, headers=own_headers(gathers)
    )


@kernel(parallel=True)
def _fit_at_angles(
    samples: Array, offsets: Array, time: Array, vrms: Array, interval: Array, wanted: tuple, result: Array
) -> None:
    for g in prange(len(samples)):
        _fit_gather(samples[g], offsets[g], time, vrms[g], interval[g], wanted[0], wanted[1], result[g])


@kernel()
def _fit_gather(
    samples: Array,
    offsets: Array,
    time: Array,
    vrms: Array,
    interval: Array,
    targets: Array,
    reach: Array,
    result: Array,
) -> None:
    """`targets` are sines, and `reach` is the spacing between them."""
    sines, values = np.empty(len(offsets)), np.empty(len(offsets))
    for k in range(len(time)):
        n = 0
        for i, x in enumerate(offsets):
            if samples[i, k] != 0 and time[k] > 0:
                sine = interval[k] * x / (vrms[k] * np.sqrt((vrms[k] * time[k]) ** 2 + x * x))
                if sine < 1:
                    sines[n], values[n] = sine, samples[i, k]
                    n += 1
        above = 0
        for a, target in enumerate(targets):
            while above < n and sines[above] < target:
                above += 1
            if n == 0 or target > sines[n - 1] + reach[a] / 2:
                break
            if target < sines[0] - reach[a]:
                continue
            gap = sines[above] - sines[above - 1] if 0 < above < n else 0.0
            width = max(reach[a], gap) * (1 + 1e-6)
            i = above
            while i > 0 and sines[i - 1] > target - width:
                i -= 1
            w0 = w1 = w2 = d0 = d1 = 0.0
            while i < n and sines[i] < target + width:
                weight, u = 1 - abs(sines[i] - target) / width, sines[i] ** 2 - target**2
                w0, w1, w2 = w0 + weight, w1 + weight * u, w2 + weight * u * u
                d0, d1 = d0 + weight * values[i], d1 + weight * u * values[i]
                i += 1
            # Outside the traces a fitted slope would only magnify noise.
            if gap > 0:
                result[a, k] = (w2 * d0 - w1 * d1) / (w0 * w2 - w1 * w1)
            elif w0 > 0:
                result[a, k] = d0 / w0
