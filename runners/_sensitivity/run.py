"""A sensitivity run, for any response and any method."""

import time
from collections import defaultdict
from collections.abc import Callable, Collection

import numpy as np
import pandas as pd

from runners._execution.progress import duration
from runners._folder.recorder import Recorder
from runners._sensitivity.analysis import Analysis, analyse
from runners._sensitivity.effects import record_main_effects, record_tornado
from runners._sensitivity.emulation import emulate, training_cases
from runners._sensitivity.evaluation import Evaluator, rechunk
from runners._sensitivity.response import Response
from runners._sensitivity.samples import SampleStore, sample_store
from runners._sensitivity.settings import Problem, Sensitivity
from runners._settings.base import choices_hint
from runners._settings.errors import InputError
from studymodels._arrays import Array

MAX_CASES = 200_000_000
_CONVERGENCE_HALVINGS = 4
_FEWEST_FOR_CONVERGENCE = 8


def check_sensitivity(
    method: Sensitivity, problem: Problem, outputs: list[str], known: Collection[str]
) -> None:
    for name in outputs:
        if name not in known:
            raise InputError(
                f"sensitivity.outputs has {name}, not a metric of this study. {choices_hint(name, known)}"
            )
    if any(factor.group for factor in problem.factors):
        if not method.takes_groups:
            raise InputError(
                f"sensitivity={method.name} cannot rank groups; use sobol or morris, or drop the groups"
            )
        if len(problem.groups) == 1:
            raise InputError(
                f"every factor is in the group {problem.groups[0]}; a ranking needs two groups or more"
            )
    if problem.correlations and not method.takes_correlations:
        source = "sensitivity.correlations" if method.correlations else "sensitivity.from_well"
        raise InputError(
            f"sensitivity={method.name} takes the factors as independent, and {source} correlates "
            f"{' and '.join(problem.correlations[0].keys)}. Use sensitivity=shapley, which allows for that"
        )
    method.check(problem)
    cases = _blocks(method, problem, method.samples) * method.block_rows(problem)
    if cases > MAX_CASES:
        raise InputError(
            f"sensitivity.samples={method.samples} would run {cases:,} cases, and the limit is "
            f"{MAX_CASES:,}; lower it"
        )


def run_sensitivity(
    method: Sensitivity, problem: Problem, outputs: list[str], response: Response, run: Recorder
) -> None:
    """To be called after the study has run, since its metrics say which fluids have which outputs."""
    columns = [(f, name) for name in outputs for f, metric in run.metrics if metric == name]
    if not columns:
        run.warn("The study gave none of the outputs in sensitivity.outputs, so there is no sensitivity run.")
        return
    evaluator = Evaluator(
        response, problem.factors, sorted(columns, key=lambda c: [f for f, _ in run.metrics].index(c[0]))
    )
    blocks, block_rows = _blocks(method, problem, method.samples), method.block_rows(problem)
    training = training_cases(method, evaluator, blocks * block_rows)
    _announce_cost(evaluator, training or blocks * block_rows, run)
    emulation = emulate(method, problem, evaluator, training, blocks, run) if training else None

    with sample_store(evaluator, run) as store:
        if emulation:
            for shares, chunk in emulation.cases:
                store.add(shares, chunk)
            results, blocks = emulation.results, len(emulation.outputs[0])
            for (fluid, name), error in zip(evaluator.columns, emulation.errors, strict=True):
                run.table("emulator", {"fluid": fluid, "output": name, "held_out_error": error})
        else:
            results, blocks = _sample(method, problem, evaluator, store, blocks, run)

        def output(column: int) -> Array:
            return emulation.outputs[column] if emulation else store.output(column).reshape(blocks, -1)

        with run.step("Checking convergence"):
            _record_indices(method, problem, evaluator, output, results, run)
            record_main_effects(method, problem, evaluator, output, run)
    if method.tornado:
        record_tornado(evaluator, run)

    samples, widest = blocks * method.samples_per_block(problem), max(result.widest for result in results)
    if method.tolerance is not None and widest > method.tolerance:
        run.warn(
            f"At N = {samples:,} the widest interval is ±{widest:.3g}, over sensitivity.tolerance="
            f"{method.tolerance:g}. Raise sensitivity.max_samples to go on."
        )
    _warn_of_cautions(evaluator.columns, results, run)
    _record_failures(store, None if emulation else 1 - min(r.blocks_used for r in results) / blocks, run)
    run.facts["sensitivity"] = {
        "method": method.name,
        "indices": method.indices,
        "samples": samples,
        "cases": store.rows,
        "factors": [factor.model_dump(exclude_none=True) for factor in problem.factors],
        "correlations": [pair.model_dump() for pair in problem.correlations],
    }
    run.section("sensitivity")


def _blocks(method: Sensitivity, problem: Problem, samples: int) -> int:
    return max(2, round(samples / method.samples_per_block(problem)))


def _announce_cost(evaluator: Evaluator, cases: int, run: Recorder) -> None:
    if evaluator.batch_size == 1:
        start = time.perf_counter()
        with run.step("Timing one sample"):
            evaluator(np.full((1, len(evaluator.factors)), 0.5))
        each = time.perf_counter() - start
        run.facts["estimated_sensitivity_s"] = each * cases
        run.progress.say(
            f"This study runs one sample at a time: {cases:,} samples at {each:.2g} s each will take about "
            f"{duration(each * cases)} in one process. Lower sensitivity.samples or use sensitivity=morris "
            "to shorten it."
        )


def _sample(
    method: Sensitivity,
    problem: Problem,
    evaluator: Evaluator,
    store: SampleStore,
    blocks: int,
    run: Recorder,
) -> tuple[list[Analysis], int]:
    """The indices of each column, and the blocks that it took to meet any tolerance."""
    most = min(_blocks(method, problem, method.max_samples), MAX_CASES // method.block_rows(problem))
    while True:
        _extend(method, problem, evaluator, store, blocks, run)
        with run.step("Computing the indices"):
            columns = range(len(evaluator.columns))
            results = [analyse(method, problem, store.output(c).reshape(blocks, -1)) for c in columns]
        widest = max(result.widest for result in results)
        if method.tolerance is None or widest <= method.tolerance or 2 * blocks > most:
            return results, blocks
        blocks *= 2


def _extend(
    method: Sensitivity,
    problem: Problem,
    evaluator: Evaluator,
    store: SampleStore,
    blocks: int,
    run: Recorder,
) -> None:
    """Evaluate the blocks that the store does not hold yet."""
    block_rows = method.block_rows(problem)
    first, rows = store.rows // block_rows, blocks * block_rows - store.rows
    label = f"Sampling for {method.name}, N = {blocks * method.samples_per_block(problem):,}"
    chunks = evaluator.map(run, method.blocks(problem, first, blocks), rows, label)
    # The design is drawn twice, which is cheaper than storing it or sending it back from a cluster.
    design = rechunk(method.blocks(problem, first, blocks), evaluator.chunk_size)
    for chunk, shares in zip(chunks, design, strict=True):
        store.add(shares, chunk)


def _record_indices(
    method: Sensitivity,
    problem: Problem,
    evaluator: Evaluator,
    outputs_of: Callable[[int], Array],
    results: list[Analysis],
    run: Recorder,
) -> None:
    per_block = method.samples_per_block(problem)
    for column, ((fluid, output), result) in enumerate(zip(evaluator.columns, results, strict=True)):
        outputs = outputs_of(column)
        where = {"method": method.name, "fluid": fluid, "output": output}
        run.table("sensitivity", _frame(where, result, per_block))
        for halvings in range(_CONVERGENCE_HALVINGS, -1, -1):
            blocks = len(outputs) >> halvings
            if not halvings or (blocks >= 2 and blocks * per_block >= _FEWEST_FOR_CONVERGENCE):
                earlier = analyse(method, problem, outputs[:blocks], is_final=False) if halvings else result
                run.table("convergence", _frame(where, earlier, per_block).assign(samples=blocks * per_block))


def _frame(where: dict[str, str], result: Analysis, per_block: int) -> pd.DataFrame:
    found = {name: [getattr(index, name) for index in result.indices] for name in vars(result.indices[0])}
    return pd.DataFrame(
        where
        | {name: found[name] for name in ("factor", "index", "value", "conf")}
        | {
            "other_factor": pd.array(found["other_factor"], "string"),
            "samples_used": result.blocks_used * per_block,
            "reason": pd.array([result.reason] * len(result.indices), "string"),
        }
    )


def _warn_of_cautions(columns: list[tuple[str, str]], results: list[Analysis], run: Recorder) -> None:
    affected = defaultdict(list)
    for (fluid, output), result in zip(columns, results, strict=True):
        for caution in result.cautions:
            affected[caution].append(f"{output} with {fluid}")
    for caution, names in affected.items():
        where = "every output" if len(names) == len(columns) > 1 else ", ".join(names)
        run.warn(f"In the sensitivity of {where}, {caution}.")


def _record_failures(store: SampleStore, lost: float | None, run: Recorder) -> None:
    """`lost` is the share of the design that went with them; None if an emulator stood in for it."""
    for (fluid, reason), count in store.failures.items():
        run.table("failures", {"fluid": fluid, "reason": reason, "count": count, "share": count / store.rows})
    if store.failures:
        (fluid, reason), count = store.failures.most_common(1)[0]
        outcome = (
            "The emulator carries the valid cases on over them"
            if lost is None
            else f"Up to {lost:.1%} of the design was left out with them, so the indices describe the valid "
            "cases only and are biased if many are lost"
        )
        run.warn(
            f"{store.failures.total():,} sensitivity results failed or were unphysical. The commonest cause, "
            f"in {count:,} of {store.rows:,} samples with {fluid}: {reason}. {outcome}. Narrow the "
            "factors' ranges."
        )
