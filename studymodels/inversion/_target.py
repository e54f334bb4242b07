"""A target zone as limits on a crossplot."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from studymodels._arrays import Array

Limits = dict[str, tuple[float, float]]
_Sides = tuple[list[tuple[float, float]], Array, Array]

_CUTS = 64
# A second property is used only if it raises the overlap by this much.
_WORTHWHILE = 0.02
# Wells seldom meet every rock, so a wide gap on a crossplot may not be empty elsewhere. Of cuts that do about
# equally well, the best is this many standard deviations from the target's mean.
_MARGIN, _COST_PER_DEVIATION = 2.0, 0.02
# Of those, one that the starting model meets by itself would map the target wherever the seismic is silent.
_COST_OF_THE_START = 0.02


def inside_limits(properties: Mapping[str, Array], limits: Limits) -> Array:
    """Whether each sample has every limited property between its low and its high limit."""
    return np.all(
        [(properties[name] >= low) & (properties[name] <= high) for name, (low, high) in limits.items()],
        axis=0,
    )


def overlap(first: Array, second: Array) -> float:
    """Intersection over union of two masks; NaN if both are empty."""
    return float((first & second).sum() / ((first | second).sum() or np.nan))


def best_limits(
    properties: Mapping[str, Array], is_target: Array, start: Mapping[str, Array] | None = None
) -> Limits:
    """The cut in one property, or the corner of a crossplot of two, that best overlaps the target samples.

    `start` holds the starting model's properties in the target, if they should not pass for it.
    """
    sides = {name: _sides(values, is_target) for name, values in properties.items()}
    no_cut: _Sides = [], np.ones((1, len(is_target))), np.zeros(1)
    candidates = []
    for names in [*combinations(sides, 1), *combinations(sides, 2)]:
        (_, first, first_costs), (_, second, second_costs), *_ = *(sides[name] for name in names), no_cut
        hits, chosen = (first * is_target) @ second.T, first @ second.T
        scores = hits / (chosen + is_target.sum() - hits) - first_costs[:, None] - second_costs
        if start is not None:
            met = [_holds(start[name], sides[name][0]) for name in names]
            both = met[0] @ met[1].T if len(met) == 2 else met[0].sum(axis=1, keepdims=True)
            scores -= _COST_OF_THE_START * both / met[0].shape[1]
        cuts = np.unravel_index(scores.argmax(), scores.shape)
        limits = {name: sides[name][0][cut] for name, cut in zip(names, cuts, strict=False)}
        candidates.append((scores.max(), limits))
    return max(candidates, key=lambda candidate: candidate[0])[1]


def _sides(values: Array, is_target: Array) -> _Sides:
    """The limits to try, whether each holds each sample, and what each must earn."""
    mean, deviation = values[is_target].mean(), values[is_target].std() or values.std() or 1
    distances = np.linspace(-1, 6, _CUTS)
    limits = [(-np.inf, float(mean + d * deviation)) for d in distances]
    limits += [(float(mean - d * deviation), np.inf) for d in distances]
    costs = np.tile(_WORTHWHILE + _COST_PER_DEVIATION * np.abs(distances - _MARGIN), 2)
    return limits, _holds(values, limits), costs


def _holds(values: Array, limits: list[tuple[float, float]]) -> Array:
    return np.array([(values >= low) & (values <= high) for low, high in limits], float)
