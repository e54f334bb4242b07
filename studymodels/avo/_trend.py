"""The background trend of a crossplot of intercept against gradient."""

from typing import NamedTuple

import numpy as np

from studymodels._arrays import Array

# Samples under this share of the strongest are the quiet between events, and say nothing of the rock.
_QUIET = 0.02
# Noise has a steep trend of its own, so a sample counts only if its A or B is over this many standard errors.
_CLEAR, _FEWEST_CLEAR = 4, 10
_OUTLIER = 2.5
# Data without noise can lie on the trend exactly, so the spread is at least this share of the points' RMS.
_LEAST_SPREAD = 0.1
_MAD_TO_SIGMA = 1.4826


class Trend(NamedTuple):
    """The line B = slope·A, and the standard deviation of B about it."""

    slope: float
    spread: float

    def departure(self, intercept: Array, gradient: Array, gradient_error: Array) -> Array:
        """In standard deviations of rock and noise together. The top of a gas sand is negative."""
        return (gradient - self.slope * intercept) / np.hypot(self.spread, np.nan_to_num(gradient_error))


def background_trend(
    intercept: Array, gradient: Array, intercept_error: Array, gradient_error: Array
) -> Trend:
    """A line through the origin that leaves out anomalies; NaN if there are no samples.

    It is the reduced major axis, since both A and B carry errors and B's are several times larger.
    """
    size = np.nan_to_num(np.hypot(intercept, gradient))
    loud = size > _QUIET * size.max(initial=0)
    clear = loud & (
        (np.abs(intercept) > _CLEAR * intercept_error) | (np.abs(gradient) > _CLEAR * gradient_error)
    )
    loud = clear if clear.sum() >= _FEWEST_CLEAR else loud
    a, b = intercept[loud].astype(float), gradient[loud].astype(float)
    if not a.any():
        return Trend(np.nan, np.nan)
    # Medians start it, so that a few bright samples cannot tilt it.
    slope = np.copysign(np.median(np.abs(b)) / np.median(np.abs(a[a != 0])), np.sign(a * b).sum())
    for _ in range(5):
        misfit = np.abs(b - slope * a)
        spread = max(_MAD_TO_SIGMA * np.median(misfit), _LEAST_SPREAD * np.sqrt(np.mean(a**2 + b**2)))
        near = misfit <= _OUTLIER * spread
        if a[near].any():
            slope = np.copysign(np.linalg.norm(b[near]) / np.linalg.norm(a[near]), a[near] @ b[near])
    return Trend(float(slope), float(spread))
