"""One job: a validated config goes in, and a finished run folder comes out."""

import contextlib
import hashlib
import shutil
import time
from pathlib import Path
from typing import Any

from runners._config.keys import input_files
from runners._config.schema import Config
from runners._errors import InputError
from runners._execution.progress import Progress
from runners._folder.atomic import write_text
from runners._folder.config_file import config_text
from runners._folder.export import export_csv
from runners._folder.manifest import claim, fingerprint, new_manifest, write_manifest
from runners._folder.recorder import WORK_FOLDER, Recorder
from runners._folder.report import rebuild_report
from runners._sensitivity.run import check_sensitivity, run_sensitivity

# These change how results are computed or shown, but never what they are.
PRESENTATION_KEYS = ("compute", "report", "export")


def check_job(config: Config) -> None:
    config.compute.check()
    config.study.check(config)
    check_sensitivity(config)


def run_job(
    config: Config, folder: Path, command: str, progress: Progress, most_cores: int | None = None
) -> None:
    with progress.stage("Checking the input (a first run also compiles the kernels)"):
        check_job(config)
        inputs = {key: {"path": str(path), "sha256": _hash(key, path)} for key, path in input_files(config)}
    values = config.model_dump(mode="json")
    results = {key: value for key, value in values.items() if key not in PRESENTATION_KEYS}
    identity = fingerprint([results, inputs])

    with claim(folder, identity, "hydra.run.dir") as earlier:
        finished = earlier is not None and earlier["status"] == "finished"
        manifest = new_manifest("run", identity, command) | {"seed": config.seed, "inputs": inputs}
        if not finished:
            write_manifest(folder, manifest)
        write_text(folder / "config.yaml", config_text(values))
        if finished:
            progress.say(f"{folder} already holds this run, so its results are reused.")
        else:
            _compute(config, folder, manifest, progress, most_cores)
        shutil.rmtree(folder / WORK_FOLDER, ignore_errors=True)
        present(folder, progress, csv=config.export == "csv", report=config.report.enabled)


def present(folder: Path, progress: Progress, *, csv: bool, report: bool) -> None:
    if csv:
        with progress.stage("Writing CSV"):
            export_csv(folder)
    if report:
        with progress.stage("Writing the report"):
            rebuild_report(folder)


def _compute(
    config: Config, folder: Path, manifest: dict[str, Any], progress: Progress, most_cores: int | None
) -> None:
    start = time.perf_counter()
    try:
        with config.compute.executor(most_cores) as executor:
            run = Recorder(folder, executor, progress)
            config.study.run(config, run)
            run_sensitivity(config, run)
        run.write_tables()
    except BaseException as error:
        _record_failure(folder, manifest, error)
        raise
    manifest |= {
        "status": "finished",
        "study": config.study.name,
        "baseline": config.baseline,
        "headline": config.study.headline(config),
        "warnings": run.warnings,
        "notes": run.notes,
        "sections": run.sections,
        "facts": run.facts,
        "timings_s": {**run.timings, "total": time.perf_counter() - start},
    }
    write_manifest(folder, manifest)


def _record_failure(folder: Path, manifest: dict[str, Any], error: BaseException) -> None:
    # On a full disk this fails too, and the manifest keeps saying that the run did not finish.
    with contextlib.suppress(OSError):
        if isinstance(error, InputError) and {p.name for p in folder.glob("[!.]*")} == {
            "config.yaml",
            "manifest.json",
        }:
            # Nothing was made, so the corrected command may use the same folder.
            shutil.rmtree(folder / WORK_FOLDER, ignore_errors=True)
            (folder / "config.yaml").unlink()
            (folder / "manifest.json").unlink()
            return
        status = "failed" if isinstance(error, Exception) else "interrupted"
        write_manifest(folder, manifest | {"status": status, "error": str(error) or type(error).__name__})


def _hash(key: str, path: Path) -> str:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError as error:
        raise InputError(f"{key}={path} cannot be read: {error.strerror}") from None
