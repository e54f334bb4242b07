"""PAWN and delta: how far fixing a factor moves the whole distribution of the output.

The estimates are SALib's. It gives PAWN no interval, and delta's takes half a minute, so the bootstrap is
done here, on histograms.
"""

import warnings
from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._sensitivity.sequence import sobol_points
from runners._sensitivity.settings import RESAMPLES, Z_95, Index, Problem, Sensitivity
from studymodels._arrays import Array
from studymodels._streams import DesignStream

_BINS = 100


class _PlainSample(Sensitivity):
    def blocks(self, problem: Problem, first: int, end: int) -> Iterator[Array]:
        for points in sobol_points(len(problem.factors), first, end, problem.rng(DesignStream.PLAIN_POINTS)):
            yield points[:, None]


class Pawn(_PlainSample):
    indices = ("pawn_median", "pawn_maximum")

    slices: Annotated[int, Field(ge=2, le=100)]
    """Equal slices of each factor's range, inside which it counts as fixed."""

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        from SALib.analyze.pawn import analyze

        shares, y = self.kept_blocks(problem, kept)[:, 0], outputs[:, 0]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = analyze({"num_vars": shares.shape[1], "names": problem.groups}, shares, y, self.slices)
        bins = np.searchsorted(np.quantile(y, np.arange(1, _BINS) / _BINS), y)
        found = []
        for i, name in enumerate(problem.groups):
            counts = _resampled_counts(
                shares[:, i], self.slices, bins, problem.rng(DesignStream.PAWN_RESAMPLES, i)
            )[1:]
            whole = counts.sum(axis=1, keepdims=True).cumsum(axis=2) / len(y)
            sizes = counts.sum(axis=2, keepdims=True)
            distance = np.abs(counts.cumsum(axis=2) / np.maximum(sizes, 1) - whole * (sizes > 0)).max(axis=2)
            for statistic, resamples in (
                ("median", np.median(distance, axis=1)),
                ("maximum", distance.max(axis=1)),
            ):
                conf = float(Z_95 * resamples.std(ddof=1))
                found.append(Index(f"pawn_{statistic}", name, float(result[statistic][i]), conf))
        return found


class Delta(_PlainSample):
    indices = ("delta",)

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        from SALib.analyze.delta import calc_delta

        shares = self.kept_blocks(problem, kept)[:, 0]
        y = (outputs[:, 0] - outputs.min()) / np.ptp(outputs)
        # The number of classes that Plischke, Borgonovo and Smith (2013) advise, as in SALib.
        classes = min(int(np.ceil(len(y) ** (2 / (7 + np.tanh((1500 - len(y)) / 500))))), 48)
        grid, bins = np.linspace(0, 1, _BINS), np.rint(y * (_BINS - 1)).astype(int)
        found = []
        for i, name in enumerate(problem.groups):
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                estimate = calc_delta(y, grid, shares[:, i], np.linspace(0, len(y), classes + 1))
            counts = _resampled_counts(
                shares[:, i], classes, bins, problem.rng(DesignStream.DELTA_RESAMPLES, i)
            )
            gaps = np.abs(_densities(counts) - _densities(counts.sum(axis=1, keepdims=True))).sum(axis=2)
            own, *resamples = (gaps * counts.sum(axis=2)).sum(axis=1) / (2 * len(y))
            bias = np.mean(resamples) - own
            found.append(
                Index("delta", name, float(estimate - bias), float(Z_95 * np.std(resamples, ddof=1)))
            )
        return found


def _resampled_counts(shares: Array, classes: int, bins: Array, rng: np.random.Generator) -> Array:
    """Counts by (resample, class of the factor, bin of the output). Resample 0 is the sample itself."""
    rank = np.argsort(np.argsort(shares))
    counts = np.bincount(rank * classes // len(rank) * _BINS + bins, minlength=classes * _BINS)
    resamples = rng.multinomial(len(rank), counts / len(rank), RESAMPLES)
    return np.vstack([counts, resamples]).reshape(-1, classes, _BINS)


def _densities(counts: Array) -> Array:
    """Gaussian kernel densities on the bins, with Silverman's bandwidth."""
    sizes = np.maximum(counts.sum(axis=-1, keepdims=True), 1)
    shares, position = counts / sizes, np.arange(_BINS)
    mean = (shares * position).sum(axis=-1, keepdims=True)
    variance = (shares * (position - mean) ** 2).sum(axis=-1, keepdims=True) * (0.75 * sizes) ** -0.4
    smoothing = np.exp(-2 * (np.pi * np.fft.rfftfreq(2 * _BINS)) ** 2 * variance)
    return np.fft.irfft(np.fft.rfft(shares, 2 * _BINS) * smoothing)[..., :_BINS]
