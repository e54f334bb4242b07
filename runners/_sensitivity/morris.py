"""Morris's elementary effects, through SALib. A block is a trajectory."""

import warnings
from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from runners._sensitivity.settings import Index, Problem, Sensitivity
from studymodels._arrays import Array
from studymodels._streams import DesignStream

# Trajectories are drawn in lots, each with its own seed, so that a longer design starts with a shorter one.
_LOT = 32


class Morris(Sensitivity):
    indices = ("mu_star", "mu", "sigma")
    takes_groups = True

    levels: Annotated[int, Field(ge=2, le=100, multiple_of=2)]
    """The number of values that each factor takes."""

    def block_rows(self, problem: Problem) -> int:
        return len(problem.groups) + 1

    def blocks(self, problem: Problem, first: int, end: int) -> Iterator[Array]:
        from SALib.sample.morris import sample

        bounded = [factor.is_bounded for factor in problem.factors]
        for start in range(first - first % _LOT, end, _LOT):
            grid = sample(
                _unit_problem(problem),
                _LOT,
                self.levels,
                seed=problem.rng(DesignStream.MORRIS_TRAJECTORIES, start),
            )
            # The ends of an unbounded factor are infinite, so it takes the middles of equal slices.
            shares = np.where(bounded, grid, (grid * (self.levels - 1) + 0.5) / self.levels)
            yield shares.reshape(_LOT, -1, len(bounded))[max(first - start, 0) : end - start]

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        from SALib.analyze.morris import analyze

        shares = self.kept_blocks(problem, kept).reshape(outputs.size, -1)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = analyze(
                _unit_problem(problem),
                shares,
                outputs.ravel(),
                num_levels=self.levels,
                seed=problem.rng(DesignStream.MORRIS_RESAMPLES),
            )
        found = []
        for i, name in enumerate(result["names"]):
            found.append(
                Index("mu_star", str(name), float(result["mu_star"][i]), float(result["mu_star_conf"][i]))
            )
            # A group's factors move in different directions, so its effects have no sign.
            if problem.group_of_each.count(name) == 1:
                found += [
                    Index(index, str(name), float(result[index][i]), np.nan) for index in ("mu", "sigma")
                ]
        return found

    def interval_scale(self, indices: list[Index]) -> float:
        return max(index.value for index in indices if index.index == "mu_star")


def _unit_problem(problem: Problem) -> dict[str, Any]:
    """A new dict for each call, since SALib changes the one that it is given."""
    names = [factor.key for factor in problem.factors]
    unit = {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}
    return unit | ({"groups": problem.group_of_each} if problem.groups != names else {})
