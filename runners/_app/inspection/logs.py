"""A well's logs: which curve is taken for what, what is wrong with them, and where the reservoirs are."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from runners._app.inspection.found import (
    Found,
    Options,
    Panel,
    aligned,
    command,
    counted,
    overrides,
    path_word,
    settings_of,
    span,
)
from runners._io.tables.table import Column, Table
from runners._io.wells.deviation import DeviationFile
from runners._io.wells.log_run import depth_column
from runners._io.wells.logs import LogFile, WellLogs, read_logs
from runners._settings.errors import InputError
from runners._settings.units import G_CC
from runners._wells.conditioner import examine_logs
from runners._wells.examined import ExaminedLogs
from runners._wells.flags import ELASTIC, FAULTS
from runners._wells.intervals import extent
from runners._wells.rock_logs import Depth, RockOptions
from runners._wells.zone_fluid import LikelyZone, likely_zones
from studymodels._arrays import Array

SECTION = "model"
_INCH_M = 0.0254
# Each curve's name, the unit in which it is shown, and that unit in SI.
_SHOWN = {
    "vp": ("Vp", "m/s", 1.0),
    "vs": ("Vs", "m/s", 1.0),
    "rho": ("Density", "g/cc", G_CC),
    "gr": ("Gamma ray", "API", 1.0),
    "vsh": ("Shale fraction", "", 1.0),
    "porosity": ("Porosity", "", 1.0),
    "sw": ("Water saturation", "", 1.0),
    "caliper": ("Caliper", "in", _INCH_M),
    "bit_size": ("Bit size", "in", _INCH_M),
    "drho": ("Density correction", "g/cc", G_CC),
    "pef": ("PEF", "b/e", 1.0),
    "nphi": ("Neutron porosity", "", 1.0),
    "resistivity": ("Resistivity", "Ω·m", 1.0),
    "tvd": ("TVD", "m", 1.0),
    "tvdss": ("TVDSS", "m", 1.0),
}
_TRACKS = (("gr",), ("vsh",), ("caliper", "bit_size"), ("vp", "vs"), ("rho",), ("porosity", "nphi"))
_LAST_TRACKS = (("resistivity",), ("sw",))
_FAULT_WORDS = {
    "casing": "reads steel casing",
    "stuck": "is stuck or a straight line",
    "cycle_skips": "has cycle skips",
    "bad_hole": "is in a washout",
    "vp_vs": "gives an impossible Vp/Vs",
}
_DEPTH_NAMES = {"md": "Measured depth", "tvd": "TVD", "tvdss": "TVDSS"}


class InspectedLogs(LogFile, RockOptions):
    deviation: DeviationFile | None = None
    top_m: Depth | None = None
    base_m: Depth | None = None


def examined_logs(logs: WellLogs, file: InspectedLogs) -> ExaminedLogs:
    return examine_logs(logs, file, file.deviation, None, file.max_gap_m, SECTION, f"{SECTION}.path")


def inspect_logs(paths: Sequence[Path], options: Options, tables: Sequence[Table]) -> Found:
    file = settings_of(InspectedLogs, options, path=list(paths))
    logs = read_logs(file, SECTION, required=())
    found = Found(f"the logs of well {logs.name}", _facts(logs, tables, file))
    zones: list[LikelyZone] = []
    examined = None
    try:
        examined = examined_logs(logs, file) if "vp" in logs.curves else None
    except InputError as error:
        found.refusal = str(error)
    found.remarks.take(examined.remarks if examined else logs)
    if "vp" not in logs.curves:
        found.remarks.warn(
            "It has no P velocity or sonic log under a usual name, and a study needs one. If one of its "
            "curves is that, name it with curves.vp=NAME; else give the well's other files too."
        )
    if examined:
        zones = likely_zones(examined)
        found.lines += [*_faults(examined), "", *_zone_lines(zones)]
        found.uses = _uses(paths, options, file, zones)
    found.panels = _panels(logs, examined, zones, file)
    return found


def _facts(logs: WellLogs, tables: Sequence[Table], file: InspectedLogs) -> list[str]:
    indexes = [depth_column(table, file) for table in tables if len(tables) == 1 or not file.curves.depth]
    index = ", ".join(dict.fromkeys(map(_with_unit, indexes))) or file.curves.depth
    step, header = np.median(np.diff(logs.depth)), logs.header
    lines = [
        f"{_DEPTH_NAMES[logs.depth_kind]} {span(logs.depth, 'm')}, read from {index}: "
        f"{counted(len(logs.depth), 'sample')}, {step:.4g} m apart."
    ]
    stated = [
        f"{words} {value:.5g} {unit}"
        for words, value, unit in (
            ("depth 0 is above sea level by", logs.elevation_m or None, "m"),
            ("ground or seafloor at", logs.ground_m, "m"),
            ("bottom-hole temperature", header.bottom_temperature_c, "°C"),
            ("casing to", header.casing_m, "m"),
        )
        if value is not None
    ]
    lines += [f"From the header: {'; '.join(stated)}."] if stated else []
    rows = [("Curve", "Read from", "Values", "Depths (m)", "Gaps")]
    for name, values in logs.curves.items():
        title, unit, factor = _SHOWN[name]
        known = np.flatnonzero(np.isfinite(values))
        gaps = 1 - len(known) / (known[-1] - known[0] + 1)
        depths = span(np.round(logs.depth[known], 1))
        rows.append(
            (title, logs.origins[name], span(values / factor, unit, 4), depths, f"{gaps:.1%}" * bool(gaps))
        )
    lines += ["", *aligned(rows)] if logs.curves else []
    used = [origin for origins in logs.origins.values() for origin in origins.split("), ")]
    others = [
        _with_unit(column)
        for table in tables
        for column in table.columns
        if column not in indexes
        and not any(origin.startswith((f"{column.label} (", f"{column.label} of ")) for origin in used)
    ]
    more = f" and {len(others) - 40} more" * (len(others) > 40)
    return [*lines, "", f"Not used: {', '.join(others[:40])}{more}."] if others else lines


def _with_unit(column: Column) -> str:
    return column.label + f" ({column.unit})" * bool(column.unit)


def _faults(logs: ExaminedLogs) -> list[str]:
    lines = [
        f"{title[0].upper()}{title[1:]} {_FAULT_WORDS[fault]} {extent(logs.read.depth, where)}."
        for curve, title in ELASTIC.items()
        for fault in FAULTS[1:]
        if (where := logs.flags.of(curve, fault)).any()
    ]
    if missing := [title for curve, title in ELASTIC.items() if curve not in logs.original.curves]:
        lines.append(f"It has no {' and no '.join(missing)}, which a study would predict from Vp.")
    return lines


def _zone_lines(zones: Sequence[LikelyZone]) -> list[str]:
    if not zones:
        return ["The logs show no clean, porous bed to propose as a zone."]
    rows = [
        (str(number), f"{zone.top_m:.2f} to {zone.base_m:.2f} m", zone.facts)
        for number, zone in enumerate(zones, 1)
    ]
    return ["Zones that the logs suggest, pay first:", *aligned(rows)]


def _uses(
    paths: Sequence[Path], options: Options, file: InspectedLogs, zones: Sequence[LikelyZone]
) -> list[str]:
    uses = [command("init", *map(str, paths), *overrides("", options))]
    if file.top_m is not None and file.base_m is not None:
        zone = []
    elif zones:
        zone = [f"model.top_m={zones[0].top_m:.2f}", f"model.base_m={zones[0].base_m:.2f}"]
        zone += [f"model.in_situ={zones[0].fluid}"]
    else:
        zone = ["model.top_m=TOP", "model.base_m=BASE"]
    own = overrides(SECTION, options)
    return [*uses, command("engine=fullwave", "model=well", f"model.path={path_word(paths)}", *own, *zone)]


def _panels(
    logs: WellLogs, examined: ExaminedLogs | None, zones: Sequence[LikelyZone], file: InspectedLogs
) -> list[Panel]:
    bands = [
        (zone.top_m, zone.base_m, f"Zone {number}{', pay' * bool(zone.pay_m)}")
        for number, zone in enumerate(zones, 1)
    ]
    rows = np.ones(len(logs.depth), bool)
    if file.top_m is not None or file.base_m is not None:
        top, base = file.top_m or logs.depth[0], file.base_m or logs.depth[-1]
        margin = max(30.0, (base - top) / 2)
        rows = (logs.depth >= top - margin) & (logs.depth <= base + margin)
        if base <= top or rows.sum() < 2:
            raise InputError(
                f"top_m={top:g} to base_m={base:g} is no interval of the logs, which run from "
                f"{span(logs.depth, 'm')}. These keys are in metres, even if the file is in feet."
            )
        bands = [(top, base, "")]
    curves = {name: values[rows] / _SHOWN[name][2] for name, values in logs.curves.items()}
    curves = {name: values for name, values in curves.items() if np.isfinite(values).any()}
    depth, flagged = logs.depth[rows], {}
    for curve in ELASTIC if examined else ():
        assert examined is not None
        flagged[curve] = np.isin(depth, examined.read.depth[examined.flags.codes[curve] > 0])
    panels = [_track(names, depth, curves, flagged) for names in _TRACKS]
    if {"vp", "vs"} <= curves.keys():
        panels.append({"x_label": "Vp/Vs", "lines": [("", curves["vp"] / curves["vs"], depth)]})
    panels += [_track(names, depth, curves, flagged) for names in _LAST_TRACKS]
    shared = {"kind": "track", "y_label": f"{_DEPTH_NAMES[logs.depth_kind]} (m)", "bands": bands}
    return [panel | shared for panel in panels if panel["lines"]]


def _track(
    names: Sequence[str], depth: Array, curves: Mapping[str, Array], flagged: Mapping[str, Array]
) -> Panel:
    held = [name for name in names if name in curves]
    title, unit, _ = _SHOWN[held[0] if len(held) == 1 else names[0]]
    title = "Velocity" if len(held) > 1 and names[0] == "vp" else title
    return {
        "x_label": title + f" ({unit})" * bool(unit),
        "lines": [
            (_SHOWN[name][0].removesuffix(" porosity") * (len(held) > 1), curves[name], depth)
            for name in held
        ],
        "flagged": [(curves[name][flagged[name]], depth[flagged[name]]) for name in held if name in flagged],
        "log": names[0] == "resistivity",
    }
