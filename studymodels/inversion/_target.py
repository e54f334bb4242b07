"""A target zone as limits on a crossplot."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from studymodels._arrays import Array

Limits = dict[str, tuple[float, float]]

_CUTS = 48
# A second property is used only if it raises the overlap by this much.
_WORTHWHILE = 0.02


def inside_limits(properties: Mapping[str, Array], limits: Limits) -> Array:
    """Whether each sample has every limited property between its low and its high limit."""
    return np.all(
        [(properties[name] >= low) & (properties[name] <= high) for name, (low, high) in limits.items()],
        axis=0,
    )


def overlap(first: Array, second: Array) -> float:
    """Intersection over union of two masks; NaN if both are empty."""
    return float((first & second).sum() / ((first | second).sum() or np.nan))


def best_limits(properties: Mapping[str, Array], is_target: Array) -> Limits:
    """The cut in one property, or the corner of a crossplot of two, that best overlaps the target samples."""
    sides = {name: _sides(values) for name, values in properties.items()}
    everything = np.ones((1, len(is_target)))

    def best(first: Array, second: Array) -> tuple[float, tuple[int, ...]]:
        hits, chosen = (first * is_target) @ second.T, first @ second.T
        scores = hits / (chosen + is_target.sum() - hits)
        # Where several cuts do equally well, the middle one leaves the most room on both sides.
        ties = np.argwhere(scores >= scores.max() - 1e-12)
        return scores.max(), tuple(ties[len(ties) // 2])

    candidates = []
    for names in [*combinations(sides, 1), *combinations(sides, 2)]:
        score, cuts = best(sides[names[0]][1], sides[names[1]][1] if names[1:] else everything)
        limits = {name: sides[name][0][cut] for name, cut in zip(names, cuts, strict=False)}
        candidates.append((score - _WORTHWHILE * len(names), limits))
    return max(candidates, key=lambda candidate: candidate[0])[1]


def _sides(values: Array) -> tuple[list[tuple[float, float]], Array]:
    """The limits to try, and by (limit, sample) whether each holds the sample."""
    cuts = np.linspace(*np.quantile(values, [0.01, 0.99]), _CUTS)
    limits = [(-np.inf, float(cut)) for cut in cuts] + [(float(cut), np.inf) for cut in cuts]
    return limits, np.array([(values >= low) & (values <= high) for low, high in limits], float)
