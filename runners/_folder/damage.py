"""Whether a folder still holds what its run wrote."""

import contextlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq
import yaml

from runners._folder.claim import RESULT_FOLDERS
from runners._folder.inputs import content_hash
from runners._folder.outputs import OUTPUTS_FILE
from runners._settings.errors import InputError, RunError

# Volumes are too large to hash at each reuse, and text files are there to be edited.
_HASHED = (".parquet", ".npz")


def list_results(folder: Path) -> dict[str, dict[str, Any]]:
    """The entry `files` of a manifest."""
    paths = [path for name in RESULT_FOLDERS for path in sorted((folder / name).glob("[!.]*"))]
    return {
        path.relative_to(folder).as_posix(): {"bytes": path.stat().st_size}
        | ({"sha256": content_hash(path)} if path.suffix in _HASHED else {})
        for path in (*paths, folder / OUTPUTS_FILE)
        if path.is_file() and (path.parent.name, path.suffix) != ("tables", ".csv")
    }


def lost_result(folder: Path, manifest: Mapping[str, Any]) -> str | None:
    """The first result of a finished run that is missing or damaged."""
    for name, entry in manifest.get("files", {"tables/metrics.parquet": {}}).items():
        path = folder / name
        if not path.is_file() or ("sha256" in entry and content_hash(path) != entry["sha256"]):
            return name
        if path.suffix == ".sgy" and path.stat().st_size < entry["bytes"]:
            return name
    return _unreadable(folder, [OUTPUTS_FILE])


@contextlib.contextmanager
def blaming_damage(folder: Path, manifest: Mapping[str, Any]) -> Iterator[None]:
    """An error while reading a folder becomes one line, if a damaged file explains it."""
    try:
        yield
    except (InputError, RunError):
        raise
    except Exception as error:
        jobs = [job["folder"] for job in manifest.get("jobs", []) if job["status"] == "finished"]
        patterns = ("*.json", "config.yaml", "tables/[!.]*.parquet", "arrays/[!.]*.npz")
        name = _unreadable(
            folder, [f"{start}{p}" for start in ("", *(f"{j}/" for j in jobs[:1])) for p in patterns]
        )
        if name is None and manifest["kind"] == "run":
            name = lost_result(folder, manifest) if (folder / "config.yaml").exists() else "config.yaml"
        if name is None and isinstance(error, FileNotFoundError):
            name = str(error.filename or error)
        if name is None:
            raise
        state = "is damaged" if (folder / name).exists() else "is missing"
        raise InputError(
            f"{folder / name} {state}; restore it, or run the study again in that folder"
        ) from None


def _unreadable(folder: Path, patterns: list[str]) -> str | None:
    for path in (path for pattern in patterns for path in sorted(folder.glob(pattern))):
        try:
            _read(path)
        except Exception:
            return path.relative_to(folder).as_posix()
    return None


def _read(path: Path) -> None:
    if path.suffix == ".parquet":
        for _ in pq.ParquetFile(path).iter_batches():
            pass
    elif path.suffix == ".npz":
        with np.load(path) as stored:
            dict(stored)
    elif path.suffix == ".json":
        dict(json.loads(path.read_text(encoding="utf-8")))
    elif not {"study", "report"} <= yaml.safe_load(path.read_text(encoding="utf-8")).keys():
        raise ValueError("it is cut short")
