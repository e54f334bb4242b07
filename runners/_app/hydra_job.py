"""What Hydra does around a job: `${hydra:…}`, the folder's name, `job.chdir` and `output_subdir`."""

import contextlib
import hashlib
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePath

from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf, open_dict, read_write

from runners._folder.claim import OWN_NAMES, WORK_FOLDER
from runners._settings.errors import InputError

_LONGEST_NAME_BYTES = 255
_KEPT_BYTES = 120


@dataclass(frozen=True)
class HydraOptions:
    chdir: bool = False
    """Whether the job computes with its folder as the working one. Inputs are found before that."""
    files: dict[str, str] = field(default_factory=dict)
    """The text of Hydra's own records, by their paths in the folder."""


@contextlib.contextmanager
def as_current(composed: DictConfig) -> Iterator[None]:
    """Let `${hydra:…}` read this config. The caller may be a Hydra application itself."""
    current = HydraConfig.instance()
    outer = current.cfg
    current.set_config(composed)
    try:
        yield
    finally:
        current.cfg = outer


def set_hydra_keys(composed: DictConfig, values: dict[str, object]) -> None:
    with read_write(composed.hydra), open_dict(composed.hydra):
        for key, value in values.items():
            OmegaConf.update(composed.hydra, key, value)


def hydra_options(composed: DictConfig) -> HydraOptions:
    hydra, files = composed.hydra, {}
    if hydra.output_subdir is not None:
        subdir = PurePath(os.path.normpath(str(hydra.output_subdir)))
        if subdir.is_absolute() or (*subdir.parts, "..")[0] in (
            "..",
            "manifest.json",
            WORK_FOLDER,
            *OWN_NAMES,
        ):
            raise InputError(
                f"hydra.output_subdir={hydra.output_subdir} must name a new folder in the run's, like .hydra"
            )
        records = {
            "config": OmegaConf.masked_copy(composed, [str(key) for key in composed if key != "hydra"]),
            "hydra": OmegaConf.masked_copy(composed, ["hydra"]),
            "overrides": hydra.overrides.task,
        }
        files = {
            f"{subdir.as_posix()}/{name}.yaml": OmegaConf.to_yaml(node) for name, node in records.items()
        }
    return HydraOptions(bool(hydra.job.chdir), files)


def output_folder(text: str) -> Path:
    return Path(*map(fitting_name, Path(text).expanduser().parts)).resolve()


def fitting_name(name: str) -> str:
    """One that is too long for a file system keeps its start, and gets a hash of the whole."""
    whole = name.encode(errors="surrogateescape")
    if len(whole) <= _LONGEST_NAME_BYTES:
        return name
    return f"{whole[:_KEPT_BYTES].decode(errors='ignore')}-{hashlib.sha256(whole).hexdigest()[:12]}"
