"""Shares of variance from an emulator, for a study whose cases run one at a time."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from runners._folder.recorder import Chunk, Recorder
from runners._sensitivity.analysis import Analysis, analyse
from runners._sensitivity.emulator import FOLDS, fitted_emulator
from runners._sensitivity.evaluation import Evaluator, rechunk
from runners._sensitivity.sequence import sobol_points
from runners._sensitivity.settings import Problem, Sensitivity
from runners._settings.correlations import correlated
from studymodels._arrays import Array
from studymodels._streams import DesignStream

EMULATED_SAMPLES = 4096
# It learns from this share of the cases that the method itself would run, which leaves time to fit it.
_SHARE_OF_CASES, _MOST_CASES, _FEWEST_CASES, _FEWEST_BY_FACTOR = 0.55, 512, 32, 4
_MOST_ERROR, _MOST_FAILED = 0.25, 0.1


@dataclass(frozen=True)
class Emulation:
    cases: list[tuple[Array, Chunk]]
    """The real ones, and their results."""
    outputs: list[Array]
    """For each column, by (block, row) of the method's design."""
    results: list[Analysis]
    errors: list[float]
    """By column, on held-out cases, as a share of the variance."""


def training_cases(method: Sensitivity, evaluator: Evaluator, cases: int) -> int:
    """How many an emulator would learn from, in place of the method's `cases`; 0 if none is tried."""
    count = min(round(_SHARE_OF_CASES * cases), _MOST_CASES)
    fewest = max(_FEWEST_CASES, _FEWEST_BY_FACTOR * len(evaluator.factors))
    if method.emulator is False or not method.shares_variance or any(f.values for f in evaluator.factors):
        return 0
    if method.emulator:
        return max(count, fewest)
    return count if evaluator.batch_size == 1 and count >= fewest else 0


def emulate(
    method: Sensitivity, problem: Problem, evaluator: Evaluator, count: int, direct_blocks: int, run: Recorder
) -> Emulation | None:
    """None, with a note of why, where the method's own `direct_blocks` would do better."""
    points = sobol_points(len(problem.factors), 0, count, problem.rng(DesignStream.EMULATOR_POINTS))
    shares = correlated(np.concatenate(list(points)), problem.correlations, problem.factors)
    chunks = list(evaluator.map(run, [shares], count, "Sampling for the emulator"))
    values = np.concatenate([chunk["values"] for chunk in chunks])
    blocks = max(round(EMULATED_SAMPLES / method.samples_per_block(problem)), direct_blocks)
    design = np.concatenate(list(method.blocks(problem, 0, blocks)))
    known, wanted = (
        np.column_stack(list(evaluator.factor_values(rows).values()))
        for rows in (shares, design.reshape(-1, shares.shape[1]))
    )
    known, wanted = (
        (rows - known.mean(axis=0)) / np.maximum(known.std(axis=0), 1e-300) for rows in (known, wanted)
    )

    outputs, results, errors, direct_widest = [], [], [], 0.0
    with run.step("Fitting the emulator"):
        for (fluid, name), column in zip(evaluator.columns, values.T, strict=True):
            sound = np.isfinite(column)
            if np.mean(~sound) > _MOST_FAILED:
                return _give_up(f"{np.mean(~sound):.0%} of its cases have no {name} with {fluid}", run)
            if np.ptp(column[sound]) <= 1e-11 * max(np.abs(column[sound]).max(), 0.01):
                fits, error = np.full((1 + FOLDS, *design.shape[:2]), column[sound][0]), 0.0
            else:
                emulator = fitted_emulator(known[sound], column[sound])
                if (error := emulator.error) > _MOST_ERROR:
                    reason = f"on held-out cases it misses {error:.0%} of the variance of {name} with {fluid}"
                    return _give_up(reason, run)
                fits = emulator(wanted).T.reshape(-1, *design.shape[:2])
            outputs.append(fits[0].copy())
            results.append(_with_its_error(method, problem, fits, error))
            errors.append(error)
            direct = analyse(method, problem, fits[0, :direct_blocks], is_final=False)
            direct_widest = max(direct_widest, direct.widest)
    widest = max(result.widest for result in results)
    if widest > (method.tolerance or np.inf) or (method.emulator is None and widest > direct_widest):
        return _give_up(f"its intervals reach ±{widest:.2g}, and more cases will do better", run)
    return Emulation(
        list(zip(rechunk([shares], evaluator.chunk_size), chunks, strict=True)), outputs, results, errors
    )


def _give_up(reason: str, run: Recorder) -> Emulation | None:
    sentence = f"An emulator was tried, but {reason}. The indices come from the study's own cases instead."
    run.progress.say(sentence)
    run.note(sentence)
    return None


def _with_its_error(method: Sensitivity, problem: Problem, fits: Array, error: float) -> Analysis:
    """An interval takes in the jackknife over the folds, and all the variance that the emulator misses."""
    whole = analyse(method, problem, fits[0])
    if whole.reason:
        return whole
    folds = np.array(
        [[index.value for index in analyse(method, problem, fit, is_final=False).indices] for fit in fits[1:]]
    )
    spreads = stdtrit(FOLDS - 1, 0.975) * np.sqrt((FOLDS - 1) * folds.var(axis=0))
    indices = [
        replace(index, conf=float(np.linalg.norm([index.conf, spread, error])))
        for index, spread in zip(whole.indices, spreads, strict=True)
    ]
    return replace(whole, indices=indices, widest=max(index.conf for index in indices))
