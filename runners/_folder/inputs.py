"""The files and folders that a run read: their hashes, and finding them again after a move."""

import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path, PureWindowsPath
from typing import Any

from runners._execution.file_stamps import file_hash
from runners._settings.errors import InputError
from runners._settings.keys import mapped

# What a run folder gives to a later run. Its report can be made again without changing that.
_RESULTS = ("tables/*.parquet", "volumes/*", "for_later_runs/*")


def describe_input(key: str, path: Path, run_folder: Path) -> dict[str, Any]:
    """The entry of `inputs` in a manifest."""
    try:
        digest = content_hash(path)
    except OSError as error:
        raise InputError(f"{key}={path} cannot be read: {error.strerror}") from None
    try:
        relative = Path(os.path.relpath(path, run_folder)).as_posix()
    except ValueError:  # on another drive
        relative = None
    return {"path": str(path), "relative_path": relative, "sha256": digest}


def content_hash(path: Path) -> str:
    """SHA-256 of a file; of a folder, that of the names and hashes of its files.

    A folder of shots counts without its subfolders, which are not read and may hold this very run."""
    if not path.is_dir():
        return file_hash(path)
    patterns = _RESULTS if (path / "manifest.json").is_file() else ("*",)
    files = (file for pattern in patterns for file in path.glob(pattern) if file.is_file())
    names = sorted(name.as_posix() for file in files if not _is_hidden(name := file.relative_to(path)))
    return hashlib.sha256(
        json.dumps([[name, content_hash(path / name)] for name in names]).encode()
    ).hexdigest()


def find_input(run_folder: Path, entry: Mapping[str, Any]) -> Path | None:
    """Where an input is now: moved along with the run folder, or where it was. An unchanged one wins."""
    moved = [run_folder.resolve() / entry["relative_path"]] if entry.get("relative_path") else []
    places = list(dict.fromkeys(path.resolve() for path in (*moved, Path(entry["path"])) if path.exists()))
    if len(places) > 1:
        places.sort(key=lambda path: not is_unchanged(path, entry))
    return next(iter(places), None) or _near(run_folder.resolve(), entry)


def _near(run_folder: Path, entry: Mapping[str, Any]) -> Path | None:
    """The same content under the end of its old path, in a folder around the run's.

    Format version 1 has no relative paths, and a run folder may have moved within its project."""
    parts = PureWindowsPath(entry["path"]).parts[1:]
    places = (
        around.joinpath(*parts[start:])
        for around in (run_folder, *run_folder.parents)
        for start in range(len(parts))
    )
    return next((path for path in places if is_unchanged(path, entry)), None)


def is_unchanged(path: Path, entry: Mapping[str, Any]) -> bool:
    try:
        return content_hash(path) == entry["sha256"]
    except OSError:
        return False


def changed_input(inputs: Mapping[str, Mapping[str, Any]]) -> str | None:
    """The first that no longer is as it was described, as `key=path`."""
    changed = (key for key, entry in inputs.items() if not is_unchanged(Path(entry["path"]), entry))
    return next((f"{key}={inputs[key]['path']}" for key in changed), None)


def relocated(
    values: dict[str, Any], run_folder: Path, inputs: Mapping[str, Mapping[str, Any]]
) -> dict[str, Any]:
    """A folder's stored config, with each input where it is now. A path that was edited is left alone."""

    def located(key: str, value: Any) -> Any:
        if key in inputs and value == inputs[key]["path"]:
            return str(find_input(run_folder, inputs[key]) or value)
        return value

    return mapped(values, located)


def _is_hidden(name: Path) -> bool:
    return any(part.startswith(".") for part in name.parts)
