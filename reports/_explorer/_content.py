"""All that the page shows, as plain data. A single run is a sweep of one job, with no sliders."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._pages._verdicts import stated_metrics
from .._run import Run
from ._samples import Cases, read_samples
from ._sliders import sliders
from ._variables import Variables

# Shared among a sweep's jobs. It comes to 5.3 MB of the file.
_MOST_VALUES = 1_000_000
_PATTERNED_DESIGNS = {
    "morris": "Morris's paths keep to a few levels",
    "fast": "FAST's cases lie along curves",
}


def page_content(run: Run) -> dict[str, Any] | None:
    """None for a run with no samples, and for a sweep with no results."""
    is_sweep = run.manifest["kind"] == "sweep"
    if not run.has("metrics") or not (is_sweep or run.has("samples")):
        return None
    records: list[dict[str, Any]] = run.manifest.get("jobs") or [
        {"job": 0, "status": "finished", "folder": ""}
    ]
    job_runs = [_job_run(run, record) if is_sweep else run for record in records]
    sampled = {row: job for row, job in enumerate(job_runs) if job and job.has("samples")}
    baselines = {record["job"]: job.baseline for record, job in zip(records, job_runs, strict=True) if job}
    metrics = _metrics(run, baselines)
    if sampled:
        clouds = [read_samples(job, _MOST_VALUES // len(sampled)) for job in sampled.values()]
    elif metrics["stated"].notna().any():
        clouds = [_jobs_as_cases(run, metrics)]
    else:
        return None

    variables = Variables(run, clouds)
    marks = _marks(run, metrics, variables.outputs)
    described, places = sliders(run) if is_sweep else ([], [[]])
    cloud_of = {row: index for index, row in enumerate(sampled)}
    jobs = [
        {
            "number": record["job"],
            "place": places[row],
            "error": None if record["status"] == "finished" else record.get("error") or record["status"],
            "cloud": cloud_of.get(row) if sampled else 0,
            "marks": marks.get(record["job"], []),
            "notes": _notes(job, has_samples=row in sampled) if job else _missing(record),
            "isOverruled": bool(job and job.facts.get("overruled")),
            "warnings": [*map(run.units.text, (record if is_sweep else run.manifest).get("warnings", []))],
            "polarity": job.polarity if job and _has_classes(run, job) else None,
            "nearZero": record.get("values", {}).get("avo.near_zero", _near_zero(run)),
            "report": record["folder"]
            if is_sweep and job and (job.folder / "report.html").exists()
            else None,
        }
        for row, (record, job) in enumerate(zip(records, job_runs, strict=True))
    ]
    return {
        "command": run.manifest["command"],
        "isSweep": is_sweep,
        "casesAreJobs": not sampled,
        "fluids": [{"name": fluid, "colour": run.colour(fluid)} for fluid in run.fluids],
        "variables": variables.described(),
        "clouds": [variables.packed(cloud, run.fluids) for cloud in clouds],
        "sliders": described,
        "jobs": jobs,
    }


def _job_run(sweep: Run, record: dict[str, Any]) -> Run | None:
    return sweep.job(record["job"]) if record["status"] == "finished" else None


def _metrics(run: Run, baselines: Mapping[int, str]) -> pd.DataFrame:
    """Each job's metrics: `value` is by the engine that made the samples, and `stated` is the report's."""
    metrics = run.table("metrics")
    metrics = metrics if "job" in metrics else metrics.assign(job=0)
    keys = list(zip(*(metrics[name].tolist() for name in ("job", "fluid", "metric")), strict=True))
    own, stated = (dict(zip(keys, rows["value"], strict=True)) for rows in (metrics, stated_metrics(run)))
    # The verdicts of a processed line are those of flat gathers, without the processing that is studied.
    processed = {job for job, _, name in keys if name == "intercept_bias"}
    for key in keys:
        job, fluid, name = key
        if job in processed:
            stated[key] = own[key]
        elif name in ("intercept_change", "gradient_change"):
            after, before = ((job, one, name.removesuffix("_change")) for one in (fluid, baselines.get(job)))
            stated[key] = stated.get(after, np.nan) - stated.get(before, np.nan)
    return metrics.assign(stated=[stated[key] for key in keys])


def _jobs_as_cases(run: Run, metrics: pd.DataFrame) -> Cases:
    """With the swept keys as their factors."""
    jobs = run.manifest["jobs"]
    numbers = [job["job"] for job in jobs]
    held = list(metrics.dropna(subset="stated")["metric"].unique())
    names = list(dict.fromkeys([*(name for name in run.manifest["headline"] if name in held), *held]))
    keys = run.manifest["swept_keys"]
    factors = {key: pd.Series([job["values"].get(key) for job in jobs], numbers, object) for key in keys}
    outputs = {
        str(fluid): rows.pivot(index="job", columns="metric", values="stated").reindex(numbers, columns=names)
        for fluid, rows in metrics.groupby("fluid", sort=False)
    }
    return Cases(pd.DataFrame(factors, numbers), outputs, len(jobs))


def _marks(run: Run, metrics: pd.DataFrame, outputs: Sequence[str]) -> dict[int, list[dict[int, Any]]]:
    """By job, fluid and output: the stated value, and that of the samples' engine."""
    marks: dict[int, list[dict[int, Any]]] = {}
    for job, fluid, name, unit, *pair in (
        metrics[["job", "fluid", "metric", "unit", "stated", "value"]].to_numpy().tolist()
    ):
        if name in outputs:
            own = marks.setdefault(job, [{} for _ in run.fluids])[run.fluids.index(fluid)]
            shown = run.shown(name, np.array(pair, float), unit)
            own[outputs.index(name)] = [
                float(f"{value:.6g}") if np.isfinite(value) else None for value in shown
            ]
    return marks


def _notes(job: Run, *, has_samples: bool) -> list[str]:
    """What a reader must know to set the plot beside the report."""
    notes = []
    if reason := job.facts.get("overruled"):
        lead = "The samples are by convolution, but the verdicts are by the full wave. " * has_samples
        notes.append(lead + _reworded(reason, job))
    elif (
        has_samples and job.facts.get("discrimination", {}).get("engine") == "fullwave" and _is_convolved(job)
    ):
        notes.append("The samples are by convolution, but the verdicts on detection are by the full wave.")
    if has_samples and (pattern := _PATTERNED_DESIGNS.get(job.facts["sensitivity"]["method"])):
        notes.append(f"{pattern}, so the counts describe the design, and are not probabilities.")
    return notes


def _reworded(reason: str, job: Run) -> str:
    """The run's own sentence speaks of the report as "here"."""
    said = reason.replace("stated here", "in the report").replace(" -", " −")
    return f"{said} A processed line is shown as measured." if "processing" in job.facts else said


def _missing(record: dict[str, Any]) -> list[str]:
    if record["status"] != "finished":
        return []
    return [f"This job's folder, {record['folder']}, is missing, so any samples of it are not shown."]


def _is_convolved(job: Run) -> bool:
    return job.has("verdicts") and set(job.table("verdicts")["engine"]) == {"convolution"}


def _has_classes(run: Run, job: Run) -> bool:
    """Classes are those of the top of a bed, with A in units of reflection coefficient."""
    factors = {factor["key"] for factor in job.facts.get("sensitivity", {}).get("factors", [])}
    if factors & {"wavelet.polarity", "avo.near_zero"}:
        # Each case would have boundaries of its own.
        return False
    return job.manifest["study"] in ("avo", "tuning") and bool(run.config) and run.is_modelled


def _near_zero(run: Run) -> float | None:
    return run.config.get("avo", {}).get("near_zero")
