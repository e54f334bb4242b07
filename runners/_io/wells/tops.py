"""Formation tops: a name and a depth for each."""

from dataclasses import dataclass

import numpy as np

from runners._io.tables.parts import having
from runners._io.tables.quantities import depths
from runners._io.tables.roles import MEASURED_DEPTH, Role, fill_in_order, find_roles, role
from runners._io.tables.table_file import TableFile, WellChoice, read_table, well_column
from runners._io.tables.units import LengthUnit
from runners._settings.base import Settings
from studymodels._arrays import Array

ROLES = {
    "md": Role([*MEASURED_DEPTH.names, "topmd", "mdtop"], "length"),
    "name": role("name topname topn formation formationname surface marker horizon pick zone unit"),
}


class TopColumns(Settings):
    """Which column is which: a name or a number. Null finds it by its usual names."""

    md: str | None = None
    """Measured depth."""
    name: str | None = None
    """The top's name."""


class TopsFile(WellChoice, TableFile):
    """A well's formation tops, at measured depths."""

    columns: TopColumns = TopColumns()
    """Which column is which, where the usual names do not tell."""
    depth_unit: LengthUnit | None = None
    """m or ft. Null takes the file's."""


@dataclass(frozen=True, eq=False)
class Tops:
    """Tops in order of measured depth, in metres. A name may come twice, as across a fault."""

    names: tuple[str, ...]
    md: Array
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def read_tops(file: TopsFile, key: str) -> Tops:
    """Read the tops that `file` describes. `key` is its place in the config."""
    table = read_table(
        file, key, "tops", having([*ROLES["md"].names, "top", "from"], [*ROLES["name"].names, "top"])
    )
    found = find_roles(table, ROLES, file.columns)
    if "name" not in found:
        texts = [column for column in table.columns if not column.is_numeric and column not in found.values()]
        texts = [column for column in texts if any(column.cells) and column is not well_column(table)]
        if len(texts) != 1:
            raise table.error(
                f"it is not clear which of its columns ({table.listing}) names the tops. "
                f"Set {key}.columns.name to a column's name or number."
            )
        found["name"] = texts[0]
    # "Top" heads the names in some files, and the depths in others.
    tops = [column for column in table.matching(["top", "from"], "length") if column.is_numeric]
    if "md" not in found and tops:
        found["md"] = tops[0]
    fill_in_order(table, found, ["md"], ROLES)
    md = depths(table, found["md"], file.depth_unit, f"{key}.depth_unit")
    names = np.array([" ".join(cell.split()) for cell in found["name"].cells])
    usable = np.isfinite(md) & (names != "")
    if not usable.any():
        raise table.error(f"no row has both a name and a depth. Check {key}.columns.")
    if not usable.all():
        table.warnings.append(f"Tops left out for having no name or no depth: {np.sum(~usable)}.")
    picks = sorted(set(zip(md[usable].tolist(), names[usable].tolist(), strict=True)))
    return Tops(
        tuple(name for _, name in picks),
        np.array([depth for depth, _ in picks]),
        tuple(table.notes),
        tuple(table.warnings),
    )
