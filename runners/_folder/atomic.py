"""Writing files so that a reader finds either the whole of one or none."""

import contextlib
import itertools
import json
import os
import re
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

_PARTIAL = re.compile(r"\.partial-[0-9a-f]{16}(\.\w+)?")


def partial_path(folder: Path, suffix: str = "") -> Path:
    """A name that cannot be foreseen, so that no file or link of another's has it."""
    return folder / f".partial-{secrets.token_hex(8)}{suffix}"


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A temporary path beside `path`, which takes its place only if the block ends without an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = partial_path(path.parent, path.suffix)
    try:
        yield partial
        with partial.open("rb+") as written:
            os.fsync(written.fileno())
        partial.replace(path)
    except OSError as error:
        if error.filename in (None, str(partial)) and error.errno:
            error.filename = str(path)
        raise
    finally:
        with contextlib.suppress(OSError):
            partial.unlink()


def remove_partials(folder: Path) -> None:
    """Those that a killed run left directly in `folder`."""
    for path in folder.glob(".partial-*"):
        if not _PARTIAL.fullmatch(path.name):
            continue
        if path.is_dir() and not path.is_symlink():
            shutil.rmtree(path)
        else:
            path.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def write_if_absent(path: Path, text: str) -> bool:
    """Whether it was written. This is for a name that a file of the user's may have too."""
    if os.path.lexists(path):
        return False
    write_text(path, text)
    return True


def free_names(wanted: Path) -> Iterator[Path]:
    """The names to try in turn, where another's file may have the one that is wanted."""
    yield wanted
    yield from (wanted.with_stem(f"{wanted.stem}_{number}") for number in itertools.count(2))


def write_json(path: Path, content: Any) -> None:
    """numpy values become plain ones, and NaN becomes null, which any JSON reader accepts."""
    loose = json.dumps(content, default=lambda value: value.tolist())
    strict = json.loads(loose, parse_constant=lambda _: None)
    write_text(path, json.dumps(strict, indent=2, ensure_ascii=False) + "\n")
