"""Running studies and opening their results."""

import importlib
from typing import TYPE_CHECKING, Any

from runners._settings.errors import InputError, RunError

if TYPE_CHECKING:
    from runners._app.launch import run_study
    from runners._app.report import rebuild_report
    from runners._folder.load import Results, load_run

__all__ = ["InputError", "Results", "RunError", "load_run", "rebuild_report", "run_study"]

# Imported on first use, so that the command starts quickly.
_HOMES = {
    "Results": "_folder.load",
    "load_run": "_folder.load",
    "rebuild_report": "_app.report",
    "run_study": "_app.launch",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'runners' has no attribute {name!r}")
    return getattr(importlib.import_module(f"runners.{_HOMES[name]}"), name)
