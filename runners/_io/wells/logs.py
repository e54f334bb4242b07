"""Well logs from LAS or delimited text, in SI units, checked and cleaned."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._io.tables.quantities import depths, stated_unit
from runners._io.tables.roles import MEASURED_DEPTH, SUBSEA_DEPTH, VERTICAL_DEPTH, sorted_and_merged
from runners._io.tables.table import Column, Table
from runners._io.tables.table_file import TableFile, TableOptions, WellChoice, read_table
from runners._io.tables.units import DensityUnit, FractionUnit, LengthUnit, VelocityUnit
from runners._io.wells.log_cleaning import clean_logs
from runners._io.wells.log_curves import CURVES, candidates, curve_units, lookalikes
from runners._settings.base import Settings
from runners._settings.units import NonNegative
from studymodels._arrays import Array

MAX_SAMPLES = 1_000_000
_UNUSED = "none"


class CurveNames(Settings):
    """A name or a column number for each curve. Null finds it by its usual names; `none` leaves it out."""

    depth: str | None = None
    """Measured depth."""
    vp: str | None = None
    """P velocity or slowness."""
    vs: str | None = None
    """S velocity or slowness."""
    rho: str | None = None
    """Bulk density."""
    gr: str | None = None
    """Gamma ray."""
    vsh: str | None = None
    """Shale or clay fraction."""
    porosity: str | None = None
    """Porosity, total if there is a choice."""
    sw: str | None = None
    """Water saturation."""


class CurveUnits(Settings):
    """Units that overrule the file's. Null takes the file's, or else the one that the values show."""

    depth: LengthUnit | None = None
    """m or ft."""
    vp: VelocityUnit | None = None
    """m/s, km/s, ft/s, us/ft or us/m."""
    vs: VelocityUnit | None = None
    """m/s, km/s, ft/s, us/ft or us/m."""
    rho: DensityUnit | None = None
    """g/cc or kg/m3."""
    vsh: FractionUnit | None = None
    """fraction or percent."""
    porosity: FractionUnit | None = None
    """fraction or percent."""
    sw: FractionUnit | None = None
    """fraction or percent."""


class LogOptions(WellChoice, TableOptions):
    """How a log file is read and cleaned."""

    curves: CurveNames = CurveNames()
    """Which curve is which, where the usual names do not tell."""
    units: CurveUnits = CurveUnits()
    """Units, where the file's are missing or wrong."""
    max_gap_m: NonNegative = 3.0
    """Gaps up to this length are bridged by a straight line."""
    spike_limit: Annotated[float, Field(gt=0)] | None = 0.5
    """A sample this much above or below its neighbours (0.5 is 1.5 times) is masked. Null keeps spikes."""


class LogFile(LogOptions, TableFile):
    """A well's logs: LAS 1.2, 2.0 or 3.0, or delimited text."""


@dataclass(frozen=True, eq=False)
class WellLogs:
    """Logs against ascending measured depth in metres. Curves are in SI units, with NaN where unknown."""

    name: str
    depth: Array
    curves: Mapping[str, Array]
    """Those that the file has of `vp`, `vs`, `rho`, `gr`, `vsh`, `porosity` and `sw`."""
    origins: Mapping[str, str]
    """For each curve, the file's name for it and the unit in which it was read."""
    elevation_m: float | None
    """Height of depth 0 above sea level, if the file gives it."""
    ground_m: float | None
    """Height of the ground above sea level, negative at sea, if the file gives it."""
    notes: tuple[str, ...]
    """Sentences on what was inferred from good evidence."""
    warnings: tuple[str, ...]
    """Sentences on what was changed, left out or assumed."""

    def rows(self, rows: slice) -> "WellLogs":
        """An interval of the logs, without the curves that are empty there."""
        curves = {
            name: values[rows] for name, values in self.curves.items() if np.isfinite(values[rows]).any()
        }
        return replace(self, depth=self.depth[rows], curves=curves)


def read_logs(file: LogFile, key: str, required: Sequence[str] = ("vp",)) -> WellLogs:
    """Read the logs that `file` describes. `key` is its place in the config, such as `model`."""
    table = read_table(file, key)
    if len(table.lines) > MAX_SAMPLES:
        raise table.error(
            f"it has {len(table.lines):,} samples, and the limit is {MAX_SAMPLES:,}. "
            "Export a shorter interval, or a coarser step."
        )
    chosen = {name: found for name in CURVES if (found := _find_curve(table, file, name))}
    depth = depths(table, _depth_column(table, file), file.units.depth, f"{key}.units.depth")
    for name in required:
        if name not in chosen:
            raise table.error(_missing_curve(table, name))

    units = curve_units(table, chosen, file.units.model_dump())
    located = np.isfinite(depth)
    if len(np.unique(depth[located])) < 2:
        raise table.error("it has fewer than two depths. Give a log with a row for each depth.")
    if not located.all():
        table.warnings.append(f"Rows left out for having no depth: {np.sum(~located):,}.")
    # A slowness of 0 is an infinite velocity; as 0 it is out of range in the same way, and can be averaged.
    raw = {
        name: np.nan_to_num(units[name].to_si(values[located]), nan=np.nan, posinf=0, neginf=0)
        for name, (_, values) in chosen.items()
    }
    raw = sorted_and_merged(table, {"depth": depth[located], **raw}, by=["depth"])
    labels = {name: column.label for name, (column, _) in chosen.items()}
    depth, curves, changes = clean_logs(raw.pop("depth"), raw, labels, file.max_gap_m, file.spike_limit)

    for name in [name for name, values in curves.items() if np.isnan(values).all()]:
        if name in required or getattr(file.curves, name):
            raise table.error(
                f"read in {units[name].name}, no value of {labels[name]} is a possible "
                f"{CURVES[name].kind.title}. Check {key}.curves.{name} and {key}.units.{name}."
            )
        del curves[name]
    return WellLogs(
        name=table.well_name or file.path.stem,
        depth=depth,
        curves=curves,
        origins={name: f"{labels[name]} ({units[name].name})" for name in curves},
        elevation_m=table.elevation_m,
        ground_m=table.ground_m,
        notes=tuple(table.notes),
        warnings=(*table.warnings, *changes),
    )


def _depth_column(table: Table, file: LogFile) -> Column:
    key = f"{table.section}.curves.depth"
    if file.curves.depth:
        return table.chosen(file.curves.depth, key, "length")
    named = table.matching([*MEASURED_DEPTH.names, *VERTICAL_DEPTH.names, *SUBSEA_DEPTH.names, "z"], "length")
    first = table.columns[0]
    if table.is_las and (first in named or stated_unit(first, "length", None)):
        return first
    if not named:
        raise table.error(f"no column is named as a depth. Set {key} to one of {table.listing}.")
    return named[0]


def _find_curve(table: Table, file: LogFile, name: str) -> tuple[Column, Array] | None:
    choice, key = getattr(file.curves, name), f"{table.section}.curves.{name}"
    kind = CURVES[name].kind
    if choice and choice.casefold() == _UNUSED:
        return None
    if choice:
        column = table.chosen(choice, key, kind.quantity)
        if np.isnan(values := table.measurements(column)).all():
            raise table.error(f"{key} is {choice!r}, but that curve holds only nulls. Choose another.")
        return column, values
    columns = candidates(table, CURVES[name])
    for index, column in enumerate(columns):
        values = table.measurements(column)
        # A log that was never run is often filled with zeros. Only a fraction can really be zero.
        if np.any(values > 0) or (kind.quantity == "fraction" and np.any(values == 0)):
            if others := ", ".join(_told_apart(table, other) for other in columns[index + 1 :]):
                used = _told_apart(table, column)
                table.notes.append(f"{used} is used for {kind.title}, not {others}; {key} chooses.")
            return column, values
    similar = [column.label for column in lookalikes(table, CURVES[name]) if column not in columns]
    if similar:
        table.notes.append(
            f"No {kind.title} log has a usual name. If {' or '.join(similar[:5])} is one, set {key}."
        )
    return None


def _told_apart(table: Table, column: Column) -> str:
    is_repeated = sum(other.name == column.name for other in table.columns) > 1
    return f"{column.label} (column {column.number})" if is_repeated else column.label


def _missing_curve(table: Table, name: str) -> str:
    usual = ", ".join(mnemonic.upper() for mnemonic in CURVES[name].names.split() if len(mnemonic) <= 4)
    return (
        f"it has no {CURVES[name].kind.title} log with values under a usual name ({usual}). "
        f"Its curves are {table.listing}. If one of them is it, set {table.section}.curves.{name}."
    )
