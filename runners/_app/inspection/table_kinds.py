"""Which kinds of file a table may be, the likeliest first: by its headings, or else by its values."""

import re
from collections.abc import Sequence

import numpy as np

from runners._io.tables import horizons, velocities, wavelets
from runners._io.tables.listings import stack_blocks
from runners._io.tables.parts import having
from runners._io.tables.roles import MEASURED_DEPTH, SUBSEA_DEPTH, VERTICAL_DEPTH, has_usual_name
from runners._io.tables.table import Table
from runners._io.tables.table_file import well_column
from runners._io.wells import checkshots, deviation, tops
from runners._io.wells.log_options import LogOptions
from runners._io.wells.logs import holds_logs
from runners._settings.errors import InputError
from studymodels._arrays import Array

_DEPTHS = [*MEASURED_DEPTH.names, *VERTICAL_DEPTH.names, *SUBSEA_DEPTH.names]
# Logs have at least this many rows to the metre, and checkshots and surveys far fewer.
_LOG_STEP = 2.0
_IN_FILE_NAMES = {
    "checkshots": r"check|shots?\b|\btd\b|\btz\b|\bvsp\b",
    "deviation": r"\bdev|survey|path|traj",
    "velocities": r"vel|vrms|vnmo",
    "horizon": r"horiz|\btop\b|\bbase\b",
    "wavelet": r"wavelet|\bwlt\b",
}


def kinds_by_headings(table: Table) -> list[str]:
    has_depth, has_time = having(_DEPTHS)(table), bool(table.matching(checkshots.TIME.names, "time"))
    is_placed = any(having(horizons.ROLES[name].names)(table) for name in ("inline", "cdp", "x"))
    is_along_a_well = having([name for name in MEASURED_DEPTH.names if name != "depth"])(table)
    is_logs = (has_depth and holds_logs(table, LogOptions())) or table.is_las
    is_dense = is_logs and (table.is_las or _is_dense(table))
    fits = [
        ("logs", is_dense and not (has_time and not _has_density_or_gamma(table))),
        ("tops", (has_depth or having(["top"])(table)) and _names_its_rows(table, tops.ROLES["name"].names)),
        ("velocities", has_time and not has_depth and having(velocities.ROLES["vrms"].names)(table)),
        (
            "horizon",
            is_placed and not is_along_a_well and not having(deviation.ROLES["inclination"].names)(table),
        ),
        ("checkshots", has_depth and has_time and (not table.is_las or _is_travel_time(table))),
        ("deviation", not has_time and deviation.holds_a_path(table)),
        ("wavelet", having(wavelets.AMPLITUDE_NAMES)(table) and not has_depth and not is_placed),
        ("logs", is_logs),
    ]
    return list(dict.fromkeys(kind for kind, is_it in fits if is_it))


def kinds_by_values(table: Table, file_name: str) -> list[str]:
    """Where its values fit several kinds, the file's name may choose among them."""
    table = stack_blocks(table)
    numeric = [column for column in table.columns if column.is_numeric]
    try:
        columns = np.array([table.positions(column) for column in numeric]).reshape(
            len(numeric), len(table.lines)
        )
    except InputError:
        return []
    columns = columns[:, np.isfinite(columns).all(axis=0)]
    if len(numeric) == 1 and _names_its_rows(table):
        return ["tops"]
    # A column with a heading that no reader knows is of something else.
    if not columns.size or sum(bool(c.name) and not has_usual_name(table, c) for c in numeric) > 1:
        return []
    count, first, last = len(columns), columns[0], columns[-1]
    fits = {
        "wavelet": count <= 2 and _oscillates(last) and (count == 1 or _rises(first)),
        "deviation": count == 3
        and _rises(first)
        and _within(columns[1], 0, 150)
        and _within(last, -180, 360),
        "checkshots": count == 2 and _rises(first) and _rises(last) and _is_a_velocity(first, last),
        "velocities": count in (2, 3) and _within(last, 1200, 6500) and _are_picks(columns),
        "horizon": count >= 2 and (np.all(last >= 0) or np.all(last <= 0) or count > 3),
    }
    kinds = [kind for kind, is_it in fits.items() if is_it]
    words = re.sub(r"[\W_]+", " ", file_name.lower())
    return sorted(kinds, key=lambda kind: not re.search(_IN_FILE_NAMES[kind], words))


def _has_density_or_gamma(table: Table) -> bool:
    """A time-depth log has velocities too, but none of these."""
    without = LogOptions.model_validate({"curves": {"vp": "none", "vs": "none"}})
    return holds_logs(table, without)


def _is_travel_time(table: Table) -> bool:
    """In a LAS file, a time may be that of the clock."""
    time = table.measurements(table.matching(checkshots.TIME.names, "time")[0], lenient=True)
    time = time[np.isfinite(time)]
    return len(time) > 1 and bool(np.ptp(time)) and _within(time, -30_000, 30_000)


def _is_dense(table: Table) -> bool:
    depth = (
        table.measurements(table.matching(_DEPTHS, "length")[0], lenient=True)
        if table.matching(_DEPTHS, "length")
        else np.zeros(0)
    )
    steps = np.diff(np.unique(depth[np.isfinite(depth)]))
    return bool(len(steps) and np.median(steps) <= _LOG_STEP)


def _names_its_rows(table: Table, headings: Sequence[str] = ()) -> bool:
    texts = [c for c in table.columns if not c.is_numeric and any(c.cells) and c is not well_column(table)]
    return (
        any(
            2 * len(set(column.cells)) > len(column.cells)
            or column in table.matching([h for h in headings if h not in ("horizon", "name", "surface")])
            for column in texts
        )
        and not table.is_las
    )


def _rises(values: Array) -> bool:
    return bool(
        len(values) > 1 and np.mean(np.diff(np.abs(values) if values.max() <= 0 else values) >= 0) >= 0.9
    )


def _within(values: Array, low: float, high: float) -> bool:
    return bool(values.min() >= low and values.max() <= high)


def _oscillates(values: Array) -> bool:
    peak = np.abs(values).max()
    return bool(values.min() < 0 < values.max() and np.abs(values[[0, -1]]).max() < 0.5 * peak)


def _is_a_velocity(depth: Array, time: Array) -> bool:
    """In metres or feet, by one way or two, and in seconds or milliseconds. Times start near 0 at depth 0."""
    if not np.ptp(time) or not time[-1]:
        return False
    rates = np.array([np.ptp(depth) / np.ptp(time), abs(depth[-1] / time[-1])])
    return any(_within(rates * scale, 600, 23_000) for scale in (1, 1000)) and rates.max() < 3 * rates.min()


def _are_picks(columns: Array) -> bool:
    """RMS velocity rises with time at each CDP, by far more than a horizon does along a line."""
    same = np.diff(columns[0]) == 0 if len(columns) == 3 else np.ones(columns.shape[1] - 1, bool)
    later, faster = np.diff(columns[-2])[same], np.diff(columns[-1])[same]
    return bool(same.any() and np.mean((later > 0) & (faster >= 0)) > 0.8 and np.mean(faster) > 20)
