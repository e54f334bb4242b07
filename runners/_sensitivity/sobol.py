"""Sobol indices on Saltelli's design, laid out and estimated as SALib does."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations

import numpy as np

from runners._sensitivity.sequence import sobol_points
from runners._sensitivity.settings import RESAMPLES, Z_95, Index, Problem, Sensitivity
from studymodels._arrays import Array
from studymodels._streams import DesignStream, random_stream

# Beyond this many blocks, they are pooled at random before resampling, which keeps the bootstrap's cost flat.
_MOST_RESAMPLED = 8192
_FEW_SAMPLES = 5
_FEW_SAMPLES_SHARE = 1 / 3


class Sobol(Sensitivity):
    indices = ("ST", "S1")
    takes_groups = True
    shares_variance = True

    second_order: bool
    """Also estimate each pair's interaction, S2, which takes N·(2k + 2) cases."""

    def block_rows(self, problem: Problem) -> int:
        return len(problem.groups) * (2 if self.second_order else 1) + 2

    def blocks(self, problem: Problem, first: int, end: int) -> Iterator[Array]:
        count = len(problem.factors)
        swapped = np.equal.outer(problem.groups, problem.group_of_each)
        from_b = np.vstack([[False] * count, swapped, *[~swapped] * self.second_order, [True] * count])
        for points in sobol_points(2 * count, first, end, problem.rng(DesignStream.SOBOL_POINTS)):
            yield np.where(from_b, points[:, None, count:], points[:, None, :count])

    def independent_rows(self) -> slice:
        return slice(0, 1)

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        from SALib.analyze.sobol import first_order, second_order, total_order

        rows = np.ascontiguousarray(outputs.T)
        rows = (rows - rows.mean()) / rows.std()
        a, b, names = rows[0], rows[-1], problem.groups
        ab, ba = rows[1 : len(names) + 1], rows[len(names) + 1 : -1]
        bootstrap = _Bootstrap(problem.seed, a, b)
        found = []
        for name, mixed in zip(names, ab, strict=True):
            found.append(Index("S1", name, float(first_order(a, mixed, b)), bootstrap.conf(b * (mixed - a))))
            found.append(
                Index("ST", name, float(total_order(a, mixed, b)), bootstrap.conf((a - mixed) ** 2 / 2))
            )
        for j, k in combinations(range(len(ba)), 2):
            terms = ba[j] * ab[k] - a * b - b * (ab[j] - a) - b * (ab[k] - a)
            value = float(second_order(a, ab[j], ab[k], ba[j], b))
            found.append(Index("S2", names[j], value, bootstrap.conf(terms), names[k]))
        return found

    def cautions(self, problem: Problem, kept: Array, outputs: Array, indices: list[Index]) -> list[str]:
        return tail_cautions(outputs)


def tail_cautions(outputs: Array) -> list[str]:
    """For shares of variance, from outputs by (independent sample, row)."""
    squares = np.sort(((outputs - outputs.mean()) ** 2).sum(axis=1))
    few = min(_FEW_SAMPLES, len(squares) // 32)
    if not few or squares[-few:].sum() < _FEW_SAMPLES_SHARE * squares.sum():
        return []
    return [
        "a few extreme samples hold much of the variance, so its shares are less sure than their intervals "
        "say; raise sensitivity.samples, or use sensitivity=pawn or delta, which a long tail does not upset"
    ]


class _Bootstrap:
    """Every estimator is a mean over blocks divided by the variance, so a resample is a row of weights."""

    def __init__(self, seed: int, a: Array, b: Array) -> None:
        self._weights, self._pool = _resampling(seed, len(a))
        self._counts = self._weights @ np.bincount(self._pool, minlength=self._weights.shape[1])
        self._variance = self._means((a * a + b * b) / 2) - self._means((a + b) / 2) ** 2

    def conf(self, terms: Array) -> float:
        varied = self._variance > 1e-12
        if varied.sum() < 2:
            return np.nan
        return float(Z_95 * np.std(self._means(terms)[varied] / self._variance[varied], ddof=1))

    def _means(self, terms: Array) -> Array:
        return self._weights @ np.bincount(self._pool, terms, self._weights.shape[1]) / self._counts


@lru_cache(maxsize=8)
def _resampling(seed: int, blocks: int) -> tuple[Array, Array]:
    rng = random_stream(seed, DesignStream.SOBOL_RESAMPLES)
    pools = min(blocks, _MOST_RESAMPLED)
    weights = rng.multinomial(pools, np.full(pools, 1 / pools), RESAMPLES).astype(float)
    return weights, rng.permutation(blocks) % pools
