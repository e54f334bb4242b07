"""Indices of one output, guarded against the inputs on which SALib gives confident nonsense."""

from dataclasses import dataclass, field

import numpy as np

from runners._sensitivity.settings import Index, Problem, Sensitivity, UnsuitedError
from studymodels._arrays import Array

_LEAST_KEPT_SHARE = 0.5
_ROUND_OFF = 1e-11


@dataclass(frozen=True)
class Analysis:
    indices: list[Index]
    blocks_used: int
    reason: str | None = None
    """Why the indices are null."""
    widest: float = 0.0
    """The widest interval, in the terms of `sensitivity.tolerance`."""
    cautions: list[str] = field(default_factory=list)


def analyse(method: Sensitivity, problem: Problem, outputs: Array, *, is_final: bool = True) -> Analysis:
    """`outputs` is by (block, row). A block with a failed row is left out whole.

    Only a final analysis looks for reasons to doubt its indices.
    """
    cautions = []
    kept = np.flatnonzero(np.isfinite(outputs).all(axis=1))
    usable = outputs if len(kept) == len(outputs) else outputs[kept]
    if len(kept) < max(2, _LEAST_KEPT_SHARE * len(outputs)):
        reason = f"too many samples failed: only {len(kept)} of {len(outputs)} sets of rows are whole"
    # An output that is a difference has round-off in proportion to its terms, not to itself.
    elif np.ptp(usable) <= _ROUND_OFF * max(np.abs(usable).max(), 0.01):
        reason = "the output is constant: no factor changes it"
    else:
        try:
            indices = method.analyse(problem, kept, usable)
        except UnsuitedError as error:
            reason, cautions = str(error), [f"there are no indices, since {error}"]
        else:
            confs = [index.conf for index in indices if np.isfinite(index.conf)]
            scale = method.interval_scale(indices)
            widest = max(confs, default=0) / scale if scale > 0 else 0
            cautions = method.cautions(problem, kept, usable, indices) if is_final else []
            return Analysis(indices, len(kept), widest=widest, cautions=cautions)
    nulls = [Index(index, name, np.nan, np.nan) for name in problem.groups for index in method.indices]
    return Analysis(nulls, len(kept), reason, cautions=cautions)
