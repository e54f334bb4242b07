"""Least-squares fits of amplitude against angle."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from studymodels._arrays import Array


@dataclass(frozen=True)
class AvoFit:
    """The result of `fit_avo`: the terms of A + B·sin²θ + C·sin²θ·tan²θ, and their errors.

    Parameters
    ----------
    terms : tuple of ndarray
        A, B and perhaps C, each in the shape of the amplitudes less their last axis. NaN where too few angles
        are usable.
    errors : tuple of ndarray
        The standard error of each term, from the scatter about the fit. NaN also where there is no angle to
        spare.
    """

    terms: tuple[Array, ...]
    errors: tuple[Array, ...]

    @property
    def intercept(self) -> Array:
        """A, the amplitude at normal incidence."""
        return self.terms[0]

    @property
    def gradient(self) -> Array:
        """B, the slope of amplitude against sin²θ."""
        return self.terms[1]


def fit_avo(
    amplitudes: Array,
    angles_deg: Array,
    usable: Array | None = None,
    terms: Literal[2, 3] = 2,
    weights: Array | None = None,
) -> AvoFit:
    """Fit the AVO intercept and gradient to amplitudes against angle, by least squares.

    Parameters
    ----------
    amplitudes : ndarray, shape (..., angle)
        Real amplitudes. The terms have their unit.
    angles_deg : ndarray, shape (..., angle)
        Angles of incidence in degrees. They broadcast with the amplitudes and with `usable`.
    usable : ndarray of bool, shape (..., angle), optional
        Which amplitudes to fit. Leave out muted and post-critical ones.
    terms : {2, 3}
        2 fits A + B·sin²θ, and 3 adds the curvature C·sin²θ·tan²θ.
    weights : ndarray, shape (angle,), optional
        Positive, and in inverse proportion to the variance of the noise.

    Returns
    -------
    AvoFit
        The terms and their standard errors, each of shape (...).

    Notes
    -----
    Two terms describe a reflection to about 30°. Neither form holds near or past a critical angle.

    References
    ----------
    Shuey (1985).

    Examples
    --------
    >>> import numpy as np
    >>> from studymodels.avo import fit_avo
    >>> angles = np.arange(0, 31, 5)
    >>> fit = fit_avo(-0.05 - 0.2 * np.sin(np.radians(angles)) ** 2, angles)
    >>> print(f"{fit.intercept:.3f} {fit.gradient:.3f}")
    -0.050 -0.200
    """
    angles = np.radians(angles_deg)
    weight = np.ones(angles.shape[-1])
    if usable is not None and not usable.all():
        weight, amplitudes, angles = (
            usable * 1.0,
            np.where(usable, amplitudes, 0),
            np.where(usable, angles, 0),
        )
    sin2 = np.sin(angles) ** 2
    columns = [weight, sin2, sin2 * np.tan(angles) ** 2][:terms]
    if weights is not None:
        columns, amplitudes = [column * weights**0.5 for column in columns], amplitudes * weights**0.5

    with np.errstate(divide="ignore", invalid="ignore"):
        rows = _pseudo_inverse(columns)
        values = tuple(_dot(row, amplitudes) for row in rows)
        residual = amplitudes - sum(
            value[..., None] * column for value, column in zip(values, columns, strict=True)
        )
        spare = weight.sum(axis=-1) - terms
        variance = _dot(residual, residual) / np.where(spare > 0, spare, np.nan)
    return AvoFit(values, tuple(np.sqrt(variance * _dot(row, row)) for row in rows))


def _pseudo_inverse(columns: list[Array]) -> list[Array]:
    """Its rows, by Gram-Schmidt: unlike a solver per case, this broadcasts, and costs nothing if shared."""
    basis: list[Array] = []
    for column in columns:
        rest = column
        for unit in basis:
            rest = rest - _dot(unit, rest)[..., None] * unit
        length = np.sqrt(_dot(rest, rest))
        independent = length > 1e-9 * np.sqrt(_dot(column, column))
        basis.append(rest / np.where(independent, length, np.nan)[..., None])
    rows: dict[int, Array] = {}
    for i in reversed(range(len(columns))):
        later = sum(_dot(basis[i], columns[j])[..., None] * row for j, row in rows.items())
        rows[i] = (basis[i] - later) / _dot(basis[i], columns[i])[..., None]
    return [rows[i] for i in range(len(columns))]


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)
