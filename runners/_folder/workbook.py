"""A folder's tables as one Excel workbook, written row by row."""

import hashlib
import itertools
import json
import math
import os
import re
import shutil
import zipfile
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow.parquet as pq
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from runners._execution.progress import Progress
from runners._folder.atomic import partial_path, replacing
from runners._folder.labels import key_label, label_of
from runners._folder.outputs import OUTPUTS_FILE, declared_tables
from runners._settings.units import split_unit

_HEADER_ROWS = 2
# Excel's limits. It keeps 15 digits of a number, so a longer whole number, such as a seed, goes in as text.
_MOST_ROWS, _MOST_COLUMNS = 1_048_576 - _HEADER_ROWS, 16_384
_MOST_LETTERS, _LONGEST_NAME, _LARGEST_WHOLE = 32_767, 31, 10**15
_BATCH_ROWS = 4096
_CONTENTS = "Contents"


@dataclass
class _Table:
    name: str
    path: Path
    summary: str
    labels: dict[str, str]
    """By column, with the unit."""
    rows: int
    sheet: str | None = None
    """None if it is too large for one."""
    cut_texts: int = 0

    @property
    def remark(self) -> str:
        if self.sheet is None:
            return (
                f"Left out: its {self.rows:,} rows of {len(self.labels):,} columns do not fit on a sheet. "
                f"It is whole in tables/{self.path.name}, and export=csv copies it."
            )
        if self.cut_texts:
            return (
                f"Texts too long for a cell are cut, and end in …; they are whole in tables/{self.path.name}."
            )
        return ""


def export_workbook(folder: Path, manifest: Mapping[str, Any], progress: Progress) -> Path:
    tables = _tables(folder)
    stamp = _stamp(manifest)
    names = (f"tables{f'-{n}' if n > 1 else ''}.xlsx" for n in itertools.count(1))
    path = next(folder / name for name in names if _may_write(folder / name, stamp))
    batches = sum(math.ceil(table.rows / _BATCH_ROWS) for table in tables if table.sheet)
    # The sheets wait on the folder's own disk, where the next run clears them away if this one is killed.
    scratch = partial_path(folder)
    scratch.mkdir()
    try:
        with progress.stage("Writing the workbook", batches) as advance, replacing(path) as partial:
            _Book(partial, scratch).write(tables, manifest, advance)
            with zipfile.ZipFile(partial, "a") as archive:
                archive.comment = stamp
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    if path.name != "tables.xlsx":
        progress.say(f"{folder / 'tables.xlsx'} is kept as it is, so the workbook is {path.name}.")
    for table in tables:
        if table.remark:
            progress.say(f"{path.name}, table {table.name}. {table.remark}")
    return path


def _stamp(manifest: Mapping[str, Any]) -> bytes:
    """The archive's comment. A spreadsheet program drops it on saving, and then the file is the user's."""
    # A sweep's fingerprint changes when a job is mended.
    held = [manifest["swept_keys"], len(manifest["jobs"])] if "jobs" in manifest else manifest["fingerprint"]
    return f"avostudy tables {hashlib.sha256(json.dumps(held).encode()).hexdigest()[:16]}".encode()


def _may_write(path: Path, stamp: bytes) -> bool:
    if not os.path.lexists(path):
        return True
    if path.is_symlink() or not path.is_file():
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.comment == stamp
    except (OSError, zipfile.BadZipFile):
        return False


def _tables(folder: Path) -> list[_Table]:
    declared = {}
    if (folder / OUTPUTS_FILE).exists():
        declared = json.loads((folder / OUTPUTS_FILE).read_text(encoding="utf-8"))["tables"]
    paths = sorted((folder / "tables").glob("[!.]*.parquet"))
    # Excel keeps the name History for itself.
    tables, taken = [], {_CONTENTS.lower(), "history"}
    for path in sorted(paths, key=lambda path: path.stem not in ("jobs", "metrics")):
        name, own = path.stem, declared.get(path.stem, {})
        columns = own.get("columns", {})
        labels = {key: _heading(name, key, columns.get(key)) for key in pq.read_schema(path).names}
        summary = own.get("summary") or getattr(declared_tables().get(name), "summary", "")
        table = _Table(name, path, summary.replace("`", ""), labels, pq.read_metadata(path).num_rows)
        if table.rows <= _MOST_ROWS and len(labels) <= _MOST_COLUMNS:
            table.sheet = _sheet_name(name, taken)
            taken.add(table.sheet.lower())
        tables.append(table)
    return tables


def _heading(table: str, column: str, declared: Mapping[str, str] | None) -> str:
    """Format version 1 declares nothing, but a column's name ends in its unit."""
    if declared:
        label, unit = declared["label"], declared["unit"]
    else:
        key = column.removeprefix("sweep.")
        label, unit = key_label(key) if "." in key else label_of(key, table), split_unit(key)[1]
    return f"{label} ({unit})" if unit else label


def _sheet_name(table: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", "_", table)
    endings = (f" ({n})" if n > 1 else "" for n in itertools.count(1))
    names = (stem[: _LONGEST_NAME - len(ending)] + ending for ending in endings)
    return next(name for name in names if name.lower() not in taken)


class _Book:
    def __init__(self, path: Path, scratch: Path) -> None:
        self._book = xlsxwriter.Workbook(
            path, {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        )
        # The prefix keeps a cell text even after it has been edited.
        self._text, self._label, self._key, self._wrapped = (
            self._book.add_format({"quote_prefix": True, **look})
            for look in (
                {},
                {"bold": True, "text_wrap": True, "valign": "top"},
                {"italic": True, "font_color": "#555555", "bottom": 1},
                {"text_wrap": True, "valign": "top"},
            )
        )

    def write(self, tables: list[_Table], manifest: Mapping[str, Any], advance: Callable[[], None]) -> None:
        contents = self._book.add_worksheet(_CONTENTS)
        for table in tables:
            if table.sheet:
                self._add_table(table, advance)
        self._add_contents(contents, tables, manifest)
        try:
            self._book.close()
        except FileCreateError as error:
            raise error.args[0] from None

    def _add_table(self, table: _Table, advance: Callable[[], None]) -> None:
        sheet = self._book.add_worksheet(table.sheet)
        for column, key in enumerate(table.labels):
            sheet.set_column(column, column, min(max(len(key) + 4, 13), 40))
        self._add_row(sheet, 0, table.labels.values(), self._label)
        self._add_row(sheet, 1, table.labels, self._key)
        sheet.freeze_panes(_HEADER_ROWS, 0)
        sheet.autofilter(1, 0, table.rows + 1, max(len(table.labels) - 1, 0))
        rows = itertools.count(_HEADER_ROWS)
        with pq.ParquetFile(table.path, pre_buffer=False) as file:
            for batch in file.iter_batches(_BATCH_ROWS, use_threads=False):
                for values in zip(*(column.to_pylist() for column in batch.columns), strict=True):
                    table.cut_texts += self._add_row(sheet, next(rows), values, self._text)
                advance()

    def _add_contents(self, sheet: Any, tables: list[_Table], manifest: Mapping[str, Any]) -> None:
        for column, width in enumerate((28, 11, 75, 55)):
            sheet.set_column(column, column, width)
        self._add_row(sheet, 0, ("Table", "Rows", "Holds", "Remark"), self._label)
        for row, table in enumerate(tables, 1):
            self._add_row(sheet, row, (table.name, table.rows, table.summary, table.remark), self._wrapped)
            if table.sheet:
                sheet.write_url(row, 0, f"internal:'{table.sheet}'!A1", string=table.name)
        overruled = manifest.get("facts", {}).get("overruled", "").replace("stated here", "in the report")
        about = [
            (
                "Layout",
                "Row 1 of a sheet has labels and units, and row 2 the columns' names. Blank is no value.",
            ),
            ("Command", manifest.get("command")),
            ("Made by", f"avostudy {manifest['versions'].get('avostudy', '')}, {manifest['started']}"),
            *([("Engines", overruled)] if overruled else []),
            *(("Warning", warning) for warning in manifest["warnings"]),
        ]
        for row, (name, text) in enumerate(about, len(tables) + 2):
            self._add_row(sheet, row, (name, None, text), self._wrapped)

    @staticmethod
    def _add_row(sheet: Any, row: int, values: Iterable[Any], text_format: Any) -> int:
        """Gives the number of texts that were cut. Nothing is ever taken for a formula or a link."""
        cut = 0
        for column, value in enumerate(values):
            kind = type(value)
            if (kind is float and math.isfinite(value)) or (kind is int and abs(value) < _LARGEST_WHOLE):
                sheet.write_number(row, column, value)
            elif kind is bool:
                sheet.write_boolean(row, column, value)
            elif value is not None and value == value and value != "":
                text = str(value)
                # Excel counts in UTF-16.
                if len(units := text.encode("utf-16-le")) > 2 * _MOST_LETTERS:
                    text, cut = units[: 2 * (_MOST_LETTERS - 1)].decode("utf-16-le", "ignore") + "…", cut + 1
                sheet.write_string(row, column, text, text_format)
        return cut
