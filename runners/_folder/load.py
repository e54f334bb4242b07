"""Opening a finished run or sweep."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from runners._folder.damage import blaming_damage
from runners._folder.manifest import read_manifest
from runners._folder.summary import summary_text
from runners._settings.base import choices_hint
from runners._settings.errors import InputError


class Results(dict[str, pd.DataFrame]):
    """The tables of a run or a sweep: a dict of DataFrames by name.

    `run_study` and `load_run` return one. Printing it shows the headline metrics, the warnings and the names
    of the tables.

    Parameters
    ----------
    tables : dict of str to DataFrame
        Its items. The table reference lists their columns.
    folder : Path
        The run's folder, which is kept as the attribute `folder`.
    manifest : dict
        The contents of `manifest.json`, with the `warnings` and `notes`, kept as the attribute `manifest`.
    """

    def __init__(self, tables: dict[str, pd.DataFrame], folder: Path, manifest: dict[str, Any]) -> None:
        super().__init__(tables)
        self.folder = folder
        self.manifest = manifest

    def __repr__(self) -> str:
        return f"{summary_text(self.folder, self.manifest)}\nTables: {', '.join(self)}"


def finished_manifest(folder: Path) -> dict[str, Any]:
    """The manifest of a finished run, or of a sweep that ended with or without failed jobs."""
    manifest = read_manifest(folder)
    if manifest["status"] not in ("finished", "partial"):
        cause = f" ({manifest['error']})" if manifest.get("error") else ""
        raise InputError(f"the run in {folder} did not finish{cause}; run it again in that folder to resume")
    return manifest


def load_run(folder: str | os.PathLike[str], tables: Iterable[str] | None = None) -> Results:
    """Open the tables of a finished run or sweep.

    Parameters
    ----------
    folder : str or path
        The run's or the sweep's folder, of any format version.
    tables : iterable of str, optional
        The names of the tables to read, since `samples` can be large. By default, all of them.

    Returns
    -------
    Results
        The tables as DataFrames by name, with the `folder` and its `manifest`.

    Raises
    ------
    InputError
        If the folder holds no finished run, lacks one of `tables`, or is damaged.
    """
    path = Path(folder)
    manifest = finished_manifest(path)
    files = {file.stem: file for file in sorted((path / "tables").glob("[!.]*.parquet"))}
    names = [tables] if isinstance(tables, str) else list(files if tables is None else tables)
    for name in names:
        if name not in files:
            raise InputError(f"{path} has no table {name}. {choices_hint(name, files)}")
    with blaming_damage(path, manifest):
        return Results({name: pd.read_parquet(files[name]) for name in names}, path, manifest)
