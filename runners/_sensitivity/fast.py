"""Extended FAST, through SALib. A block is one search curve for each factor.

SALib's own intervals resample parts of a curve, which it warns is unreliable. Here the curves are repeated
from new random starting points, and the intervals come from the spread between repeats.

SALib sums a few harmonics, which hold a smooth effect of a uniform factor. A step or a tail has many
more, so they are measured here and added.
"""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._sensitivity.settings import Z_95, Index, Problem, Sensitivity, UnsuitedError, half_width
from runners._sensitivity.sobol import tail_cautions
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels._streams import DesignStream

# Harmonics are followed to this many times SALib's M.
_REACH = 16
# The share of the variance past which the spectrum falls too slowly to be summed.
_MOST_IN_HIGHER = 0.35
_ROUND_OFF = 1e-30


class Fast(Sensitivity):
    indices = ("ST", "S1")
    shares_variance = True

    harmonics: Annotated[int, Field(ge=2, le=12)]
    """Harmonics of each factor that the curves keep clear of the other factors' (SALib's M)."""

    def samples_per_block(self, problem: Problem) -> int:
        """Points on a curve: enough to give every other factor a frequency of its own."""
        return 4 * self.harmonics**2 * max(len(problem.factors) - 1, 8) + 1

    def block_rows(self, problem: Problem) -> int:
        return self.samples_per_block(problem) * len(problem.factors)

    def blocks(self, problem: Problem, first: int, end: int) -> Iterator[Array]:
        from SALib.sample.fast_sampler import sample

        count, points = len(problem.factors), self.samples_per_block(problem)
        for block in range(first, end):
            unit = {"num_vars": count, "names": problem.groups, "bounds": [[0.0, 1.0]] * count}
            rng = problem.rng(DesignStream.FAST_CURVES, block)
            curves = sample(unit, points, self.harmonics, seed=rng).reshape(count, points, count)
            # SALib starts all factors of a curve at one phase, which ties them together in the same way in
            # every repeat. Rolling a periodic curve gives each factor a phase of its own.
            rolled = (np.arange(points)[:, None] + rng.integers(points, size=(count, 1, count))) % points
            yield np.take_along_axis(curves, rolled, axis=1).reshape(1, -1, count)

    def check(self, problem: Problem) -> None:
        for factor in problem.factors:
            if factor.values is not None and len(factor.values) > 2:
                raise InputError(
                    f"sensitivity=fast cannot rank {factor.key}: its harmonics do not hold the effect of a "
                    "categorical factor with more than two values. Use sensitivity=sobol"
                )

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        from SALib.analyze.fast import compute_orders

        count, points = len(problem.factors), self.samples_per_block(problem)
        frequency = (points - 1) // (2 * self.harmonics)
        curves = outputs.reshape(len(outputs), count, points) / outputs.std()
        shares = self.kept_blocks(problem, kept).reshape(len(kept), count, points, count)
        effects = [self._main_effect(shares[:, i, :, i], curves[:, i]) for i in range(count)]
        harmonics = np.array([variances for variances, _ in effects])
        numbers = np.arange(1, harmonics.shape[1] + 1)
        higher = harmonics * (numbers > self.harmonics)
        if higher.sum() > _MOST_IN_HIGHER:
            raise UnsuitedError(
                "the output has too long a tail or too many steps for FAST's harmonics; use sensitivity=sobol"
            )
        found = []
        for i, name in enumerate(problem.groups):
            with np.errstate(invalid="ignore"):
                orders = [compute_orders(curve, points, self.harmonics, frequency) for curve in curves[:, i]]
            # A curve counts by its variance, since one along which little changes says little.
            weights = curves[:, i].var(axis=1) + _ROUND_OFF
            (first, first_conf), (total, total_conf) = (
                _weighted_mean(repeats, weights) for repeats in np.nan_to_num(orders).T
            )
            # SALib's ST is whatever lies above half the factor's frequency. The other factors' higher
            # harmonics lie there too, and some of its own fold back beneath.
            aliases = np.outer(_frequencies(shares[0, i]), numbers) % points
            aliases = np.minimum(aliases, points - aliases)
            total += higher[i].sum() - higher[aliases > frequency // 2].sum()
            # So do the others' interactions, by about as much as they put in the octave beneath.
            low, high = frequency // 4 + 1, frequency // 2 + 1
            octave = 2 * (np.abs(np.fft.rfft(curves[:, i])[:, low:high] / points) ** 2).sum(axis=1).mean()
            spill = max(octave - harmonics[(aliases >= low) & (aliases < high)].sum(), 0)
            errors = [error for _, error in effects]
            found += [
                Index("S1", name, first + higher[i].sum(), np.hypot(first_conf, Z_95 * errors[i])),
                Index("ST", name, total, np.hypot(total_conf, Z_95 * np.linalg.norm(errors)) + spill),
            ]
        return found

    def cautions(self, problem: Problem, kept: Array, outputs: Array, indices: list[Index]) -> list[str]:
        return tail_cautions(outputs.reshape(-1, 1))

    def _main_effect(self, shares: Array, curves: Array) -> tuple[Array, float]:
        """The variance in each harmonic of a factor, from its own curves by (repeat, point), and the standard
        error of the sum of those that SALib leaves out.

        Whatever else has a harmonic's frequency has a new phase in each repeat, so products of different
        repeats leave it out.
        """
        numbers, repeats = np.arange(1, _REACH * self.harmonics + 1), len(curves)
        terms = np.array(
            [
                np.cos(np.pi * np.outer(numbers, share)) @ (curve - curve.mean()) * np.sqrt(2) / len(curve)
                for share, curve in zip(shares, curves, strict=True)
            ]
        )
        # These fold onto the other factors' own frequencies, which swamp them.
        terms[:, numbers % (2 * self.harmonics) == 0] = 0
        noise = terms.var(axis=0, ddof=1) / repeats
        variances = terms.mean(axis=0) ** 2 - noise
        errors = 4 * np.maximum(variances, 0) * noise + 2 * noise**2 * repeats / (repeats - 1)
        return variances, float(np.sqrt(errors[self.harmonics :].sum()))


def _weighted_mean(repeats: Array, weights: Array) -> tuple[float, float]:
    """With the half-width of its interval."""
    mean = float(np.average(repeats, weights=weights))
    return mean, half_width((repeats - mean) * weights / weights.mean())


def _frequencies(curve: Array) -> Array:
    """The cycles that each factor makes along a curve, by (point, factor)."""
    return np.abs(np.fft.rfft(curve - 0.5, axis=0)).argmax(axis=0)
