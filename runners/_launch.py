"""From arguments to a finished folder, for the command line and for Python alike."""

import os
import shlex
from collections.abc import Iterable, Sequence
from pathlib import Path

from hydra.types import RunMode

from runners._config.compose import composer, to_config
from runners._config.overrides import key_of, parse
from runners._errors import InputError, RunError
from runners._execution.progress import Progress
from runners._folder.load import Results, load_run
from runners._folder.manifest import read_manifest

_MULTIRUN_FLAGS = ("-m", "--multirun")


def launch(arguments: Sequence[str], *, multirun: bool, shown: bool) -> Path:
    """Run a study or a sweep, and return its folder."""
    repeatable = [text for text in arguments if key_of(text) not in ("hydra.run.dir", "hydra.sweep.dir")]
    command = shlex.join(["avostudy", *["-m"] * multirun, *repeatable])
    progress = Progress(shown=shown)
    with composer(arguments) as session:
        composed = session.compose()
        if multirun or composed.hydra.mode == RunMode.MULTIRUN:
            from runners._sweep import run_sweep

            given = {key_of(text) for text in arguments}
            # An experiment may be a sweep without the user's knowing; the folder that they named still holds.
            if "hydra.run.dir" in given and "hydra.sweep.dir" not in given:
                composed.hydra.sweep.dir = composed.hydra.run.dir
            return run_sweep(session, composed, command, progress, shown=shown)

        for text in session.overrides:
            if parse(text).is_sweep_override():
                raise InputError(
                    f"{text.lstrip('+')} has several values. Add -m to sweep them, or [ ] for a list"
                )
        config = to_config(composed, session.overrides)
        folder = Path(composed.hydra.run.dir).expanduser().resolve()

    from runners._job import run_job

    run_job(config, folder, command, progress)
    return folder


def raise_for_failed_jobs(folder: Path) -> None:
    jobs = read_manifest(folder).get("jobs", [])
    failures = [f"job {job['job']}: {job['error']}" for job in jobs if job["status"] != "finished"]
    if failures:
        summary = f"{len(failures)} of {len(jobs)} jobs failed; the results of the rest are in {folder}"
        raise RunError("\n".join([summary, *failures]))


def run_study(
    *arguments: str | os.PathLike[str] | Iterable[str],
    overrides: Iterable[str] = (),
    multirun: bool = False,
    progress: bool = False,
) -> Results:
    """Run a study as the `avostudy` command would, and return its tables as DataFrames by name.

    Give a study file and overrides one by one, or as a list: `run_study("model=wedge", "seed=3")`.
    `multirun=True`, or `"-m"` among them, sweeps. Raises `InputError` for bad input, and `RunError` if a job
    of a sweep fails or the disk is full; `load_run` then still opens the jobs that finished.
    """
    words: list[str] = []
    for argument in (*arguments, overrides):
        group = [argument] if isinstance(argument, str | os.PathLike) else argument
        words += [os.fspath(word) for word in group]
    plain = [word for word in words if word not in _MULTIRUN_FLAGS]
    folder = launch(plain, multirun=multirun or len(plain) < len(words), shown=progress)
    raise_for_failed_jobs(folder)
    return load_run(folder)
