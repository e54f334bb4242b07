"""A conditioned well as a LAS file, which a later run takes up as it was left and any program can read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from runners._io.tables.table_file import TableFile, read_table
from runners._io.tables.units import unit_named
from runners._io.wells.las_writing import LasCurve, las_text
from runners._wells.loaded import LoadedWell

# For each log: its mnemonic, its unit in the file, and its description.
_ELASTIC = {
    "vp": ("VP", "m/s", "P velocity"),
    "vs": ("VS", "m/s", "S velocity"),
    "rho": ("RHOB", "g/cc", "Bulk density"),
}
_OTHERS = {
    "porosity": ("PHIT", "fraction", "Porosity"),
    "vsh": ("VSH", "fraction", "Shale fraction"),
    "sw": ("SW", "fraction", "Water saturation"),
    "gr": ("GR", "api", "Gamma ray"),
}
_PLACE = ("x", "y", "inline", "crossline", "cdp")
_FILLED = "FILLED_"


def stored_well(well: LoadedWell) -> tuple[str, dict[str, Any]]:
    """The file's text, and what LAS has no exact place for. Under their usual names, logs are as measured."""
    curves = [
        LasCurve("DEPT", "m", "Measured depth", well.md),
        LasCurve("TWT", "s", "Two-way time", well.time),
    ]
    for log, (mnemonic, unit, title) in _ELASTIC.items():
        values = getattr(well, log) / unit_named(unit).factor
        curves.append(LasCurve(mnemonic, unit, title, np.where(well.measured(log), values, np.nan)))
        if log in well.predicted:
            curves.append(LasCurve(_FILLED + mnemonic, unit, f"{title}, predicted in its gaps", values))
    curves += [LasCurve(*_OTHERS[log], values) for log, values in well.curves.items()]
    if well.tvdss is not None:
        curves.append(LasCurve("TVDSS", "m", "Vertical depth under sea level", well.tvdss))
    if well.offset is not None:
        sides = zip(("EAST", "NORTH"), well.offset.T, strict=True)
        curves += [LasCurve(side, "m", "Offset from the wellhead", values) for side, values in sides]
    rest = {"name": well.name, "tops": dict(well.tops), **{key: getattr(well, key) for key in _PLACE}}
    return las_text(well.name, curves, "Written by avostudy. TWT is the time in the run's seismic."), rest


def read_stored_well(path: Path, rest: Mapping[str, Any], key: str) -> LoadedWell:
    table = read_table(TableFile.model_construct(path=path), key)
    read = {
        column.name: unit_named(column.unit).to_si(table.measurements(column)) for column in table.columns
    }
    names = {log: mnemonic for log, (mnemonic, _, _) in _ELASTIC.items()}
    vp, vs, rho = (read.get(_FILLED + name, read[name]) for name in names.values())
    return LoadedWell(
        rest["name"],
        read["DEPT"],
        read["TWT"],
        vp,
        vs,
        rho,
        curves={log: read[name] for log, (name, _, _) in _OTHERS.items() if name in read},
        predicted={log: np.isnan(read[name]) for log, name in names.items() if _FILLED + name in read},
        tops=rest["tops"],
        tvdss=read.get("TVDSS"),
        offset=np.column_stack([read["EAST"], read["NORTH"]]) if "EAST" in read else None,
        **{key: rest[key] for key in _PLACE},
    )
