"""The reflections from the sea surface above the source and above the streamer."""

from dataclasses import replace

import numpy as np
from numba import prange
from scipy import fft

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import kernel
from studymodels._threads import threaded_ffts
from studymodels.forward import Gathers
from studymodels.processing._filters import _keep_mutes, _padded_size

WATER_M_S = 1500.0
# Filters are made at these cosines of the angle in the water, and each sample is interpolated between two.
_COSINE_STEP, _LEAST_COSINE = 0.05, 0.6
# A ghost's response is not divided by where it is much under this; its greatest value is 2.
_NOTCH_FLOOR = 0.15
# The spectrum is compared with its level this share of a notch's frequency to either side.
_FLANK = 0.3
# It must be over this share of its peak on both flanks for a notch to show.
_IN_BAND = 0.05


def ghost(frequency_hz: Array, depth_m: Array, reflectivity: float, cosine: float = 1.0) -> Array:
    """One ghost's response by (…, frequency), with times counted from sea level; 1 at a depth of 0."""
    depth = np.asarray(depth_m)[..., None]
    early = np.exp(2j * np.pi * frequency_hz * depth * cosine / WATER_M_S)
    return np.where(depth > 0, early + reflectivity * early.conj(), 1)


@threaded_ffts()
def deghost(
    gathers: Gathers, depths_m: tuple[Array, Array], reflectivity: float = -0.98, max_gain_db: float = 26.0
) -> Gathers:
    """Divide out the source and receiver ghosts of waves that travel vertically, and move to sea level.

    Parameters
    ----------
    gathers
        Raw offset or shot gathers of a hydrophone streamer.
    depths_m
        Of the source and of the receiver below the sea surface, each a number or by (gather, trace). A depth
        of 0 has no ghost.
    reflectivity
        Of the sea surface, from −1 to 0.
    max_gain_db
        No frequency is raised by more than this, beside the one that the ghosts strengthen most.

    Returns
    -------
    Gathers
        With the same mutes. Follow with `level_ghosts` for waves that arrive at an angle.
    """
    size = _padded_size(gathers.samples)
    frequency, (pairs, which) = fft.rfftfreq(size, gathers.step), _depth_pairs(gathers, depths_m)
    both = ghost(frequency, pairs, reflectivity).prod(axis=1)
    floor = np.where(pairs > 0, 1 - reflectivity, 1).prod(axis=1)[:, None] * 10 ** (-max_gain_db / 20)
    # Exact down to the floor, unlike a water level, which would dim the whole band a little.
    inverse = both.conj() / np.maximum(np.abs(both), floor) ** 2
    spectra = fft.rfft(gathers.samples, size) * inverse.astype(np.complex64)[which]
    return replace(gathers, samples=_keep_mutes(gathers.samples, _traces(spectra, size, gathers)))


@threaded_ffts()
def level_ghosts(
    gathers: Gathers, depths_m: tuple[Array, Array], vrms: Array, reflectivity: float = -0.98
) -> Gathers:
    """Give every reflection the ghosts of a vertical wave, so that `deghost` is right at all angles.

    A ghost follows by 2z·cos θ/v, where θ is the ray's angle in the water. Far offsets therefore lose more of
    their low frequencies, which is a false gradient. The angle comes from the slope of the hyperbola through
    each sample, sin θ = v·x/(V²·t). This filter and `deghost` can be applied in either order.

    Parameters
    ----------
    gathers
        Raw offset gathers.
    depths_m, reflectivity
        As for `deghost`.
    vrms
        RMS velocity in m/s, by sample or by (gather, sample), against vertical time.

    Returns
    -------
    Gathers
        With the same mutes. It holds for primaries under gentle dips, up to 53° in the water.
    """
    size = _padded_size(gathers.samples)
    frequency, (pairs, which) = fft.rfftfreq(size, gathers.step), _depth_pairs(gathers, depths_m)
    place = ((1 - _cosines(gathers, vrms)) / _COSINE_STEP).astype(np.float32)
    live = gathers.live
    traces, place, which = gathers.samples[live], place[live], which[live]
    spectra, vertical = fft.rfft(traces, size), ghost(frequency, pairs, reflectivity)
    levelled = traces * np.maximum(1 - place, 0)
    least, most = place.min(axis=1), place.max(axis=1)
    for node in range(1, int(np.ceil(most.max(initial=0))) + 1):
        rows = np.flatnonzero((most > node - 1) & (least < node + 1))
        slanted = ghost(frequency, pairs, reflectivity, 1 - node * _COSINE_STEP)
        damping = np.maximum(_NOTCH_FLOOR**2 - np.abs(slanted) ** 2, 0)
        ratio = ((vertical * slanted.conj() + damping) / (np.abs(slanted) ** 2 + damping)).prod(axis=1)
        filtered = _traces(spectra[rows] * ratio.astype(np.complex64)[which[rows]], size, gathers)
        levelled[rows] += np.maximum(1 - np.abs(place[rows] - node), 0) * filtered
    samples = gathers.samples.copy()
    samples[live] = _keep_mutes(traces, levelled)
    return replace(gathers, samples=samples)


def find_notch(
    frequency_hz: Array, amplitude: Array, depth_m: float, angle_deg: float
) -> tuple[float, float]:
    """How far a wavelet's spectrum dips near a ghost's first notch, in dB, and the depth that the dip gives.

    Both are NaN if the notch lies outside the wavelet's band.
    """
    shares = 1 + _FLANK * np.linspace(-1, 1, 61)
    notch = WATER_M_S / (2 * depth_m * np.cos(np.radians(angle_deg)))
    level = np.interp(notch * shares, frequency_hz, amplitude, right=0) / amplitude.max()
    if min(level[:20].max(), level[-20:].max()) < _IN_BAND:
        return np.nan, np.nan
    # Under the highest ground to both sides, so that a mere slope is no dip.
    rims = np.minimum(np.maximum.accumulate(level), np.maximum.accumulate(level[::-1])[::-1])
    dips = 20 * np.log10(np.maximum(rims, 1e-6) / np.maximum(level, 1e-6))
    return float(dips.max()), float(depth_m / shares[dips.argmax()])


def _cosines(gathers: Gathers, vrms: Array) -> Array:
    """Of the angle in the water of the reflection at each (gather, trace, sample)."""
    time = np.maximum(gathers.axis, gathers.step)
    vrms, cosines = (
        np.broadcast_to(vrms, (len(gathers), len(time))),
        np.ones(gathers.samples.shape, np.float32),
    )
    _trace_angles(kernel_input(np.abs(np.nan_to_num(gathers.coordinate))), time, kernel_input(vrms), cosines)
    return cosines


@kernel(parallel=True)
def _trace_angles(offsets: Array, time: Array, vrms: Array, cosines: Array) -> None:
    gathers, fold, count = cosines.shape
    for row in prange(gathers * fold):
        g, i = row // fold, row % fold
        x, j = offsets[g, i], count - 1
        # Upwards, so that where hyperbolas cross, a sample belongs to the deepest reflection in it.
        for k in range(count - 1, -1, -1):
            while j > 0 and time[j] ** 2 + (x / vrms[g, j]) ** 2 > time[k] ** 2:
                j -= 1
            sine = WATER_M_S * x / (vrms[g, j] ** 2 * time[k])
            # Nothing is reflected before the direct wave, and the filter would only raise the noise there.
            if sine < 1:
                cosines[g, i, k] = np.sqrt(max(1 - sine * sine, _LEAST_COSINE**2))


def _depth_pairs(gathers: Gathers, depths_m: tuple[Array, Array]) -> tuple[Array, Array]:
    """The different pairs of depths, to 10 cm, by (pair, end); and each trace's pair."""
    source, receiver = (
        np.nan_to_num(np.broadcast_to(z, gathers.coordinate.shape)).round(1) for z in depths_m
    )
    pairs, which = np.unique(source + 1j * receiver, return_inverse=True)
    return np.column_stack([pairs.real, pairs.imag]), which.reshape(source.shape)


def _traces(spectra: Array, size: int, gathers: Gathers) -> Array:
    return fft.irfft(spectra, size)[..., : gathers.samples.shape[2]]
