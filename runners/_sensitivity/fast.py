"""Extended FAST, through SALib. A block is one search curve for each factor.

SALib's own intervals resample parts of a curve, which it warns is unreliable. Here the curves are repeated
from new random starting points, and the intervals come from the spread between repeats.
"""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._sensitivity.settings import Index, Problem, Sensitivity
from studymodels._arrays import Array
from studymodels._streams import DesignStream


class Fast(Sensitivity):
    indices = ("ST", "S1")

    harmonics: Annotated[int, Field(ge=2, le=12)]
    """Harmonics summed for each first-order index (SALib's M)."""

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

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        from SALib.analyze.fast import compute_orders
        from scipy.stats import t

        points = self.samples_per_block(problem)
        frequency = (points - 1) // (2 * self.harmonics)
        curves = outputs.reshape(len(outputs), -1, points)
        found = []
        for name, repeats in zip(problem.groups, curves.swapaxes(0, 1), strict=True):
            with np.errstate(invalid="ignore"):
                orders = np.array(
                    [compute_orders(curve, points, self.harmonics, frequency) for curve in repeats]
                )
            confs = t.ppf(0.975, len(orders) - 1) * orders.std(axis=0, ddof=1) / np.sqrt(len(orders))
            for index, value, conf in zip(("S1", "ST"), orders.mean(axis=0), confs, strict=True):
                found.append(Index(index, name, float(value), float(conf)))
        return found
