"""Which curve of a LAS file each column holds, where the names over the data differ from ~Curve."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from runners._io.tables.cells import is_number, to_number
from runners._io.tables.table import Column
from runners._io.tables.units import find_unit

# In SI units, and wide enough for any log of the kind, a density's correction among them.
_POSSIBLE = {"velocity": (100, 9000), "density": (-500, 4000), "fraction": (-0.2, 1.2)}
_BULK_DENSITY = re.compile(r"RHO|Z?DEN(?!C)")
_SHEAR = re.compile(r"VS|SVEL|DT4?S(?!T)|ACS")
_COMPRESSIONAL = re.compile(r"VP|PVEL|DT(C|P|4P|$)|AC$")


def named_columns(
    curves: Sequence[Column], data: Sequence[Sequence[str]], headings: Sequence[str]
) -> tuple[list[Column], list[str]]:
    """The columns, and any warnings. `curves` have no cells yet; `headings` may name `data`."""
    listed = _filled(curves, data)
    headed = next((found for line in headings if (found := _headed(curves, line, len(data)))), None)
    if headed is None or [curve.name for curve in headed] == [curve.name for curve in listed]:
        warnings = []
        if absent := ", ".join(curve.name for curve in curves[len(data) :]):
            doubt = "" if headed else " If another is the missing one, the curves after it are misnamed."
            warnings.append(f"The data have fewer columns than the header. Taken as absent: {absent}.{doubt}")
        return listed, warnings
    columns = _filled(headed, data)
    if absent := ", ".join(curve.name for curve in curves if curve not in headed):
        return columns, [f"The data have fewer columns than the header. By the ~A line, absent: {absent}."]
    moved = [
        (own.name, other.name) for own, other in zip(columns, listed, strict=True) if own.name != other.name
    ]
    by_line, by_list = (", ".join(names) for names in zip(*moved, strict=True))
    problem = f"The ~A line names the columns in another order ({by_line}) than ~C ({by_list})."
    faults = _faults(columns), _faults(listed)
    if faults[0] == faults[1]:
        return listed, [f"{problem} The values do not tell which is right. That of ~C is used; check it."]
    better, title = (columns, "the ~A line") if faults[0] < faults[1] else (listed, "~C")
    return better, [f"{problem} The values fit that of {title}, so it is used."]


def _filled(curves: Sequence[Column], data: Sequence[Sequence[str]]) -> list[Column]:
    pairs = enumerate(zip(curves, data, strict=False), 1)
    return [replace(curve, number=number, cells=cells) for number, (curve, cells) in pairs]


def _headed(curves: Sequence[Column], line: str, width: int) -> list[Column] | None:
    """The curves in the order of a line that names each column. A name may be cut short, or be another."""
    words = re.findall(r"[^\s,;#|]+", re.sub(r"[(\[][^)\]]*[)\]]", " ", line.upper()))
    if len(words) != width:
        return None
    free, found = list(curves), dict[int, Column]()
    for is_same in (str.__eq__, lambda name, word: name.startswith(word) or word.startswith(name)):
        for index, word in enumerate(words):
            curve = next((curve for curve in free if is_same(curve.name, word)), None)
            if curve is not None and index not in found:
                found[index] = curve
                free.remove(curve)
    if 2 * len(found) <= width:
        return None
    return [found.get(index) or free.pop(0) for index in range(width)]


def _faults(columns: Sequence[Column]) -> int:
    """How many columns hold what their unit rules out, or a shear wave that outruns the P wave."""
    faults, velocities = 0, {}
    for column in columns:
        sample = [
            to_number(cell, "") for cell in column.cells[:: len(column.cells) // 500 + 1] if is_number(cell)
        ]
        values, unit = np.array([value for value in sample if value > -999]), find_unit(column.unit)
        if not len(values) or unit is None or unit.quantity not in _POSSIBLE:
            continue
        usual = float(np.median(unit.to_si(values)))
        low, high = _POSSIBLE[unit.quantity]
        faults += not (950 if _BULK_DENSITY.match(column.name) else low) <= usual <= high
        if unit.quantity == "velocity":
            velocities[column.name] = usual
    shear, compressional = (
        [value for name, value in velocities.items() if kind.match(name)] for kind in (_SHEAR, _COMPRESSIONAL)
    )
    return faults + sum(vs > vp for vs in shear for vp in compressional)
