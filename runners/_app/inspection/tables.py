"""Checkshots, surveys, tops, velocities, wavelets, horizons and cases; and any other table."""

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
    flow_yaml,
    overrides,
    path_word,
    settings_of,
    span,
)
from runners._app.sweep_cases import read_cases
from runners._io.remarks import Remarked
from runners._io.tables.horizons import HorizonFile, read_horizon
from runners._io.tables.table import Table
from runners._io.tables.table_file import TableFile
from runners._io.tables.velocities import VelocityFile, read_velocities
from runners._io.tables.wavelets import read_wavelet
from runners._io.wells.checkshots import CheckshotFile, read_checkshots
from runners._io.wells.deviation import DeviationFile, read_deviation
from runners._io.wells.tops import TopsFile, read_tops
from runners._settings.base import Settings
from runners._settings.units import Positive
from runners._wells.path import WellPath
from studymodels._arrays import Array

_MOST_ROWS, _MOST_PANELS = 40, 10
_TIME = "Two-way time (s)"
_DEPTHS = {"md": "Measured depth", "tvd": "TVD", "tvdss": "TVDSS"}


class _WaveletOptions(Settings):
    dt_s: Positive | None = None


def inspect_checkshots(path: Path, options: Options) -> Found:
    shots = read_checkshots(settings_of(CheckshotFile, options, path=path), "checkshots")
    depths = {title: depth for name, title in _DEPTHS.items() if (depth := getattr(shots, name)) is not None}
    title, vertical = list(depths.items())[-1]
    interval = 2 * np.diff(vertical) / np.diff(shots.time)
    rows = [(name, span(depth, "m")) for name, depth in depths.items()]
    rows += [("Two-way time", span(shots.time, "s", 4)), ("Interval velocity", span(interval, "m/s", 4))]
    steps = np.repeat(interval, 2), np.repeat(vertical, 2)[1:-1]
    panels = [
        _curve(shots.time, vertical, _TIME, f"{title} (m)", down=True, dots=True),
        _curve(*steps, "Interval velocity (m/s)", f"{title} (m)", down=True),
    ]
    return _found(
        counted(len(shots.time), "checkshot"), rows, panels, shots, _in_a_well("checkshots", path, options)
    )


def inspect_deviation(path: Path, options: Options) -> Found:
    survey = read_deviation(settings_of(DeviationFile, options, path=path), "deviation")
    given = {
        "Measured depth": (survey.md, "m"),
        "Inclination": (survey.inclination_deg, "°"),
        "Azimuth": (survey.azimuth_deg, "°"),
        "TVD": (survey.tvd, "m"),
        "TVDSS": (survey.tvdss, "m"),
    }
    rows = [(name, span(values, unit)) for name, (values, unit) in given.items() if values is not None]
    well, panels = WellPath(survey), []
    vertical: Array | None
    if survey.inclination_deg is not None:
        title, vertical = "TVD", well.tvd(survey.md)
        rows.append(("TVD, from the angles", span(np.round(vertical, 1), "m")))
        panels.append(
            _curve(
                survey.inclination_deg,
                survey.md,
                "Inclination (°)",
                "Measured depth (m)",
                down=True,
                dots=True,
            )
        )
    else:
        title, vertical = ("TVD", survey.tvd) if survey.tvd is not None else ("TVDSS", survey.tvdss)
    if (offset := well.offset(survey.md)) is None:
        panels.append(_curve(survey.md, vertical, "Measured depth (m)", f"{title} (m)", down=True, dots=True))
    else:
        reach = np.hypot(*offset.T)
        rows.append(("Furthest from the wellhead", f"{np.nanmax(reach):.1f} m"))
        panels.append(_curve(reach, vertical, "From the wellhead (m)", f"{title} (m)", down=True))
        panels.append(_curve(offset[:, 0], offset[:, 1], "East (m)", "North (m)", dots=True, to_scale=True))
    uses = [f"With model=well: {' '.join(_keys('model.deviation', path, options))}"]
    uses += _in_a_well("deviation", path, options)
    return _found(f"a deviation survey of {counted(len(survey.md), 'station')}", rows, panels, survey, uses)


def inspect_tops(path: Path, options: Options) -> Found:
    tops = read_tops(settings_of(TopsFile, options, path=path), "tops")
    rows = [(name, f"{md:.6g} m") for name, md in zip(tops.names, tops.md, strict=True)]
    panel = {"kind": "tops", "names": tops.names, "depths": tops.md, "y_label": "Measured depth (m)"}
    return _found(counted(len(rows), "formation top"), rows, [panel], tops, _in_a_well("tops", path, options))


def inspect_velocities(path: Path, options: Options) -> Found:
    picks = read_velocities(settings_of(VelocityFile, options, path=path), "velocities")
    cdps = np.unique(picks.cdp)
    rows = [("CDP", f"{span(cdps)}, at {counted(len(cdps), 'place')}")] if cdps.any() else []
    rows += [("Two-way time", span(picks.time, "s", 4)), ("RMS velocity", span(picks.vrms, "m/s", 4))]
    shown = cdps[np.unique(np.linspace(0, len(cdps) - 1, 6).round().astype(int))]
    lines = [
        (f"CDP {cdp:g}" * bool(cdps.any()), picks.vrms[picks.cdp == cdp], picks.time[picks.cdp == cdp])
        for cdp in shown
    ]
    panels = [_curve(picks.vrms, picks.time, "RMS velocity (m/s)", _TIME, down=True, dots=True, lines=lines)]
    if len(cdps) > 1:
        panels.append(_map(picks.cdp, picks.time, picks.vrms, "CDP", _TIME, "RMS velocity (m/s)", down=True))
    uses = [f"With data.gathers: {' '.join(_keys('data.velocities', path, options))}"]
    return _found(counted(len(picks.time), "velocity pick"), rows, panels, picks, uses)


def inspect_wavelet(path: Path, options: Options) -> Found:
    samples, step, start = read_wavelet(path, "wavelet.path", settings_of(_WaveletOptions, options).dt_s)
    time_ms, size = 1e3 * (start + step * np.arange(len(samples))), max(4096, 4 * len(samples))
    frequency, spectrum = np.fft.rfftfreq(size, step), np.abs(np.fft.rfft(samples, size))
    spectrum /= spectrum.max()
    rows = [
        ("Time", f"{span(time_ms, 'ms')}, every {1e3 * step:.4g} ms"),
        ("Amplitude", span(samples, digits=4)),
        ("Peak frequency", f"{frequency[spectrum.argmax()]:.3g} Hz"),
        ("Above half the peak", span(frequency[spectrum >= 0.5], "Hz", 3)),
    ]
    band = frequency <= 1.3 * frequency[spectrum > 0.01].max()
    panels = [
        _curve(time_ms, samples, "Time (ms)", "Amplitude"),
        _curve(frequency[band], spectrum[band], "Frequency (Hz)", "Amplitude, over its peak"),
    ]
    uses = [command("wavelet=file", f"wavelet.path={path_word([path])}", *overrides("wavelet", options))]
    return Found(f"a wavelet of {counted(len(samples), 'sample')}", aligned(rows), panels, uses=uses)


def inspect_horizon(path: Path, options: Options) -> Found:
    horizon = read_horizon(settings_of(HorizonFile, options, path=path), "horizon")
    titles = {"inline": "Inline", "crossline": "Crossline", "cdp": "CDP", "x": "X (m)", "y": "Y (m)"}
    titles |= {"time": _TIME, "depth": "Depth (m)"}
    held = {title: values for name, title in titles.items() if (values := getattr(horizon, name)) is not None}
    rows = [(title, span(values, digits=8)) for title, values in held.items()]
    label, picks = held.popitem()
    varying = [title for title, values in held.items() if np.ptp(values)] or list(held)
    pair = next((p for p in (("Crossline", "Inline"), ("X (m)", "Y (m)")) if set(p) <= set(varying)), None)
    if pair:
        panel = _map(held[pair[0]], held[pair[1]], picks, *pair, label, to_scale=pair[0] != "Crossline")
    else:
        panel = _curve(held[varying[0]], picks, varying[0], label, down=True, dots=len(picks) < 200)
    uses = [f"With recorded seismic: {' '.join(_keys('data.horizons.top', path, options))}"]
    return _found(f"a horizon of {counted(len(picks), 'pick')}", rows, [panel], horizon, uses)


def inspect_cases(path: Path, options: Options) -> Found:
    cases = read_cases(settings_of(TableFile, options, path=path))
    rows = [[str(job), *(row.get(key, "") for key in cases.keys)] for job, row in enumerate(cases.rows)]
    found = Found(f"{counted(len(rows), 'case')} for a sweep", _listed([["job", *cases.keys], *rows]))
    found.remarks.notes += cases.remarks
    found.uses = [command(*_keys("sweep.cases", path, options))]
    return found


def inspect_table(table: Table) -> Found:
    """As it is written, with no meaning given to any column."""
    rows, numbers = [("Column", "Unit", "Values", "Missing")], {}
    for column in table.columns:
        if column.is_numeric:
            values = table.measurements(column, lenient=True)
            missing = int(np.isnan(values).sum())
            rows.append((column.label, column.unit, span(values), f"{missing:,}" * bool(missing)))
            if missing < len(values):
                numbers[column.label + f" ({column.unit})" * bool(column.unit)] = values
        else:
            words = [cell[:20] for cell in dict.fromkeys(column.cells) if cell]
            rows.append((column.label, column.unit, ", ".join(words[:3]) + " …" * (len(words) > 3), ""))
    title = f"a table of {counted(len(table.lines), 'row')} and {counted(len(table.columns), 'column')}"
    found = Found(title, _listed(rows), _against_the_first(numbers))
    found.remarks.take(table)
    return found


def _against_the_first(numbers: Mapping[str, Array]) -> list[Panel]:
    """Or against the row's number, if the first column is in no order."""
    if not numbers:
        return []
    (label, index), *others = numbers.items()
    steps = np.diff(index[np.isfinite(index)])
    if not others or not (np.all(steps > 0) or np.all(steps < 0)):
        label, index, others = "Row", np.arange(1.0, len(index) + 1), list(numbers.items())
    return [
        {"kind": "track", "x_label": name, "y_label": label, "lines": [("", values, index)]}
        for name, values in others[:_MOST_PANELS]
    ]


def _found(
    title: str, rows: list[tuple[str, str]], panels: list[Panel], read: Remarked, uses: list[str]
) -> Found:
    found = Found(title, _listed(rows), panels, uses=uses)
    found.remarks.take(read)
    return found


def _listed(rows: Sequence[Sequence[str]]) -> list[str]:
    more = [f"  and {len(rows) - _MOST_ROWS:,} more"] if len(rows) > _MOST_ROWS else []
    return [*aligned(rows[:_MOST_ROWS]), *more]


def _curve(x: Array | None, y: Array | None, x_label: str, y_label: str, **more: object) -> Panel:
    return {"kind": "curve", "lines": [("", x, y)], "x_label": x_label, "y_label": y_label, **more}


def _map(x: Array, y: Array, values: Array, x_label: str, y_label: str, label: str, **more: object) -> Panel:
    return {
        "kind": "map",
        "x": x,
        "y": y,
        "values": values,
        "x_label": x_label,
        "y_label": y_label,
        "label": label,
        **more,
    }


def _keys(key: str, path: Path, options: Options) -> list[str]:
    return overrides(key, {"path": str(path), **options}) if options else [f"{key}={path_word([path])}"]


def _in_a_well(key: str, path: Path, options: Options) -> list[str]:
    well = {"logs": "LOGS.las", key: {"path": str(path), **options} if options else str(path)}
    return [f"In a study file, as an item of study.wells: {flow_yaml(well)}"]
