"""What is read from intercept and gradient."""

import numpy as np
from scipy.special import ndtr, owens_t

from studymodels._arrays import Array, Values

_MUDROCK_SLOPE = 1.16
# What is left of the gradient where a top and a base cancel.
_ROUNDING = 1e-14


def avo_class(intercept: Values, gradient: Values, near_zero: Values = 0.02) -> Array:
    """`I`, `IIp`, `II`, `III`, `IV` or `none`, at the top of a bed, where a rise in impedance is positive."""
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
    """Rp − 1.16·γ·Rs (Fatti and others 1994), with Rp = A and Rs = (A − B)/(8γ²) for a background γ = Vs/Vp.

    It is near zero between rocks on the mudrock line, and negative at the top of a gas sand.
    """
    return intercept - _MUDROCK_SLOPE * (intercept - gradient) / (8 * vs_vp)


def angle_stack(
    amplitudes: Array, angles_deg: Array, low_deg: Values, high_deg: Values, usable: Array | None = None
) -> Array:
    """The mean over the last axis of the usable angles from `low_deg` to `high_deg`; NaN if there is none."""
    inside = (angles_deg >= np.asarray(low_deg)[..., None]) & (angles_deg <= np.asarray(high_deg)[..., None])
    if usable is not None:
        inside = inside & usable
    with np.errstate(invalid="ignore"):
        return np.where(inside, amplitudes, 0).sum(axis=-1) / inside.sum(axis=-1)


def relative_change(baseline: Values, value: Values, floor: Values) -> Array:
    """Fluid sensitivity, (baseline − value) / baseline. NaN where the baseline is within `floor` of zero."""
    return (baseline - value) / np.where(np.abs(baseline) > floor, baseline, np.nan)
