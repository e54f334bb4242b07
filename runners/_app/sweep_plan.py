"""A sweep's jobs, each with its config checked, before any of them starts."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from runners._app.compose import Composer, composition_error
from runners._app.hydra_job import HydraOptions, as_current, fitting_name, hydra_options, set_hydra_keys
from runners._app.job import identify
from runners._app.link_limits import check_links
from runners._app.overrides import key_of, parse, prepare_override
from runners._app.resolving import to_request
from runners._app.sweep_cases import Cases, read_cases
from runners._app.sweep_settings import Sweep, sweep_settings
from runners._app.swept_values import job_overrides
from runners._execution.progress import Progress
from runners._folder.claim import OWN_NAMES
from runners._io.yaml_text import escaped
from runners._settings.errors import InputError
from runners._settings.keys import walk

_LONGEST_PATH_BYTES = 600
_PLAIN_VALUE = re.compile(r"\+\+[^=]+=(?!null$)[^\[{]*")


@dataclass(frozen=True)
class PlannedJob:
    number: int
    overrides: Sequence[str]
    values: dict[str, Any]
    """Of the swept keys."""
    folder: str | None = None
    """Within the sweep's."""
    fingerprint: str | None = None
    inputs: dict[str, Any] | None = None
    options: HydraOptions | None = None
    error: str | None = None
    """Why its config is refused. Such a job is not started."""


def plan_sweep(
    session: Composer, composed: DictConfig, folder: Path, progress: Progress
) -> tuple[list[str], list[list[str]], list[PlannedJob]]:
    """The swept keys, the lists of those that move together, and the jobs. Raises if no job could run."""
    sweeper = composed.hydra.sweeper
    if not sweeper._target_.endswith(".BasicSweeper"):
        raise InputError(
            f"hydra/sweeper={composed.hydra.runtime.choices['hydra/sweeper']} searches for the best value "
            "that a job returns, and a study returns none. Leave it out, and list the values or use "
            "sensitivity.factors"
        )
    params = [prepare_override(f"{k}={v}", sweeping=True) for k, v in (sweeper.params or {}).items()]
    settings = sweep_settings(_sweep_section(composed))
    cases = _cases(settings, session.typed_keys, progress)
    keys, combinations, paired_keys = job_overrides(
        [*params, *session.sweep_overrides], session.config_folders, settings.pairings, cases
    )
    jobs: dict[int, PlannedJob] = {}
    with progress.stage("Checking each job's config", len(combinations)) as advance:
        for numbers in _one_of_each_kind_first(combinations):
            for number in numbers:
                jobs[number] = _planned(session, composed, folder, number, combinations[number], keys)
                advance()
            errors = [job.error or "" for job in jobs.values()]
            if all(errors) if len(jobs) == len(combinations) else all("no such key" in e for e in errors):
                raise InputError("\n".join(dict.fromkeys(errors)))
    planned = [jobs[number] for number in sorted(jobs)]
    _check_folders(planned)
    return keys, paired_keys, planned


def _sweep_section(composed: DictConfig) -> Any:
    section = composed.get("sweep")
    with as_current(composed):
        return OmegaConf.to_container(section, resolve=True) if OmegaConf.is_config(section) else section


def _cases(settings: Sweep, typed_keys: Sequence[str], progress: Progress) -> Cases | None:
    if settings.cases is None:
        return None
    cases = read_cases(settings.cases)
    for key in cases.keys:
        if key in typed_keys and all(key in row for row in cases.rows):
            raise InputError(
                f"{key} is set on the command line and in every row of {settings.cases.path}; keep one"
            )
    for remark in cases.remarks:
        progress.say(remark)
    return cases


def _one_of_each_kind_first(combinations: Sequence[Sequence[str]]) -> Iterator[list[int]]:
    """Which keys exist depends only on options and whole sections, so a few jobs show a mistyped one."""
    firsts: dict[tuple[str, ...], int] = {}
    for number, overrides in enumerate(combinations):
        kind = (text for text in overrides if not _PLAIN_VALUE.fullmatch(text))
        firsts.setdefault(tuple(kind), number)
    yield list(firsts.values())
    yield sorted(set(range(len(combinations))) - set(firsts.values()))


def _planned(
    session: Composer,
    master: DictConfig,
    folder: Path,
    number: int,
    overrides: Sequence[str],
    keys: list[str],
) -> PlannedJob:
    given = {key_of(text): parse(text).value() for text in overrides if key_of(text) in keys}
    values = {key: given.get(key) for key in keys}
    try:
        composed = session.hydra.config_loader.load_sweep_config(master, list(overrides))
        check_links(OmegaConf.to_container(composed))
        set_hydra_keys(composed, {"job.num": number, "job.id": number, "sweep.dir": escaped(str(folder))})
        with as_current(composed):
            subdir = _inside(str(composed.hydra.sweep.subdir))
        set_hydra_keys(composed, {"runtime.output_dir": escaped(str(folder / subdir))})
        with as_current(composed):
            request = to_request(composed, overrides, session.file_keys)
            options = hydra_options(composed)
        # A blank cell of the cases leaves the study's own value.
        if blank := [key for key in keys if key not in given]:
            held = dict(walk(request.setter.config.model_dump(mode="json")))
            values |= {key: composed.hydra.runtime.choices.get(key, held.get(key)) for key in blank}
        request.setter.config.compute.check()
        identity, inputs = identify(request, folder / subdir)
    except (HydraException, OmegaConfBaseException) as error:
        return PlannedJob(number, overrides, values, error=str(composition_error(error)))
    except InputError as error:
        return PlannedJob(number, overrides, values, error=str(error))
    return PlannedJob(number, overrides, values, subdir, identity, inputs, options)


def _inside(subdir: str) -> str:
    """`hydra.sweep.subdir` may be made of the overrides, so it can be long, and can hold paths."""
    path = PurePath(subdir)
    parts = ["__" if part == ".." else fitting_name(part) for part in path.parts[bool(path.anchor) :]]
    if not parts or parts[0] in ("manifest.json", *OWN_NAMES):
        raise InputError(
            f"hydra.sweep.subdir={subdir} must name a folder of the job's own, as ${{hydra.job.num}} does"
        )
    joined = "/".join(parts)
    return joined if len(os.fsencode(joined)) <= _LONGEST_PATH_BYTES else fitting_name("_".join(parts))


def _check_folders(jobs: Sequence[PlannedJob]) -> None:
    holders: dict[str, PlannedJob] = {}
    for job in jobs:
        if job.folder and (first := holders.setdefault(job.folder, job)).fingerprint != job.fingerprint:
            raise InputError(
                f"hydra.sweep.subdir gives jobs {first.number} and {job.number} the same folder, "
                f"{job.folder}; add ${{hydra.job.num}} to it"
            )
