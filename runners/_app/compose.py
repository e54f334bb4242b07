"""Composing a config with Hydra from a study file and overrides."""

import contextlib
import copy
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from hydra import initialize_config_dir, version
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException
from pydantic_core import to_jsonable_python

from runners._app.link_limits import check_links
from runners._app.options import GROUPS, registered
from runners._app.overrides import as_typed, check_option, key_of, parse, prepare_override
from runners._app.study_file import StudyFile, read_study_file, study_of_values
from runners._settings.errors import InputError
from runners._settings.keys import leaves
from runners._settings.registry import CONF

ROOT_CONFIG = "avostudy"


@dataclass(frozen=True)
class Composer:
    hydra: Any
    overrides: list[str]
    file_keys: list[str]
    """The keys that the study file sets."""

    sweep_overrides: Sequence[str] = ()
    """`overrides` as a sweep reads them, where any comma parts two values."""
    config_folders: Sequence[Path] = ()
    """The user's own, from `--config-dir` or `hydra.searchpath`."""
    typed_keys: Sequence[str] = ()

    def compose(self) -> DictConfig:
        """The config with its `hydra` section, less any override that sweeps."""
        composed = self.hydra.compose_config(ROOT_CONFIG, self.overrides, RunMode.MULTIRUN, from_shell=False)
        check_links(OmegaConf.to_container(composed))
        return composed


@contextlib.contextmanager
def composer(arguments: Sequence[str], given: Sequence[Mapping[str, Any]] = ()) -> Iterator[Composer]:
    """Hydra, set up for `arguments`, a study file and overrides, and for values `given` as in such files.

    Its errors become `InputError`."""
    files = [Path(text).expanduser() for text in arguments if _is_file_name(text)]
    if len(files) > 1:
        raise InputError(f"{' and '.join(map(str, files))}: give one study file, and overrides as key=value")
    words = [text for text in arguments if not _is_file_name(text)]
    folders = _config_folders(words)
    typed, swept = (
        [_prepared(text, folders, sweeping=sweeping) for text in words] for sweeping in (False, True)
    )
    study_file = read_study_file(files[0]) if files else StudyFile()
    for more in given:
        study_file = study_file.overridden_by(study_of_values(more))
    typed_options = {key_of(text): text.partition("=")[2] for text in typed}
    chosen = [f"{group}={name}" for group, name in study_file.choices.items() if group not in typed_options]
    for group, name in study_file.choices.items():
        check_option(group, name, folders)
    for text in typed:
        if text.partition("=")[0] in GROUPS and not parse(text).is_sweep_override():
            check_option(key_of(text), text.partition("=")[2].strip("'\""), folders)
    values = copy.deepcopy(study_file.values)
    if study_file.choices.get("fluids") == "custom" and "fluids" in typed_options:
        values.pop("fluids", None)

    # Merging already follows some links.
    check_links(values)
    _prepare_swept_keys(values)
    with _hydra({"given": values}) as hydra:
        yield Composer(
            hydra, chosen + typed, list(leaves(values)), chosen + swept, folders, list(typed_options)
        )


def _config_folders(words: Sequence[str]) -> list[Path]:
    paths: Any = next(
        (parse(prepare_override(t)).value() for t in words if key_of(t) == "hydra.searchpath"), []
    )
    return [Path(str(path).removeprefix("file://")) for path in paths] if isinstance(paths, list) else []


def _prepared(text: str, folders: Sequence[Path], *, sweeping: bool) -> str:
    """A group of the user's own, such as `+site=north`, is added as Hydra adds one."""
    key, equals, value = text.lstrip("+").partition("=")
    if equals and key not in GROUPS and key.isidentifier() and any((f / key).is_dir() for f in folders):
        return f"+{key}={value}"
    return prepare_override(text, sweeping=sweeping)


def composition_error(error: Exception) -> InputError:
    cause = f" ({error.__cause__})" if error.__cause__ else ""
    return InputError(f"the config cannot be composed: {error}{cause}".split("\n    full_key")[0])


@lru_cache(maxsize=16)
def default_leaves(choices: tuple[str, ...]) -> dict[str, Any]:
    """Every key as these choices of options leave it. A sweep may be under way, so its study file is kept."""
    with _hydra({"empty": {}}) as hydra:
        values: Any = OmegaConf.to_container(Composer(hydra, [*choices, "study_file=empty"], []).compose())
    return leaves(values)


@contextlib.contextmanager
def _hydra(study_files: Mapping[str, dict[str, Any]]) -> Iterator[Any]:
    # The caller may be a Hydra application itself.
    outer, outer_version = GlobalHydra.instance().hydra, version.getbase()
    GlobalHydra.instance().clear()
    try:
        _store_plugin_options()
        for name, values in study_files.items():
            ConfigStore.instance().store(group="study_file", name=name, node=values, package="_global_")
        with initialize_config_dir(str(CONF), job_name="avostudy", version_base="1.3"):
            yield GlobalHydra.instance().hydra
    except (HydraException, OmegaConfBaseException) as error:
        raise composition_error(error) from None
    finally:
        GlobalHydra.instance().hydra = outer
        version.VersionBase.instance().version_base = outer_version


def _store_plugin_options() -> None:
    """A plug-in's defaults are those of its fields. Its study samples nothing unless asked, as most do."""
    for group in ("model", "study"):
        for name, entry in registered(group).items():
            if entry.is_built_in:
                continue
            fields = entry.load().model_fields.items()
            defaults = {
                key: f.get_default(call_default_factory=True) for key, f in fields if not f.is_required()
            }
            node: dict[str, Any] = {group: to_jsonable_python(defaults) | {"name": name}}
            node |= {"defaults": [{"override /sensitivity": "none"}]} if group == "study" else {}
            ConfigStore.instance().store(group=group, name=name, node=node, package="_global_")


def _prepare_swept_keys(values: dict[str, Any]) -> None:
    """Give a study file's swept keys the form of typed overrides, so that a typed one replaces its twin."""
    sweeper = values.get("hydra", {}).get("sweeper", {})
    if sweeper.get("params"):
        swept = (f"{key}={_listed(values)}" for key, values in sweeper["params"].items())
        sweeper["params"] = dict(prepare_override(text, sweeping=True).split("=", 1) for text in swept)


def _listed(values: Any) -> str:
    """Text is a sweep as it would be typed, and so is the one text of a list. Other lists hold the values."""
    items = values if isinstance(values, list) else [values]
    if len(items) == 1 and isinstance(items[0], str):
        return items[0]
    # Text in brackets or quotes is already as it would be typed.
    return ",".join(v if isinstance(v, str) and v.startswith(tuple("[{'\"")) else as_typed(v) for v in items)


def _is_file_name(text: str) -> bool:
    if text.lower().endswith((".yaml", ".yml")) and "=" not in text:
        return True
    return len(text) < 255 and Path(text).is_file()
