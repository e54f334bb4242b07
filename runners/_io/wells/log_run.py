"""The curves of one table of logs, each in SI units on that table's own depths."""

import re
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from runners._io.remarks import Remarks
from runners._io.tables.quantities import depths, stated_unit
from runners._io.tables.roles import MEASURED_DEPTH, SUBSEA_DEPTH, VERTICAL_DEPTH, sorted_and_merged
from runners._io.tables.table import Column, Table
from runners._io.tables.units import find_unit, unit_named
from runners._io.tables.well_header import WellHeader
from runners._io.wells.curve_choice import UNUSED, find_curve, told_apart
from runners._io.wells.curve_units import curve_unit
from runners._io.wells.log_cleaning import masked
from runners._io.wells.log_curves import CURVES
from runners._io.wells.log_options import LogOptions
from runners._io.wells.splicing import Piece
from runners._settings.errors import InputError
from studymodels._arrays import Array

MAX_SAMPLES = 1_000_000
DepthKind = Literal["md", "tvd", "tvdss"]


@dataclass(frozen=True, eq=False)
class LogRun:
    """`origin` names the file in messages, if there are several. `table` holds the sentences."""

    table: Table
    origin: str
    depth: Array
    depth_kind: DepthKind
    pieces: dict[str, list[Piece]]
    header: WellHeader


def read_run(table: Table, options: LogOptions, origin: str) -> LogRun:
    if len(table.lines) > MAX_SAMPLES:
        raise table.error(
            f"it has {len(table.lines):,} samples, and the limit is {MAX_SAMPLES:,}. "
            "Export a shorter interval, or a coarser step."
        )
    index = depth_column(table, options)
    depth = depths(table, index, options.units.depth, f"{table.section}.units.depth")
    located = np.isfinite(depth)
    if len(np.unique(depth[located])) < 2:
        raise table.error("it has fewer than two depths. Give a log with a row for each depth.")
    if not located.all():
        table.warnings.append(f"Rows left out for having no depth: {np.sum(~located):,}.")
    read = _curves(table, options, depth)
    kind = _depth_kind(table, index)
    if kind == "md":
        read += _vertical_depth(table, options, index, depth)

    arrays = {str(number): piece.values[located] for number, (_, piece) in enumerate(read)}
    rows = sorted_and_merged(table, {"depth": depth[located], **arrays}, by=["depth"])
    depth = rows.pop("depth")
    remarks = Remarks(table.notes, table.warnings)
    pieces: dict[str, list[Piece]] = {}
    for (name, piece), values in zip(read, rows.values(), strict=True):
        if name in CURVES:
            values = masked(name, piece.label, depth, values, options.spike_limit, remarks)
        label = f"{piece.label} of {origin}" if origin else piece.label
        pieces.setdefault(name, []).append(Piece(label, piece.unit, depth, values))
    header = table.header
    if header.bit_size_m and "bit_size" not in pieces and "caliper" in pieces and not options.curves.bit_size:
        pieces["bit_size"] = [Piece("the header's BS", "m", depth, np.full(len(depth), header.bit_size_m))]
    if kind != "md":  # The header's depths are measured ones.
        header = replace(header, bottom_m=None, casing_m=None)
    if header.bottom_temperature_c is not None and header.bottom_m is None:
        header = replace(header, bottom_m=float(depth[-1]))
    return LogRun(table, origin, depth, kind, pieces, header)


def _curves(table: Table, options: LogOptions, depth: Array) -> list[tuple[str, Piece]]:
    """Each run of each curve, by row. Density comes first, since it may settle the unit of Vp."""
    read = []
    known: dict[str, Array] = {}
    for name in sorted(CURVES, key=lambda name: name != "rho"):
        override = getattr(options.units, name, None)
        for found in find_curve(table, name, getattr(options.curves, name), known.get("vp")):
            try:
                unit = curve_unit(table, name, found.column, found.values, override, known)
            except InputError as error:
                if name not in known:
                    raise
                table.warnings.append(
                    f"A further run is left out: {str(error).partition(table.source)[2][2:]}"
                )
                continue
            # A slowness of 0 is an infinite velocity; as 0 it is out of range too, and can be averaged.
            values = np.nan_to_num(unit.to_si(found.values), nan=np.nan, posinf=0, neginf=0)
            known[name] = np.where(np.isnan(known[name]), values, known[name]) if name in known else values
            read.append((name, Piece(told_apart(table, found.column), unit.name, depth, values)))
    return sorted(read, key=lambda pair: list(CURVES).index(pair[0]))


def depth_column(table: Table, options: LogOptions) -> Column:
    """Measured depth wherever the file has it, since zones, tops and surveys are given in it."""
    key = f"{table.section}.curves.depth"
    if options.curves.depth:
        return table.chosen(options.curves.depth, key, "length")
    named = table.matching([*MEASURED_DEPTH.names, *VERTICAL_DEPTH.names, *SUBSEA_DEPTH.names, "z"], "length")
    first = table.columns[0]
    if table.is_las and (first in named or stated_unit(first, "length", None)):
        return first
    if not named:
        raise table.error(f"no column is named as a depth. Set {key} to one of {table.listing}.")
    return named[0]


def _depth_kind(table: Table, column: Column) -> DepthKind:
    """By its name, or else by its description or a unit such as mTVDSS."""
    if column in table.matching(SUBSEA_DEPTH.names, "length"):
        return "tvdss"
    words = f"{column.description} {column.unit}"
    is_named = column in table.matching(VERTICAL_DEPTH.names, "length")
    if not is_named and re.search(r"measured|\bmd\b", f"{column.name} {words}", re.IGNORECASE):
        return "md"
    if re.search(
        r"tvd\W?ss|sub\W?sea|(tvd|vertical).*(\bmsl\b|sea)", f"{column.name} {words}", re.IGNORECASE
    ):
        return "tvdss"
    return "tvd" if is_named or re.search("tvd|vertical depth", words, re.IGNORECASE) else "md"


def _vertical_depth(table: Table, options: LogOptions, index: Column, md: Array) -> list[tuple[str, Piece]]:
    """The first curve of vertical depth that a well could follow."""
    choice, key = options.curves.tvd, f"{table.section}.curves.tvd"
    if choice and choice.casefold() == UNUSED:
        return []
    names = [*VERTICAL_DEPTH.names, *SUBSEA_DEPTH.names]
    columns = [table.chosen(choice, key, "length")] if choice else table.matching(names, "length")
    index_unit = stated_unit(index, "length", options.units.depth) or unit_named("m")
    for column in columns:
        if column is index or not column.is_numeric:
            continue
        # The key corrects the depths' unit, and so that of any curve which is labelled like them.
        own = stated_unit(column, "length", None)
        unit = index_unit if own is None or own == find_unit(index.unit_label("length")) else own
        values = unit.to_si(table.measurements(column, lenient=True))
        both = np.isfinite(values + md)
        if both.sum() < 2 or np.ptp(values[both]) == 0:
            continue
        values = -values if np.nanmedian(values) < 0 else values
        order = np.argsort(md[both])
        # Down a hole, MD less TVD can only grow.
        excess = (md - values)[both][order]
        subsea = _depth_kind(table, column) == "tvdss"
        is_possible = np.max(np.maximum.accumulate(excess) - excess) < 1 and (subsea or excess.min() > -1)
        if is_possible and values[both][order].argmax() > 0:
            return [("tvdss" if subsea else "tvd", Piece(column.label, unit.name, md, values))]
        table.warnings.append(
            f"{column.label} is not used as vertical depth: read in {unit.name}, no well could follow it "
            f"along {index.label}. Check its unit, or give a deviation survey."
        )
    return []
