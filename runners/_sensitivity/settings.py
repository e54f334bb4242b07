"""The keys that all sensitivity methods share, and what a method must provide."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, ClassVar

import numpy as np
from pydantic import Field

from runners._config.base import Option, Positive
from runners._sensitivity.factors import Factor
from studymodels._arrays import Array

if TYPE_CHECKING:
    from runners._config.schema import Config

# Half-width of a 95% interval, in standard errors.
Z_95 = 1.959964
RESAMPLES = 100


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

    @property
    def groups(self) -> list[str]:
        """What is ranked: each group, and each factor that is in none."""
        return list(dict.fromkeys(self.group_of_each))

    @property
    def group_of_each(self) -> list[str]:
        return [factor.group or factor.key for factor in self.factors]

    def rng(self, *purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, *purpose])


class Sensitivity(Option):
    """`sensitivity=none`, and the base of the methods.

    A method's design is a sequence of blocks of rows in the unit cube. Any leading part of that sequence is a
    design too, so N can be doubled, convergence shown, and a block with a failed row left out.
    """

    indices: ClassVar[tuple[str, ...]] = ()
    """The indices that the method gives for each factor. The first one ranks them."""
    takes_groups: ClassVar[bool] = False

    samples: Annotated[int, Field(ge=2, le=2**24)]
    """The base N. For k factors, Sobol runs N·(k + 2) cases, Morris N·(k + 1), FAST about N·k, others N."""
    factors: Annotated[list[Factor], Field(min_length=1, max_length=200)] | None
    """The uncertain keys; null takes the model's, with ranges around their configured values."""
    outputs: Annotated[list[str], Field(min_length=1)] | None
    """The metrics to explain; null takes the study's."""
    tolerance: Positive | None
    """Double N until every 95% half-width is this or less; for Morris, as a share of the top mu_star."""
    max_samples: Annotated[int, Field(ge=2, le=2**24)]
    """The N at which that doubling stops."""
    tornado: bool
    """Also vary the factors one at a time, which takes 2k + 1 cases."""

    def chosen_factors(self, config: "Config") -> list[Factor]:
        return self.factors or config.study.default_factors(config)

    def chosen_outputs(self, config: "Config") -> list[str]:
        return list(dict.fromkeys(self.outputs or config.study.default_outputs(config)))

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

    def interval_scale(self, indices: list[Index]) -> float:
        """What `tolerance` is a share of."""
        return 1.0

    def kept_blocks(self, problem: Problem, kept: Array) -> Array:
        return np.concatenate(list(self.blocks(problem, 0, kept[-1] + 1)))[kept]
