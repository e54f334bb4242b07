"""Which processed gathers are fit for AVO at the target. The others get no class."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from runners._folder.recorder import Recorder
from runners._studies.avo.target import Picks, TargetReader
from studymodels._arrays import Array
from studymodels.avo._fitness import avo_fitness
from studymodels.forward import Gathers
from studymodels.processing._resampling import resample

_THIRDS = ("near", "mid", "far")
_WINDOW_SAMPLES = 33
# Of the dominant period. A Ricker wavelet has lost 40% of its peak there.
_FLAT_SHARE = 1 / 8
_WORRYING_SHARE = 0.2
# Neighbouring angles share traces, and statics are no random noise, so a fit's own errors are too small.
_ERROR_FACTOR, _SURE = 3, 0.95


def measure_fitness(
    reader: TargetReader, gathers: Gathers, amplitudes: Array, times: Array
) -> dict[str, Array]:
    """Columns for the table `avo`, from a batch and what `TargetReader.amplitudes` gave for it."""
    lags = np.linspace(-1, 1, _WINDOW_SAMPLES) * reader.period_s
    windows = resample(gathers.samples, (times[0, :, None, None] + lags - gathers.start) / gathers.step)
    usable = reader.fit(amplitudes).usable[0]
    found = avo_fitness(windows.astype(float), reader.line.angles_deg, usable, lags[1] - lags[0])
    snr = {f"{name}_snr": values for name, values in zip(_THIRDS, found.snr.T, strict=True)}
    return {"residual_moveout_ms": 1000 * found.moveout_s, "coherence": found.coherence, **snr}


def judge_fitness(
    reader: TargetReader, measures: Mapping[str, Array], picks: Picks, unit: float, run: Recorder
) -> dict[str, Any]:
    """The measures, with the column `unfit`: why a gather gets no class, or null."""
    study, line = reader.study, reader.line
    most_ms = study.max_moveout_ms or 1000 * _FLAT_SHARE * reader.period_s
    moveout, coherence = measures["residual_moveout_ms"], measures["coherence"]
    snr = np.array([measures[f"{name}_snr"] for name in _THIRDS])
    faults = {
        "incoherent": coherence < study.min_coherence,
        "not flat": np.abs(moveout) > most_ms,
        "noisy": (snr.min(axis=0) < study.min_snr) & _is_in_doubt(picks, unit),
    }
    unfit, at = np.select(list(faults.values()), list(faults), ""), line.reference
    reasons = {
        "incoherent": f"A and B explain only {coherence[at]:.0%} of its energy near the target, and "
        f"study.min_coherence is {study.min_coherence:g}",
        "not flat": f"its far angles are {abs(moveout[at]):.1f} ms "
        f"{'later' if moveout[at] > 0 else 'earlier'} than its near ones, and study.max_moveout_ms "
        f"allows {most_ms:.1f}",
        "noisy": f"its {_THIRDS[snr[:, at].argmin()]} angles have a signal-to-noise ratio of "
        f"{snr[:, at].min():.1f}, under study.min_snr={study.min_snr:g}, and noise could decide its class",
    }
    limits = {"residual_moveout_ms": most_ms, "coherence": study.min_coherence, "snr": study.min_snr}
    run.facts.setdefault("fitness", {})[line.fluid] = {"limits": limits, "reason": reasons.get(unfit[at])}
    if unfit[at]:
        run.warn(
            f"The reference gather{line.label('')} is not fit for AVO, so it has no class: "
            f"{reasons[unfit[at]]}."
        )
    _tell_of_the_line(reader, unfit, np.isfinite(coherence), run)
    return {**measures, "unfit": pd.Series(unfit, dtype="string").where(unfit != "")}


def _is_in_doubt(picks: Picks, unit: float) -> Array:
    a, b = (np.sqrt(_ERROR_FACTOR**2 - 1) * np.nan_to_num(error) for error in picks.two_term.errors)
    return np.max([*picks.class_chances(unit, (a, b)).values()], axis=0)[0] < _SURE


def _tell_of_the_line(reader: TargetReader, unfit: Array, is_measured: Array, run: Recorder) -> None:
    """The ends of any line have a low fold, so only the rest can raise a warning."""
    if len(unfit) == 1 or not (unfit != "").any():
        return
    names, counts = np.unique(unfit[unfit != ""], return_counts=True)
    fold = reader.line.source.fold
    is_full = is_measured & (fold >= fold.max() / 2)
    say = run.warn if np.sum(unfit[is_full] != "") > _WORRYING_SHARE * is_full.sum() else run.note
    causes = ", ".join(f"{count:,} {name}" for name, count in zip(names, counts, strict=True))
    say(
        f"{counts.sum():,} of {len(unfit):,} gathers{reader.line.label('')} are not fit for AVO at the "
        f"target ({causes}), and have no class. The column unfit of the table avo says which."
    )
