"""A user's study file. It is read here, not by Hydra, which skips some file names and can run code."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from runners._app.letter_case import folded
from runners._app.options import GROUPS
from runners._folder.inputs import relocated
from runners._folder.manifest import read_manifest
from runners._io.yaml_text import escaped, read_yaml, unescaped
from runners._settings.errors import InputError
from runners._settings.keys import THICKNESS_M, THICKNESS_TUNING, leaves, mapped
from runners._settings.messages import shown

# What a study file may set under `hydra`; the rest of that section can load code.
_HYDRA_KEYS = {
    "mode": None,
    "output_subdir": None,
    "job": {"chdir", "name"},
    "run": {"dir"},
    "sweep": {"dir", "subdir"},
    "sweeper": {"params", "max_batch_size"},
}
# `${other.key}`, `${now:…}` and a few facts of the job only: any other resolver reaches outside the config.
_PLAIN_INTERPOLATION = re.compile(
    r"(?<!\\)\$\{(?:(?!hydra\.(?!job\.))[\w.]+|now:[^${}]*"
    r"|hydra:(?:runtime\.(?:cwd|output_dir|choices\.\w+)|job\.(?:name|num|id|override_dirname)))\}"
    r"|(?<!\\)(?:\\\\)*\\\$\{"
)


@dataclass(frozen=True)
class StudyFile:
    choices: dict[str, str] = field(default_factory=dict)
    """The option chosen in each group."""
    values: dict[str, Any] = field(default_factory=dict)

    def overridden_by(self, later: "StudyFile") -> "StudyFile":
        values, twins = merged(self.values, later.values), {"thickness_m", "thickness_tuning"}
        if newer := {key for key in twins if later.values.get("model", {}).get(key) is not None}:
            values["model"] = {key: item for key, item in values["model"].items() if key not in twins - newer}
        return StudyFile(self.choices | later.choices, values)


def merged(values: Mapping[str, Any], later: Mapping[str, Any]) -> dict[str, Any]:
    """Sections are merged, and any other value is replaced."""
    both = (key for key in later if isinstance(later[key], Mapping) and isinstance(values.get(key), Mapping))
    return {**values, **later, **{key: merged(values[key], later[key]) for key in both}}


def read_study_file(path: Path) -> StudyFile:
    values = read_yaml(path, "study file")
    if not isinstance(values, dict):
        raise InputError(f"{path} is not a study file: it must hold keys and values, such as 'model: wedge'")
    return _study(_with_moved_inputs(values, path), path)


def study_of_values(values: Mapping[str, Any]) -> StudyFile:
    """As if they were in a study file in the working folder."""
    return _study(_plain(values), Path("the dict"))


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):
        return _plain(value.tolist())
    if isinstance(value, list | tuple | range):
        return [_plain(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _with_moved_inputs(values: dict[str, Any], path: Path) -> dict[str, Any]:
    """The manifest of a run folder knows where its inputs lay from there."""
    if path.name != "config.yaml":
        return values
    try:
        inputs = read_manifest(path.parent).get("inputs", {})
    except InputError:
        return values
    plain = unescaped(values)
    before, after = leaves(plain), leaves(relocated(plain, path.parent, inputs))
    moved = {escaped(key): escaped(now) for key, now in after.items() if key in inputs and now != before[key]}
    return mapped(values, lambda key, value: moved.get(key, value))


def _study(values: dict[str, Any], path: Path) -> StudyFile:
    values = _nest(values, path)
    choices = _listed_choices(values.pop("defaults", None) or [], path)
    # With no shipped scenario to merge into, `Gas` is a name of the user's own.
    own_names = "custom" in (choices.get("fluids"), values.get("fluids"))
    values = _clean(values, "", path, keep_case_in="fluids" if own_names else None)
    _check_hydra_section(values.get("hydra", {}), path)
    for group in GROUPS:
        section = values.get(group)
        if isinstance(section, str):
            choices[group] = values.pop(group)
        elif isinstance(section, dict) and isinstance(section.get("name"), str):
            choices[group] = section.pop("name")
        elif section is None:
            values.pop(group, None)
        elif isinstance(section, list) and group == "processing":
            values[group] = {"steps": section}
        elif not isinstance(section, dict):
            raise InputError(f"{path}: {group}={section} must be the name of an option, or a section of keys")
    choices = {group: name.strip().lower() for group, name in choices.items()}
    model = values.get("model", {})
    if model.get("thickness_m") is not None and model.get("thickness_tuning") is not None:
        raise InputError(f"{path} sets both {THICKNESS_M} and {THICKNESS_TUNING}; keep one")
    return StudyFile(choices, values)


def _nest(values: dict[str, Any], path: Path) -> dict[str, Any]:
    """Turn dotted top-level keys, as typed on the command line, into sections."""
    nested: dict[str, Any] = {}
    for key in sorted(values, key=lambda key: key.count(".")):
        parts = [""]
        for part in key.split("."):
            parts.append(folded(parts[-1], part))
        value = values[key]
        for part in reversed(parts[1:]):
            value = {part: value}
        nested = _joined(nested, value, "", path)
    return nested


def _joined(first: Any, second: Any, key: str, path: Path) -> Any:
    """Two spellings of a key may fill different parts of its section, but may not disagree."""
    if key in GROUPS:
        first, second = ({"name": side} if isinstance(side, str) else side for side in (first, second))
    if isinstance(first, dict) and isinstance(second, dict):
        shared = (name for name in second if name in first)
        return (
            first | second | {n: _joined(first[n], second[n], f"{key}.{n}".lstrip("."), path) for n in shared}
        )
    if isinstance(second, dict):
        raise InputError(
            f"{path}: {key}.{next(iter(second), '')} cannot be set, since {key} is not a section of keys"
        )
    if first != second:
        raise InputError(f"{path}: {key} is set twice, to {shown(first)} and to {shown(second)}; keep one")
    return first


def _clean(node: Any, key: str, path: Path, keep_case_in: str | None) -> Any:
    """Refuse what could run code, fold the case of keys, and find files named relative to this one."""
    if isinstance(node, dict):
        if "_target_" in node:
            raise InputError(f"{path}: {key}._target_ would run code, which a study file may not; remove it")
        names = {n: unescaped(n if key == keep_case_in else folded(key.rpartition(".")[2], n)) for n in node}
        if len(set(names.values())) < len(names):
            raise InputError(
                f"{path}: {key or 'the file'} has one key twice, in different letter cases; keep one"
            )
        return {
            names[n]: _clean(item, f"{key}.{names[n]}".lstrip("."), path, keep_case_in)
            for n, item in node.items()
        }
    if isinstance(node, list):
        return [_clean(item, f"{key}.{index}", path, keep_case_in) for index, item in enumerate(node)]
    if not isinstance(node, str):
        return node
    if "${" in _PLAIN_INTERPOLATION.sub("", node):
        raise InputError(
            f"{path}: {key}={node} is not allowed. A study file may refer to its own keys, as in ${{seed}}, "
            "but may not call resolvers such as oc.env; give the value itself"
        )
    if "." in node or "/" in node or key.endswith(("path", "gathers", "stack", "data.run", "navigation")):
        beside = path.parent / unescaped(node).replace("\\", "/")
        kinds = {"data.run": Path.is_dir, "data.gathers": Path.exists}
        if 0 < len(node) < 255 and kinds.get(key, Path.is_file)(beside):
            return escaped(str(beside.resolve()))
    return node


def _check_hydra_section(section: Any, path: Path) -> None:
    allowed = (
        "hydra.mode, hydra.run.dir, hydra.sweep.dir, hydra.sweep.subdir, hydra.sweeper.params, "
        "hydra.job.chdir, hydra.job.name and hydra.output_subdir"
    )
    if not isinstance(section, dict):
        raise InputError(f"{path}: hydra={section} must be a section with keys such as {allowed}")
    for name, inner in section.items():
        inner_keys = _HYDRA_KEYS.get(name)
        extra = sorted(set(inner) - inner_keys) if isinstance(inner, dict) and inner_keys else []
        if name not in _HYDRA_KEYS or extra or (inner_keys and not isinstance(inner, dict)):
            key = ".".join(["hydra", name, *extra[:1]])
            raise InputError(f"{path}: {key} is not allowed in a study file, which may set only {allowed}")
    params = section.get("sweeper", {}).get("params") or {}
    # Swept values are parsed later, as overrides, where escapes could hide an interpolation from `_clean`.
    if not isinstance(params, dict) or re.search(r"hydra[./]|_target_|\$", str(params)):
        raise InputError(f"{path}: hydra.sweeper.params must map the study's own keys to plain values")


def _listed_choices(defaults: Any, path: Path) -> dict[str, str]:
    """From a Hydra defaults list, such as `- override /model: wedge`."""
    choices = {}
    for entry in defaults if isinstance(defaults, list) else [defaults]:
        if entry == "_self_":
            continue
        for key, name in entry.items() if isinstance(entry, dict) else [(str(entry), None)]:
            group = key.lower().removeprefix("override").strip(" /")
            if group not in GROUPS or name is None:
                raise InputError(
                    f"{path}: defaults has {key}; each entry must choose from {', '.join(GROUPS)}"
                )
            choices[group] = str(name)
    return choices
