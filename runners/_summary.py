"""The short table of results that the terminal shows."""

from pathlib import Path

import pandas as pd

from runners._folder.manifest import read_manifest

_MOST_ROWS = 40
_MOST_WARNINGS = 10


def print_summary(folder: Path) -> None:
    manifest = read_manifest(folder)
    if (folder / "tables" / "metrics.parquet").exists():
        print(
            _results(folder, manifest).to_string(
                index=False, max_rows=_MOST_ROWS, float_format="{:.4g}".format
            )
        )
    warnings = manifest["warnings"]
    for warning in warnings[:_MOST_WARNINGS]:
        print(f"Warning: {warning}")
    if len(warnings) > _MOST_WARNINGS:
        print(f"{len(warnings) - _MOST_WARNINGS} more warnings are in the report and in manifest.json.")
    report = folder / "report.html"
    print(f"Report: {report}" if report.exists() else f"Results: {folder}")


def _results(folder: Path, manifest: dict) -> pd.DataFrame:
    metrics = pd.read_parquet(folder / "tables" / "metrics.parquet")
    labels = [name for name in ("job", *manifest.get("swept_keys", []), "fluid") if name in metrics]
    shown = [name for name in manifest["headline"] if name in set(metrics["metric"])]
    table = metrics[labels].drop_duplicates()
    for name in shown:
        values = metrics.loc[metrics["metric"] == name, [*labels, "value"]].rename(columns={"value": name})
        table = table.merge(values, how="left", on=labels)
    return table
