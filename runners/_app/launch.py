"""From arguments to a finished folder, for the command line and for Python alike."""

import contextlib
import os
import shlex
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf

from runners._app.compose import composer
from runners._app.early_report import early_report
from runners._app.hydra_job import as_current, hydra_options, output_folder, set_hydra_keys
from runners._app.overrides import as_typed, key_of, parse
from runners._app.plugins import load_plugins
from runners._execution.progress import Progress
from runners._folder.load import Results, load_run
from runners._folder.manifest import read_manifest
from runners._folder.summary import failure_lines
from runners._io.yaml_text import escaped
from runners._settings.errors import InputError, RunError

_MULTIRUN_FLAGS = ("-m", "--multirun")


def launch(
    arguments: Sequence[str], *, multirun: bool, shown: bool, given: Sequence[Mapping[str, Any]] = ()
) -> Path:
    """Run a study or a sweep, and return its folder."""
    chosen: dict[str, str] = {}
    try:
        with contextlib.ExitStack() as until_the_end:
            return _launch(arguments, given, chosen, until_the_end, multirun=multirun, shown=shown)
    except InputError as error:
        is_unknown_key = "no such key" in str(error)
        if chosen and not is_unknown_key:
            raise
        from runners._app.suggestions import with_key_suggestions
        from runners._app.wrong_file import data_file_message

        message = data_file_message(arguments) or with_key_suggestions(str(error), chosen)
        raise InputError(message) from None


def _launch(
    arguments: Sequence[str],
    given: Sequence[Mapping[str, Any]],
    chosen: dict[str, str],
    until_the_end: contextlib.ExitStack,
    *,
    multirun: bool,
    shown: bool,
) -> Path:
    """`chosen` gains the option of each group, once the config is composed."""
    repeatable = [text for text in arguments if key_of(text) not in ("hydra.run.dir", "hydra.sweep.dir")]
    words = None if given else ["avostudy", *["-m"] * multirun, *repeatable]
    command = shlex.join(words) if words else "avostudy config.yaml"
    progress = Progress(shown=shown)
    for failure in load_plugins():
        print(f"avostudy: {failure}", file=sys.stderr)
    with composer(arguments, given) as session:
        composed = session.compose()
        chosen |= composed.hydra.runtime.choices
        if multirun or composed.hydra.mode == RunMode.MULTIRUN or _asks_for_a_sweep(composed):
            from runners._app.sweep import run_sweep

            typed = {*(key_of(text) for text in arguments), *session.file_keys}
            # An experiment may be a sweep without the user's knowing; the folder that they named still holds.
            named = "run" if "hydra.run.dir" in typed and "hydra.sweep.dir" not in typed else "sweep"
            with as_current(composed):
                folder = output_folder(str(composed.hydra[named].dir))
            with _telling_how_to_resume(words, "hydra.sweep.dir", folder):
                run_sweep(session, composed, folder, command, progress)
            return folder

        for text in session.overrides:
            if parse(text).is_sweep_override():
                raise InputError(
                    f"{text.lstrip('+')} has several values. Add -m to sweep them, or [ ] for a list"
                )
        reporter = until_the_end.enter_context(early_report(wanted=_reports_on_several_cores(composed)))
        from runners._app.resolving import to_request

        with as_current(composed):
            folder = output_folder(str(composed.hydra.run.dir))
        set_hydra_keys(composed, {"runtime.output_dir": escaped(str(folder))})
        with as_current(composed):
            request, options = (
                to_request(composed, session.overrides, session.file_keys),
                hydra_options(composed),
            )

    from runners._app.job import run_job

    with _telling_how_to_resume(words, "hydra.run.dir", folder):
        run_job(request, folder, command, progress, options=options, reporter=reporter)
    return folder


def _reports_on_several_cores(composed: DictConfig) -> bool:
    """The config is not yet validated, so either section may be anything."""
    enabled, threads = (
        OmegaConf.select(composed, key, throw_on_resolution_failure=False)
        if isinstance(composed.get(key.partition(".")[0]), DictConfig)
        else None
        for key in ("report.enabled", "compute.threads")
    )
    return enabled is True and threads != 1


def _asks_for_a_sweep(composed: DictConfig) -> bool:
    section = composed.get("sweep")
    return any(section.values()) if isinstance(section, DictConfig) else bool(section)


@contextlib.contextmanager
def _telling_how_to_resume(words: Sequence[str] | None, key: str, folder: Path) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt as interrupt:
        place = f"{key}={as_typed(escaped(str(folder)))}"
        how = f"run: {shlex.join([*words, place])}" if words else f"run it again with {place!r}"
        interrupt.add_note(f"To resume, {how}")
        raise


def raise_for_failed_jobs(folder: Path) -> None:
    jobs = read_manifest(folder).get("jobs", [])
    if failed := [job for job in jobs if job["status"] != "finished"]:
        summary = f"{len(failed)} of {len(jobs)} jobs failed; the results of the rest are in {folder}"
        raise RunError("\n".join([summary, *failure_lines(failed)]))


def run_study(
    *arguments: str | os.PathLike[str] | Mapping[str, Any] | Iterable[str],
    overrides: Iterable[str] = (),
    multirun: bool = False,
    progress: bool = False,
) -> Results:
    """Run a study or a sweep as the `avostudy` command would, and return its tables.

    Parameters
    ----------
    *arguments : str, path, dict or iterable of str
        A study file and overrides, as on the command line, one by one or in a list. A dict holds what a study
        file would, nested or with dotted keys. It overrides a study file, and text overrides both.
    overrides : iterable of str
        Further overrides, which come last.
    multirun : bool
        Whether to sweep the keys that have several values. `"-m"` among the arguments does the same.
    progress : bool
        Whether to show progress, as the command does.

    Returns
    -------
    Results
        The tables as DataFrames by name, with the run's `folder` and `manifest`.

    Raises
    ------
    InputError
        For bad input.
    RunError
        If a job of a sweep fails or the disk is full. `load_run` still opens the jobs that finished.

    Notes
    -----
    The run is written to a new folder under `outputs/` or `multirun/`, unless `hydra.run.dir` or
    `hydra.sweep.dir` names one.

    Examples
    --------
    >>> from runners import run_study
    >>> results = run_study("sensitivity=none", {"model.thickness_m": 40, "report.enabled": False})
    >>> results["avo"]["fluid"].tolist()
    ['brine', 'oil', 'gas']
    """
    words: list[str] = []
    given: list[Mapping[str, Any]] = []
    for argument in (*arguments, overrides):
        if isinstance(argument, Mapping):
            given += [argument] if argument else []
            continue
        group = [argument] if isinstance(argument, str | os.PathLike) else argument
        words += [os.fspath(word) for word in group]
    plain = [word for word in words if word not in _MULTIRUN_FLAGS]
    folder = launch(plain, multirun=multirun or len(plain) < len(words), shown=progress, given=given)
    raise_for_failed_jobs(folder)
    return load_run(folder)
