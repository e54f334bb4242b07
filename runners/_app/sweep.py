"""A sweep: Hydra launches the jobs, and their own files are gathered into one folder."""

import contextlib
import json
import math
import shutil
import traceback
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from runners._app.compose import ROOT_CONFIG, Composer
from runners._app.job import PRESENTATION_KEYS, present, run_job
from runners._app.overrides import key_of, parse, quoted
from runners._app.resolving import to_request
from runners._execution.local import available_cores
from runners._execution.progress import Progress
from runners._folder.atomic import write_json, write_text
from runners._folder.combine import combine_tables
from runners._folder.manifest import claim, fingerprint, new_manifest, read_manifest, write_manifest
from runners._folder.outputs import OUTPUTS_FILE, combine_declarations
from runners._settings.errors import InputError, RunError

MAX_JOBS = 100_000
_RECORDS = ".jobs"


@dataclass(frozen=True)
class _Job:
    """Hydra's task function. It never raises for a failed job, since that would end the sweep."""

    sweep_folder: Path
    swept_keys: list[str]
    file_keys: list[str]
    count: int
    most_cores: int | None
    shown: bool
    alone: bool

    def __call__(self, composed: DictConfig) -> None:
        hydra = HydraConfig.get()
        number, folder, overrides = (
            int(hydra.job.num),
            Path(hydra.runtime.output_dir),
            list(hydra.overrides.task),
        )
        values = {key_of(text): parse(text).value() for text in overrides if key_of(text) in self.swept_keys}
        record = {
            "job": number,
            "folder": str(folder.relative_to(self.sweep_folder)),
            "values": json.loads(json.dumps(values, default=lambda quoted_string: quoted_string.text)),
            "status": "failed",
            "error": "its process ended before it finished",
        }
        path = self.sweep_folder / _RECORDS / f"{number}.json"
        progress = Progress(shown=self.shown, prefix=f"[job {number}, of {self.count}] ", live=self.alone)
        try:
            write_json(path, record)
            run_job(
                to_request(composed, overrides, self.file_keys),
                folder,
                "avostudy config.yaml",
                progress,
                self.most_cores,
            )
            record |= {"status": "finished", "error": None}
        except (InputError, RunError) as error:
            record |= {"error": str(error), "bad_input": isinstance(error, InputError)}
        except Exception as error:
            record["error"] = f"{type(error).__name__}: {error}"
            with contextlib.suppress(OSError):
                write_text(folder / "error.txt", traceback.format_exc())
        if record["error"] and not record.get("bad_input"):
            progress.say(f"failed: {record['error']}")
        write_json(path, record)


def run_sweep(
    session: Composer, composed: DictConfig, command: str, progress: Progress, *, shown: bool
) -> Path:
    """Returns the sweep's folder, whose manifest lists the jobs that failed."""
    folder = Path(composed.hydra.sweep.dir).expanduser().resolve()
    swept = _swept_values(composed, session.overrides)
    count = math.prod(len(values) for values in swept.values())
    if count > MAX_JOBS:
        raise InputError(
            f"the sweep has {count:,} jobs, and the limit is {MAX_JOBS:,}; use sensitivity.factors"
        )
    own: Any = OmegaConf.to_container(composed)
    identity = fingerprint([swept, {k: v for k, v in own.items() if k not in (*PRESENTATION_KEYS, "hydra")}])
    most_cores, launcher_overrides = _share_cores(composed.hydra.launcher, count)
    alone = "BasicLauncher" in composed.hydra.launcher._target_
    job = _Job(folder, list(swept), session.file_keys, count, most_cores, shown, alone)

    with claim(folder, identity, "hydra.sweep.dir") as earlier:
        manifest = new_manifest("sweep", identity, command)
        manifest["swept_keys"] = list(swept)
        write_manifest(folder, manifest)
        shutil.rmtree(folder / _RECORDS, ignore_errors=True)
        # The folder is passed on as it was resolved, since ${now:…} would differ when composed again.
        overrides = [*session.overrides, *launcher_overrides, f"hydra.sweep.dir={quoted(folder)}"]
        try:
            session.hydra.multirun(ROOT_CONFIG, job, overrides, with_log_configuration=False)
        except Exception as error:
            manifest["error"] = f"the launcher stopped: {error}"
        finally:
            manifest["jobs"] = _read_records(
                folder, count, manifest.get("error", "the sweep was interrupted")
            )
            _gather(folder, manifest, progress)

        if all(record.get("bad_input") for record in manifest["jobs"]):
            if earlier is None:
                shutil.rmtree(folder / "tables", ignore_errors=True)
                for name in ("manifest.json", "multirun.yaml", OUTPUTS_FILE):
                    (folder / name).unlink(missing_ok=True)
            raise InputError("\n".join(dict.fromkeys(record["error"] for record in manifest["jobs"])))
        present(folder, progress, csv=composed.export == "csv", report=bool(composed.report.enabled))
    return folder


def _swept_values(composed: DictConfig, overrides: list[str]) -> dict[str, list[str]]:
    params = composed.hydra.sweeper.get("params") or {}
    latest = {key_of(text): parse(text) for text in [*(f"{k}={v}" for k, v in params.items()), *overrides]}
    swept = {key: override for key, override in latest.items() if override.is_sweep_override()}
    for key, override in swept.items():
        if not override.is_discrete_sweep():
            raise InputError(
                f"{override.input_line}: list the values of {key}, or use range(start, stop, step)"
            )
    return {key: list(override.sweep_string_iterator()) for key, override in swept.items()}


def _share_cores(launcher: DictConfig, count: int) -> tuple[int | None, list[str]]:
    """Cores for each job, and overrides that keep a launcher on this machine from starting too many jobs."""
    cores = available_cores()
    if "Joblib" in launcher._target_:
        asked = launcher.n_jobs if launcher.n_jobs > 0 else cores + 1 + launcher.n_jobs
        at_once = max(1, min(asked, cores, count))
        return cores // at_once, [f"hydra.launcher.n_jobs={at_once}"]
    if "LocalLauncher" in launcher._target_:
        at_once = min(cores, count)
        return cores // at_once, [f"hydra.sweeper.max_batch_size={at_once}"]
    return None, []


def _read_records(folder: Path, count: int, cause: str) -> list[dict[str, Any]]:
    records = []
    for number in range(count):
        path = folder / _RECORDS / f"{number}.json"
        unstarted: dict[str, Any] = {
            "job": number,
            "folder": None,
            "values": {},
            "status": "failed",
            "error": f"not run: {cause}",
        }
        records.append(json.loads(path.read_text(encoding="utf-8")) if path.exists() else unstarted)
    shutil.rmtree(folder / _RECORDS, ignore_errors=True)
    return records


def _gather(folder: Path, manifest: dict[str, Any], progress: Progress) -> None:
    finished = [record for record in manifest["jobs"] if record["status"] == "finished"]
    for record in finished:
        job_manifest = read_manifest(folder / record["folder"])
        record |= {key: job_manifest[key] for key in ("headline", "warnings")}
    with progress.stage("Combining the jobs' tables"):
        combine_tables(folder, manifest["jobs"], manifest["swept_keys"])
        combine_declarations(folder, [folder / record["folder"] for record in finished])
    manifest |= {
        "status": "finished" if len(finished) == len(manifest["jobs"]) else "partial",
        "headline": list(dict.fromkeys(name for record in finished for name in record["headline"])),
        "warnings": [f"Job {record['job']}: {text}" for record in finished for text in record["warnings"]],
        "sections": ["sweep"],
    }
    write_manifest(folder, manifest)
