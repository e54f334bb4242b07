"""What each factor does, beside how much it matters: main effects, and one-at-a-time changes."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._sensitivity.evaluation import Evaluator
from runners._sensitivity.samples import SampleStore
from runners._sensitivity.settings import Problem, Sensitivity
from runners._settings.factors import Factor
from studymodels._arrays import Array

_SLICES = 12
_MOST_ROWS = 32_768
# An unbounded factor has no ends, so its tornado bar spans these quantiles.
_TAIL = 0.05


def record_main_effects(
    method: Sensitivity, problem: Problem, evaluator: Evaluator, store: SampleStore, run: Recorder
) -> None:
    """The mean output in slices of each factor's range, while all the others vary."""
    block_rows, rows = method.block_rows(problem), method.independent_rows()
    blocks = min(store.rows // block_rows, max(_MOST_ROWS // len(range(block_rows)[rows]), 1))
    shares = np.concatenate([piece[:, rows] for piece in method.blocks(problem, 0, blocks)])
    shares = shares.reshape(-1, len(problem.factors))
    outputs = [
        store.output(c).reshape(-1, block_rows)[:blocks, rows].flatten()
        for c in range(len(evaluator.columns))
    ]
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
    count = len(evaluator.factors)
    shares = np.full((2 * count + 1, count), 0.5)
    for i, factor in enumerate(evaluator.factors):
        shares[2 * i + 1 : 2 * i + 3, i] = (0, 1) if factor.is_bounded else (_TAIL, 1 - _TAIL)
    outputs = evaluator.evaluate(run, shares, "One factor at a time")
    values = evaluator.factor_values(shares)
    ends = [
        [f"{v:.4g}" if isinstance(v, float) else str(v) for v in values[key][2 * i + 1 : 2 * i + 3]]
        for i, key in enumerate(values)
    ]
    for (fluid, output), column in zip(evaluator.columns, outputs.T, strict=True):
        run.table(
            "tornado",
            {
                "fluid": fluid,
                "output": output,
                "factor": list(values),
                "low": [low for low, _ in ends],
                "high": [high for _, high in ends],
                "at_median": column[0],
                "at_low": column[1::2],
                "at_high": column[2::2],
            },
        )
