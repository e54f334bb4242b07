"""From arguments to a finished folder, for the command line and for Python alike."""

import os
import shlex
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from hydra.types import RunMode

from runners._app.compose import composer
from runners._app.overrides import key_of, parse
from runners._app.plugins import load_plugins
from runners._app.study_file import merged
from runners._execution.progress import Progress
from runners._folder.load import Results, load_run
from runners._folder.manifest import read_manifest
from runners._settings.errors import InputError, RunError

_MULTIRUN_FLAGS = ("-m", "--multirun")


def launch(
    arguments: Sequence[str], *, multirun: bool, shown: bool, given: Mapping[str, Any] | None = None
) -> Path:
    """Run a study or a sweep, and return its folder."""
    repeatable = [text for text in arguments if key_of(text) not in ("hydra.run.dir", "hydra.sweep.dir")]
    command = shlex.join(["avostudy", *["-m"] * multirun, *repeatable])
    if given:
        command = "avostudy config.yaml"
    progress = Progress(shown=shown)
    for failure in load_plugins():
        print(f"avostudy: {failure}", file=sys.stderr)
    with composer(arguments, given) as session:
        composed = session.compose()
        if multirun or composed.hydra.mode == RunMode.MULTIRUN:
            from runners._app.sweep import run_sweep

            typed = {*(key_of(text) for text in arguments), *session.file_keys}
            # An experiment may be a sweep without the user's knowing; the folder that they named still holds.
            if "hydra.run.dir" in typed and "hydra.sweep.dir" not in typed:
                composed.hydra.sweep.dir = composed.hydra.run.dir
            return run_sweep(session, composed, command, progress, shown=shown)

        for text in session.overrides:
            if parse(text).is_sweep_override():
                raise InputError(
                    f"{text.lstrip('+')} has several values. Add -m to sweep them, or [ ] for a list"
                )
        from runners._app.resolving import to_request

        request = to_request(composed, session.overrides, session.file_keys)
        folder = Path(composed.hydra.run.dir).expanduser().resolve()

    from runners._app.job import run_job

    run_job(request, folder, command, progress)
    return folder


def raise_for_failed_jobs(folder: Path) -> None:
    jobs = read_manifest(folder).get("jobs", [])
    failures = [f"job {job['job']}: {job['error']}" for job in jobs if job["status"] != "finished"]
    if failures:
        summary = f"{len(failures)} of {len(jobs)} jobs failed; the results of the rest are in {folder}"
        raise RunError("\n".join([summary, *failures]))


def run_study(
    *arguments: str | os.PathLike[str] | Mapping[str, Any] | Iterable[str],
    overrides: Iterable[str] = (),
    multirun: bool = False,
    progress: bool = False,
) -> Results:
    """Run a study as the `avostudy` command would, and return its tables as DataFrames by name.

    Give a study file and overrides one by one, or as a list: `run_study("model=wedge", "seed=3")`.
    A dict holds what a study file would, nested or with dotted keys: `run_study({"model.porosity": 0.2})`.
    `multirun=True`, or `"-m"` among them, sweeps. Raises `InputError` for bad input, and `RunError` if a job
    of a sweep fails or the disk is full; `load_run` then still opens the jobs that finished.
    """
    words: list[str] = []
    given: dict[str, Any] = {}
    for argument in (*arguments, overrides):
        if isinstance(argument, Mapping):
            given = merged(given, argument)
            continue
        group = [argument] if isinstance(argument, str | os.PathLike) else argument
        words += [os.fspath(word) for word in group]
    plain = [word for word in words if word not in _MULTIRUN_FLAGS]
    folder = launch(plain, multirun=multirun or len(plain) < len(words), shown=progress, given=given)
    raise_for_failed_jobs(folder)
    return load_run(folder)
