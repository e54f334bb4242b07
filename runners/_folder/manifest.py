"""`manifest.json`: what a folder holds, and whether a new run may use it."""

import contextlib
import errno
import hashlib
import json
import platform
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from runners._folder.atomic import write_json
from runners._settings.errors import InputError, RunError

FORMAT_VERSION = 2
_OWN_NAMES = (
    "config.yaml",
    "report.html",
    "tables",
    "figures",
    "arrays",
    "volumes",
    "transforms",
    "for_later_runs",
    "outputs.json",
)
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
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{folder} is not a run folder: it has no manifest.json") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} is damaged, or is not avostudy's; use another folder") from None
    if format_version > FORMAT_VERSION:
        raise InputError(f"{folder} has format version {format_version}; upgrade avostudy to open it")
    return {"parent": None, "findings": [], "supplies": {}, "linked_values": {}} | manifest


@contextlib.contextmanager
def claim(folder: Path, identity: str, key: str) -> Iterator[dict[str, Any] | None]:
    """Hold `folder` for one run, and give the manifest of an earlier try at the same run, if any."""
    cure = f"choose another with {key}=FOLDER, or delete it"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = (folder / ".lock").open("w")
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            raise disk_full(folder) from None
        raise InputError(f"{key}={folder} cannot be written to ({error.strerror}); choose another") from None
    with lock:
        if not _try_lock(lock.fileno()):
            raise InputError(
                f"another run is writing to {folder}; wait for it, or set {key} to another folder"
            )
        try:
            earlier = read_manifest(folder) if (folder / "manifest.json").exists() else None
            if earlier and earlier.get("fingerprint") != identity:
                raise InputError(
                    f"{folder} holds a run with a different config, input file or version; {cure}"
                )
            foreign = [name for name in _OWN_NAMES if (folder / name).exists()]
            if foreign and not earlier:
                raise InputError(
                    f"{folder} is not a run folder, and its {foreign[0]} would be overwritten; {cure}"
                )
            yield earlier
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise disk_full(folder) from None
            raise
        finally:
            with contextlib.suppress(OSError):
                (folder / ".lock").unlink()


def disk_full(folder: Path) -> RunError:
    return RunError(
        f"the disk that holds {folder} is full. Free some space, and run again in that folder to resume"
    )


def _try_lock(descriptor: int) -> bool:
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    except OSError:
        # Some network file systems have no locks.
        pass
    return True
