"""Putting wells and horizons on the traces of a survey."""

import numpy as np

from runners._io.tables.horizons import Horizon
from runners._settings.errors import InputError
from runners._survey.geometry import Geometry, search_tree
from runners._wells.loaded import LoadedWell
from studymodels._arrays import Array

# A well is beside the seismic within the first distance, and in another coordinate system past the second.
_NEAR_M, _FAR_M = 100.0, 5000.0


def trace_at_well(well: LoadedWell, key: str, geometry: Geometry, time_s: float, warnings: list[str]) -> int:
    """The trace that the well's numbers name, or the one nearest to the borehole at `time_s`."""
    numbers = {name: n for name in ("inline", "crossline", "cdp") if (n := getattr(well, name)) is not None}
    if numbers:
        return _numbered_trace(numbers, key, geometry)
    x, y = well.position_at(time_s)
    if x is None:
        if len(geometry) == 1:
            return 0
        raise InputError(
            f"{key} has no position, and the seismic has {len(geometry):,} traces. Set {key}.x_m and "
            f"{key}.y_m, or {key}.inline and {key}.crossline, or {key}.cdp"
        )
    if y is None and geometry.is_3d:
        raise InputError(f"{key}.x_m={x:g} does not place a well in a 3-D survey. Set {key}.y_m too")
    on_map = y is not None and geometry.y is not None
    gaps = np.hypot(*(geometry.map_positions - [x, y]).T) if on_map else np.abs(geometry.distance - x)
    if gaps.min() > _FAR_M:
        along = geometry.x if on_map else geometry.distance
        raise InputError(
            f"{key}.x_m={well.x:.0f} puts {well.name} {gaps.min() / 1000:,.1f} km from the nearest trace; "
            f"the traces' x runs from {along.min():.0f} to {along.max():.0f} m. Use the seismic's "
            f"coordinates, or set {key}.inline and {key}.crossline, or {key}.cdp"
        )
    if gaps.min() > _NEAR_M:
        warnings.append(f"{well.name} is {gaps.min():.0f} m from the nearest trace, to which it is tied.")
    return int(gaps.argmin())


def traces_along_well(
    well: LoadedWell, geometry: Geometry, times: Array, warnings: list[str]
) -> Array | None:
    """The trace nearest to the borehole at each time; None unless a deviation survey takes it across
    several."""
    is_numbered = any(getattr(well, name) is not None for name in ("inline", "crossline", "cdp"))
    if is_numbered or well.offset is None or well.x is None or well.y is None or geometry.y is None:
        return None
    east, north = (np.interp(times, well.time, along) for along in well.offset.T)
    path = np.column_stack([well.x + east, well.y + north])
    gaps, traces = search_tree(geometry.map_positions).query(path)
    if np.ptp(traces) and gaps.min() <= _NEAR_M < gaps.max():
        warnings.append(f"{well.name} strays up to {gaps.max():.0f} m from the traces to which it is tied.")
    return np.asarray(traces) if np.ptp(traces) else None


def horizon_on_traces(horizon: Horizon, key: str, geometry: Geometry, warnings: list[str]) -> Array:
    """Two-way time by trace: straight between the picks, and that of the nearest pick outside them."""
    if horizon.time is None:
        raise InputError(f"{key} is in depth. Give the horizon in two-way time, as the seismic is")
    picks, traces = _common_positions(horizon, key, geometry)
    if np.array_equal(picks, traces):
        return horizon.time
    gaps, nearest = search_tree(picks).query(traces)
    if gaps.min() > np.ptp(traces, axis=0).max() + np.ptp(picks, axis=0).max() and len(traces) > 1:
        raise InputError(
            f"{key} lies far outside the seismic: its first position runs from {picks[:, 0].min():g} to "
            f"{picks[:, 0].max():g}, and the traces' from {traces[:, 0].min():g} to {traces[:, 0].max():g}. "
            f"Check {key}.columns"
        )
    times, between = horizon.time[nearest], gaps > 0
    if between.any():
        straight = _interpolated(picks, horizon.time, traces[between])
        times[between] = np.where(np.isnan(straight), times[between], straight)
        if np.isnan(straight).sum() > len(traces) / 10:
            share = np.isnan(straight).sum() / len(traces)
            warnings.append(f"{key} does not reach {share:.0%} of the traces, which take its nearest pick.")
    return times


def horizon_along_line(horizon: Horizon, key: str, geometry: Geometry) -> Array:
    """The picks that lie on a 2-D line, as rows of distance along it and two-way time."""
    if horizon.time is None:
        raise InputError(
            f"{key} is in depth, but horizons are tracked from the time image. Give it in two-way time; "
            "known depths go in study.well_tops"
        )
    if horizon.x is not None and (horizon.y is None or geometry.y is None):
        return np.column_stack([horizon.x, horizon.time])
    picks, traces = _common_positions(horizon, key, geometry)
    gaps, nearest = search_tree(traces).query(picks)
    near = gaps <= 2 * np.median(np.linalg.norm(np.diff(traces, axis=0), axis=1))
    if not near.any():
        cdps, distance = geometry.headers["cdp"], geometry.distance
        raise InputError(
            f"{key} has no pick on the line, whose CDPs run from {cdps.min()} to {cdps.max()}, over "
            f"{distance[0]:g} to {distance[-1]:g} m. Check {key}.columns"
        )
    return np.column_stack([geometry.distance[nearest], horizon.time])[near]


def _numbered_trace(numbers: dict[str, int], key: str, geometry: Geometry) -> int:
    matches = np.ones(len(geometry), bool)
    for name, number in numbers.items():
        if name not in geometry.headers:
            raise InputError(
                f"{key}.{name}={number}: the seismic has no {name} numbers. Set data.header_bytes.{name}, or "
                f"place the well by {key}.x_m"
            )
        known = geometry.headers[name]
        if not (matches & (known == number)).any():
            raise InputError(
                f"{key}.{name}={number}: the seismic has no such trace. Its {name} numbers run from "
                f"{known[matches].min():.0f} to {known[matches].max():.0f}"
            )
        matches &= known == number
    if matches.sum() > 1:
        given = " and ".join(f"{key}.{name}={number}" for name, number in numbers.items())
        raise InputError(
            f"{given} fits {matches.sum():,} traces. Give both inline and crossline, or x_m and y_m"
        )
    return int(matches.argmax())


def _common_positions(horizon: Horizon, key: str, geometry: Geometry) -> tuple[Array, Array]:
    """The picks and the traces by (item, coordinate), in coordinates that both have."""
    of_traces = {**geometry.headers, "x": geometry.x, "y": geometry.y}
    for names in (("inline", "crossline"), ("cdp",), ("x", "y")):
        pairs = [(getattr(horizon, name), of_traces.get(name)) for name in names]
        if all(part is not None for pair in pairs for part in pair):
            picks, traces = (np.column_stack(side).astype(float) for side in zip(*pairs, strict=True))
            return picks, traces
    if horizon.x is not None and not geometry.is_3d:
        return horizon.x[:, None], geometry.distance[:, None]
    has = ", ".join(name for name, values in of_traces.items() if values is not None)
    raise InputError(
        f"{key} has no positions that the seismic has too; the seismic has {has}. Check {key}.columns"
    )


def _interpolated(picks: Array, times: Array, wanted: Array) -> Array:
    """NaN outside the picks."""
    from scipy.interpolate import LinearNDInterpolator
    from scipy.spatial import QhullError

    if picks.shape[1] == 2:
        try:
            origin = picks.mean(axis=0)
            return LinearNDInterpolator(picks - origin, times)(wanted - origin)
        except QhullError:  # the picks lie on one line
            pass
    along = np.ptp(picks, axis=0).argmax()
    order = picks[:, along].argsort()
    return np.interp(wanted[:, along], picks[order, along], times[order], left=np.nan, right=np.nan)
