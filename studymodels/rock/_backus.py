"""The long-wave equivalent of fine layers (Backus 1962), and its anisotropy (Thomsen 1986)."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from studymodels._arrays import Array, Values


@dataclass(frozen=True)
class BackusMedium:
    """A rock with a vertical axis of symmetry (VTI), as `backus_average` and `upscale_log` give it.

    Parameters
    ----------
    c11, c13, c33, c44, c66 : ndarray
        Its stiffnesses in Pa, in Voigt notation, with axis 3 vertical.
    rho : ndarray
        Density in kg/m³.

    References
    ----------
    Thomsen (1986), for ε, δ and γ.
    """

    c11: Array
    c13: Array
    c33: Array
    c44: Array
    c66: Array
    rho: Array

    @property
    def vp(self) -> Array:
        """Vertical P velocity in m/s."""
        return np.sqrt(self.c33 / self.rho)

    @property
    def vs(self) -> Array:
        """Vertical S velocity in m/s; 0 if any of the layers is a fluid."""
        return np.sqrt(self.c44 / self.rho)

    @property
    def epsilon(self) -> Array:
        """Thomsen's ε: about the share by which a horizontal P wave outruns a vertical one."""
        return (self.c11 - self.c33) / (2 * self.c33)

    @property
    def delta(self) -> Array:
        """Thomsen's δ, which governs P waves near the vertical. Half its contrast adds to the gradient."""
        gap = self.c33 - self.c44
        return ((self.c13 + self.c44) ** 2 - gap**2) / (2 * self.c33 * gap)

    @property
    def gamma(self) -> Array:
        """Thomsen's γ: as ε, for SH waves. NaN if any of the layers is a fluid."""
        return (self.c66 - self.c44) / np.where(self.c44 > 0, 2 * self.c44, np.nan)


def backus_average(
    thickness: Array,
    vp: Array,
    vs: Array,
    rho: Array,
    epsilon: Values = 0.0,
    delta: Values = 0.0,
    gamma: Values = 0.0,
) -> BackusMedium:
    """The Backus average: one anisotropic medium that stands for fine layers, to long waves.

    Parameters
    ----------
    thickness : ndarray, shape (..., layer)
        Of each layer, in any one unit. All arguments broadcast.
    vp, vs : ndarray, shape (..., layer)
        Vertical velocities in m/s.
    rho : ndarray, shape (..., layer)
        Density in kg/m³.
    epsilon, delta, gamma : float or ndarray
        Thomsen's parameters of layers that are anisotropic themselves.

    Returns
    -------
    BackusMedium
        With fields of shape (...).

    Notes
    -----
    The layers must be much thinner than a wavelength. The tuning study measures how much, for a given bed.

    References
    ----------
    Backus (1962).

    Examples
    --------
    >>> import numpy as np
    >>> from studymodels.rock import backus_average
    >>> vp, vs, rho = np.array([[2000.0, 4000.0], [1000.0, 2000.0], [2000.0, 2000.0]])
    >>> medium = backus_average(np.ones(2), vp, vs, rho)
    >>> print(f"{medium.vp:.0f} {medium.epsilon:.3f}")
    2530 0.211
    """

    def mean(values: Array) -> Array:
        return (values * thickness).sum(axis=-1) / np.sum(thickness, -1)

    medium = _average(mean, vp, vs, rho)
    if not (np.any(epsilon) or np.any(delta) or np.any(gamma)):
        return medium
    c33, c55 = rho * vp**2, rho * vs**2
    c13 = np.sqrt((c33 - c55) * (c33 * (1 + 2 * delta) - c55)) - c55
    coupling = mean(c13 / c33)
    c11 = mean(c33 * (1 + 2 * epsilon) - c13**2 / c33) + medium.c33 * coupling**2
    return replace(medium, c11=c11, c13=medium.c33 * coupling, c66=mean(c55 * (1 + 2 * gamma)))


def upscale_log(depth: Array, vp: Array, vs: Array, rho: Array, length: Values) -> BackusMedium:
    """Upscale a log by a running Backus average.

    The window takes in parts of samples, so the result varies smoothly with its length. It is cut short at
    the ends of the log.

    Parameters
    ----------
    depth : ndarray, shape (sample,)
        In metres, rising. Its steps may be uneven.
    vp, vs : ndarray, shape (..., sample)
        In m/s. A NaN sample stays NaN, and is left out of its neighbours' averages.
    rho : ndarray, shape (..., sample)
        In kg/m³.
    length : float or ndarray, shape (...)
        Of the window, in metres. It must be positive, and should be well under a wavelength.

    Returns
    -------
    BackusMedium
        With fields of shape (..., sample).

    References
    ----------
    Backus (1962).
    """
    middles = (depth[1:] + depth[:-1]) / 2
    edges = np.r_[2 * depth[0] - middles[0], middles, 2 * depth[-1] - middles[-1]]
    half = np.asarray(length, float)[..., None] / 2
    known = np.isfinite(vp + vs + rho + half)
    ends = [np.interp(depth + side * np.nan_to_num(half), edges, np.arange(len(edges))) for side in (-1, 1)]
    samples = [np.minimum(end.astype(int), len(depth) - 1) for end in ends]

    def integral(values: Array) -> Array:
        parts = np.where(known, values, 0) * np.diff(edges)
        sums = np.cumsum(parts, axis=-1)
        top, base = (
            _take(sums, sample) - _take(parts, sample) * (sample + 1 - end)
            for end, sample in zip(ends, samples, strict=True)
        )
        return base - top

    covered = np.where(known, integral(np.ones(1)), np.nan)
    return _average(lambda values: integral(values) / covered, vp, vs, rho)


def _take(values: Array, index: Array) -> Array:
    if index.ndim == 1:
        return values[..., index]
    return np.take_along_axis(values, np.broadcast_to(index, values.shape), axis=-1)


def _average(mean: Callable[[Array], Array], vp: Array, vs: Array, rho: Array) -> BackusMedium:
    modulus, shear = rho * vp**2, rho * vs**2
    lame = modulus - 2 * shear
    c33, coupling = 1 / mean(1 / modulus), mean(lame / modulus)
    fluid = shear == 0
    compliance = np.where(mean(fluid * 1.0) > 1e-9, np.inf, mean(1 / np.where(fluid, np.inf, shear)))
    return BackusMedium(
        c11=mean(4 * shear * (lame + shear) / modulus) + c33 * coupling**2,
        c13=c33 * coupling,
        c33=c33,
        c44=1 / compliance,
        c66=mean(shear),
        rho=mean(rho),
    )
