"""What is left of a wavelet after constant-Q attenuation, once processing has restored its phase."""

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.forward._wavelet import Wavelet, _from_spectrum

# Shapes are made at steps of this in ln(1 + f·t/Q), so that a batch shares a few.
_RUNG = 0.005
_SAMPLES_PER_SHORTEST_PERIOD = 12


def attenuated(wavelet: Wavelet, loss_s: Values) -> tuple[Wavelet, Array]:
    """A wavelet whose spectrum is multiplied by exp(−πft/Q), with its phase unchanged.

    Parameters
    ----------
    wavelet : Wavelet
        As it leaves the source, for one case or a batch.
    loss_s : float or array, (case,)
        t/Q: the two-way time in seconds over the quality factor. It is not negative.

    Returns
    -------
    wavelet : Wavelet
        Scaled back to a peak of 1 at zero phase, so that an interface still reads as its coefficient.
    gain : array, (case,)
        The share of its peak that was left before that. It is NaN where the loss is.

    Notes
    -----
    Each case takes the nearest of a fine ladder of shapes, stretched to its own tuning time. For a Ricker,
    that is within 0.001 of the exact wavelet.

    References
    ----------
    Kjartansson (1979), Journal of Geophysical Research 84, 4737–4748.
    """
    hertz, highest = wavelet.dominant_frequency_hz, wavelet.frequency_quantiles(np.array([0.999]))[:, 0]
    spare = np.nanmin(1 / (_SAMPLES_PER_SHORTEST_PERIOD * highest * wavelet.step_s), initial=64)
    thinning = 2 ** int(np.log2(max(spare, 1)))
    spectra = wavelet._spectrum[:, : wavelet.table.shape[1] // (2 * thinning) + 1]
    position = np.log1p(hertz * loss_s) / _RUNG
    lower = np.floor(np.nan_to_num(position, posinf=0)).astype(int)
    share = position - lower

    source = np.arange(len(spectra)) + np.zeros_like(lower)
    wanted, cases, index = np.unique(
        np.stack([lower, lower + 1]) * len(spectra) + source, return_index=True, return_inverse=True
    )
    index, (rung, row) = index.reshape(2, -1), np.divmod(wanted, len(spectra))
    periods = np.broadcast_to(hertz * wavelet._span_s, lower.shape)[cases % len(lower)]
    filters = np.exp(-np.pi * np.outer(np.expm1(rung * _RUNG) / periods, np.arange(spectra.shape[1])))
    amplitudes = np.abs(spectra[row])
    gains, shapes = (amplitudes * filters).sum(axis=1) / amplitudes.sum(axis=1), spectra[row] * filters
    ladder = _from_spectrum(shapes, 1.0)

    def between(values: Array) -> Array:
        return values[index[0]] ** (1 - share) * values[index[1]] ** share

    nearest = np.where(share < 0.5, index[0], index[1])
    stretch = np.nan_to_num(between(ladder.tuning_time_s) / ladder.tuning_time_s[nearest], nan=1.0)
    rows = nearest if np.ptp(nearest) else nearest[:1]
    step = wavelet.step_s * thinning * stretch
    return Wavelet(ladder.table[rows], step, wavelet.rotation, rows), between(gains)
