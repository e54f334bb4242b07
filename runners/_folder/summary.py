"""The short table of results that the terminal shows, and that a result prints as."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import count, groupby
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

_MOST_ROWS, _MOST_SWEEP_ROWS = 40, 16
_MOST_WARNINGS, _MOST_SWEEP_WARNINGS = 10, 5
_MOST_FAILURES, _MOST_RUNS = 10, 12
_FIGURE = re.compile(r"(?<![\w.])[-+−]?\d[\d,.]*(e[-+]?\d+)?")
_BY_THE_ENGINE = "The metrics, by the chosen engine:"
_BY_THE_FULL_WAVE = "Those are by the full wave."
_TERMS = ["intercept", "gradient"]


def summary_text(folder: Path, manifest: Mapping[str, Any]) -> str:
    is_sweep = manifest["kind"] == "sweep"
    lines = _sweep_lines(folder, manifest) if is_sweep else _run_lines(folder, manifest)
    warnings = _said_once(manifest["warnings"]) if is_sweep else manifest["warnings"]
    most = _MOST_SWEEP_WARNINGS if is_sweep else _MOST_WARNINGS
    lines += [f"Warning: {warning}" for warning in warnings[:most]]
    if len(warnings) > most:
        lines.append(f"{len(warnings) - most} more warnings are in the report and in manifest.json.")
    report = folder / "report.html"
    return "\n".join([*lines, f"Report: {report}" if report.exists() else f"Results: {folder}"])


def failure_lines(failed: Sequence[Mapping[str, Any]]) -> list[str]:
    """Each cause once, with the jobs that it stopped."""
    jobs = defaultdict(list)
    for job in failed:
        jobs[job["error"]].append(job["job"])
    lines = [f"{_job_list(numbers)}: {cause}" for cause, numbers in jobs.items()]
    if rest := sorted(number for numbers in list(jobs.values())[_MOST_FAILURES:] for number in numbers):
        lines[_MOST_FAILURES:] = [f"{_job_list(rest)}: the causes are in the table jobs"]
    return lines


def _job_list(numbers: Sequence[int]) -> str:
    """Such as `jobs 0–3, 7`."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0])]
    parts = [f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs]
    more = sum(map(len, runs[_MOST_RUNS:]))
    return (
        f"job{'s' * (len(numbers) > 1)} {', '.join(parts[:_MOST_RUNS])}{f' and {more:,} more' * bool(more)}"
    )


def _said_once(warnings: Sequence[str]) -> list[str]:
    """Warnings that differ only in their figures are one. Those of the most jobs come first."""
    kinds: dict[tuple[str, int], dict[int, str]] = defaultdict(dict)
    lines = []
    for warning in warnings:
        if not (found := re.fullmatch(r"Job (\d+): (.*)", warning, re.DOTALL)):
            lines.append(warning)
            continue
        job, pattern = int(found[1]), _FIGURE.sub("", found[2])
        # Two of one job, as about two wells, stay apart.
        kinds[pattern, next(n for n in count() if job not in kinds[pattern, n])][job] = found[2]
    for texts in sorted(kinds.values(), key=len, reverse=True):
        first = next(iter(texts))
        whose = f" (with the figures of job {first})" * (len(set(texts.values())) > 1)
        lines.append(f"{_job_list(list(texts)).capitalize()}{whose}: {texts[first]}")
    return lines


def _table(folder: Path, name: str) -> pd.DataFrame | None:
    path = folder / "tables" / f"{name}.parquet"
    return pd.read_parquet(path) if path.exists() else None


def _run_lines(folder: Path, manifest: Mapping[str, Any]) -> list[str]:
    if (metrics := _table(folder, "metrics")) is None:
        return []
    table = _headline(metrics, manifest)
    reason = manifest.get("facts", {}).get("overruled", _BY_THE_FULL_WAVE)
    if (verdicts := _table(folder, "verdicts")) is not None and set(_TERMS) <= set(table):
        lead, overruled = _with_verdicts(table, verdicts)
        return [_text(lead), *([reason, _BY_THE_ENGINE, _text(table)] if overruled.any() else [])]
    if (fullwave := _table(folder, "fullwave_metrics")) is not None:
        return [_text(_headline(fullwave, manifest)), reason, _BY_THE_ENGINE, _text(table)]
    return [_text(table)]


def _sweep_lines(folder: Path, manifest: Mapping[str, Any]) -> list[str]:
    """A row for each job, with the values that it stands behind; for many jobs, the range of each."""
    finished = sum(job["status"] == "finished" for job in manifest["jobs"])
    lines = [f"{finished:,} of {len(manifest['jobs']):,} jobs finished."]
    if (metrics := _table(folder, "metrics")) is None:
        return lines
    overruled, what = set(), "these values"
    if (fullwave := _table(folder, "fullwave_metrics")) is not None:
        overruled = set(fullwave["job"])
        keys = ["job", "fluid", "metric"]
        found = metrics[keys].merge(fullwave[[*keys, "value"]], how="left", on=keys, indicator=True)
        metrics["value"] = np.where(found["_merge"] == "both", found["value"], metrics["value"])
    table = _headline(metrics, manifest)
    if (verdicts := _table(folder, "verdicts")) is not None and set(_TERMS) <= set(table):
        stated, rows = _with_verdicts(table, verdicts)
        if rows.any():
            overruled, what = overruled | set(table.loc[rows, "job"]), "A, B and the class"
        table = stated
    names = [name for name in manifest["headline"] if name in table]
    table = table.dropna(subset=names, how="all") if names else table
    if len(table) > _MOST_SWEEP_ROWS and table["job"].duplicated().any():
        # In the shipped sets, that is the one furthest from the baseline.
        table = table.drop_duplicates("job", keep="last")
        lines[0] += " With the last fluid of each:"
    lines.append(_text(table if len(table) <= _MOST_SWEEP_ROWS else _ranges(table, names), missing="–"))
    if overruled:
        lines.append(
            f"Convolution's error is material in {len(overruled):,} of {finished:,} jobs, so there {what} "
            "are the full wave's."
        )
    return lines


def _ranges(table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
    rows = [
        (name, fluid, values.min(), values.idxmin(), values.max(), values.idxmax())
        for fluid, own in table.set_index("job").groupby("fluid", sort=False)
        for name in names
        if len(values := own[name].dropna())
    ]
    return pd.DataFrame(rows, columns=["metric", "fluid", "least", "in job", "most", "in job"])


def _text(table: pd.DataFrame, missing: str = "NaN") -> str:
    return table.to_string(index=False, max_rows=_MOST_ROWS, na_rep=missing, float_format="{:.4g}".format)


def _with_verdicts(table: pd.DataFrame, verdicts: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """The metrics with each class, and the rows that the full wave overrules. With any, only A and B stay."""
    keys = [name for name in ("job", "fluid") if name in table]
    stated = table[keys].merge(verdicts, how="left", on=keys).set_index(table.index)
    classes = (stated["avo_class"] + (" or " + stated["other_class"]).fillna("")).fillna("")
    agrees = np.isclose(stated[_TERMS], table[_TERMS], rtol=1e-4, atol=1e-9, equal_nan=True).all(axis=1)
    overruled = (stated["engine"] == "fullwave") & ~agrees
    if overruled.any():
        table = table.loc[:, :"fluid"].join(
            table[_TERMS].mask(stated["engine"].notna(), stated[_TERMS], axis=0)
        )
    return table.assign(**{"class": classes}), overruled


def _headline(metrics: pd.DataFrame, manifest: Mapping[str, Any]) -> pd.DataFrame:
    labels = [name for name in ("job", *manifest.get("swept_keys", []), "fluid") if name in metrics]
    shown = [name for name in manifest["headline"] if name in set(metrics["metric"])]
    table = metrics[labels].drop_duplicates()
    for name in shown:
        values = metrics.loc[metrics["metric"] == name, [*labels, "value"]].rename(columns={"value": name})
        table = table.merge(values, how="left", on=labels)
    return table
