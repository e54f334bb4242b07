"""One job: a validated config goes in, and a finished run folder comes out."""

import contextlib
import shutil
import time
from pathlib import Path
from typing import Any

from runners._app.idle_keys import idle_key_warnings
from runners._app.options import registered
from runners._app.report import plugin_section, rebuild_report
from runners._app.resolving import Request
from runners._app.schema import Config
from runners._app.setups import make_setup, make_simulation
from runners._execution.progress import Progress
from runners._folder.atomic import write_text
from runners._folder.config_file import config_text
from runners._folder.export import export_csv
from runners._folder.inputs import describe_input
from runners._folder.manifest import claim, fingerprint, new_manifest, write_manifest
from runners._folder.outputs import declare_outputs, key_labels
from runners._folder.recorder import WORK_FOLDER, Recorder
from runners._sensitivity.run import check_sensitivity, run_sensitivity
from runners._sensitivity.settings import Problem
from runners._settings.errors import InputError
from runners._settings.keys import input_paths, mapped, walk
from runners._studies.base import StudyBase
from runners._studies.setup import Setup
from runners._survey.data import Data
from runners._survey.parent import ParentRun

# These change how results are computed or shown, but never what they are.
PRESENTATION_KEYS = ("compute", "report", "export")


def check_job(config: Config, setup: Setup) -> None:
    study, method = config.study, config.sensitivity
    config.compute.check()
    study.check(setup)
    if method.indices:
        check_sensitivity(method, *_sensitivity_problem(study, setup), study.metric_names(setup))


def run_job(
    request: Request, folder: Path, command: str, progress: Progress, most_cores: int | None = None
) -> None:
    config, links = request.setter.config, request.setter.links
    with progress.stage("Checking the input (a first run also compiles the kernels)"):
        if config.data.run == folder:
            raise InputError(
                f"data.run={folder} is also where this run would be written; set another hydra.run.dir"
            )
        setup = make_setup(request.setter)
        check_job(config, setup)
        inputs = {key: describe_input(key, path, folder) for key, path in input_paths(config).items()}
    values = config.model_dump(mode="json")
    # An input counts by its name and its content, so a project that has moved still resumes.
    contents = {key: [Path(entry["path"]).name, entry["sha256"]] for key, entry in inputs.items()}
    results = mapped(values, lambda key, value: contents.get(key, value))
    identity = fingerprint(
        [{key: value for key, value in results.items() if key not in PRESENTATION_KEYS}, links]
    )
    sources = {
        "inputs": inputs,
        "parent": _parent(config.data, inputs),
        "linked_values": {key: value for key, value in walk(values) if key in links},
    }
    with claim(folder, identity, "hydra.run.dir") as earlier:
        finished = earlier if earlier and earlier["status"] == "finished" else None
        manifest = (finished or new_manifest("run", identity, command) | {"seed": config.seed}) | sources
        write_manifest(folder, manifest)
        write_text(folder / "config.yaml", config_text(values, links))
        if finished:
            progress.say(f"{folder} already holds this run, so its results are reused.")
        else:
            _compute(request, setup, folder, manifest, progress, most_cores)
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
    request: Request,
    setup: Setup,
    folder: Path,
    manifest: dict[str, Any],
    progress: Progress,
    most_cores: int | None,
) -> None:
    config, start = request.setter.config, time.perf_counter()
    study = config.study
    try:
        with config.compute.executor(most_cores) as executor:
            run = Recorder(folder, executor, progress)
            for sentence in (idle := idle_key_warnings(request, setup)):
                run.warn(sentence)
            if registered("study")[study.name].page:
                run.section(plugin_section(study.name))
            study.run(setup, run)
            if config.sensitivity.indices:
                run_sensitivity(config.sensitivity, *_sensitivity_problem(study, setup), setup.response, run)
        run.write_tables()
        declare_outputs(
            folder, {name: unit for (_, name), (_, unit) in run.metrics.items()}, key_labels(config)
        )
    except BaseException as error:
        _record_failure(folder, manifest, error)
        raise
    manifest |= {
        "status": "finished",
        "study": config.study.name,
        "baseline": make_simulation(config).scenarios.baseline,
        "polarity": run.facts.pop("polarity", config.wavelet.sign),
        "headline": study.headline(setup),
        "warnings": run.warnings,
        "idle_key_warnings": idle,
        "notes": run.notes,
        "findings": run.findings,
        "supplies": run.supplies,
        "sections": run.sections,
        "facts": run.facts,
        "timings_s": {**run.timings, "total": time.perf_counter() - start},
    }
    write_manifest(folder, manifest)


def _sensitivity_problem(study: StudyBase, setup: Setup) -> tuple[Problem, list[str]]:
    """The factors, and the outputs to explain."""
    outputs = list(dict.fromkeys(setup.sensitivity.outputs or study.default_outputs(setup)))
    return Problem(study.factors(setup), setup.seed), outputs


def _parent(data: Data, inputs: dict[str, dict[str, Any]]) -> dict[str, Any] | None:
    if data.run is None:
        return None
    parent = ParentRun(data.run, data.fluid)
    known = {key: parent.manifest[key] for key in ("study", "format_version", "fingerprint")}
    return inputs["data.run"] | known | {"fluid": parent.fluid}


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
