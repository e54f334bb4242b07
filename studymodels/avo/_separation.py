"""How well intercept and gradient tell a hydrocarbon from brine. A cloud is an array by (sample, [A, B])."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array, Values, kernel_input
from studymodels._compiled import kernel

ATTRIBUTES = ("intercept", "gradient", "chi", "both")
_CHI_DEG = np.arange(-89.0, 91.0)
# The angle is chosen on at most this many samples of each fluid, which fix it to well under a degree.
_MOST_FOR_CHI = 4096


@dataclass(frozen=True)
class Separation:
    """The scores of one attribute on samples that played no part in choosing its sign, angle or threshold."""

    auc: float
    auc_error: float
    hits: int
    misses: int
    false_alarms: int
    correct_rejections: int
    chi_deg: float
    """The attribute is A·cos χ + B·sin χ; NaN for `both`, which is a quadratic discriminant."""


def auc(negatives: Array, positives: Array) -> float:
    """The chance that a positive scores above a negative; ties count a half."""
    return float(_areas(negatives[None], positives[None])[0])


def _areas(negatives: Array, positives: Array) -> Array:
    """The AUC of each row."""
    beaten = _beaten(kernel_input(np.sort(negatives)), kernel_input(np.sort(positives)))
    return beaten / (2 * negatives.shape[1] * positives.shape[1])


@kernel()
def _beaten(negatives: Array, positives: Array) -> Array:
    """Of sorted rows: twice the pairs in which the positive is the greater, and once those that tie."""
    counts = np.zeros(len(negatives), np.int64)
    for row in range(len(negatives)):
        under = not_over = 0
        for score in positives[row]:
            while under < negatives.shape[1] and negatives[row, under] < score:
                under += 1
            not_over = max(not_over, under)
            while not_over < negatives.shape[1] and negatives[row, not_over] <= score:
                not_over += 1
            counts[row] += under + not_over
    return counts


def separate(brine: Array, hydrocarbon: Array) -> dict[str, Separation]:
    """Train each of `ATTRIBUTES` on the first half of each cloud, and score it on the second."""
    (train_0, test_0), (train_1, test_1) = np.array_split(brine, 2), np.array_split(hydrocarbon, 2)
    few_0, few_1 = (_projection(_CHI_DEG[:, None])(train[:_MOST_FOR_CHI]) for train in (train_0, train_1))
    merit = np.abs(_areas(few_0, few_1) - 0.5)
    # Where several angles separate the clouds fully, take the one with the widest margin.
    tied = merit == merit.max()
    best = _CHI_DEG[tied][_margins(few_0[tied], few_1[tied]).argmax()]

    found = {}
    for name, chi in zip(ATTRIBUTES, (0.0, 90.0, float(best), np.nan), strict=True):
        score = _quadratic_discriminant(train_0, train_1) if name == "both" else _projection(chi)
        sign = 1 if auc(score(train_0), score(train_1)) >= 0.5 else -1
        threshold = _best_threshold(sign * score(train_0), sign * score(train_1))
        scores_0, scores_1 = sign * score(test_0), sign * score(test_1)
        area = auc(scores_0, scores_1)
        hits, alarms = (int((scores > threshold).sum()) for scores in (scores_1, scores_0))
        error = _auc_error(area, len(test_0), len(test_1))
        found[name] = Separation(area, error, hits, len(test_1) - hits, alarms, len(test_0) - alarms, chi)
    return found


def _projection(chi_deg: Values) -> Callable[[Array], Array]:
    cos, sin = np.cos(np.radians(chi_deg)), np.sin(np.radians(chi_deg))
    return lambda cloud: cloud[:, 0] * cos + cloud[:, 1] * sin


def _margins(first: Array, second: Array) -> Array:
    return np.abs(first.mean(axis=1) - second.mean(axis=1)) / np.sqrt(
        first.var(axis=1) + second.var(axis=1) + 1e-30
    )


def _quadratic_discriminant(brine: Array, hydrocarbon: Array) -> Callable[[Array], Array]:
    def distance(points: Array, cloud: Array) -> Array:
        offset = points - cloud.mean(axis=0)
        return np.einsum("ni,ij,nj->n", offset, np.linalg.pinv(np.cov(cloud.T)), offset)

    return lambda points: distance(points, brine) - distance(points, hydrocarbon)


def _best_threshold(negatives: Array, positives: Array) -> float:
    """The one with the highest mean of the two fluids' shares of right calls."""
    values = np.sort(np.concatenate([negatives, positives]))
    cuts = (values[:-1] + values[1:]) / 2
    under = [
        np.searchsorted(np.sort(scores), cuts, "right") / len(scores) for scores in (negatives, positives)
    ]
    return float(cuts[np.argmax(under[0] - under[1])])


def _auc_error(area: float, negatives: int, positives: int) -> float:
    """Hanley and McNeil's (1982) standard error."""
    spread = area * (1 - area)
    spread += (positives - 1) * (area / (2 - area) - area**2) + (negatives - 1) * (
        2 * area**2 / (1 + area) - area**2
    )
    return float(np.sqrt(max(spread, 0) / (negatives * positives)))


def thinnest_detectable(thickness: Array, areas: Array, needed: float) -> float:
    """Where the AUC first reaches `needed`, between rising thicknesses on a log scale; NaN if never."""
    reached = np.flatnonzero(areas >= needed)
    if not len(reached):
        return np.nan
    around = slice(max(reached[0] - 1, 0), reached[0] + 1)
    return float(np.exp(np.interp(needed, np.nan_to_num(areas[around], nan=0.5), np.log(thickness[around]))))
