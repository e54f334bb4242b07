"""Starting the `reports` package on a folder."""

import importlib
import importlib.util
import os
import sys
from collections.abc import Callable
from pathlib import Path
from types import ModuleType

from runners._app.options import registered
from runners._execution.local import available_cores
from runners._folder.claim import clear_write_errors, refuse_links
from runners._folder.damage import blaming_damage
from runners._folder.load import finished_manifest

_OURS = Path(__file__).resolve().parents[2] / "reports" / "__init__.py"
_ALIAS = "_avostudy_reports"
ReportWriter = Callable[[Path, int], object]
"""Of a folder, on so many cores."""


def rebuild_report(folder: str | os.PathLike[str]) -> Path:
    """Make the report of a finished run or sweep from its folder alone, as `avostudy report` does.

    Parameters
    ----------
    folder : str or path
        The run's or the sweep's folder, of any format version.

    Returns
    -------
    Path
        Of `report.html`, which holds the pages of the installed plug-ins too.

    Raises
    ------
    InputError
        If the folder holds no finished run, or is damaged.
    """
    return write_report(Path(folder), available_cores())


def write_report(path: Path, cores: int) -> Path:
    manifest = finished_manifest(path)
    pages = {plugin_section(name): entry.page for name, entry in registered("study").items() if entry.page}
    refuse_links(path, ["figures"])
    with clear_write_errors(path), blaming_damage(path, manifest):
        return _reports().build_report(path, pages, cores=cores)


def prepare_reports() -> None:
    """All of a report's work that needs no folder."""
    _reports()._build.prepare()


def plugin_section(study: str) -> str:
    """The name under which a manifest lists the page of a study from another package."""
    return f"plug-in {study}"


def _reports() -> ModuleType:
    """By path, since a user's own `reports` package may come first on `sys.path`."""
    if _ALIAS not in sys.modules:
        spec = importlib.util.spec_from_file_location(_ALIAS, _OURS)
        assert spec is not None and spec.loader is not None
        sys.modules[_ALIAS] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[_ALIAS])
    return sys.modules[_ALIAS]
