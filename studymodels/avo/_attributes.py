"""What is read from intercept and gradient."""

import numpy as np
from scipy.special import ndtr, owens_t

from studymodels._arrays import Array, Values

_MUDROCK_SLOPE = 1.16
# What is left of the gradient where a top and a base cancel.
_ROUNDING = 1e-14


def avo_class(intercept: Values, gradient: Values, near_zero: Values = 0.02) -> Array:
    """The Rutherford–Williams AVO class of the top of a bed.

    Parameters
    ----------
    intercept, gradient : float or ndarray
        A and B in units of reflection coefficient, with a rise in impedance positive. They broadcast.
    near_zero : float or ndarray
        The limit a₀ within which an intercept counts as near zero.

    Returns
    -------
    ndarray of str
        For B < 0: `I` (A > a₀), `IIp` (0 < A ≤ a₀), `II` (−a₀ ≤ A ≤ 0) or `III` (A < −a₀). For B ≥ 0: `IV` (A
        < −a₀). All else, and NaN, gives `none`.

    Notes
    -----
    The classes describe the top of a bed. Scale recorded amplitudes to reflection coefficients first.

    References
    ----------
    Rutherford and Williams (1989) for classes I to III; Castagna, Swan and Foster (1998) for class IV.

    Examples
    --------
    >>> from studymodels.avo import avo_class
    >>> avo_class([0.08, 0.01, -0.1, -0.1], [-0.2, -0.2, -0.2, 0.1]).tolist()
    ['I', 'IIp', 'III', 'IV']
    """
    a, falling = np.asarray(intercept), np.less(gradient, -_ROUNDING)
    rules = {
        "I": falling & (a > near_zero),
        "IIp": falling & (a > 0),
        "II": falling & (a >= -near_zero),
        "III": falling & (a < -near_zero),
        "IV": np.greater_equal(gradient, -_ROUNDING) & (a < -near_zero),
    }
    return np.select(list(rules.values()), list(rules), "none")


def class_probabilities(
    terms: tuple[Values, Values], errors: tuple[Values, Values], correlation: Values, near_zero: Values
) -> dict[str, Array]:
    """The chance of each class of `avo_class`, for an A and a B with positive, normal standard errors."""
    zero_b = -np.asarray(terms[1]) / errors[1]
    edges = [(edge - terms[0]) / errors[0] for edge in (-near_zero, 0, near_zero)]
    low, middle, high = (_both_under(edge, zero_b, correlation) for edge in edges)
    falling, class_iv = ndtr(zero_b), ndtr(edges[0]) - low
    chances = {
        "I": falling - high,
        "IIp": high - middle,
        "II": middle - low,
        "III": low,
        "IV": class_iv,
        "none": 1 - falling - class_iv,
    }
    return {name: np.clip(chance, 0, 1) for name, chance in chances.items()}


def _both_under(h: Values, k: Values, correlation: Values) -> Array:
    """The bivariate normal distribution function, by Owen's T function."""
    h, k = (np.where(limit == 0, 1e-12, limit) for limit in (h, k))
    root = np.sqrt(1 - np.square(correlation))
    tails = owens_t(h, (k / h - correlation) / root) + owens_t(k, (h / k - correlation) / root)
    return (ndtr(h) + ndtr(k) - (h * k < 0)) / 2 - tails


def fluid_factor(intercept: Values, gradient: Values, vs_vp: Values = 0.5) -> Values:
    """The fluid factor Rp − 1.16·γ·Rs, with Rp = A and Rs = (A − B)/(8γ²).

    Parameters
    ----------
    intercept, gradient : float or ndarray
        A and B, in units of reflection coefficient. All arguments broadcast.
    vs_vp : float or ndarray
        γ, the Vs/Vp of the background.

    Returns
    -------
    float or ndarray
        Near zero between rocks on the mudrock line, and negative at the top of a gas sand.

    Notes
    -----
    The slope of 1.16 is that of brine-filled clastic rock, so a carbonate also stands out. The form for Rs
    neglects a density term that vanishes at γ = 0.5.

    References
    ----------
    Fatti and others (1994).
    """
    return intercept - _MUDROCK_SLOPE * (intercept - gradient) / (8 * vs_vp)


def angle_stack(
    amplitudes: Array, angles_deg: Array, low_deg: Values, high_deg: Values, usable: Array | None = None
) -> Array:
    """The mean amplitude over a range of angles, such as a near or a far stack.

    Parameters
    ----------
    amplitudes : ndarray, shape (..., angle)
        In any unit.
    angles_deg : ndarray, shape (angle,)
        The angle of each amplitude, in degrees.
    low_deg, high_deg : float or ndarray, shape (...)
        The ends of the range, both included.
    usable : ndarray of bool, shape (..., angle), optional
        Which amplitudes count. By default all do.

    Returns
    -------
    ndarray, shape (...)
        NaN where the range holds no usable angle.
    """
    inside = (angles_deg >= np.asarray(low_deg)[..., None]) & (angles_deg <= np.asarray(high_deg)[..., None])
    if usable is not None:
        inside = inside & usable
    with np.errstate(invalid="ignore"):
        return np.where(inside, amplitudes, 0).sum(axis=-1) / inside.sum(axis=-1)


def relative_change(baseline: Values, value: Values, floor: Values) -> Array:
    """Fluid sensitivity, (baseline − value) / baseline. NaN where the baseline is within `floor` of zero."""
    return (baseline - value) / np.where(np.abs(baseline) > floor, baseline, np.nan)
