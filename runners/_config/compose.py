"""Composing a config with Hydra from a study file and overrides."""

import contextlib
import copy
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydra import initialize_config_dir, version
from hydra.core.config_store import ConfigStore
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from runners._config.overrides import key_of, prepare_override, settle_thickness
from runners._config.registry import CONF
from runners._config.study_file import StudyFile, read_study_file
from runners._errors import InputError

if TYPE_CHECKING:
    from runners._config.schema import Config

ROOT_CONFIG = "avostudy"


@dataclass(frozen=True)
class Composer:
    hydra: Any
    overrides: list[str]

    def compose(self) -> DictConfig:
        """The config with its `hydra` section, less any override that sweeps."""
        return self.hydra.compose_config(ROOT_CONFIG, self.overrides, RunMode.MULTIRUN, from_shell=False)


@contextlib.contextmanager
def composer(arguments: Sequence[str]) -> Iterator[Composer]:
    """Hydra, set up for `arguments`: a study file and overrides. Its errors become `InputError`."""
    files = [Path(text).expanduser() for text in arguments if _is_file_name(text)]
    if len(files) > 1:
        raise InputError(f"{' and '.join(map(str, files))}: give one study file, and overrides as key=value")
    typed = [prepare_override(text) for text in arguments if not _is_file_name(text)]
    study_file = read_study_file(files[0]) if files else StudyFile()
    typed_options = {key_of(text): text.partition("=")[2] for text in typed}
    chosen = [f"{group}={name}" for group, name in study_file.choices.items() if group not in typed_options]
    values = copy.deepcopy(study_file.values)
    if study_file.choices.get("fluids") == "custom" and "fluids" in typed_options:
        values.pop("fluids", None)

    # The caller may be a Hydra application itself.
    outer, outer_version = GlobalHydra.instance().hydra, version.getbase()
    GlobalHydra.instance().clear()
    try:
        _prepare_swept_keys(values)
        ConfigStore.instance().store(group="study_file", name="given", node=values, package="_global_")
        with initialize_config_dir(str(CONF), job_name="avostudy", version_base="1.3"):
            yield Composer(GlobalHydra.instance().hydra, chosen + typed)
    except (HydraException, OmegaConfBaseException) as error:
        cause = f" ({error.__cause__})" if error.__cause__ else ""
        raise InputError(
            f"the config cannot be composed: {error}{cause}".split("\n    full_key")[0]
        ) from None
    finally:
        GlobalHydra.instance().hydra = outer
        version.VersionBase.instance().version_base = outer_version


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


def to_config(composed: DictConfig, overrides: Sequence[str]) -> "Config":
    """Resolve and validate one job's config."""
    from runners._config.schema import validate

    try:
        own = OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"])
        values: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
    except OmegaConfBaseException as error:
        raise InputError(f"{error.full_key}: {str(error).splitlines()[0]}") from None
    settle_thickness(values, overrides)
    return validate(values)


def load_config(*arguments: str) -> "Config":
    """The validated config of a single run."""
    with composer(arguments) as session:
        return to_config(session.compose(), session.overrides)
