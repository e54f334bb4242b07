"""What is read from intercept and gradient."""

import numpy as np

from studymodels._arrays import Array, Values

_MUDROCK_SLOPE = 1.16


def avo_class(intercept: Values, gradient: Values, near_zero: Values = 0.02) -> Array:
    """`I`, `IIp`, `II`, `III`, `IV` or `none`, at the top of a bed, where a rise in impedance is positive."""
    a, falling = np.asarray(intercept), np.less(gradient, 0)
    rules = {
        "I": falling & (a > near_zero),
        "IIp": falling & (a > 0),
        "II": falling & (a >= -near_zero),
        "III": falling & (a < -near_zero),
        "IV": np.greater_equal(gradient, 0) & (a < -near_zero),
    }
    return np.select(list(rules.values()), list(rules), "none")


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
