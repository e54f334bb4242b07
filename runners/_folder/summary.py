"""The short table of results that the terminal shows, and that a result prints as."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_MOST_ROWS = 40
_MOST_WARNINGS = 10
_BY_THE_ENGINE = "The metrics, by the chosen engine:"
_BY_THE_FULL_WAVE = "Those are by the full wave."
_TERMS = ["intercept", "gradient"]


def summary_text(folder: Path, manifest: Mapping[str, Any]) -> str:
    lines = []
    if (path := folder / "tables" / "metrics.parquet").exists():
        table = _headline(pd.read_parquet(path), manifest)
        if (path := folder / "tables" / "verdicts.parquet").exists() and set(_TERMS) <= set(table):
            lines += _with_verdicts(table, pd.read_parquet(path), manifest)
        elif (path := folder / "tables" / "fullwave_metrics.parquet").exists():
            lead = _text(_headline(pd.read_parquet(path), manifest))
            lines += [lead, manifest.get("facts", {}).get("overruled", _BY_THE_FULL_WAVE)]
            lines += [_BY_THE_ENGINE, _text(table)]
        else:
            lines.append(_text(table))
    warnings = manifest["warnings"]
    lines += [f"Warning: {warning}" for warning in warnings[:_MOST_WARNINGS]]
    if len(warnings) > _MOST_WARNINGS:
        lines.append(
            f"{len(warnings) - _MOST_WARNINGS} more warnings are in the report and in manifest.json."
        )
    report = folder / "report.html"
    return "\n".join([*lines, f"Report: {report}" if report.exists() else f"Results: {folder}"])


def _text(table: pd.DataFrame) -> str:
    return table.to_string(index=False, max_rows=_MOST_ROWS, float_format="{:.4g}".format)


def _with_verdicts(table: pd.DataFrame, verdicts: pd.DataFrame, manifest: Mapping[str, Any]) -> list[str]:
    """The metrics with each class. Where the full wave overrules them, its A and B come first."""
    keys = [name for name in ("job", "fluid") if name in table]
    stated = table[keys].merge(verdicts, how="left", on=keys).set_index(table.index)
    classes = (stated["avo_class"] + (" or " + stated["other_class"]).fillna("")).fillna("")
    agrees = np.isclose(stated[_TERMS], table[_TERMS], rtol=1e-4, atol=1e-9, equal_nan=True).all(axis=1)
    overruled = (stated["engine"] == "fullwave") & ~agrees
    if not overruled.any():
        return [_text(table.assign(**{"class": classes}))]
    lead = table.loc[:, :"fluid"].join(stated[_TERMS]).assign(**{"class": classes})
    if "job" in table:
        jobs = f"{table.loc[overruled, 'job'].nunique()} of {table['job'].nunique()} jobs"
        reason = (
            f"Convolution's error is material in {jobs}, so there A, B and the class are the full wave's."
        )
    else:
        reason = manifest.get("facts", {}).get("overruled", _BY_THE_FULL_WAVE)
    return [_text(lead), reason, _BY_THE_ENGINE, _text(table)]


def _headline(metrics: pd.DataFrame, manifest: Mapping[str, Any]) -> pd.DataFrame:
    labels = [name for name in ("job", *manifest.get("swept_keys", []), "fluid") if name in metrics]
    shown = [name for name in manifest["headline"] if name in set(metrics["metric"])]
    table = metrics[labels].drop_duplicates()
    for name in shown:
        values = metrics.loc[metrics["metric"] == name, [*labels, "value"]].rename(columns={"value": name})
        table = table.merge(values, how="left", on=labels)
    return table
