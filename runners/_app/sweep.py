"""A sweep: Hydra's launcher runs the planned jobs, and their own files are gathered into one folder."""

import contextlib
import itertools
import json
import shutil
import traceback
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hydra._internal.callbacks import Callbacks
from hydra.core.hydra_config import HydraConfig
from hydra.core.plugins import Plugins
from hydra.types import HydraContext
from omegaconf import DictConfig, OmegaConf

from runners._app.compose import ROOT_CONFIG, Composer
from runners._app.hydra_job import HydraOptions, set_hydra_keys
from runners._app.job import present, run_job
from runners._app.overrides import quoted
from runners._app.report import write_report
from runners._app.resolving import to_request
from runners._app.sweep_plan import PlannedJob, plan_sweep
from runners._app.sweep_watch import JobProgress, watching
from runners._execution.local import available_cores
from runners._execution.progress import Progress
from runners._folder.atomic import partial_path, write_if_absent, write_json
from runners._folder.claim import claim, different_run, refuse_links
from runners._folder.combine import combine_tables
from runners._folder.damage import lost_result
from runners._folder.inputs import changed_input
from runners._folder.manifest import fingerprint, new_manifest, read_manifest, write_manifest
from runners._folder.outputs import combine_declarations
from runners._folder.summary import failure_lines
from runners._io.yaml_text import escaped
from runners._settings.errors import InputError, RunError

_KEY = "hydra.sweep.dir"


@dataclass(frozen=True)
class _Task:
    """Hydra's task function. It never raises for a failed job, since that would end the sweep.

    It may run on another machine, so each job's plan and outcome pass through a file in `records`."""

    records: Path
    file_keys: list[str]
    most_cores: int | None

    def __call__(self, composed: DictConfig) -> None:
        hydra = HydraConfig.get()
        number = int(hydra.job.num)
        path = self.records / f"{number}.json"
        plan = json.loads(path.read_text(encoding="utf-8"))
        folder = self.records.parent / plan["folder"]
        progress = JobProgress(self.records, number, is_reused=_is_whole(folder, plan["fingerprint"]))
        outcome: dict[str, Any] = {"error": None}
        try:
            write_json(path, plan | {"started": True})
            if changed := changed_input(plan["inputs"]):
                raise RunError(
                    f"{changed} has changed since the sweep started. Restore it, or sweep into another folder"
                )
            request = to_request(composed, list(hydra.overrides.task), self.file_keys)
            options = HydraOptions(**plan["options"])
            run_job(request, folder, "avostudy config.yaml", progress, self.most_cores, options)
        except (InputError, RunError) as error:
            outcome = {"error": str(error), "bad_input": isinstance(error, InputError)}
        except Exception as error:
            outcome = {"error": f"{type(error).__name__}: {error}"}
            with contextlib.suppress(OSError):
                names = (f"error{f'-{n}' if n > 1 else ''}.txt" for n in itertools.count(1))
                any(write_if_absent(folder / name, traceback.format_exc()) for name in names)
        write_json(path, {"outcome": outcome})
        progress.end(outcome["error"])


def run_sweep(
    session: Composer, composed: DictConfig, folder: Path, command: str, progress: Progress
) -> None:
    """The manifest that it leaves lists the jobs that failed."""
    keys, paired_keys, jobs = plan_sweep(session, composed, folder, progress)
    for line in failure_lines([_record(job, None) for job in jobs if job.error]):
        progress.say(f"Will not run: {line}")
    manifest = new_manifest("sweep", fingerprint([keys, [job.fingerprint for job in jobs]]), command)
    manifest |= {"swept_keys": keys, "paired_keys": paired_keys}

    with claim(folder, _KEY) as earlier:
        _check_same_sweep(folder, earlier, keys, jobs)
        if earlier is None:
            write_manifest(folder, manifest | {"jobs": [_record(job, "not run yet") for job in jobs]})
        new_folders = [
            folder / job.folder for job in jobs if job.folder and not (folder / job.folder).exists()
        ]
        records, stop = partial_path(folder), None
        try:
            with watching(records, sum(not job.error for job in jobs), progress):
                _launch(session, composed, jobs, records)
        except (Exception, KeyboardInterrupt) as error:
            stop = error
        finally:
            cause = (
                f"the launcher stopped: {stop}"
                if isinstance(stop, Exception)
                else "the sweep was interrupted"
            )
            manifest |= {"jobs": [_outcome(job, records, cause) for job in jobs]}
            shutil.rmtree(records, ignore_errors=True)
            for path in new_folders:
                with contextlib.suppress(OSError):
                    path.rmdir()

        if all(record.get("bad_input") for record in manifest["jobs"]):
            if earlier is None:
                (folder / "manifest.json").unlink()
            raise InputError("\n".join(dict.fromkeys(record["error"] for record in manifest["jobs"])))
        manifest |= {"error": cause} if isinstance(stop, Exception) else {}
        _conclude(folder, manifest, earlier or {}, progress, interrupted=isinstance(stop, KeyboardInterrupt))
        write_if_absent(folder / "multirun.yaml", OmegaConf.to_yaml(composed))
        reporter = write_report if composed.report.enabled else None
        present(folder, progress, composed.export, reporter, available_cores())


def _check_same_sweep(
    folder: Path, earlier: Mapping[str, Any] | None, keys: list[str], jobs: Sequence[PlannedJob]
) -> None:
    """Before anything is written. A job whose config or input was refused may have been put right since."""
    refuse_links(folder, ["tables"])
    if earlier is None:
        return
    records = earlier.get("jobs", [])
    if earlier["kind"] != "sweep" or earlier.get("swept_keys") != keys or len(records) != len(jobs):
        raise different_run(folder, _KEY)
    for job, record in zip(jobs, records, strict=True):
        held = {record.get("fingerprint")} if record["status"] == "finished" else set()
        if record["folder"] and (folder / record["folder"] / "manifest.json").exists():
            with contextlib.suppress(InputError):
                held.add(read_manifest(folder / record["folder"]).get("fingerprint"))
        if held and job.error:
            raise InputError(f"job {job.number}: {job.error}")
        if held and (held, record["folder"]) != ({job.fingerprint}, job.folder):
            raise different_run(folder, _KEY, f" (job {job.number})")


def _launch(session: Composer, composed: DictConfig, jobs: Sequence[PlannedJob], records: Path) -> None:
    """Hydra's sweeper is left out, since it expands ranges wrongly and writes over files."""
    runnable = [job for job in jobs if not job.error]
    for job in runnable:
        plan = {"folder": job.folder, "inputs": job.inputs, "options": vars(job.options)}
        write_json(records / f"{job.number}.json", plan | {"fingerprint": job.fingerprint})
    most_cores, limits = _share_cores(composed.hydra.launcher, len(runnable))
    # The folder is passed on as it was resolved, since ${now:…} would differ when composed again.
    place = escaped(str(records.parent))
    set_hydra_keys(composed, {"sweep.dir": place, **limits})
    # Each job sees to these two itself.
    fixed = [f"{_KEY}={quoted(place)}", "hydra.job.chdir=false", "hydra.output_subdir=null"]

    task = _Task(records, session.file_keys, most_cores)
    callbacks = Callbacks(composed)
    callbacks.on_multirun_start(config=composed, config_name=ROOT_CONFIG)
    launcher = Plugins.instance().instantiate_launcher(
        HydraContext(session.hydra.config_loader, callbacks), task, composed
    )
    size = max(composed.hydra.sweeper.max_batch_size or 0, 0) or len(jobs)
    # A launcher numbers a batch's jobs in a row.
    for is_refused, group in itertools.groupby(jobs, lambda job: bool(job.error)):
        while not is_refused and (batch := list(itertools.islice(group, size))):
            overrides = [
                [*job.overrides, *fixed, f"hydra.sweep.subdir={quoted(escaped(str(job.folder)))}"]
                for job in batch
            ]
            for returned in launcher.launch(overrides, initial_job_idx=batch[0].number):
                _ = returned.return_value
    callbacks.on_multirun_end(config=composed, config_name=ROOT_CONFIG)


def _share_cores(launcher: DictConfig, count: int) -> tuple[int | None, dict[str, object]]:
    """Cores for each job, and `hydra` keys that keep a launcher on this machine from starting too many."""
    cores = available_cores()
    if "Joblib" in launcher._target_:
        asked = launcher.n_jobs if launcher.n_jobs > 0 else cores + 1 + launcher.n_jobs
        at_once = max(1, min(asked, cores, count))
        return cores // at_once, {"launcher.n_jobs": at_once}
    if "LocalLauncher" in launcher._target_:
        at_once = min(cores, count)
        return cores // at_once, {"sweeper.max_batch_size": at_once}
    return None, {}


def _record(job: PlannedJob, error: str | None) -> dict[str, Any]:
    """The job's entry in the manifest."""
    return {
        "job": job.number,
        "folder": job.folder,
        "values": job.values,
        "status": "failed" if error else "finished",
        "error": job.error or error,
        "fingerprint": job.fingerprint,
    }


def _outcome(job: PlannedJob, records: Path, cause: str) -> dict[str, Any]:
    if job.error:
        return _record(job, job.error) | {"bad_input": True}
    path = records / f"{job.number}.json"
    written = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    if "outcome" in written:
        return _record(job, written["outcome"]["error"]) | written["outcome"]
    return _record(job, f"{'ended early' if written.get('started') else 'not run'}: {cause}")


def _conclude(
    folder: Path,
    manifest: dict[str, Any],
    earlier: Mapping[str, Any],
    progress: Progress,
    *,
    interrupted: bool,
) -> None:
    """Gather the finished jobs, but never fewer than the folder's tables already hold."""
    before = {record["job"] for record in earlier.get("jobs", []) if record["status"] == "finished"}
    setbacks = [record for record in manifest["jobs"] if record["job"] in before and record["error"]]
    failures = failure_lines(setbacks)
    for record in setbacks:
        if _is_whole(folder / record["folder"], record["fingerprint"]):
            record |= {"status": "finished", "error": None, "bad_input": False}
    now = {record["job"] for record in manifest["jobs"] if record["status"] == "finished"}
    if not before or now > before or not (setbacks or interrupted):
        if earlier and now != before:
            write_manifest(folder, manifest)
        _gather(folder, manifest, progress)
    if interrupted:
        raise KeyboardInterrupt
    if failures:
        summary = f"some jobs could not be run again; {folder} keeps their earlier results"
        raise RunError("\n".join([summary, *failures]))


def _is_whole(job_folder: Path, identity: str) -> bool:
    try:
        manifest = read_manifest(job_folder)
    except InputError:
        return False
    is_same = (manifest["status"], manifest.get("fingerprint")) == ("finished", identity)
    return is_same and not lost_result(job_folder, manifest)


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
