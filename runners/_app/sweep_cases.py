"""`sweep.cases`: a table with a key over each column, as the overrides of one case for each row."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from runners._app.options import GROUPS
from runners._app.overrides import as_typed, is_parsed, quoted
from runners._app.schema import Config
from runners._io.tables import cells
from runners._io.tables.headed import read_headed_table
from runners._io.tables.table import Column, Table, simple_name
from runners._io.tables.table_file import TableFile
from runners._io.tables.units import find_unit
from runners._io.yaml_text import escaped
from runners._settings.units import split_unit

_SECTION = "sweep.cases"
_KEY = re.compile(r"[a-z_]+(\.[\w-]+)*", re.IGNORECASE)
# Columns that are there for the reader of the table.
_LABELS = {"case", "job", "name", "label", "id", "no", "note", "notes", "comment", "comments", "description"}
_NO_UNIT = ("", "-", "–", "unitless")


@dataclass(frozen=True)
class Cases:
    keys: list[str]
    rows: list[dict[str, str]]
    """Each value as it would be typed. A blank cell has none."""
    remarks: list[str]


def read_cases(file: TableFile) -> Cases:
    table = read_headed_table(file, _SECTION, is_key)
    used = [column for column in table.columns if not _is_label(column)]
    keys = [_key(table, column) for column in used]
    if not keys:
        raise table.error("no column has a key over it. Head each with one, such as model.thickness_m.")
    if twice := next((key for key in keys if keys.count(key) > 1), None):
        raise table.error(f"{twice} heads two columns. Keep one.")
    remarks = list(table.warnings)
    if labels := [column.label for column in table.columns if column not in used]:
        remarks.append(f"These columns set no key, and are left out: {', '.join(labels)}.")
    table = _with_units_row(replace(table, columns=used), keys)
    if not table.lines:
        raise table.error("it has headings but no cases. Give a row for each.")
    values = [_values(table, column, key, file) for key, column in zip(keys, table.columns, strict=True)]
    rows = [
        {key: value for key, value in zip(keys, row, strict=True) if value}
        for row in zip(*values, strict=True)
    ]
    return Cases(keys, rows, [f"In {file.path.name}: {remark}" for remark in remarks])


def is_key(heading: str) -> bool:
    """Whether it starts as a key of a study does. Those of `hydra` could load code, and do not."""
    start = heading.partition(".")[0].lower()
    return bool(_KEY.fullmatch(heading)) and (start in Config.model_fields or start in GROUPS)


def _is_label(column: Column) -> bool:
    name = simple_name(column.name)
    return name in _LABELS or (not name and column.number == 1)


def _key(table: Table, column: Column) -> str:
    if not is_key(column.name):
        from runners._app.suggestions import keys_like

        guess = next((f" Did you mean {key}?" for key in keys_like(column.name, {})), "")
        raise table.error(
            f"{column.label} is no key of a study.{guess} Head each column with a whole key, such as "
            "model.thickness_m; or with name or notes, to have it left out."
        )
    # The names of fluids and horizons are the user's own, and keep their letter case.
    parts = column.name.split(".")
    folded = [part.lower() for part in parts]
    for index in range(1, len(parts)):
        if folded[index - 1] in ("fluids", "horizons", "priors", "volumes", "crossplot_zones"):
            folded[index] = folded[index] if folded[index] in ("brine", "oil", "gas") else parts[index]
    key = ".".join(folded)
    return key.removesuffix(".name") if key.removesuffix(".name") in GROUPS else key


def _with_units_row(table: Table, keys: list[str]) -> Table:
    """With the units of a first row that holds nothing else."""
    first = [column.cells[0].strip("()[]") if table.lines else "" for column in table.columns]
    stated = [(key, cell) for key, cell in zip(keys, first, strict=True) if cell not in _NO_UNIT]
    if not stated or not all(
        ".units." not in key and not key.endswith("_unit") and (find_unit(cell) or _is_unit_of(key, cell))
        for key, cell in stated
    ):
        return table
    columns = [replace(c, unit=c.unit or unit) for c, unit in zip(table.columns, first, strict=True)]
    return replace(table, columns=columns).rows([row > 0 for row in range(len(table.lines))])


def _is_unit_of(key: str, label: str) -> bool:
    own = split_unit(key)[1] or "fraction"
    return label.casefold() == own.casefold() or find_unit(label) == (find_unit(own) or own)


def _values(table: Table, column: Column, key: str, file: TableFile) -> list[str]:
    is_percent = find_unit(column.unit) == find_unit("%")
    unit = split_unit(key)[1]
    if not (column.unit in _NO_UNIT or _is_unit_of(key, column.unit) or (is_percent and not unit)):
        own = f"is in {unit}" if unit else "has no unit"
        raise table.error(f"{column.name} is given in {column.unit}, but that key {own}. Convert the column.")
    numbers = table.numbers(replace(column, cells=[c if cells.is_number(c) else "" for c in column.cells]))
    values = []
    for row, (cell, number) in enumerate(zip(column.cells, numbers.tolist(), strict=True)):
        if not cell or number == file.null_value:
            values.append("")
        elif re.fullmatch(r"[-+]?\d+", cell) and not is_percent:
            values.append(str(int(cell)))
        elif cells.is_number(cell):
            is_fraction = (is_percent or cell.endswith("%")) and not unit
            values.append(f"{number / (100 if is_fraction else 1):.15g}")
        elif cell.startswith(("[", "{")):
            if "$" in cell or not is_parsed(f"key=[{cell}]"):
                raise table.error(f"{column.name} is {cell[:60]!r}, which is no list of plain values.", row)
            values.append(cell)
        else:
            values.append(_word(cell, key, file.path.parent))
    return values


def _word(cell: str, key: str, folder: Path) -> str:
    if key in GROUPS or cell.lower() in ("null", "true", "false"):
        return cell.lower()
    # As in a study file, a file is looked for beside this one first.
    beside = folder / cell.replace("\\", "/")
    is_there = len(cell) < 255 and (beside.is_file() or (key.startswith("data.") and beside.is_dir()))
    if is_there and beside.resolve() != Path(cell).resolve():
        cell = str(beside.resolve())
    return quoted(escaped(cell)) if "$" in cell else as_typed(cell)
