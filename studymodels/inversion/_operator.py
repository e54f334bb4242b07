"""From a model to angle stacks: Fatti's reflectivity, convolved with a wavelet for each stack.

Wavelets are arrays by (stack, sample), of odd length, with time zero at the middle.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import comb

import numpy as np
from scipy.linalg import toeplitz
from scipy.ndimage import convolve1d, correlate1d

from studymodels._arrays import Array
from studymodels._interpolation import bridged
from studymodels.forward._approximations import fatti_weights

# A two-point difference would delay events by half a sample, and a three-point one would dim the top of the
# band. These are the weights of the centred difference of order 24.
_REACH = 12
_HALF = np.array(
    [
        (-1) ** (k + 1) * comb(2 * _REACH, _REACH + k) / (k * comb(2 * _REACH, _REACH))
        for k in range(1, _REACH + 1)
    ]
)
_DERIVATIVE = np.r_[-_HALF[::-1], 0, _HALF]
_GREATEST_VS_VP = 0.75**0.5


@dataclass(frozen=True, eq=False)
class StackWeights:
    """Fatti's factors, which turn the changes in a model into the reflectivity of each stack.

    The weight of the derivative of each property is `plain` + (Vs/Vp)²·`shear`. Build one with `of_angles` or
    `normal_incidence`.

    Parameters
    ----------
    plain, shear : ndarray, shape (stack, property)
        The two parts of the weights.

    Notes
    -----
    The equation is linear in the contrasts, so it holds for small ones, well under the critical angle.

    References
    ----------
    Fatti and others (1994).
    """

    plain: Array
    shear: Array

    @classmethod
    def of_angles(cls, angles_deg: Sequence[Array]) -> "StackWeights":
        """The weights of partial stacks that are each the mean of some angles.

        Parameters
        ----------
        angles_deg : sequence of float or ndarray
            For each stack, its angles of incidence in degrees.

        Returns
        -------
        StackWeights
            For a model of ln Zp, ln Zs and ln ρ.
        """
        # Rp and Rs are half the steps of their logarithms, while Δρ/ρ is the whole step.
        plain, whole = (
            np.array([np.mean(fatti_weights(np.atleast_1d(a), vs_vp), axis=1) for a in angles_deg])
            * (0.5, 0.5, 1)
            for vs_vp in (0.0, 1.0)
        )
        return cls(plain, whole - plain)

    @classmethod
    def normal_incidence(cls) -> "StackWeights":
        """The weights of one stack that is taken as at 0°.

        Returns
        -------
        StackWeights
            For a model of ln Zp alone.
        """
        return cls(np.array([[0.5]]), np.zeros((1, 1)))

    def reflectivity(self, model: Array) -> Array:
        """The reflectivity of a model, with its own Vs/Vp.

        Parameters
        ----------
        model : ndarray, shape (..., property, sample)
            On even times, with NaN in its gaps.

        Returns
        -------
        ndarray, shape (..., stack, sample)
            Reflection coefficients, which are 0 in the gaps.
        """
        filled = np.nan_to_num(bridged(model))
        steps = derivative(filled)
        total = self.plain @ steps
        if self.shear.any():
            total += squared_vs_vp(filled)[..., None, :] * (self.shear @ steps)
        return total * np.isfinite(model).all(axis=-2, keepdims=True)


def squared_vs_vp(model: Array) -> Array:
    """(Vs/Vp)² by (..., sample), kept to what a solid can have."""
    return np.exp(2 * np.minimum(model[..., 1, :] - model[..., 0, :], float(np.log(_GREATEST_VS_VP))))


def derivative(curves: Array) -> Array:
    """The change per sample along the last axis, true to about two thirds of the Nyquist frequency."""
    return correlate1d(curves, _DERIVATIVE, mode="nearest")


def derivative_matrix(count: int) -> Array:
    return derivative(np.eye(count)).T


def convolved(reflectivity: Array, wavelets: Array) -> Array:
    """Traces by (..., stack, sample)."""
    traces = [
        convolve1d(reflectivity[..., s, :], wavelet, mode="constant") for s, wavelet in enumerate(wavelets)
    ]
    return np.stack(traces, axis=-2)


def convolution_matrix(wavelet: Array, count: int) -> Array:
    half = len(wavelet) // 2
    padded = np.pad(wavelet, count)
    return toeplitz(padded[count + half :][:count], padded[count + half :: -1][:count])


def correlation(first: Array, second: Array) -> float:
    """The normalised product of two sets of traces, where both have samples; 0 if either is silent."""
    both = np.isfinite(first) & np.isfinite(second)
    a, b = first[both], second[both]
    return float(a @ b / (np.sqrt((a @ a) * (b @ b)) or 1))
