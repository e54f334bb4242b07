"""What the settings of every table file have in common, and opening such a file."""

import re
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, model_validator

from runners._io.tables.cells import DecimalMark, is_null
from runners._io.tables.delimited import parse_delimited
from runners._io.tables.dlis import is_dlis, parse_dlis
from runners._io.tables.las import is_las, parse_las
from runners._io.tables.parquet import is_parquet, parse_parquet
from runners._io.tables.parts import Fits, only_part
from runners._io.tables.table import Column, Table
from runners._io.tables.workbook import is_workbook, parse_workbook
from runners._io.text import read_in_code_page
from runners._settings.base import InputFile, Settings

_WELL_COLUMNS = ("well", "wellname", "wellbore", "wellborename", "wellid", "uwi")


def _checked_code_page(name: str) -> str:
    try:
        is_code_page = b"a 1.5\\n".decode(name) == "a 1.5\\n" and b"\xe0\xe0".decode(name, "replace")
    except (LookupError, ValueError):
        is_code_page = False
    if not is_code_page:
        raise ValueError("is no code page; use one such as cp1250, cp1251, cp1256, cp932, cp949 or gbk")
    return name


class TableOptions(Settings):
    """How a table is written."""

    null_value: float | None = None
    """A number that marks a missing value, besides the usual ones such as -999.25."""
    decimal: DecimalMark | None = None
    """The decimal mark, needed only if every number could be read either way, as 1,234 can."""
    code_page: Annotated[str, AfterValidator(_checked_code_page)] | None = None
    """For a file that is neither Unicode nor Western, such as cp1251 or gbk. Null is cp1252."""
    sheet: str | list[str] | None = None
    """A workbook's sheet or a DLIS frame, by name or number; logs take a list. Null finds it by content."""


class WellChoice(Settings):
    """For a table that may hold the rows of several wells."""

    well: str | None = None
    """The well whose rows are wanted, if a column of the file names several."""


class PathAlone(Settings):
    """For a file's section: where no other key is needed, the path alone will do."""

    @model_validator(mode="before")
    @classmethod
    def _from_path_alone(cls, value: Any) -> Any:
        return {"path": value} if isinstance(value, str | Path | list) else value


class TableFile(TableOptions, PathAlone):
    """A table in a file. Where no other key is needed, the path alone will do."""

    path: InputFile
    """The file: delimited text, a workbook, LAS, DLIS or Parquet."""


def read_table(file: TableFile, section: str, las3_data: str = "log", fits: Fits | None = None) -> Table:
    """Read the table, whichever format its content has. `section` is the config key of `file`.

    Of several sheets or frames it is the one that `fits`, unless the user named one.
    """
    tables = read_tables(file.path, file, section, las3_data, fits)
    return only_part(tables, fits, f"{section}.path: {file.path}", f"Set {section}.sheet to one of them.")


def read_tables(
    path: Path, file: TableOptions, section: str, las3_data: str = "log", fits: Fits | None = None
) -> list[Table]:
    """One table; or the sheets that the user named; or the frames of a DLIS file."""
    source = f"{section}.path: {path}"
    wanted = [file.sheet] if isinstance(file.sheet, str) else file.sheet or []
    well = file.well if isinstance(file, WellChoice) else None
    if is_parquet(path):
        tables = [parse_parquet(path, source, section)]
    elif is_dlis(path):
        tables = _frames_of_one_well(
            parse_dlis(path, source, section, wanted, file.code_page or "cp1252"), well
        )
    elif is_workbook(path):
        tables = parse_workbook(path, source, section, wanted)
        if not wanted:
            tables = [t for t in tables if well and well_key(t.part)[1:] == well_key(well)] or tables
            tables = [only_part(tables, fits, source, f"Set {section}.sheet to the name of one.")]
    else:
        tables = [_parse_text(path, file, section, las3_data)]
    for index, table in enumerate(tables):
        null_value = table.null_value if file.null_value is None else file.null_value
        table = replace(table, null_value=null_value, decimal=table.decimal or file.decimal)
        tables[index] = _one_well(table, well) if isinstance(file, WellChoice) else table
    return tables


def _parse_text(path: Path, file: TableOptions, section: str, las3_data: str) -> Table:
    key = f"{section}.path"
    source = f"{key}: {path}"
    text, garbled = read_in_code_page(path, key, file.code_page)
    table = (
        parse_las(text, source, section, las3_data)
        if is_las(text)
        else parse_delimited(text, source, section)
    )
    if garbled:
        table.warnings.append(
            f"The file is not Unicode and was read as Western, which gives {garbled!r}. Numbers are not "
            f"affected. For names and units, set {section}.code_page, such as cp1251 or gbk."
        )
    return table


def _frames_of_one_well(frames: list[Table], well: str | None) -> list[Table]:
    names = {well_key(frame.well_name): frame.well_name for frame in frames if frame.well_name}
    if len(names) <= 1:
        return frames
    if well is None or well_key(well) not in names:
        raise frames[0].error(
            f"it holds several wells. Set {frames[0].section}.well to one of {', '.join(names.values())}."
        )
    return [frame for frame in frames if well_key(frame.well_name) == well_key(well)]


def well_column(table: Table) -> Column | None:
    return next(iter(table.matching(_WELL_COLUMNS)), None)


def _one_well(table: Table, well: str | None) -> Table:
    column = well_column(table)
    if column is None:
        return table
    # A spreadsheet often names the well only on the first of its rows.
    cells = list(accumulate(column.cells, _filled_down))
    keys = {name: well_key(name) for name in dict.fromkeys(cells) if not is_null(name)}
    if well is None and len(set(keys.values())) <= 1:
        return replace(table, well_name=table.well_name or next(iter(keys), ""))
    wanted = [name for name in keys if well and keys[name] == well_key(well)]
    if not wanted:
        problem = "it holds the rows of several wells" if well is None else f"it has no well named {well!r}"
        raise table.error(f"{problem}. Set {table.section}.well to one of {', '.join(list(keys)[:40])}.")
    return replace(table.rows([cell in wanted for cell in cells]), well_name=wanted[0])


def _filled_down(above: str, cell: str) -> str:
    return above if is_null(cell) else cell


def well_key(name: str) -> tuple[str, ...]:
    """15/9-19 A and 15_9-19a are one well; 1/2-3 and 12-3 are two."""
    return tuple(re.findall(r"\d+|[^\W\d_]+", name.casefold()))
