"""Which columns of a file hold a curve. A name proposes; the unit, description and values must agree."""

import re
from dataclasses import dataclass

import numpy as np

from runners._io.tables.cells import is_text
from runners._io.tables.quantities import stated_unit
from runners._io.tables.table import Column, Table, simple_name
from runners._io.tables.units import find_unit, unit_named
from runners._io.wells.log_curves import CURVES, Curve
from studymodels._arrays import Array

UNUSED = "none"
# Endings that an edited copy of a curve is given.
_EDITED = "log ed edit edited corr final fin merge merged insitu raw cs 1"
# RHOB:2, RHOB_2, RHOB (2), RHOB_R2 and RHOB_RUN2 are further runs of RHOB.
_RUN_NUMBER = re.compile(r"([\W_]+r?|[\W_]*run[\W_]*)\d{1,2}[)\]]?$", re.IGNORECASE)
_SAME_LOG = 0.1
_TREND_SAMPLES = 41


@dataclass(frozen=True, eq=False)
class Found:
    """A column, with its values in the file's unit."""

    column: Column
    values: Array


def find_curve(table: Table, name: str, choice: str | None, vp: Array | None) -> list[Found]:
    """The best column for a curve, then its other runs. `vp` is the P velocity by row, if it is known."""
    curve, key = CURVES[name], f"{table.section}.curves.{name}"
    if choice and choice.casefold() == UNUSED:
        return []
    if choice:
        return _chosen(table, curve, choice, key)
    columns = _candidates(table, curve)
    usable = [found for column in columns if (found := _with_values(table, curve, column))]
    if name == "vs" and vp is not None:
        usable = [found for found in usable if not _is_vertical_section(table, found, vp)]
    usable = _without_impostors(table, curve, usable)
    if not usable:
        _suggest(table, curve, columns, key)
        return []
    runs = [found for found in usable if _stem(found.column) == _stem(usable[0].column)]
    used = [found.column for found in runs]
    if others := [told_apart(table, column) for column in columns if column not in used]:
        table.notes.append(
            f"{told_apart(table, used[0])} is used for {curve.kind.title}, not {', '.join(others)}; "
            f"{key} chooses."
        )
    return runs


def has_column(table: Table, name: str, choice: str) -> bool:
    quantity = CURVES[name].kind.quantity if name in CURVES else "length"
    return choice.isdecimal() or bool(table.matching([choice], quantity))


def told_apart(table: Table, column: Column) -> str:
    is_repeated = sum(other.name == column.name for other in table.columns) > 1
    return f"{column.label} (column {column.number})" if is_repeated else column.label


def _chosen(table: Table, curve: Curve, choice: str, key: str) -> list[Found]:
    """A name takes every column that has it, and a number only the one."""
    first = table.chosen(choice, key, curve.kind.quantity)
    same = [column for column in table.columns if column.name == first.name]
    columns = [first] if choice.isdecimal() and choice != first.name else same
    runs = [Found(column, table.measurements(column)) for column in columns]
    if runs := [found for found in runs if not np.isnan(found.values).all()]:
        return runs
    raise table.error(f"{key} is {choice!r}, but that curve holds only nulls. Choose another.")


def _stem(column: Column) -> str:
    return simple_name(_RUN_NUMBER.sub("", column.name))


def _candidates(table: Table, curve: Curve) -> list[Column]:
    """The columns that have a usual name, and no unit or description of something else; the best first."""
    names, quantity = curve.names.split(), curve.kind.quantity
    columns = table.matching([*names, *(name + end for name in names for end in _EDITED.split())], quantity)
    columns += [column for name in names for column in table.columns if _stem(column) == name]
    kept = []
    for column in dict.fromkeys(columns):
        unit = find_unit(column.unit)
        # Fractions are often given the unit of the log from which they were computed.
        fits = not unit or unit.quantity in (quantity, "none") or _may_be_mislabelled(quantity, unit.quantity)
        if fits and not column.is_numeric and (text := next(filter(is_text, column.cells), None)):
            table.warnings.append(
                f"{column.label} holds text such as {text[:30]!r}, so it is not used for {curve.kind.title}."
            )
        if not (column.is_numeric and fits):
            continue
        if curve.is_described_otherwise(column.description):
            table.notes.append(
                f"{column.label} is described as {column.description[:60]!r}, so it is not used for "
                f"{curve.kind.title}."
            )
        else:
            kept.append(column)
    return kept


def _may_be_mislabelled(quantity: str, stated: str) -> bool:
    return quantity == "fraction" and stated in ("radioactivity", "density")


def _with_values(table: Table, curve: Curve, column: Column) -> Found | None:
    """A log that was never run is often filled with zeros. Only a few can really be zero."""
    values = table.measurements(column, lenient=curve.is_auxiliary)
    may_be_zero = curve.kind.quantity == "fraction" and not curve.is_auxiliary
    counts = values != 0 if curve.kind.typical[0] < 0 else values >= 0 if may_be_zero else values > 0
    return Found(column, values) if np.any(counts & np.isfinite(values)) else None


def _is_vertical_section(table: Table, found: Found, vp: Array) -> bool:
    """A well's sideways reach is also called VS. Unlike a shear log, it shows none of the beds in Vp."""
    if simple_name(found.column.name) != "vs" or stated_unit(found.column, "velocity", None):
        return False
    both = np.isfinite(found.values + vp) & (vp > 0)
    values, vp = found.values[both], vp[both]
    if len(values) < 2 * _TREND_SAMPLES or np.ptp(values) == 0 or _roughness(vp) < 0.002:
        return False
    steps = np.diff(values)
    one_way = max(np.mean(steps > 0), np.mean(steps < 0)) > 0.9
    if not one_way and (_roughness(values) > 0.05 * _roughness(vp) or np.mean(steps == 0) > 0.9):
        return False
    table.warnings.append(
        f"{found.column.label} has no unit and shows none of the beds in the P log, so it is taken for the "
        f"well's vertical section. If it is a shear log, set {table.section}.curves.vs to it."
    )
    return True


def _roughness(values: Array) -> float:
    """The scatter about a running mean, as a share of the usual value."""
    trend = np.convolve(values, np.full(_TREND_SAMPLES, 1 / _TREND_SAMPLES), "valid")
    scatter = np.std(values[_TREND_SAMPLES // 2 : -(_TREND_SAMPLES // 2)] - trend)
    return float(scatter / np.mean(np.abs(values)))


def _without_impostors(table: Table, curve: Curve, usable: list[Found]) -> list[Found]:
    """A column with no unit gives way to one that has a unit, unless some unit makes the two agree."""
    kind = curve.kind
    labelled = [(found, stated_unit(found.column, kind.quantity, None)) for found in usable]
    sure = next((unit.to_si(found.values) for found, unit in labelled if unit), None)
    if sure is None or kind.quantity not in ("velocity", "density") or curve.is_auxiliary:
        return usable

    def agrees(values: Array) -> bool:
        both = (values > 0) & (sure > 0) & np.isfinite(sure)
        ratios = (unit_named(name).to_si(values[both]) / sure[both] for name in kind.units)
        return not both.any() or any(np.median(np.abs(np.log(ratio))) < _SAME_LOG for ratio in ratios)

    return [found for found, unit in labelled if unit or agrees(found.values)]


def _suggest(table: Table, curve: Curve, tried: list[Column], key: str) -> None:
    """Name the columns that only start as this curve's do, such as DTS_FAST."""
    names = curve.names.split()
    similar = [
        column.label
        for column in table.columns
        if re.split(r"[\W_]", column.name.casefold())[0] in names
        and column not in tried
        and column.is_numeric
        and not curve.is_described_otherwise(column.description)
    ]
    if similar and not curve.is_auxiliary:
        table.notes.append(
            f"No {curve.kind.title} log has a usual name. If {' or '.join(similar[:5])} is one, set {key}."
        )
