"""PAWN and delta: how far fixing a factor moves the whole distribution of the output.

Both indices are the same for the output's ranks as for its values, so they are estimated from the ranks, in
which a long tail or a point mass is like anything else. A discrete factor is fixed at each of its values.
"""

from collections.abc import Iterator
from functools import cache
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._sensitivity.sequence import sobol_points
from runners._sensitivity.settings import RESAMPLES, Z_95, Index, Problem, Sensitivity, half_width
from runners._settings.correlations import correlated
from runners._settings.factors import Factor
from studymodels._arrays import Array
from studymodels._streams import DesignStream

_BINS = 64
_REPLICATES = 8
# Widths of the smoothing that delta tries, as shares of the range. The first suits a weak effect.
_BANDWIDTHS = (0.15, 0.08, 0.04, 0.02, 0.005)
# Outputs closer than this share of their interquartile range count as equal.
_RESOLUTION = 1e-3
_SLIGHT_SHIFT = 0.25


class _ByRanks(Sensitivity):
    takes_correlations = True

    def cautions(self, problem: Problem, kept: Array, outputs: Array, indices: list[Index]) -> list[str]:
        # Beside discrete factors, the least influence splits each of the output's few values into a band, and
        # fixing that factor then changes the distribution wholly.
        if all(factor.levels is None for factor in problem.factors):
            return []
        shares = self.kept_blocks(problem, kept)[:, 0]
        shifts = {
            factor.key: _mean_shift(_classes(factor, share, 8), outputs[:, 0])
            for factor, share in zip(problem.factors, shares.T, strict=True)
        }
        leader = max((index for index in indices if index.index == self.indices[0]), key=lambda i: i.value)
        furthest = max(shifts, key=shifts.__getitem__)
        if shifts[leader.factor] >= _SLIGHT_SHIFT * shifts[furthest]:
            return []
        return [
            f"{leader.index} puts {leader.factor} first, but {furthest} moves the output much further. This "
            "index counts a change in the distribution whatever its size; rank by size with sensitivity=sobol"
        ]


class Pawn(_ByRanks):
    indices = ("pawn_median", "pawn_maximum")

    slices: Annotated[int, Field(ge=2, le=100)]
    """Equally likely slices of each factor's range, inside which it counts as fixed."""

    def blocks(self, problem: Problem, first: int, end: int) -> Iterator[Array]:
        for points in sobol_points(len(problem.factors), first, end, problem.rng(DesignStream.PLAIN_POINTS)):
            yield correlated(points, problem.correlations, problem.factors)[:, None]

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        shares, ranks = self.kept_blocks(problem, kept)[:, 0], _ranks(outputs[:, 0], problem)
        found = []
        for i, factor in enumerate(problem.factors):
            slices = _classes(factor, shares[:, i], self.slices)
            distances = np.array([_distance(ranks[slices == s], len(ranks)) for s in range(slices.max() + 1)])
            joint = _counts([slices, ranks * _BINS // len(ranks)], (len(distances), _BINS)) / len(ranks)
            rng = problem.rng(DesignStream.PAWN_RESAMPLES, i)
            resampled = _resampled_distances(joint, len(ranks), rng)
            by_chance = _resampled_distances(np.outer(joint.sum(axis=1), joint.sum(axis=0)), len(ranks), rng)
            for name, statistic in (("pawn_median", np.median), ("pawn_maximum", np.max)):
                value, conf = statistic(distances), Z_95 * statistic(resampled, axis=1).std(ddof=1)
                # A distance is never negative, so an inert factor has one too. Its interval must reach zero.
                if value <= np.quantile(statistic(by_chance, axis=1), 0.99):
                    conf = max(conf, value)
                found.append(Index(name, factor.key, float(value), float(conf)))
        return found


class Delta(_ByRanks):
    """Delta is the probability that the pairs (factor, output) have, beyond that of independent ones, in the
    region where they are the denser.

    The design is several independent sequences, taken in turn. The region is found from all but one, and
    measured on that one, so that chance adds nothing to an inert factor's index.
    """

    indices = ("delta",)

    def blocks(self, problem: Problem, first: int, end: int) -> Iterator[Array]:
        start, stop = first // _REPLICATES, -(-end // _REPLICATES)
        sequences = [
            sobol_points(len(problem.factors), start, stop, problem.rng(DesignStream.DELTA_POINTS, number))
            for number in range(_REPLICATES)
        ]
        row = start * _REPLICATES
        for pieces in zip(*sequences, strict=True):
            points = np.stack(pieces, axis=1).reshape(-1, 1, len(problem.factors))
            yield correlated(points[max(first - row, 0) : end - row], problem.correlations, problem.factors)
            row += len(points)

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        shares = self.kept_blocks(problem, kept)[:, 0]
        bins = _ranks(outputs[:, 0], problem) * _BINS // len(kept)
        replicates = np.unique(kept % _REPLICATES, return_inverse=True)[1]
        found = []
        for factor, share in zip(problem.factors, shares.T, strict=True):
            classes = _classes(factor, share, _BINS)
            counts = _counts([replicates, classes, bins], (replicates.max() + 1, classes.max() + 1, _BINS))
            own, others = _excess(counts), _excess(counts.sum(axis=0) - counts)
            trials = []
            for width in _BANDWIDTHS:
                smooth = others @ _smoothing(_BINS, width)
                if factor.values is None:
                    smooth = _smoothing(counts.shape[1], width) @ smooth
                trials.append((own * (smooth > 0)).sum(axis=(1, 2)))
            # Any region gives at most the true index, so the best is the nearest, unless luck made it so.
            best = max(trials, key=np.mean)
            if not best.mean() - trials[0].mean() > half_width(best):
                best = trials[0]
            # A few replicates can agree by luck, so the interval is at least that of a share of random
            # points. They also share the data that chose their regions, which up to doubles the variance.
            conf = np.sqrt(2) * np.fmax(half_width(best), Z_95 / 2 / np.sqrt(len(kept)))
            found.append(Index("delta", factor.key, float(best.mean()), float(conf)))
        return found


def _ranks(outputs: Array, problem: Problem) -> Array:
    """From 0, with outputs that count as equal in random order."""
    blur = _RESOLUTION * np.ptp(np.quantile(outputs, [0.25, 0.75]))
    chance = problem.rng(DesignStream.TIES).standard_normal(len(outputs))
    return np.argsort(np.lexsort((chance, outputs + blur * chance)))


def _classes(factor: Factor, share: Array, most: int) -> Array:
    """The class of each row, from 0: a discrete factor's value, or else one of `most` equal slices."""
    if factor.values is not None:
        labels = factor.quantile(share).astype(str)
    elif factor.levels is not None and factor.levels <= most:
        labels = factor.quantile(share)
    else:
        labels = np.argsort(np.argsort(share)) * most // len(share)
    return np.unique(labels, return_inverse=True)[1]


def _counts(places: list[Array], shape: tuple[int, ...]) -> Array:
    return np.bincount(np.ravel_multi_index(places, shape), minlength=np.prod(shape)).reshape(shape)


def _distance(ranks: Array, count: int) -> float:
    """Kolmogorov and Smirnov's, between some ranks and all `count` of them."""
    ahead = np.arange(len(ranks)) / len(ranks) - np.sort(ranks) / count
    return float(max(ahead.max() + 1 / len(ranks) - 1 / count, -ahead.min()))


def _resampled_distances(joint: Array, count: int, rng: np.random.Generator) -> Array:
    """By (resample, slice), for `count` draws from probabilities by (slice, bin of the output)."""
    counts = rng.multinomial(count, joint.ravel(), RESAMPLES).reshape(-1, *joint.shape)
    whole, sizes = counts.sum(axis=1, keepdims=True).cumsum(axis=2) / count, counts.sum(axis=2, keepdims=True)
    return np.abs(counts.cumsum(axis=2) / np.maximum(sizes, 1) - whole * (sizes > 0)).max(axis=2)


def _excess(counts: Array) -> Array:
    """Probability by (replicate, class, bin), less what it would be if class and bin were independent."""
    joint = counts / np.maximum(counts.sum(axis=(1, 2), keepdims=True), 1)
    return joint - joint.sum(axis=2, keepdims=True) * joint.sum(axis=1, keepdims=True)


@cache
def _smoothing(size: int, width: float) -> Array:
    position = np.arange(size) / size
    distance = np.subtract.outer(position, position) / width
    return np.exp(-0.5 * distance**2) * (np.abs(distance) < 4)


def _mean_shift(classes: Array, outputs: Array) -> float:
    """How far the output's deciles move, in its own units, when the class is fixed."""
    deciles = np.arange(0.05, 1, 0.1)
    fixed = [np.quantile(outputs[classes == number], deciles) for number in range(classes.max() + 1)]
    return float(np.abs(fixed - np.quantile(outputs, deciles)).mean())
