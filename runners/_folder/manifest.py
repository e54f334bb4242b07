"""`manifest.json`: what a folder holds."""

import contextlib
import hashlib
import json
import platform
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from runners._folder.atomic import write_json
from runners._settings.errors import InputError

FORMAT_VERSION = 2
_ALWAYS = ("kind", "status")
_ONCE_ENDED = ("headline", "sections", "warnings")
_PACKAGES = ("avostudy", "numpy", "scipy", "numba", "pandas", "pyarrow", "SALib", "hydra-core")


def versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for package in _PACKAGES:
        with contextlib.suppress(metadata.PackageNotFoundError):
            found[package] = metadata.version(package)
    return found


def fingerprint(identity: Any) -> str:
    """Equal for two runs only if they give the same results."""
    text = json.dumps([identity, versions().get("avostudy")])
    return hashlib.sha256(text.encode()).hexdigest()


def new_manifest(kind: str, identity: str, command: str) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "kind": kind,
        "status": "running",
        "fingerprint": identity,
        "command": command,
        "started": datetime.now(UTC).isoformat(timespec="seconds"),
        "versions": versions(),
    }


def write_manifest(folder: Path, manifest: dict[str, Any]) -> None:
    write_json(folder / "manifest.json", manifest)


def read_manifest(folder: Path) -> dict[str, Any]:
    """Of any format version. What an older one lacks is there, but empty."""
    path = folder / "manifest.json"
    try:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        format_version = int(manifest["format_version"])
        has_ended = manifest.get("status") in ("finished", "partial")
        is_whole = manifest.keys() >= {*_ALWAYS, *(_ONCE_ENDED if has_ended else ())}
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} is not a run folder: it has no manifest.json") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}") from None
    except (ValueError, KeyError, TypeError):
        format_version, is_whole = 0, False
    if format_version > FORMAT_VERSION:
        raise InputError(f"{folder} has format version {format_version}; upgrade avostudy to open it")
    if not is_whole:
        raise InputError(f"{path} is damaged, or is not avostudy's; use another folder")
    return {"parent": None, "findings": [], "supplies": {}, "linked_values": {}} | manifest
