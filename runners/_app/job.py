"""One job: a validated config goes in, and a finished run folder comes out."""

import contextlib
import shutil
import time
from pathlib import Path
from typing import Any

from runners._app.built_in_rock import built_in_rock_caveat
from runners._app.hydra_job import HydraOptions
from runners._app.idle_keys import hidden_value_warnings, idle_key_warnings
from runners._app.options import registered
from runners._app.report import ReportWriter, plugin_section, write_report
from runners._app.resolving import Request
from runners._app.schema import Config
from runners._app.setups import make_setup, make_simulation
from runners._execution.progress import Progress
from runners._folder.atomic import write_if_absent, write_text
from runners._folder.claim import (
    OWN_NAMES,
    RESULT_FOLDERS,
    WORK_FOLDER,
    claim,
    different_run,
    refuse_links,
    refuse_taken,
)
from runners._folder.config_file import config_text
from runners._folder.damage import list_results, lost_result
from runners._folder.export import export_tables
from runners._folder.inputs import changed_input, describe_input
from runners._folder.manifest import fingerprint, new_manifest, write_manifest
from runners._folder.outputs import declare_outputs, key_labels
from runners._folder.recorder import Recorder
from runners._sensitivity.run import check_sensitivity, run_sensitivity
from runners._sensitivity.settings import Problem
from runners._settings.errors import InputError, RunError
from runners._settings.keys import input_paths, mapped, walk
from runners._studies.base import StudyBase
from runners._studies.setup import Setup
from runners._survey.data import Data
from runners._survey.parent import ParentRun

# These change how results are computed or shown, but never what they are.
PRESENTATION_KEYS = ("compute", "report", "export")
_KEY = "hydra.run.dir"


def check_job(config: Config, setup: Setup) -> None:
    study, method = config.study, config.sensitivity
    config.compute.check()
    if simulation := setup.origin.simulation:
        simulation.check_anisotropy((method.indices and method.factors) or ())
    study.check(setup)
    if method.indices:
        check_sensitivity(method, *_sensitivity_problem(study, setup), study.metric_names(setup))


def identify(request: Request, folder: Path) -> tuple[str, dict[str, dict[str, Any]]]:
    """The run's fingerprint, and the description of each of its inputs."""
    config = request.setter.config
    if config.data.run == folder:
        raise InputError(
            f"data.run={folder} is also where this run would be written; set another hydra.run.dir"
        )
    inputs = {key: describe_input(key, path, folder) for key, path in input_paths(config).items()}
    # An input counts by its name and its content, so a project that has moved still resumes.
    contents = {key: [Path(entry["path"]).name, entry["sha256"]] for key, entry in inputs.items()}
    results = mapped(config.model_dump(mode="json"), lambda key, value: contents.get(key, value))
    deciding = {key: value for key, value in results.items() if key not in PRESENTATION_KEYS}
    return fingerprint([deciding, request.setter.links]), inputs


def run_job(
    request: Request,
    folder: Path,
    command: str,
    progress: Progress,
    most_cores: int | None = None,
    options: HydraOptions | None = None,
    reporter: ReportWriter = write_report,
) -> None:
    config, links, options = request.setter.config, request.setter.links, options or HydraOptions()
    with progress.stage("Checking the input (a first run also compiles the kernels)"):
        identity, inputs = identify(request, folder)
        setup = make_setup(request.setter)
        check_job(config, setup)
    values = config.model_dump(mode="json")
    sources = {
        "inputs": inputs,
        "parent": _parent(config.data, inputs),
        "linked_values": {key: value for key, value in walk(values) if key in links},
    }
    with claim(folder, _KEY) as earlier:
        finished = _reusable(folder, earlier, identity, progress)
        refuse_links(folder, {str(parent) for name in options.files for parent in Path(name).parents[:-1]})
        manifest = (finished or new_manifest("run", identity, command) | {"seed": config.seed}) | sources
        write_manifest(folder, manifest)
        write_text(folder / "config.yaml", config_text(values, links))
        for name, text in options.files.items():
            if not write_if_absent(folder / name, text) and earlier is None:
                progress.say(f"{folder / name} was there already, and is kept as it is.")
        if finished:
            progress.say(f"{folder} already holds this run, so its results are reused.")
        else:
            with contextlib.chdir(folder) if options.chdir else contextlib.nullcontext():
                _compute(request, setup, folder, manifest, progress, most_cores)
        chosen = reporter if config.report.enabled else None
        present(folder, progress, config.export, chosen, config.compute.cores(most_cores))


def _reusable(
    folder: Path, earlier: dict[str, Any] | None, identity: str, progress: Progress
) -> dict[str, Any] | None:
    """The manifest of this same run if it is finished and whole; None if the folder is fit to compute in."""
    if earlier and earlier.get("fingerprint") != identity:
        raise different_run(folder, _KEY)
    if earlier and earlier["status"] == "finished":
        if not (lost := lost_result(folder, earlier)):
            return earlier
        progress.say(f"{folder / lost} is missing or damaged, so the run is computed again.")
    if not earlier or earlier["status"] == "finished":
        refuse_taken(folder, [WORK_FOLDER], _KEY)
    refuse_links(folder, [WORK_FOLDER, *RESULT_FOLDERS])
    return None


def present(folder: Path, progress: Progress, export: str, reporter: ReportWriter | None, cores: int) -> None:
    if export != "none":
        export_tables(folder, export, progress)
    if reporter:
        with progress.stage("Writing the report"):
            reporter(folder, cores)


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
            for sentence in hidden_value_warnings(request, setup):
                run.warn(sentence)
            if registered("study")[study.name].page:
                run.section(plugin_section(study.name))
            study.warn_of_anisotropy(setup, run)
            if setup.origin.simulation and (caveat := built_in_rock_caveat(request)):
                run.finding(caveat, "caveat")
            study.run(setup, run)
            if config.sensitivity.indices:
                problem, outputs = _sensitivity_problem(study, setup)
                if setup.origin.simulation:
                    setup.origin.simulation.warn_of_factors(problem.factors, run)
                run_sensitivity(config.sensitivity, problem, outputs, study.sampled(setup, run), run)
        if changed := changed_input(manifest["inputs"]):
            # Its chunks may be of either version.
            shutil.rmtree(folder / WORK_FOLDER, ignore_errors=True)
            raise RunError(f"{changed} changed during the run. Restore it, or run again in another folder")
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
        "aside_warnings": run.aside_warnings,
        "notes": run.notes,
        "findings": run.findings,
        "supplies": run.supplies,
        "sections": run.sections,
        "facts": run.facts,
        "files": list_results(folder),
        "timings_s": {**run.timings, "total": time.perf_counter() - start},
    }
    shutil.rmtree(folder / WORK_FOLDER, ignore_errors=True)
    write_manifest(folder, manifest)


def _sensitivity_problem(study: StudyBase, setup: Setup) -> tuple[Problem, list[str]]:
    """The factors, and the outputs to explain."""
    outputs = list(dict.fromkeys(setup.sensitivity.outputs or study.default_outputs(setup)))
    return study.problem(setup), outputs


def _parent(data: Data, inputs: dict[str, dict[str, Any]]) -> dict[str, Any] | None:
    if data.run is None:
        return None
    parent = ParentRun(data.run, data.fluid)
    known = {key: parent.manifest[key] for key in ("study", "format_version", "fingerprint")}
    return inputs["data.run"] | known | {"fluid": parent.fluid}


def _record_failure(folder: Path, manifest: dict[str, Any], error: BaseException) -> None:
    # On a full disk this fails too, and the manifest keeps saying that the run did not finish.
    with contextlib.suppress(OSError):
        made = [name for name in OWN_NAMES if (folder / name).exists()]
        if isinstance(error, InputError) and made == ["config.yaml"]:
            # Nothing was made, so the corrected command may use the same folder.
            shutil.rmtree(folder / WORK_FOLDER, ignore_errors=True)
            (folder / "config.yaml").unlink()
            (folder / "manifest.json").unlink()
            return
        status = "failed" if isinstance(error, Exception) else "interrupted"
        write_manifest(folder, manifest | {"status": status, "error": str(error) or type(error).__name__})
