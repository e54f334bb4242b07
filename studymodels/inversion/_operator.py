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
    """Fatti's factors, by (stack, property): the weight of each derivative is `plain` + (Vs/Vp)²·`shear`."""

    plain: Array
    shear: Array

    @classmethod
    def of_angles(cls, angles_deg: Sequence[Array]) -> "StackWeights":
        """For stacks that are each the mean of some angles."""
        # Rp and Rs are half the steps of their logarithms, while Δρ/ρ is the whole step.
        plain, whole = (
            np.array([np.mean(fatti_weights(np.atleast_1d(a), vs_vp), axis=1) for a in angles_deg])
            * (0.5, 0.5, 1)
            for vs_vp in (0.0, 1.0)
        )
        return cls(plain, whole - plain)

    @classmethod
    def normal_incidence(cls) -> "StackWeights":
        """For one stack and a model of Zp alone."""
        return cls(np.array([[0.5]]), np.zeros((1, 1)))

    def reflectivity(self, model: Array) -> Array:
        """By (..., stack, sample), with the model's own Vs/Vp; 0 where the model has a gap."""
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
