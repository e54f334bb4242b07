"""What the settings of every table file have in common, and opening such a file."""

import re
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, model_validator

from runners._io.tables.cells import DecimalMark, is_null
from runners._io.tables.delimited import parse_delimited
from runners._io.tables.las import is_las, parse_las
from runners._io.tables.parquet import is_parquet, parse_parquet
from runners._io.tables.table import Column, Table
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
    """The file: delimited text, LAS or Parquet."""


def read_table(file: TableFile, section: str, las3_data: str = "log") -> Table:
    """Read the table, whichever format its content has. `section` is the config key of `file`."""
    return read_tables(file.path, file, section, las3_data)[0]


def read_tables(path: Path, file: TableOptions, section: str, las3_data: str = "log") -> list[Table]:
    key = f"{section}.path"
    source = f"{key}: {path}"
    text, garbled = ("", "") if is_parquet(path) else read_in_code_page(path, key, file.code_page)
    if not text:
        table = parse_parquet(path, source, section)
    elif is_las(text):
        table = parse_las(text, source, section, las3_data)
    else:
        table = parse_delimited(text, source, section)
    if garbled:
        table.warnings.append(
            f"The file is not Unicode and was read as Western, which gives {garbled!r}. Numbers are not "
            f"affected. For names and units, set {section}.code_page, such as cp1251 or gbk."
        )
    null_value = table.null_value if file.null_value is None else file.null_value
    table = replace(table, null_value=null_value, decimal=table.decimal or file.decimal)
    return [_one_well(table, file.well) if isinstance(file, WellChoice) else table]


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
