"""Where a model of a rock or a fluid ends, and what a function does past there."""

import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from studymodels._arrays import Array, Values

# No pore lies under less, in Pa, and no pressure in MPa or bar is more.
LEAST_PRESSURE = 1000.0


class RangeWarning(RuntimeWarning):
    """An argument is outside the range of a model, so the result is NaN or an extrapolation.

    Like NumPy's own warnings of invalid values, it is silent under `numpy.errstate(invalid="ignore")`.
    """


class Breach(NamedTuple):
    """One limit of a model, and where the arguments are past it."""

    where: Array | np.bool_ | bool
    reason: str
    is_fatal: bool = False
    """Whether the model has no answer there, as against a doubtful one."""


def checked(breaches: Iterable[Breach], *results: Values) -> tuple[Values, ...]:
    """The results, with NaN where a breach is fatal. Each breach is warned of."""
    for where, reason, is_fatal in (breach for breach in breaches if np.any(breach.where)):
        if is_fatal:
            results = tuple(np.where(where, np.nan, values)[()] for values in results)
        if np.geterr()["invalid"] != "ignore":
            outcome = "the result is NaN there" if is_fatal else "the result is doubtful there"
            warnings.warn(f"{reason}; {outcome}", RangeWarning, stacklevel=3)
    return results


def outside(values: Values, low: float, high: float) -> Array:
    """False for NaN, which is a missing value and no breach."""
    return np.less(values, low) | np.greater(values, high)


def not_a_whole(fractions: Iterable[Values], name: str) -> Breach:
    """Fractions that were rounded to a percent are a whole."""
    parts = np.array(np.broadcast_arrays(*fractions))
    wrong = outside(parts.sum(axis=0), 0.98, 1.02) | (parts < -0.01).any(axis=0)
    return Breach(wrong, f"the {name} are negative or do not sum to 1")


def is_too_small(values: Values, least: float) -> bool:
    """Whether some are positive and none is over `least`, as when they are given in a larger unit."""
    return bool(np.any(np.greater(values, 0)) and not np.any(np.greater(values, least)))
