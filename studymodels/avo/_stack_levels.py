"""Whether partial stacks are on one scale, as far as that can be told with no well.

Their levels are never made equal, which would remove the gradient. Any reflection's amplitudes lie near a
line in sin²θ, so a stack is rescaled only if it lies far off the line through the others, or if its level is
beyond any rock's.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studymodels._arrays import Array

# C as a share of A, where density follows Gardner's relation.
_CURVATURE = 0.8
# Different wavelets and curvature take a sound stack this far off the line.
_OFF_THE_LINE = 1.5
_LEAST_MISS = 0.2
# The AVO of many reflections together keeps a stack's level within this factor of the usual trend.
_BEYOND_ROCK = 4.0
_BEYOND_ONE_BED = 30.0
# What the others predict must correlate this well with a stack to say what its scale is.
_LEAST_LIKENESS = 0.6
_REVERSED = -0.5


class Levels(NamedTuple):
    scales: Array
    """By stack, what to multiply it by."""
    is_assumed: bool
    """Whether they come from the usual trend of amplitude with angle, and not from the other stacks."""


def common_scale(covariance: Array, angles_deg: Sequence[Array], *, has_many_reflections: bool) -> Levels:
    """From the covariance of the signal in aligned stacks, by (stack, stack), in order of angle."""
    terms = np.array([_terms(np.radians(angles)) for angles in angles_deg])
    # Where Vp/Vs is 2 and constant, B = −A.
    usual, unchanged = np.maximum(terms @ [1, -1], 0.3), np.ones(len(terms))
    if not np.diag(covariance).all():
        return Levels(unchanged, False)

    def departures(scales: Array) -> Array:
        return np.log(np.abs(scales) * np.sqrt(np.diag(covariance)) / usual)

    def oddness(scales: Array) -> float:
        """How far the levels are from the usual trend; a reversal between neighbours counts as far."""
        reversals = np.sum(_neighbour_correlations(covariance * np.outer(scales, scales)) < _REVERSED)
        return float(np.ptp(departures(scales)) + reversals * np.log(_BEYOND_ROCK))

    # Stacks on a line, or a lone reflection, may well fade through zero. Else that is a fault.
    repairs = [_onto_line(covariance, terms, stack) for stack in range(len(terms))]
    if known := [repair for repair in repairs if repair is not None]:
        best = min(known, key=oddness)
        is_on_line = all(np.array_equal(repair, unchanged) for repair in known)
        if is_on_line or oddness(best) < np.log(_BEYOND_ROCK):
            return Levels(best if oddness(best) < oddness(unchanged) else unchanged, False)
    signs = _signs(_neighbour_correlations(covariance) < _REVERSED) if has_many_reflections else unchanged
    levels, reach = departures(unchanged), np.log(_BEYOND_ROCK if has_many_reflections else _BEYOND_ONE_BED)
    if np.ptp(levels) < reach:
        return Levels(signs, False)
    # The stacks that agree with most of the others, or else with the nearest, keep their scale.
    agree = np.abs(levels[:, None] - levels) < np.log(_OFF_THE_LINE)
    kept = agree[agree.sum(axis=1).argmax()]
    return Levels(np.where(kept, 1, np.exp(levels[kept].mean() - levels)) * signs, True)


def _terms(angles: Array) -> list[float]:
    sin2 = np.sin(angles) ** 2
    return [1 + _CURVATURE * np.mean(sin2 * np.tan(angles) ** 2), np.mean(sin2)]


def _onto_line(covariance: Array, terms: Array, stack: int) -> Array | None:
    """The scales that put one stack on the line through the others; None if they cannot tell."""
    others = np.arange(len(terms)) != stack
    if others.sum() < 2:
        return None
    weights = terms[stack] @ np.linalg.pinv(terms[others])
    shared, own = covariance[stack, others] @ weights, covariance[stack, stack]
    predicted = weights @ covariance[np.ix_(others, others)] @ weights
    # Where AVO dims a stack to little, a small miss is a large ratio.
    if own - 2 * shared + predicted < _LEAST_MISS**2 * np.diag(covariance)[others].min():
        return np.ones(len(terms))
    if shared**2 <= _LEAST_LIKENESS**2 * own * predicted:
        return None
    return np.where(others | (1 / _OFF_THE_LINE < shared / own < _OFF_THE_LINE), 1, shared / own)


def _neighbour_correlations(covariance: Array) -> Array:
    levels = np.sqrt(np.diag(covariance))
    return np.diag(covariance, 1) / (levels[1:] * levels[:-1])


def _signs(is_reversed: Array) -> Array:
    """By stack, from whether each is opposite to the one before. Most keep their sign."""
    signs = np.cumprod(np.r_[1, np.where(is_reversed, -1, 1)])
    return signs * (-1.0 if signs.sum() < 0 else 1.0)
