"""The A, B and class that a run stands behind. A job's report and its sweep's both read them here."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .._run import Run
from ._avo_displays import TERMS, class_name

# A baseline is near zero when it is this small a share of the other fluid's value.
_NEAR_ZERO_SHARE = 0.05
# Ratios within this share of each other are a tie, and changes under this size are round-off.
_TIE, _ROUND_OFF = 0.02, 1e-9
# A difference in AUC smaller than this is not worth a choice of attribute, however well it is measured.
_LEAST_GAIN = 0.005


def stated_metrics(run: Run) -> pd.DataFrame:
    """The metrics table, with the values that the run stands behind in place of the chosen engine's."""
    metrics = run.table("metrics")
    keys = [name for name in ("job", "fluid") if name in metrics]
    stated = [run.table("fullwave_metrics")] if run.has("fullwave_metrics") else []
    if run.has("verdicts"):
        stated.append(run.table("verdicts").melt(keys, list(TERMS), var_name="metric"))
    for rows in stated:
        found = metrics[[*keys, "metric"]].merge(rows, how="left", on=[*keys, "metric"], indicator=True)
        metrics = metrics.assign(value=np.where(found["_merge"] == "both", found["value"], metrics["value"]))
    return metrics


def stated_metric(run: Run, fluid: str, name: str) -> float:
    """One of a tuning study's metrics, by the full wave if the run has that."""
    if run.has("fullwave_metrics") and len(rows := run.table("fullwave_metrics", fluid=fluid, metric=name)):
        return float(rows["value"].iloc[0])
    return run.metric(fluid, name)


def stated_terms(run: Run) -> pd.DataFrame:
    """A and B, indexed by fluid; in a sweep, by job and fluid."""
    metrics = stated_metrics(run)
    keys = [name for name in ("job", "fluid") if name in metrics]
    columns = {name: metrics[metrics["metric"] == name].set_index(keys)["value"] for name in TERMS}
    return pd.concat(columns, axis=1)


def response(baseline: pd.Series, other: pd.Series) -> dict[str, Any]:
    """The change and the fluid sensitivity ratio of A and B, and which responds more: A, B or neither."""
    before, after = (terms[list(TERMS)].to_numpy(float) for terms in (baseline, other))
    change = after - before
    is_clear = np.abs(before) > np.maximum(_NEAR_ZERO_SHARE * np.abs(after), 1e-12)
    ratio = -change / np.where(is_clear, before, np.nan)
    a, b = np.abs(ratio)
    is_tie = abs(a - b) <= _TIE * max(a, b) or np.abs(change).max() < _ROUND_OFF
    return {
        "change A": change[0],
        "change B": change[1],
        "ratio A": ratio[0],
        "ratio B": ratio[1],
        "responds more": "neither" if is_tie else None if np.isnan(a + b) else "A" if a > b else "B",
    }


def beats(scores: pd.DataFrame, first: str, second: str) -> bool:
    """Whether one attribute's AUC clearly exceeds another's. `scores` is one fluid's, by attribute."""
    pair = scores.loc[[first, second]]
    return bool(-pair["auc"].diff().iloc[1] > max(_LEAST_GAIN, 2 * np.hypot(*pair["auc_error"])))


def stated_class(run: Run, fluid: str, own: str) -> str:
    """With its margin, as in "class II or III". `own` serves a folder that has no verdicts."""
    if not run.has("verdicts"):
        return class_name(own)
    names = [run.table("verdicts", fluid=fluid)["avo_class"].iloc[0], *run.facts["classes"][fluid]["others"]]
    if len(names) > 3:
        return "too weak for its error to fix a class"
    rest = ["no class" if name == "none" else name for name in names[1:]]
    return " or ".join([class_name(names[0]), *(map(class_name, names[1:]) if names[0] == "none" else rest)])


def overruling(run: Run) -> str | None:
    """Why the full wave's A and B are stated, in a run by convolution."""
    reason = run.facts.get("overruled")
    return reason and re.sub(r"(?<= )-(?=\d)", "−", reason)
