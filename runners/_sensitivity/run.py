"""A sensitivity run, for any response and any method."""

import time
from collections import defaultdict
from collections.abc import Collection

import numpy as np
import pandas as pd

from runners._folder.recorder import Recorder
from runners._sensitivity.analysis import Analysis, analyse
from runners._sensitivity.effects import record_main_effects, record_tornado
from runners._sensitivity.evaluation import Evaluator, rechunk
from runners._sensitivity.response import Response
from runners._sensitivity.samples import SampleStore, sample_store
from runners._sensitivity.settings import Problem, Sensitivity
from runners._settings.base import choices_hint
from runners._settings.errors import InputError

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
    _announce_cost(evaluator, blocks * block_rows, run)

    with sample_store(evaluator, run) as store:
        while True:
            _extend(method, problem, evaluator, store, blocks, run)
            with run.step("Computing the indices"):
                results = [
                    analyse(method, problem, store.output(c).reshape(blocks, -1)) for c in range(len(columns))
                ]
            widest = max(result.widest for result in results)
            most = min(_blocks(method, problem, method.max_samples), MAX_CASES // block_rows)
            if method.tolerance is None or widest <= method.tolerance or 2 * blocks > most:
                break
            blocks *= 2
        with run.step("Checking convergence"):
            _record_indices(method, problem, evaluator, store, results, run)
            record_main_effects(method, problem, evaluator, store, run)
    if method.tornado:
        record_tornado(evaluator, run)

    samples = blocks * method.samples_per_block(problem)
    if method.tolerance is not None and widest > method.tolerance:
        run.warn(
            f"At N = {samples:,} the widest interval is ±{widest:.3g}, over sensitivity.tolerance="
            f"{method.tolerance:g}. Raise sensitivity.max_samples to go on."
        )
    _warn_of_cautions(evaluator.columns, results, run)
    _record_failures(store, blocks - min(result.blocks_used for result in results), blocks, run)
    run.facts["sensitivity"] = {
        "method": method.name,
        "indices": method.indices,
        "samples": samples,
        "cases": store.rows,
        "factors": [factor.model_dump(exclude_none=True) for factor in problem.factors],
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
            f"{_duration(each * cases)} in one process. Lower sensitivity.samples or use sensitivity=morris "
            "to shorten it."
        )


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:.1f} hours"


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
    store: SampleStore,
    results: list[Analysis],
    run: Recorder,
) -> None:
    per_block = method.samples_per_block(problem)
    for column, ((fluid, output), result) in enumerate(zip(evaluator.columns, results, strict=True)):
        outputs = store.output(column).reshape(-1, method.block_rows(problem))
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


def _record_failures(store: SampleStore, lost_blocks: int, blocks: int, run: Recorder) -> None:
    for (fluid, reason), count in store.failures.items():
        run.table("failures", {"fluid": fluid, "reason": reason, "count": count, "share": count / store.rows})
    if store.failures:
        (fluid, reason), count = store.failures.most_common(1)[0]
        run.warn(
            f"{store.failures.total():,} sensitivity results failed or were unphysical. The commonest cause, "
            f"in {count:,} of {store.rows:,} samples with {fluid}: {reason}. Up to "
            f"{lost_blocks / blocks:.1%} of the design was left out with them, so the indices describe the "
            "valid cases only and are biased if many are lost. Narrow the factors' ranges."
        )
