"""Taking a folder for one run, so that nothing in it that the run did not write is harmed."""

import contextlib
import errno
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from runners._folder.atomic import remove_partials
from runners._folder.manifest import read_manifest
from runners._settings.errors import InputError, RunError

WORK_FOLDER = ".work"
RESULT_FOLDERS = ("tables", "arrays", "volumes", "transforms", "for_later_runs")
OWN_NAMES = ("config.yaml", "report.html", "figures", "outputs.json", *RESULT_FOLDERS)
_LOCK = ".avostudy.lock"
_FULL = (errno.ENOSPC, errno.EDQUOT)


@contextlib.contextmanager
def claim(folder: Path, key: str) -> Iterator[dict[str, Any] | None]:
    """Hold `folder` for one run, and give the manifest that it already has, if any. `key` names it."""
    with clear_write_errors(folder), _locked(folder, key):
        if not os.path.lexists(folder / "manifest.json"):
            refuse_taken(folder, OWN_NAMES, key)
            yield None
            return
        earlier = read_manifest(folder)
        for place in (folder, *(folder / name for name in ("figures", *RESULT_FOLDERS))):
            if place == folder or not place.is_symlink():
                remove_partials(place)
        yield earlier


def different_run(folder: Path, key: str, detail: str = "") -> InputError:
    return InputError(
        f"{folder} holds a run with a different config, input file or version{detail}; choose another with "
        f"{key}=FOLDER, or delete it"
    )


def refuse_taken(folder: Path, names: Iterable[str], key: str) -> None:
    for name in names:
        if os.path.lexists(folder / name):
            raise InputError(
                f"{folder} is not a run folder in progress, and its {name} would be overwritten; choose "
                f"another with {key}=FOLDER, or move {name} away"
            )


def refuse_links(folder: Path, names: Iterable[str]) -> None:
    """A file that is a link is replaced harmlessly, but a folder that is one leads to others' files."""
    for path in (folder / name for name in names):
        if path.is_symlink():
            raise InputError(
                f"{path} is a link, and nothing is written through one; remove the link, or put the folder "
                "itself in its place"
            )


@contextlib.contextmanager
def clear_write_errors(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in _FULL:
            raise RunError(
                f"the disk that holds {folder} is full. Free some space, and run again in that folder to "
                "resume"
            ) from None
        cause = os.strerror(error.errno) if error.errno else str(error)
        raise RunError(
            f"{error.filename or folder} cannot be written or read: {cause}. Put that right, and run again "
            "in the same folder"
        ) from error


@contextlib.contextmanager
def _locked(folder: Path, key: str) -> Iterator[None]:
    path = folder / _LOCK
    try:
        folder.mkdir(parents=True, exist_ok=True)
        refuse_links(folder, [_LOCK])
        lock = path.open("a")
    except OSError as error:
        if error.errno in _FULL:
            raise
        raise InputError(f"{key}={folder} cannot be written to ({error.strerror}); choose another") from None
    with lock:
        if not _try_lock(lock.fileno()):
            raise InputError(
                f"another run is writing to {folder}; wait for it, or set {key} to another folder"
            )
        try:
            yield
        finally:
            with contextlib.suppress(OSError):
                if not path.stat().st_size:
                    path.unlink()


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
