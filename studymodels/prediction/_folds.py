"""Ways to hide part of the logs: a whole well, or with one well a block of it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studymodels.prediction._terms import TrainingLog

BLOCKS = 5


class Fold(NamedTuple):
    known: list[TrainingLog]
    hidden: TrainingLog


class Block(NamedTuple):
    """Samples `first` to `last` of a log. Those beside it repeat it, so `gap` more are hidden each side."""

    first: int
    last: int
    gap: int


def depth_blocks(log: TrainingLog, guard: int) -> list[Block]:
    """Equal blocks, with a gap of `guard` samples, or of half a block if that is less."""
    blocks = [block for block in np.array_split(log.samples, BLOCKS) if len(block)]
    return [Block(int(block[0]), int(block[-1]), min(guard, len(block) // 2)) for block in blocks]


def folds(logs: Sequence[TrainingLog], guard: int) -> list[Fold]:
    if len(logs) > 1:
        return [Fold([*logs[:i], *logs[i + 1 :]], log) for i, log in enumerate(logs)]
    return [
        Fold([logs[0].without(first - gap, last + gap)], logs[0].between(first, last))
        for first, last, gap in depth_blocks(logs[0], guard)
    ]
