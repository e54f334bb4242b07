"""Where a well is, at any measured depth."""

from dataclasses import dataclass, replace

import numpy as np

from runners._io.remarks import Remarks
from runners._io.wells.checkshots import Checkshots
from runners._io.wells.deviation import Deviation
from runners._io.wells.log_run import DepthKind
from runners._io.wells.logs import WellLogs
from studymodels._arrays import Array
from studymodels.wells import minimum_curvature

# Past this inclination a log runs along the beds, and no longer says how they are stacked.
_STEEPEST_DEG = 85.0
# Two accounts of one path agree to within this.
_AGREEMENT_M = 2.0
# Above this depth, a hole that is still upright has nearly always been so all the way.
_SHALLOW_M = 1000.0
# A TVD curve is rounded, so its slope is taken over this length of hole.
_CURVE_STEP_M = 5.0
_LONGEST_ARC_M = 200.0


@dataclass(frozen=True, eq=False)
class WellPath:
    """From the survey; else a TVD curve; else checkshots that give both kinds of depth; else a plumb line.

    `depth` is the logs' own, which is measured depth unless they came already made vertical.
    """

    survey: Deviation | None
    shots: Checkshots | None = None
    stations: tuple[Array, Array] | None = None
    """Measured and vertical depths, of a path that has no angles."""
    tie_m: float = 0.0
    """What brings the vertical depths from a survey's angles to its own, at its first station."""
    depth_kind: DepthKind = "md"
    elevation_m: float | None = None
    """Height of measured depth 0 above sea level, if the header or the path's file gives it."""
    is_from_sea_level: bool = False
    """Whether, for want of that height, `stations` are under sea level."""

    def tvd(self, depth: Array) -> Array:
        """Vertical depth under the logs' depth 0."""
        return self.tvd_at_md(depth) if self.depth_kind == "md" else depth

    def depth_at_md(self, md: Array) -> Array:
        """The logs' depth, of a top or a checkshot."""
        return md if self.depth_kind == "md" else self.tvd_at_md(md)

    def tvd_at_md(self, md: Array) -> Array:
        """Vertical depth under the logs' depth 0, at a measured depth."""
        return self.under_rig(md) - ((self.elevation_m or 0.0) if self.depth_kind == "tvdss" else 0.0)

    def offset(self, depth: Array) -> Array | None:
        """Metres east and north of the wellhead, by (sample, 2)."""
        survey = self.survey
        if survey is None:
            return None
        md = depth
        if self.depth_kind != "md":
            along = np.linspace(0, survey.md[-1] + np.ptp(depth), 5000)
            md = np.interp(depth, np.maximum.accumulate(self.tvd_at_md(along)), along)
        if survey.east is not None and survey.north is not None:
            return np.column_stack([_carried_on(md, survey.md, side) for side in (survey.east, survey.north)])
        return None if survey.azimuth_deg is None else np.column_stack(_position(survey, md)[:2])

    def under_rig(self, md: Array) -> Array:
        """Vertical depth under measured depth 0."""
        if self.stations is not None:
            return _carried_on(md, *self.stations)
        if self.survey is not None:
            tie = self.tie_m * np.clip(md / max(self.survey.md[0], 1.0), 0, 1)
            return _position(self.survey, md)[2] + tie
        shots = self.shots
        if shots is None or shots.md is None:
            return md
        if shots.tvd is not None:
            return md - np.interp(md, shots.md, shots.md - shots.tvd)
        if shots.tvdss is not None:
            excess = shots.md - shots.tvdss
            return md - np.interp(md, shots.md, excess - excess[0])
        return md

    def descending(self, md: Array, remarks: Remarks) -> int:
        """How many of the samples lie above the point where the well levels out."""
        if self.depth_kind != "md":
            return len(md)
        level = np.diff(self.tvd(md)) < np.cos(np.radians(_STEEPEST_DEG)) * np.diff(md)
        if self.survey is not None and md[-1] > self.survey.md[-1] + 100:
            remarks.warn(
                f"The deviation survey ends at {self.survey.md[-1]:.0f} m and the logs at {md[-1]:.0f} m. "
                "The well is taken to run straight on."
            )
        if not level.any():
            return len(md)
        count = int(level.argmax()) + 1
        remarks.warn(
            f"The well passes {_STEEPEST_DEG:g}° from the vertical at {md[count - 1]:.1f} m. The logs beyond "
            "are left out."
        )
        return count


def well_path(
    logs: WellLogs, survey: Deviation | None, shots: Checkshots | None, remarks: Remarks
) -> WellPath:
    """The best path that the files give, with a sentence for whatever it assumes."""
    elevation = _elevation(logs, survey)
    path = WellPath(survey, shots, depth_kind=logs.depth_kind, elevation_m=elevation)
    # Beside a survey, a curve serves only to tie and check it, and for that it needs the same datum.
    is_of_use = survey is None or "tvd" in logs.curves or elevation is not None
    logged = _logged_stations(logs, elevation, remarks) if is_of_use else None
    if logs.depth_kind != "md":
        remarks.note(
            f"The logs' depths are {logs.depth_kind.upper()}, so they are not made vertical again, and a "
            "zone's depths are read on that scale."
        )
    if survey is None:
        if logged is not None:
            remarks.note(f"Vertical depth is from {logs.origins.get('tvd') or logs.origins['tvdss']}.")
        from_sea = logged is not None and "tvd" not in logs.curves and elevation is None
        return replace(path, stations=logged, is_from_sea_level=from_sea)
    own = _known_depths(survey.md, survey.tvd, survey.tvdss, elevation)
    if survey.inclination_deg is None:
        path = replace(
            path, stations=own or _hung(survey.md, survey.tvdss, remarks), is_from_sea_level=not own
        )
    else:
        path = replace(path, tie_m=_tie(survey, own, logged, remarks))
    if logs.depth_kind == "md" and logs.depth[0] < survey.md[0] - 1 and _start_is_in_doubt(survey):
        remarks.warn(
            f"The logs start at {logs.depth[0]:.0f} m, above the survey's first station at "
            f"{survey.md[0]:.0f} m. The path above it is a guess, and so are the thicknesses there."
        )
    for title, other in (("survey's own vertical depths", own), ("logs' vertical depths", logged)):
        if other is not None and (apart := np.abs(path.under_rig(other[0]) - other[1])).max() > _AGREEMENT_M:
            remarks.warn(
                f"The path from the survey differs from the {title} by up to {apart.max():.1f} m, at "
                f"{other[0][apart.argmax()]:.0f} m. The survey is used; check the units and datums."
            )
    return path


def _elevation(logs: WellLogs, survey: Deviation | None) -> float | None:
    if survey is not None and survey.tvdss is not None:
        if survey.tvd is not None and np.isfinite(survey.tvd - survey.tvdss).any():
            return float(np.nanmedian(survey.tvd - survey.tvdss))
        # A first point at sea level may only have been given depth 0 for want of another.
        if survey.md[0] == 0 and survey.tvdss[0] < 0:
            return float(-survey.tvdss[0])
    return logs.header.elevation_m


def _logged_stations(logs: WellLogs, elevation: float | None, remarks: Remarks) -> tuple[Array, Array] | None:
    """The logs' curve of vertical depth, every few metres."""
    tvd, tvdss = logs.curves.get("tvd"), logs.curves.get("tvdss")
    if tvd is None and tvdss is None:
        return None
    md, tvd = _known_depths(logs.depth, tvd, tvdss, elevation) or _hung(logs.depth, tvdss, remarks)
    kept = np.unique(np.searchsorted(md, np.arange(md[0], md[-1] - _CURVE_STEP_M / 2, _CURVE_STEP_M)))
    kept = np.unique(np.r_[0, kept, len(md) - 1])
    return (md[kept], tvd[kept]) if len(kept) > 1 else None


def _known_depths(
    md: Array, tvd: Array | None, tvdss: Array | None, elevation: float | None
) -> tuple[Array, Array] | None:
    """The measured and vertical depths that are known."""
    if tvd is None and tvdss is not None and elevation is not None:
        tvd = tvdss + elevation
    if tvd is None or np.isnan(tvd).all():
        return None
    return md[np.isfinite(tvd)], tvd[np.isfinite(tvd)]


def _hung(md: Array, tvdss: Array | None, remarks: Remarks) -> tuple[Array, Array]:
    """With no height for the rig, depths under sea level stand for those under it."""
    assert tvdss is not None
    remarks.note("Nothing gives the height of the rig, so vertical depths are from sea level.")
    return md[np.isfinite(tvdss)], tvdss[np.isfinite(tvdss)]


def _start_is_in_doubt(survey: Deviation) -> bool:
    """Whether the hole above the first station could be far from upright."""
    if survey.inclination_deg is None:
        return survey.tvd is not None and survey.md[0] - survey.tvd[0] > _AGREEMENT_M
    return bool(survey.md[0] * (1 - np.cos(np.radians(survey.inclination_deg[0]))) > _AGREEMENT_M)


def _tie(
    survey: Deviation, own: tuple[Array, Array] | None, logged: tuple[Array, Array] | None, remarks: Remarks
) -> float:
    """Angles give only the change of depth from the first station, so that one needs a depth of its own."""
    start = survey.md[0]
    for title, known in (("its own vertical depth", own), ("the logs' vertical depth", logged)):
        if known is not None and start > 0 and np.any(surveyed := known[0] >= start):
            md, tvd = known[0][surveyed][:1], known[1][surveyed][:1]
            tie = float((tvd - _position(survey, md)[2])[0])
            # Near the surface a difference is one of datums, and no hole is deeper than it is long.
            if (start > _SHALLOW_M or _start_is_in_doubt(survey)) and tvd[0] <= md[0] + _AGREEMENT_M:
                remarks.note(
                    f"The survey starts at {start:.0f} m, and is tied by {title} of {tvd[0]:.1f} m at "
                    f"{md[0]:.1f} m. Its offset from the wellhead there is assumed."
                )
                return tie
    if _start_is_in_doubt(survey) or start > _SHALLOW_M:
        assert survey.inclination_deg is not None
        say = remarks.warn if _start_is_in_doubt(survey) else remarks.note
        say(
            f"The survey starts at {start:.0f} m and {survey.inclination_deg[0]:.0f}°, with no vertical "
            "depth. The well is assumed to curve evenly from the surface, which puts that station at "
            f"{_position(survey, survey.md[:1])[2][0]:.0f} m. Thicknesses under it are right, but vertical "
            "depths may not be: add a TVD column, or the stations above."
        )
    return 0.0


def _position(survey: Deviation, md: Array) -> tuple[Array, Array, Array]:
    assert survey.inclination_deg is not None
    azimuth = np.zeros(len(survey.md)) if survey.azimuth_deg is None else survey.azimuth_deg
    return minimum_curvature(survey.md, survey.inclination_deg, azimuth, md)


def _carried_on(md: Array, station_md: Array, values: Array) -> Array:
    """A smooth curve through the stations that never overshoots, and runs straight on under the last."""
    from scipy.interpolate import PchipInterpolator

    inside = np.clip(md, station_md[0], station_md[-1])
    slopes = np.diff(values) / np.diff(station_md)
    if np.any(np.diff(station_md) > _LONGEST_ARC_M):  # So few stations are the corners of straight legs.
        along = np.interp(inside, station_md, values)
    else:
        along = PchipInterpolator(station_md, values)(inside)
    return along + (md - inside) * np.where(md < inside, slopes[0], slopes[-1])
