"""The two-way time of each sample of a log: from checkshots, or from what is assumed above the log."""

import numpy as np

from runners._io.remarks import Remarks
from runners._io.wells.checkshots import Checkshots
from runners._io.wells.logs import WellLogs
from runners._settings.errors import InputError
from runners._wells.path import WellPath
from runners._wells.settings import WellSettings
from studymodels._arrays import Array
from studymodels.wells import checkshot_drift, sonic_time
from studymodels.wells._time_depth import time_through_gradient

_SHALLOW_SEDIMENT_M_S = 1600.0
_LOG_END_M = 50.0
# Dispersion and bad hole explain a few percent between sonic and seismic times; a wrong unit explains more.
_USUAL_DRIFT, _IMPOSSIBLE_DRIFT = 0.1, 0.4


def elevation(
    well: WellSettings, logs: WellLogs, shots: Checkshots | None, path: WellPath, key: str, remarks: Remarks
) -> float:
    """Height above sea level of the level from which `path.tvd` counts."""
    if path.depth_kind == "tvdss" or path.is_from_sea_level:
        return 0.0
    if well.elevation_m is not None:
        return well.elevation_m
    if shots is not None and shots.tvdss is not None:
        tvd = shots.tvd if shots.md is None else path.tvd_at_md(shots.md)
        # Logs in TVD with no survey leave the checkshots' measured depths with nothing to stand on.
        if tvd is not None and (path.depth_kind == "md" or path.survey or shots.tvd is not None):
            return float(np.median(tvd - shots.tvdss))
    if logs.elevation_m is not None:
        return logs.elevation_m
    if path.elevation_m is not None:
        return path.elevation_m
    if shots is None or (shots.md is None and shots.tvd is None):
        remarks.warn(f"Measured depth 0 is taken to be at sea level. If it is not, set {key}.elevation_m.")
    return 0.0


def time_from_checkshots(
    well: WellSettings, tvd: Array, vp: Array, shot_tvd: Array, shot_time: Array, key: str, remarks: Remarks
) -> Array:
    """The sonic's time, corrected for its drift from the checkshots."""
    # A checkshot just beyond an end of the log still says much, so the sonic is carried a little way on.
    tvd = np.r_[tvd[0] - _LOG_END_M, tvd, tvd[-1] + _LOG_END_M]
    vp = np.r_[_end_velocity(tvd[1:-1], vp, 0), vp, _end_velocity(tvd[1:-1], vp, -1)]
    sonic = sonic_time(tvd, vp)
    inside = (shot_tvd >= tvd[0]) & (shot_tvd <= tvd[-1])
    if not inside.any():
        return sonic[1:-1] + _start_from_outside(
            tvd[1:-1], vp[1:-1], sonic[1:-1], shot_tvd, shot_time, remarks
        )

    drift = checkshot_drift(tvd, sonic, shot_tvd, shot_time, well.knee_spacing_m)
    first, last = np.interp(shot_tvd[inside][[0, -1]], tvd, sonic)
    share = (drift[-1] - drift[0]) / max(last - first, 0.02)
    cure = f"Check {key}.checkshots.travel, and the depth units of the checkshots and the logs."
    problem = f"The checkshots' times across the log differ from the sonic's by {share:+.0%}."
    if abs(share) > _IMPOSSIBLE_DRIFT:
        raise InputError(f"{key}: {problem} {cure}")
    if abs(share) > _USUAL_DRIFT:
        remarks.warn(f"{problem} {cure}")
    # One mispicked checkshot must not turn time back.
    time = np.maximum.accumulate(sonic / 2 + drift) + sonic / 2
    if np.any(held := time > sonic + drift + 1e-4):
        remarks.warn(
            f"Near {tvd[held.argmax()]:.0f} m of vertical depth, the checkshots would more than "
            "double the sonic's velocity, and are not followed so far. Check them, or raise "
            f"{key}.knee_spacing_m."
        )
    misfit = np.interp(shot_tvd[inside], tvd, time) - shot_time[inside]
    remarks.note(
        f"The sonic's time is corrected to {inside.sum():,} checkshot{'s' * bool(inside.sum() > 1)}: a drift "
        f"of {1000 * (drift[-1] - drift[0]):+.1f} ms over the log, with "
        f"{1000 * np.sqrt(np.mean(misfit**2)):.1f} ms RMS left."
    )
    return time[1:-1]


def time_without_checkshots(
    well: WellSettings, logs: WellLogs, tvdss: Array, vp: Array, key: str, remarks: Remarks
) -> Array:
    """The sonic's time, under a sea and a layer of replacement velocity."""
    water = max(-(logs.ground_m or 0.0), 0.0) if well.water_depth_m is None else well.water_depth_m
    if water > tvdss[0] + _LOG_END_M and water > 0:
        raise InputError(
            f"{key}.water_depth_m is {water:g}, but the log starts {tvdss[0]:.0f} m under sea level. If its "
            "depths are from the seafloor, give checkshots, or add the water depth to them."
        )
    rock = tvdss[0] + well.seismic_datum_m - water
    if well.replacement_velocity_m_s is None:
        under = _end_velocity(tvdss, vp, 0)
        rock_time = time_through_gradient(rock, min(_SHALLOW_SEDIMENT_M_S, under), under)
        velocity = f"rising from {min(_SHALLOW_SEDIMENT_M_S, under):.0f} to {under:.0f} m/s"
    else:
        rock_time = 2 * rock / well.replacement_velocity_m_s
        velocity = f"at {well.replacement_velocity_m_s:g} m/s"
    start = 2 * water / well.water_velocity_m_s + rock_time
    sea = f"{water:.0f} m of water at {well.water_velocity_m_s:g} m/s and " if water else ""
    remarks.warn(
        f"There are no checkshots. The top of the log is put at {1000 * start:.0f} ms, under {sea}{rock:.0f} "
        f"m of rock {velocity}, so the tie may need a large shift. {key}.water_depth_m and "
        f"{key}.replacement_velocity_m_s change this."
    )
    return start + sonic_time(tvdss, vp)


def _start_from_outside(
    tvd: Array, vp: Array, sonic: Array, shot_tvd: Array, shot_time: Array, remarks: Remarks
) -> float:
    """The time of the top of a log that holds no checkshot, from the nearest one."""
    end = np.where(shot_tvd < tvd[0], 0, -1)
    nearest = np.abs(shot_tvd - tvd[end]).argmin()
    gap, velocity = tvd[end[nearest]] - shot_tvd[nearest], _end_velocity(tvd, vp, end[nearest])
    if shot_tvd[0] < tvd[0] and shot_tvd[-1] > tvd[-1]:
        remarks.warn("No checkshot lies within the log. Its time is interpolated between those around it.")
        return float(np.mean(np.interp(tvd, shot_tvd, shot_time) - sonic))
    remarks.warn(
        f"No checkshot lies within the log. The nearest is {abs(gap):.0f} m away, and that gap is crossed at "
        f"the log's {velocity:.0f} m/s."
    )
    return float(shot_time[nearest] + 2 * gap / velocity - sonic[end[nearest]])


def _end_velocity(depth: Array, vp: Array, end: int) -> float:
    return float(np.median(vp[np.abs(depth - depth[end]) <= _LOG_END_M]))
