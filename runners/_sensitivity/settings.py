"""The keys that all sensitivity methods share, and what a method must provide."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from runners._settings.base import Option
from runners._settings.correlations import Correlation
from runners._settings.factors import Factor
from runners._settings.units import Positive
from studymodels._arrays import Array
from studymodels._streams import DesignStream, random_stream

# Half-width of a 95% interval, in standard errors.
Z_95 = 1.959964
RESAMPLES = 100


def half_width(repeats: Array) -> float:
    """Of the 95% interval for the mean of independent repeats."""
    from scipy.special import stdtrit

    if len(repeats) < 2:
        return np.nan
    return float(stdtrit(len(repeats) - 1, 0.975) * repeats.std(ddof=1) / np.sqrt(len(repeats)))


class UnsuitedError(Exception):
    """The method cannot give this output's indices. The message says why, and names one that can."""


@dataclass(frozen=True)
class Index:
    index: str
    factor: str
    value: float
    conf: float
    other_factor: str | None = None


@dataclass(frozen=True)
class Problem:
    factors: list[Factor]
    seed: int
    correlations: tuple[Correlation, ...] = ()

    @property
    def groups(self) -> list[str]:
        """What is ranked: each group, and each factor that is in none."""
        return list(dict.fromkeys(self.group_of_each))

    @property
    def group_of_each(self) -> list[str]:
        return [factor.group or factor.key for factor in self.factors]

    def rng(self, stream: DesignStream, *parts: int) -> np.random.Generator:
        return random_stream(self.seed, stream, *parts)


class Sensitivity(Option):
    """`sensitivity=none`, and the base of the methods.

    A method's design is a sequence of blocks of rows in the unit cube. Any leading part of that sequence is a
    design too, so N can be doubled, convergence shown, and a block with a failed row left out.
    """

    indices: ClassVar[tuple[str, ...]] = ()
    """The indices that the method gives for each factor. The first one ranks them."""
    takes_groups: ClassVar[bool] = False
    takes_correlations: ClassVar[bool] = False
    shares_variance: ClassVar[bool] = False
    """Whether its indices are shares of the variance, which an emulator's error can be set beside."""

    samples: Annotated[int, Field(ge=2, le=2**24)]
    """The base N. With k factors: Sobol N·(k + 2) cases, Morris and Shapley N·(k + 1), FAST N·k, others N."""
    factors: Annotated[list[Factor], Field(min_length=1, max_length=200)] | None
    """The uncertain keys; null takes the model's, with ranges around their configured values."""
    correlations: Annotated[list[Correlation], Field(max_length=2000)] = Field(default_factory=list)
    """Rank correlations between factors; any other pair has none. Not for Sobol, FAST or Morris."""
    from_well: bool = False
    """Take the rock's default ranges, and their correlations, from the logs of a well's zone and its seal."""
    outputs: Annotated[list[str], Field(min_length=1)] | None
    """The metrics to explain; null takes the study's."""
    tolerance: Positive | None
    """Double N until every 95% half-width is this or less; for Morris, as a share of the top mu_star."""
    max_samples: Annotated[int, Field(ge=2, le=2**24)]
    """The N at which that doubling stops."""
    emulator: bool | None = None
    """Whether Sobol, FAST or Shapley run on an emulator; null tries one where cases run one at a time."""
    tornado: bool
    """Also vary the factors one at a time, which takes about 2k + 1 cases."""

    def _idle_keys(self) -> dict[str, str]:
        if not self.indices:
            return dict.fromkeys(
                [
                    "samples",
                    "factors",
                    "correlations",
                    "from_well",
                    "outputs",
                    "tolerance",
                    "max_samples",
                    "emulator",
                    "tornado",
                ],
                "sensitivity=none samples nothing",
            )
        idle = {} if self.shares_variance else {"emulator": "only Sobol, FAST and Shapley use one"}
        return idle | ({"max_samples": "there is no sensitivity.tolerance"} if self.tolerance is None else {})

    def check(self, problem: Problem) -> None:
        """Raise `InputError` for a factor that the method cannot rank."""

    def block_rows(self, problem: Problem) -> int:
        return 1

    def samples_per_block(self, problem: Problem) -> int:
        """How much of the base N one block stands for."""
        return 1

    def blocks(self, problem: Problem, first: int, end: int) -> Iterator[Array]:
        """Blocks `first` to `end`, a few at a time, as arrays by (block, row, factor)."""
        raise NotImplementedError

    def independent_rows(self) -> slice:
        """The rows of a block that are spread evenly over the cube, for main effects."""
        return slice(None)

    def analyse(self, problem: Problem, kept: Array, outputs: Array) -> list[Index]:
        """Indices from `outputs` by (block, row), which are those of the blocks numbered `kept`."""
        raise NotImplementedError

    def cautions(self, problem: Problem, kept: Array, outputs: Array, indices: list[Index]) -> list[str]:
        """Why these indices may mislead, as clauses that end with the cure."""
        return []

    def interval_scale(self, indices: list[Index]) -> float:
        """What `tolerance` is a share of."""
        return 1.0

    def kept_blocks(self, problem: Problem, kept: Array) -> Array:
        return np.concatenate(list(self.blocks(problem, 0, kept[-1] + 1)))[kept]
