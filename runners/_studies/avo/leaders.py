"""Whether the full wave would put another factor first than convolution does."""

from collections.abc import Collection

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.measurement import ATTRIBUTES
from runners._sensitivity.analysis import analyse
from runners._sensitivity.evaluation import Evaluator
from runners._sensitivity.response import Response
from runners._sensitivity.settings import Problem, Sensitivity

# The check runs about this many cases by each engine; down to the fewest, for a stack of many layers.
_MOST_CASES, _FEWEST_CASES, _MOST_LAYER_CASES = 2048, 384, 100_000
# A lead under this share of the leader's index is a tie on so small a design.
_CLEAR_LEAD = 0.1
_MOST_NAMED = 4


def check_leaders(
    method: Sensitivity,
    problem: Problem,
    outputs: Collection[str],
    responses: tuple[Response, Response],
    layers: int,
    run: Recorder,
) -> None:
    """Run the start of the method's own design by convolution and by the full wave, in that order."""
    columns = [
        (fluid, name)
        for fluid, name in run.metrics
        if name in outputs
        and (name.removesuffix("_change") in ATTRIBUTES or name.startswith(("class_", "nrms", "survey_nrms")))
    ]
    if not columns or len(problem.groups) < 2:
        return
    cases = np.clip(_MOST_LAYER_CASES / layers, _FEWEST_CASES, _MOST_CASES)
    affordable = 2 ** round(np.log2(cases / method.block_rows(problem)))
    blocks = max(2, int(min(affordable, method.samples / method.samples_per_block(problem))))
    design = np.concatenate(list(method.blocks(problem, 0, blocks))).reshape(-1, len(problem.factors))
    by_engine = [
        Evaluator(response, problem.factors, columns).evaluate(run, design, f"Checking the ranking by {name}")
        for response, name in zip(responses, ("convolution", "the full wave"), strict=True)
    ]
    changes = []
    for column, (fluid, output) in enumerate(columns):
        results = [analyse(method, problem, values[:, column].reshape(blocks, -1)) for values in by_engine]
        if any(result.reason for result in results):
            continue
        convolved, full = (
            {index.factor: index.value for index in result.indices if index.index == method.indices[0]}
            for result in results
        )
        old, new = (max(found, key=found.__getitem__) for found in (convolved, full))
        if full[old] < (1 - _CLEAR_LEAD) * full[new] and convolved[new] < (1 - _CLEAR_LEAD) * convolved[old]:
            changes.append(
                f"{new} and not {old} for {output} with {fluid} ({method.indices[0]} about {full[new]:.2g} "
                f"against {full[old]:.2g})"
            )
    if changes:
        more = f"; and {len(changes) - _MOST_NAMED} more" if len(changes) > _MOST_NAMED else ""
        sentence = (
            f"The full wave would put another factor first: {'; '.join(changes[:_MOST_NAMED])}{more}. The "
            "indices are convolution's; run with engine=fullwave."
        )
        run.warn(sentence)
        run.finding(sentence, "caveat")
