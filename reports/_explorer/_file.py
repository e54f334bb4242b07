"""Putting the page together, and choosing a name for it that is no other file's."""

import hashlib
import importlib.util
import itertools
import json
import os
from pathlib import Path
from typing import Any

from .._files import write_file
from .._run import Run
from ._content import page_content

_HERE = Path(__file__).parent
_OWN_SCRIPTS = ("data.js", "plots.js", "hover.js", "page.js")
_BOKEH_SCRIPTS = ("bokeh.min.js", "bokeh-api.min.js")


def write_explorer(run: Run) -> str | None:
    """Write the explorer into the run's folder, and return its name; None if there is nothing to explore.

    A job that lies in its sweep's folder gets none, since the sweep's explorer shows it.
    """
    if _is_in_a_sweep(run) or (content := page_content(run)) is None:
        return None
    opening = f"<!DOCTYPE html>\n<!-- avostudy explorer {_identity(run)} -->\n".encode()
    names = (f"explorer{f'-{n}' if n > 1 else ''}.html" for n in itertools.count(1))
    name = next(name for name in names if _may_write(run.folder / name, opening))
    write_file(run.folder / name, opening + _html(content))
    return name


def _html(content: dict[str, Any]) -> bytes:
    # With no "<" in it, no text of the user's can end the script element.
    data = json.dumps(content, allow_nan=False, separators=(",", ":")).replace("<", "\\u003c")
    paths = [*(_bokeh_folder() / name for name in _BOKEH_SCRIPTS), *(_HERE / name for name in _OWN_SCRIPTS)]
    scripts = [
        b'<script type="application/json" id="content">%s</script>' % data.encode(),
        *(b"<script>%s</script>" % path.read_bytes() for path in paths),
    ]
    return (_HERE / "page.html").read_bytes().replace(b"<!-- scripts -->", b"\n".join(scripts))


def _bokeh_folder() -> Path:
    """Found without importing Bokeh, which is slow."""
    spec = importlib.util.find_spec("bokeh")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("the explorer needs Bokeh: pip install bokeh", name="bokeh")
    return Path(spec.origin).parent / "server" / "static" / "js"


def _identity(run: Run) -> str:
    """The same for as long as a folder holds one run. A sweep's fingerprint changes when a job is mended."""
    manifest = run.manifest
    held = [manifest["swept_keys"], len(manifest["jobs"])] if "jobs" in manifest else manifest["fingerprint"]
    return hashlib.sha256(json.dumps(held).encode()).hexdigest()[:16]


def _may_write(path: Path, opening: bytes) -> bool:
    if not os.path.lexists(path):
        return True
    if path.is_symlink() or not path.is_file() or not os.access(path, os.R_OK):
        return False
    with path.open("rb") as file:
        return file.read(len(opening)) == opening


def _is_in_a_sweep(run: Run) -> bool:
    folder = run.folder.resolve()
    for parent in folder.parents:
        try:
            jobs = Run(parent).manifest["jobs"]
            return folder in {parent / job["folder"] for job in jobs if job["folder"]}
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            # There is no manifest here, or it is not a sweep's.
            continue
    return False
