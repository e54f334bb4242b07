"""Columns in SI units. A unit comes from the user's key, else from the file, else from the values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from runners._io.tables.table import Column, Table
from runners._io.tables.units import FOOT, Unit, find_unit, unit_named
from studymodels._arrays import Array

DEEPEST_M = 13_000.0
LONGEST_RECORD_S = 30.0


@dataclass(frozen=True)
class KnownQuantity:
    """What is known of a measured quantity before it is read. Ranges are in SI units."""

    title: str
    quantity: str
    units: Sequence[str]
    """The units to try when the file states none."""
    typical: tuple[float, float]
    """Where the median lies if the unit is right."""
    possible: tuple[float, float]
    """Where every true value lies."""


def stated_unit(column: Column, quantity: str, override: str | None) -> Unit | None:
    unit = find_unit(override or column.unit_label(quantity))
    return unit if unit and unit.quantity == quantity else None


def lengths(table: Table, column: Column, override: str | None, key: str) -> Array:
    """Depths or distances in metres. `override` is the value of the unit's config `key`."""
    values = table.positions(column)
    if unit := stated_unit(column, "length", override):
        return unit.to_si(values)
    if find_unit(column.unit):
        raise table.error(
            f"{column.label} is in {column.unit}, which is no length. Choose another column, or set {key}."
        )
    if _steps_are_whole_inches(values):
        table.notes.append(f"{column.label} has no unit. Its step shows that it is in metres.")
    else:
        table.warnings.append(
            f"{column.label} has no known unit and is taken as metres. For feet, set {key}=ft."
        )
    return values


def depths(table: Table, column: Column, override: str | None, key: str) -> Array:
    """Depths in metres, positive downward even if the file gives elevations."""
    values = _downward(table, column, lengths(table, column, override, key))
    unit = stated_unit(column, "length", override) or unit_named("m")
    table.check_points(column, DEEPEST_M / 1000 / unit.factor)
    if np.any(np.abs(values) > DEEPEST_M):
        row = int(np.nanargmax(np.abs(values)))
        raise table.error(
            f"{column.label} gives a depth of {values[row]:,.0f} m, and the limit is {DEEPEST_M:,.0f} m. "
            f"Set {key} if the unit is wrong, or {table.section}.null_value if this marks a missing value.",
            row,
        )
    return values


def times(table: Table, column: Column, override: str | None, key: str) -> Array:
    """Seismic times in seconds, positive downward."""
    values = _downward(table, column, table.positions(column))
    latest = np.abs(values[np.isfinite(values)]).max(initial=0.0)
    unit = stated_unit(column, "time", override)
    if unit is None:
        unit = unit_named("ms" if latest > LONGEST_RECORD_S else "s")
        table.notes.append(
            f"{column.label} has no unit. It reaches {latest:g}, so it is read as {unit.name}."
        )
    if unit.name == "ms":
        table.check_points(column, LONGEST_RECORD_S)
    too_early = unit.name == "ms" and 0 < latest < 10 and not override
    if too_early or latest * unit.factor > LONGEST_RECORD_S:
        raise table.error(
            f"{column.label} reaches {latest:g} {unit.name}, which is no seismic time. Set {key} to its true "
            f"unit (s or ms), or {table.section}.null_value if this marks a missing value."
        )
    return unit.to_si(values)


def measurement_unit(
    table: Table,
    column: Column,
    values: Array,
    kind: KnownQuantity,
    override: str | None,
    key: str,
    likely: Unit | None = None,
) -> Unit:
    """The unit of `values`, which must bear it out. `likely` breaks a tie between units that fit."""
    if override:
        return unit_named(override)
    positive = values[values > 0]
    median = np.median(positive) if len(positive) else np.nanmedian(values)

    def fits(unit: Unit) -> bool:
        return bool(kind.typical[0] <= unit.to_si(median) <= kind.typical[1])

    fitting = [unit for unit in map(unit_named, kind.units) if fits(unit)]
    choices = " or ".join(unit.name for unit in fitting)
    if stated := stated_unit(column, kind.quantity, None):
        if fits(stated):
            return stated
        raise table.error(
            f"{column.label} is labelled {column.unit_label(kind.quantity)}, but its median of {median:g} is "
            f"no usual {kind.title} in that unit{f'; it would be in {choices}' if fitting else ''}. "
            f"Set {key} to the true unit, or to {stated.name} if the label is right."
        )
    if len(fitting) > 1:
        # A wrong unit may suit the median and still put the ends of the range outside what is usual.
        ends = np.percentile(positive, [2, 98])
        closer = [unit for unit in fitting if _within(unit.to_si(ends), kind.typical)]
        fitting = [likely] if likely in fitting else closer if len(closer) == 1 else fitting
    if len(fitting) != 1:
        cause = f"could be in {choices}" if fitting else f"is no usual {kind.title} in any unit"
        raise table.error(
            f"{column.label} has no known unit, and its median of {median:g} {cause}. "
            f"Set {key} to one of {', '.join(kind.units)}."
        )
    table.notes.append(f"{column.label} has no known unit. Its values show that it is in {fitting[0].name}.")
    return fitting[0]


def _within(values: Array, limits: tuple[float, float]) -> bool:
    return bool(np.all((values >= limits[0]) & (values <= limits[1])))


def _downward(table: Table, column: Column, values: Array) -> Array:
    if np.sum(values < 0) <= np.sum(values > 0):
        return values
    table.notes.append(f"{column.label} is negative downward, so its sign is reversed.")
    return 0.0 - values


def _steps_are_whole_inches(values: Array) -> bool:
    """Logs sampled every few inches and converted to metres have steps such as 0.1524."""
    known = np.unique(values[np.isfinite(values)])
    if len(known) < 3:
        return False
    step = np.median(np.diff(known))
    return any(abs(step - inches * FOOT / 12) < 2.5e-4 for inches in (1, 2, 3, 6, 12))
