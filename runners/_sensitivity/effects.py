"""What each factor does, beside how much it matters: main effects, and one-at-a-time changes."""

from collections.abc import Callable

import numpy as np

from runners._folder.recorder import Recorder
from runners._sensitivity.evaluation import Evaluator
from runners._sensitivity.settings import Problem, Sensitivity
from runners._settings.factors import Factor
from studymodels._arrays import Array

_SLICES = 12
_MOST_ROWS = 32_768
# An unbounded factor has no ends, so its tornado bar spans these quantiles.
_TAIL = 0.05
# In standard deviations. A truncated normal all but never comes to a cut-off that is further out.
_FARTHEST_CUT_OFF = 3.001


def record_main_effects(
    method: Sensitivity,
    problem: Problem,
    evaluator: Evaluator,
    outputs_of: Callable[[int], Array],
    run: Recorder,
) -> None:
    """The mean output in slices of each factor's range, while all the others vary.

    `outputs_of` gives a column's outputs by (block, row).
    """
    block_rows, rows = method.block_rows(problem), method.independent_rows()
    blocks = min(len(outputs_of(0)), max(_MOST_ROWS // len(range(block_rows)[rows]), 1))
    shares = np.concatenate([piece[:, rows] for piece in method.blocks(problem, 0, blocks)])
    shares = shares.reshape(-1, len(problem.factors))
    outputs = [outputs_of(c)[:blocks, rows].flatten() for c in range(len(evaluator.columns))]
    for factor, share in zip(problem.factors, shares.T, strict=True):
        slices, centres, labels = _slices(factor, share)
        for (fluid, output), values in zip(evaluator.columns, outputs, strict=True):
            finite = np.isfinite(values)
            counts = np.bincount(slices[finite], minlength=len(centres))
            means = np.bincount(slices[finite], values[finite], len(centres)) / np.where(
                counts, counts, np.nan
            )
            where = {"fluid": fluid, "output": output, "factor": factor.key}
            run.table(
                "main_effects",
                where | {"factor_value": centres, "label": labels, "mean": means, "count": counts},
            )


def _slices(factor: Factor, share: Array) -> tuple[Array, Array, list[str]]:
    """The slice of each row, and each slice's factor value and label. A category's value is its position."""
    values = factor.quantile(share)
    if factor.values is not None:
        labels, slices = np.unique(values.astype(str), return_inverse=True)
        return slices, np.arange(len(labels), dtype=float), labels.tolist()
    few = len(np.unique(values)) <= _SLICES
    slices = np.unique(
        values if few else np.minimum(share * _SLICES, _SLICES - 1).astype(int), return_inverse=True
    )[1]
    centres = np.bincount(slices, values) / np.bincount(slices)
    return slices, centres, [f"{centre:.4g}" for centre in centres]


def record_tornado(evaluator: Evaluator, run: Recorder) -> None:
    """Each factor at the two ends of its range, with the others at their medians."""
    tried = [_tornado_shares(factor) for factor in evaluator.factors]
    rows = np.split(np.arange(1, 1 + sum(map(len, tried))), np.cumsum([len(own) for own in tried])[:-1])
    shares = np.full((rows[-1][-1] + 1, len(tried)), 0.5)
    for i, own in enumerate(tried):
        shares[rows[i], i] = own
    outputs = evaluator.evaluate(run, shares, "One factor at a time")
    labels = {
        key: [f"{v:.4g}" if isinstance(v, float) else str(v) for v in values]
        for key, values in evaluator.factor_values(shares).items()
    }
    for (fluid, output), column in zip(evaluator.columns, outputs.T, strict=True):
        low, high = np.array([_ends(own, column[own]) for own in rows]).T
        run.table(
            "tornado",
            {
                "fluid": fluid,
                "output": output,
                "factor": list(labels),
                "low": [texts[row] for texts, row in zip(labels.values(), low, strict=True)],
                "high": [texts[row] for texts, row in zip(labels.values(), high, strict=True)],
                "at_median": column[0],
                "at_low": column[low],
                "at_high": column[high],
            },
        )


def _tornado_shares(factor: Factor) -> Array:
    if factor.values is not None:
        return (np.arange(len(factor.values)) + 0.5) / len(factor.values)
    ends, tails = np.array([0.0, 1.0]), np.array([_TAIL, 1 - _TAIL])
    if factor.std is None:
        return ends
    if factor.distribution != "truncated_normal":
        return tails
    reach = np.abs(factor.quantile(ends) - factor.quantile(np.array(0.5))) / factor.std
    return np.where(reach <= _FARTHEST_CUT_OFF, ends, tails)


def _ends(rows: Array, outputs: Array) -> Array:
    """Categories have no ends, so of more than two, those with the least and the greatest output stand in."""
    if len(rows) == 2 or len(np.unique(outputs[np.isfinite(outputs)])) < 2:
        return rows[[0, -1]]
    return np.sort(rows[[np.nanargmin(outputs), np.nanargmax(outputs)]])
