"""Finding what kind of file it is, and handing it to the reader that a study would use."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from runners._app.inspection import tables
from runners._app.inspection.found import Found, Options, settings_of
from runners._app.inspection.logs import inspect_logs
from runners._app.inspection.seismic import inspect_seismic, is_seismic
from runners._app.inspection.table_kinds import kinds_by_headings, kinds_by_values
from runners._app.sweep_cases import is_key
from runners._io.tables.exports import without_wavelet_header
from runners._io.tables.headed import read_headed_table
from runners._io.tables.horizon_exports import is_exported
from runners._io.tables.table import Table
from runners._io.tables.table_file import TableFile, TableOptions, read_tables
from runners._io.text import starts_with
from runners._settings.base import choices_hint
from runners._settings.errors import InputError

_TABLE_READERS: dict[str, Callable[[Path, Options], Found]] = {
    "checkshots": tables.inspect_checkshots,
    "deviation": tables.inspect_deviation,
    "tops": tables.inspect_tops,
    "velocities": tables.inspect_velocities,
    "wavelet": tables.inspect_wavelet,
    "horizon": tables.inspect_horizon,
    "cases": tables.inspect_cases,
}
KINDS = ("logs", *_TABLE_READERS, "seismic", "table")
# The readers' messages name keys under these, which `inspect` takes with or without.
SECTIONS = ("model", "data", "sweep.cases", "table", *_TABLE_READERS)
_HEAD_BYTES = 8000
_NOUNS = {"deviation": "a deviation survey", "horizon": "a horizon", "wavelet": "a wavelet"}


def inspect_files(paths: Sequence[Path], options: Options, kind: str | None = None) -> Found:
    """Several files are the logs of one well. A reader's refusal comes with the file as it is written."""
    if kind and kind not in KINDS:
        raise InputError(f"as={kind}: no such kind of file. {choices_hint(kind, KINDS)}")
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} does not exist. Give the path of a file.")
    if len(paths) > 1 and (kind not in (None, "logs") or any(map(is_seismic, paths))):
        raise InputError("give one file at a time; only the log files of one well go together")
    if kind == "seismic" or (not kind and is_seismic(paths[0])):
        return inspect_seismic(paths[0], options)
    if len(paths) == 1 and (kind := kind or _own_format(paths[0], options)) in _TABLE_READERS:
        return _TABLE_READERS[str(kind)](paths[0], options)

    written = settings_of(
        TableOptions, {key: options[key] for key in options if key in TableOptions.model_fields}
    )
    read = [table for path in paths for table in read_tables(path, written, "table")]
    named = [kind or "logs"] if kind or len(paths) > 1 else kinds_by_headings(read[0])
    kinds = named or kinds_by_values(read[0], paths[0].name)
    if kinds[:1] in ([], ["table"]):
        found = tables.inspect_table(read[0])
        if not kind:
            found.remarks.note(
                f"Its kind is not clear. Name it with as=KIND, one of {', '.join(KINDS[:-3])}."
            )
        return found
    found = _as_the_first(kinds, paths, options, read)
    if not named:
        found.remarks.note(
            "Its headings do not say what it is, so that is judged from its values. as=KIND changes it."
        )
    return found


def _as_the_first(
    kinds: Sequence[str], paths: Sequence[Path], options: Options, read: Sequence[Table]
) -> Found:
    def inspected(kind: str) -> Found:
        if kind == "logs":
            return inspect_logs(paths, options, read)
        return _TABLE_READERS[kind](paths[0], options)

    try:
        found = inspected(kinds[0])
        if kinds[0] == "logs" and not found.panels:
            # No curve is one that a study uses, but they can still be looked at.
            found.panels = tables.inspect_table(read[0]).panels
    except InputError as error:
        found = tables.inspect_table(read[0])
        found.title += f", which looks like {_NOUNS.get(kinds[0], kinds[0])}"
        found.refusal = str(error)
    found.is_logs = kinds[0] == "logs"
    if others := [f"as={kind}" for kind in kinds[1:] if kind != "horizon" or found.refusal]:
        found.remarks.note(f"It may also be read with {' or '.join(others)}.")
    return found


def _own_format(path: Path, options: Options) -> str | None:
    """The kinds that are not laid out as a table of numbers."""
    head = starts_with(path, _HEAD_BYTES).replace(b"\0", b"").decode("latin-1").lstrip("ï»¿ÿþ")
    if is_exported(head):
        return "horizon"
    try:
        if without_wavelet_header(head)[1]:
            return "wavelet"
        # A table of cases is small, and a log file need not be read twice.
        if path.stat().st_size < 2**20 and not re.search(r"^\s*~", head, re.MULTILINE):
            written = {key: options[key] for key in options if key in TableOptions.model_fields}
            columns = read_headed_table(settings_of(TableFile, written, path=path), "table", is_key).columns
            keys = [column.name for column in columns if is_key(column.name)]
            return "cases" if any("." in key for key in keys) or 2 * len(keys) > len(columns) else None
    except InputError:
        pass
    return None
