"""Morris's elementary effects, through SALib. A block is a trajectory.

SALib's grid runs from one end of a factor's range to the other, which suits a uniform factor alone. Any other
takes values of its own in place of the grid's, and its effects are put on a uniform factor's scale.
"""

import warnings
from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from runners._sensitivity.settings import Index, Problem, Sensitivity
from runners._settings.factors import Factor
from studymodels._arrays import Array
from studymodels._streams import DesignStream

# Trajectories are drawn in lots, each with its own seed, so that a longer design starts with a shorter one.
_LOT = 32
_POINTS_IN_A_SLICE = 2000
# A lognormal's std over its mean, from which its mean deviation understates its spread by a third or more.
_LONG_TAIL = 1.0


class Morris(Sensitivity):
    indices = ("mu_star", "mu", "sigma")
    takes_groups = True

    levels: Annotated[int, Field(ge=2, le=100, multiple_of=2)]
    """The number of values that each continuous factor takes."""

    def block_rows(self, problem: Problem) -> int:
        return len(problem.groups) + 1

    def blocks(self, problem: Problem, first: int, end: int) -> Iterator[Array]:
        for start in range(first - first % _LOT, end, _LOT):
            grid = self._grid(problem, start)
            shares = [self._shares(problem, i, grid[..., i], start) for i in range(len(problem.factors))]
            yield np.stack(shares, axis=-1)[max(first - start, 0) : end - start]

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        from SALib.analyze.morris import analyze

        grid = np.concatenate([self._grid(problem, start) for start in range(0, kept[-1] + 1, _LOT)])[kept]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            result = analyze(
                _unit_problem(problem),
                grid.reshape(outputs.size, -1),
                outputs.ravel(),
                num_levels=self.levels,
                seed=problem.rng(DesignStream.MORRIS_RESAMPLES),
            )
        found = []
        for i, name in enumerate(map(str, result["names"])):
            members = [factor for factor in problem.factors if (factor.group or factor.key) == name]
            scale = float(np.mean([self._grid_step / self._step(factor) for factor in members]))
            size, conf = (scale * float(result[column][i]) for column in ("mu_star", "mu_star_conf"))
            found.append(Index("mu_star", name, size, conf))
            # A group's factors move in different directions, so its effects have no sign.
            if len(members) == 1:
                found += [
                    Index(index, name, scale * float(result[index][i]), np.nan) for index in ("mu", "sigma")
                ]
        return found

    def cautions(self, problem: Problem, kept: Array, outputs: Array, indices: list[Index]) -> list[str]:
        found = []
        for i, factor in enumerate(problem.factors):
            if factor.values is not None:
                tried = set(factor.quantile(self.kept_blocks(problem, kept)[..., i]).ravel().tolist())
                if missed := [str(value) for value in factor.values if value not in tried]:
                    found.append(
                        f"no whole trajectory has {factor.key} at {' or '.join(missed)}, so its effect may "
                        "be missed; raise sensitivity.samples, unless those values fail"
                    )
            elif factor.distribution == "lognormal" and (factor.std or 0) > _LONG_TAIL * (factor.mean or 0):
                found.append(
                    f"most of the variance of {factor.key} lies in its long tail, so Morris can rank it "
                    "lower than its share of the variance would; check with sensitivity=sobol"
                )
        return found

    def interval_scale(self, indices: list[Index]) -> float:
        return max(index.value for index in indices if index.index == "mu_star")

    def _grid(self, problem: Problem, start: int) -> Array:
        """A lot, by (trajectory, row, factor). Each factor steps once, between the halves of the grid."""
        from SALib.sample.morris import sample

        rng = problem.rng(DesignStream.MORRIS_TRAJECTORIES, start)
        grid = sample(_unit_problem(problem), _LOT, self.levels, seed=rng)
        return grid.reshape(_LOT, -1, len(problem.factors))

    def _shares(self, problem: Problem, number: int, grid: Array, start: int) -> Array:
        """What one factor takes in place of its grid, by (trajectory, row)."""
        factor = problem.factors[number]
        if factor.distribution == "uniform":
            return grid
        if (count := factor.levels) is None:
            return _slice_means(factor, self.levels)[np.rint(grid * (self.levels - 1)).astype(int)]
        rng = problem.rng(DesignStream.MORRIS_VALUES, number, start)
        if factor.values is None:
            starts = count - count // 2
            lower = np.resize(rng.choice(starts, min(starts, _LOT), replace=False), _LOT)
            upper = lower + count // 2
        else:
            # Categories have no order: each takes its turn, and steps to any other.
            turn = (start + np.arange(_LOT)) % count
            lower, upper = np.sort([turn, (turn + rng.integers(1, count, _LOT)) % count], axis=0)
        return (np.where(grid > 0.5, upper[:, None], lower[:, None]) + 0.5) / count

    @property
    def _grid_step(self) -> float:
        return self.levels / (2 * (self.levels - 1))

    def _step(self, factor: Factor) -> float:
        """The share of a factor's range that one step stands for.

        A discrete factor's range is three times the mean gap between two draws, as a uniform one's is.
        """
        if (count := factor.levels) is None:
            return self._grid_step if factor.distribution == "uniform" else 0.5
        return (count // 2) / (count - 1 / count) if factor.values is None else count / (3 * (count - 1))


def _slice_means(factor: Factor, slices: int) -> Array:
    """The shares at which a factor has its mean over each of some equally likely slices."""
    shares = (np.arange(slices * _POINTS_IN_A_SLICE) + 0.5) / (slices * _POINTS_IN_A_SLICE)
    values = factor.quantile(shares)
    return np.interp(values.reshape(slices, -1).mean(axis=1), values, shares)


def _unit_problem(problem: Problem) -> dict[str, Any]:
    """A new dict for each call, since SALib changes the one that it is given."""
    names = [factor.key for factor in problem.factors]
    unit = {"num_vars": len(names), "names": names, "bounds": [[0.0, 1.0]] * len(names)}
    return unit | ({"groups": problem.group_of_each} if problem.groups != names else {})
