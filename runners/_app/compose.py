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

from runners._app.options import registered
from runners._app.overrides import key_of, prepare_override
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

    def compose(self) -> DictConfig:
        """The config with its `hydra` section, less any override that sweeps."""
        return self.hydra.compose_config(ROOT_CONFIG, self.overrides, RunMode.MULTIRUN, from_shell=False)


@contextlib.contextmanager
def composer(arguments: Sequence[str], given: Mapping[str, Any] | None = None) -> Iterator[Composer]:
    """Hydra, set up for `arguments`, a study file and overrides, and for values `given` as in such a file.

    Its errors become `InputError`."""
    files = [Path(text).expanduser() for text in arguments if _is_file_name(text)]
    if len(files) > 1:
        raise InputError(f"{' and '.join(map(str, files))}: give one study file, and overrides as key=value")
    typed = [prepare_override(text) for text in arguments if not _is_file_name(text)]
    study_file = read_study_file(files[0]) if files else StudyFile()
    study_file = study_file.overridden_by(study_of_values(given)) if given else study_file
    typed_options = {key_of(text): text.partition("=")[2] for text in typed}
    chosen = [f"{group}={name}" for group, name in study_file.choices.items() if group not in typed_options]
    values = copy.deepcopy(study_file.values)
    if study_file.choices.get("fluids") == "custom" and "fluids" in typed_options:
        values.pop("fluids", None)

    _prepare_swept_keys(values)
    with _hydra({"given": values}) as hydra:
        yield Composer(hydra, chosen + typed, list(leaves(values)))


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
        cause = f" ({error.__cause__})" if error.__cause__ else ""
        raise InputError(
            f"the config cannot be composed: {error}{cause}".split("\n    full_key")[0]
        ) from None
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
        swept = {k: ",".join(map(str, v)) if isinstance(v, list) else v for k, v in sweeper["params"].items()}
        sweeper["params"] = dict(prepare_override(f"{k}={v}").split("=", 1) for k, v in swept.items())


def _is_file_name(text: str) -> bool:
    if text.lower().endswith((".yaml", ".yml")) and "=" not in text:
        return True
    return len(text) < 255 and Path(text).is_file()
