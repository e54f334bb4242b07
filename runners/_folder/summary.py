"""The short table of results that the terminal shows, and that a result prints as."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

_MOST_ROWS = 40
_MOST_WARNINGS = 10


def summary_text(folder: Path, manifest: Mapping[str, Any]) -> str:
    lines = []
    if (path := folder / "tables" / "metrics.parquet").exists():
        table = _headline(pd.read_parquet(path), manifest)
        lines.append(table.to_string(index=False, max_rows=_MOST_ROWS, float_format="{:.4g}".format))
    warnings = manifest["warnings"]
    lines += [f"Warning: {warning}" for warning in warnings[:_MOST_WARNINGS]]
    if len(warnings) > _MOST_WARNINGS:
        lines.append(
            f"{len(warnings) - _MOST_WARNINGS} more warnings are in the report and in manifest.json."
        )
    report = folder / "report.html"
    return "\n".join([*lines, f"Report: {report}" if report.exists() else f"Results: {folder}"])


def _headline(metrics: pd.DataFrame, manifest: Mapping[str, Any]) -> pd.DataFrame:
    labels = [name for name in ("job", *manifest.get("swept_keys", []), "fluid") if name in metrics]
    shown = [name for name in manifest["headline"] if name in set(metrics["metric"])]
    table = metrics[labels].drop_duplicates()
    for name in shown:
        values = metrics.loc[metrics["metric"] == name, [*labels, "value"]].rename(columns={"value": name})
        table = table.merge(values, how="left", on=labels)
    return table
