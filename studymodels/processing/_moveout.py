"""Hyperbolic moveout, and the geometrical spreading that goes with it."""

from dataclasses import replace

import numpy as np
from numba import prange

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import VECTOR_MATH, kernel
from studymodels.forward import Gathers
from studymodels.forward._rays import UNIT_SPREADING_M
from studymodels.processing._resampling import unmuted_sample_at
from studymodels.processing._stacks import by_gather
from studymodels.processing._velocity import heterogeneity

# Near grazing incidence the hyperbola's spreading is no guide.
_LEAST_COSINE = 0.2


def nmo(gathers: Gathers, vrms: Array, max_stretch: float = 0.5) -> Gathers:
    """Normal moveout (NMO) correction: flatten hyperbolic events.

    Parameters
    ----------
    gathers : Gathers
        Offset gathers in time.
    vrms : ndarray, shape (sample,) or (gather, sample)
        The stacking velocity in m/s, at each zero-offset time.
    max_stretch : float
        A sample is muted where its stretch, (t − t₀)/t₀, is over this.

    Returns
    -------
    Gathers
        On the same times and offsets.

    Notes
    -----
    Under layered or anisotropic rock, events depart from a hyperbola at offsets beyond about their depth.
    """
    flat = np.zeros(gathers.samples.shape, np.float32)
    _flatten(
        kernel_input(gathers.samples, np.float32),
        kernel_input(gathers.coordinate),
        kernel_input(by_gather(vrms, gathers) * gathers.step),
        gathers.start / gathers.step,
        float(max_stretch),
        flat,
    )
    return replace(gathers, samples=flat)


@kernel(parallel=True, fastmath=VECTOR_MATH)
def _flatten(
    samples: Array, offsets: Array, speeds: Array, start: float, stretch: float, flat: Array
) -> None:
    """Times are in samples, and `speeds` in metres a sample."""
    gathers, fold, count = samples.shape
    for row in prange(gathers * fold):
        g, i = row // fold, row % fold
        trace = samples[g, i]
        for k in range(count):
            t0 = start + k
            t = np.sqrt(t0 * t0 + (offsets[g, i] / speeds[g, k]) ** 2)
            if t <= (1 + stretch) * t0:
                flat[g, i, k] = unmuted_sample_at(trace, t - start)


def compensate_spreading(
    gathers: Gathers, vrms: Array, surface_velocity: Array, *, flattened: bool = False
) -> Gathers:
    """Correct for the geometrical spreading of a point source over flat layers.

    The gain is cos θ₁·V²τ²/(v₁t₀), as a share of 1 km. θ₁ is the ray's angle at the surface. τ is the arrival
    time in uniform rock, and somewhat more under layers of different velocities.

    Parameters
    ----------
    gathers : Gathers
        Offset gathers in time.
    vrms : ndarray, shape (sample,) or (gather, sample)
        The RMS velocity V, in m/s.
    surface_velocity : float or ndarray, shape (gather,)
        The velocity v₁ at the source and receivers, in m/s.
    flattened : bool
        Whether NMO has been applied.

    Returns
    -------
    Gathers
        On the same times and offsets.

    References
    ----------
    Ursin (1990).
    """
    vrms = by_gather(vrms, gathers)
    samples = np.array(gathers.samples, np.float32)
    _scale_by_spreading(
        samples,
        kernel_input(np.nan_to_num(gathers.coordinate)),
        kernel_input(np.maximum(gathers.axis, gathers.step / 2)),
        (kernel_input(vrms), kernel_input(heterogeneity(gathers.axis, vrms))),
        kernel_input(np.broadcast_to(surface_velocity, len(gathers))),
        flattened,
    )
    return replace(gathers, samples=samples)


@kernel(fastmath=VECTOR_MATH)
def _scale_by_spreading(
    samples: Array, offsets: Array, t0: Array, moments: tuple, surface: Array, flattened: bool
) -> None:
    count, (vrms, layering) = len(t0), moments
    arrival, gain = np.empty(count), np.empty(count)
    for g, i in np.ndindex(offsets.shape):
        x, v1 = offsets[g, i], surface[g]
        for k in range(count):
            v2 = vrms[g, k] ** 2
            arrival[k] = np.sqrt(t0[k] ** 2 + x * x / v2)
            t = np.sqrt(t0[k] ** 2 + layering[g, k] * x * x / v2)
            cosine = np.sqrt(max(1 - (v1 * x / (v2 * t)) ** 2, _LEAST_COSINE**2))
            gain[k] = min(cosine * t / t0[k], 1 / _LEAST_COSINE) * v2 * t / (v1 * UNIT_SPREADING_M)
        if flattened:
            for k in range(count):
                samples[g, i, k] *= gain[k]
            continue
        # Upwards, so that where hyperbolas cross, a sample takes the gain of the deepest reflection in it.
        j = count - 1
        for k in range(count - 1, -1, -1):
            while j > 0 and arrival[j] > t0[k]:
                j -= 1
            if arrival[j] > t0[k] or j == count - 1:
                samples[g, i, k] *= gain[j] * t0[k] / arrival[j]
            else:
                share = (t0[k] - arrival[j]) / (arrival[j + 1] - arrival[j])
                samples[g, i, k] *= gain[j] + share * (gain[j + 1] - gain[j])
