"""Rock whose pores are spheroids, as in carbonates."""

from collections.abc import Sequence

import numpy as np

from studymodels._arrays import Array, Values, kernel_input
from studymodels._compiled import kernel
from studymodels.rock._materials import Fluid, Material
from studymodels.rock._ranges import Breach, checked, not_a_whole

# The most that the logarithm of a modulus may fall in one Runge-Kutta step.
_STEP = 0.5
# With this share of the host's shear modulus left, the rock has none to speak of.
_COLLAPSE = 1e-12
# Nearer to a sphere than this, the shape factors lose their digits to cancellation.
_ROUNDEST = 0.999


def differential_medium(
    host: Material,
    porosity: Values,
    aspect_ratios: Sequence[Values],
    shares: Sequence[Values],
    fluid: Fluid | None = None,
) -> Material:
    """A rock with spheroidal pores, by differential effective medium (DEM) theory.

    Randomly oriented oblate pores are added to the host a little at a time.

    Parameters
    ----------
    host : Material
        The rock before these pores are added. The fields of all arguments broadcast.
    porosity : float or ndarray
        The share of the volume that the pores take, from 0 to under 1.
    aspect_ratios : sequence of float or ndarray
        One for each kind of pore: above 0, and up to 1 for a sphere.
    shares : sequence of float or ndarray
        Each kind's share of the pore space. They sum to 1.
    fluid : Fluid, optional
        Sealed inside each pore. By default the pores are empty, which gives a dry frame for `saturate`.

    Returns
    -------
    Material
        Its moduli are NaN where a share is negative or the porosity is out of range.

    Warns
    -----
    RangeWarning
        If the shares do not sum to 1, or an aspect ratio is over 1, which is taken as a sphere.

    References
    ----------
    Berryman (1980); Berryman (1992).
    """
    is_prolate = any(np.any(np.greater(ratio, 1)) for ratio in aspect_ratios)
    prolate = Breach(is_prolate, "an aspect ratio over 1 is taken as a sphere")
    checked([not_a_whole(shares, "pores' shares"), prolate])
    fill = fluid or Fluid(0.0, 0.0)
    scalars = (host.k, host.g, fill.k, porosity)
    shape = np.broadcast_shapes(*map(np.shape, (*scalars, *aspect_ratios, *shares)))

    def flat(values: Values) -> Array:
        return np.broadcast_to(values, shape).ravel()

    factors = [_shape_factors(np.minimum(ratio, _ROUNDEST)) for ratio in aspect_ratios]
    pores = [[flat(share), flat(theta), flat(f)] for share, (theta, f) in zip(shares, factors, strict=True)]
    host_k, host_g, fill_k, fraction = (kernel_input(flat(values)) for values in scalars)
    k, g = _add_pores(host_k, host_g, fill_k, fraction, kernel_input(np.moveaxis(np.array(pores), -1, 0)))
    return Material(k.reshape(shape), g.reshape(shape), host.rho * (1 - porosity) + fill.rho * porosity)


def _shape_factors(ratio: Values) -> tuple[Values, Values]:
    """θ and f of an oblate spheroid (Berryman 1980)."""
    flatness = 1 - ratio**2
    theta = ratio / flatness**1.5 * (np.arccos(ratio) - ratio * np.sqrt(flatness))
    return theta, ratio**2 / flatness * (3 * theta - 2)


@kernel()
def _add_pores(
    host_k: Array, host_g: Array, fluid_k: Array, porosity: Array, pores: Array
) -> tuple[Array, Array]:
    """Integrates ln K and ln G over t = −ln(1 − φ), by fourth-order Runge-Kutta."""
    rock_k, rock_g = np.full(len(porosity), np.nan), np.full(len(porosity), np.nan)
    for i in range(len(porosity)):
        left, k, g, fill, kinds = -np.log1p(-porosity[i]), host_k[i], host_g[i], fluid_k[i], pores[i]
        if not (0 <= left < np.inf and k > 0 and g > 0 and fill >= 0 and kinds[:, 0].min() >= -1e-12):
            continue
        while left > 0 and g > _COLLAPSE * host_g[i]:
            p1, q1 = _decay_rates(k, g, fill, kinds)
            step = min(left, _STEP / max(abs(p1), q1))
            p2, q2 = _decay_rates(k * np.exp(-step / 2 * p1), g * np.exp(-step / 2 * q1), fill, kinds)
            p3, q3 = _decay_rates(k * np.exp(-step / 2 * p2), g * np.exp(-step / 2 * q2), fill, kinds)
            p4, q4 = _decay_rates(k * np.exp(-step * p3), g * np.exp(-step * q3), fill, kinds)
            k *= np.exp(-step * (p1 + 2 * (p2 + p3) + p4) / 6)
            g *= np.exp(-step * (q1 + 2 * (q2 + q3) + q4) / 6)
            left -= step
        if left > 0:
            # What has lost its rigidity is a suspension, and the remaining pores mix in by Reuss.
            kept = np.exp(-left)
            k = k * fill / (kept * fill + (1 - kept) * k)
        rock_k[i], rock_g[i] = k, g
    return rock_k, rock_g


@kernel()
def _decay_rates(k: float, g: float, fluid_k: float, pores: Array) -> tuple[float, float]:
    """−d ln K / dt and −d ln G / dt, from Berryman's (1980) P and Q for pores with no rigidity (A = −1)."""
    r = 3 * g / (3 * k + 4 * g)
    b = fluid_k / (3 * k) * (3 - 4 * r)
    p = q = 0.0
    for kind in range(len(pores)):
        share, theta, f = pores[kind, 0], pores[kind, 1], pores[kind, 2]
        f1 = 1 - 1.5 * (f + theta) + r * (1.5 * f + 2.5 * theta - 4 / 3)
        f2 = r * (2 * (theta - f) - 3 * theta**2 + 2 * r * (f - theta + 2 * theta**2))
        f2 += b * (1 - 1.5 * (f + theta - r * (f - theta + 2 * theta**2)))
        f3 = f + 1.5 * theta - r * (f + theta)
        f4 = 1 - (f + 3 * theta - r * (f - theta)) / 4
        f5 = f - r * (f + theta - 4 / 3) + b * theta
        f6 = r * (f + theta) - f + b * (1 - theta)
        f7 = 2 - (3 * f + 9 * theta - r * (3 * f + 5 * theta)) / 4 + b * theta
        f8 = 2 * r - 1 - f / 2 * (r - 1) - theta / 2 * (5 * r - 3) + b * (1 - theta)
        f9 = r * theta - (r - 1) * f + b * theta
        p += share * f1 / f2
        q += share * (2 / f3 + 1 / f4 + (f4 * f5 + f6 * f7 - f8 * f9) / (f2 * f4)) / 5
    return (1 - fluid_k / k) * p, q
