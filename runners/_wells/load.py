"""Read a user's well, and bring it into seismic time."""

from collections import Counter
from dataclasses import replace

import numpy as np

from runners._io.remarks import Remarks
from runners._io.wells.checkshots import Checkshots, read_checkshots
from runners._io.wells.logs import read_logs
from runners._io.wells.tops import read_tops
from runners._wells.conditioner import ConditionedLogs, brine_porosity, condition_logs, examine_logs
from runners._wells.flags import curve_of
from runners._wells.loaded import LoadedWell, Pores
from runners._wells.path import WellPath
from runners._wells.pore_fluid import pay_along, resistivity_sw
from runners._wells.repair_record import quality_columns
from runners._wells.settings import WellSettings
from runners._wells.timing import elevation, time_from_checkshots, time_without_checkshots
from studymodels._arrays import Array
from studymodels.wells import density_porosity, sonic_time
from studymodels.wells._petrophysics import mineral_of
from studymodels.wells._quick_look import SHALY


def load_well(well: WellSettings, key: str) -> LoadedWell:
    """The well over the depths at which it has Vp. `key` is its place in the config, for messages."""
    logs = read_logs(well.logs, f"{key}.logs")
    shots = read_checkshots(well.checkshots, f"{key}.checkshots") if well.checkshots else None
    examined = examine_logs(logs, well, well.deviation, shots, well.logs.max_gap_m, key, f"{key}.logs")
    conditioned = condition_logs(examined, pay_along(examined))
    logs, path, remarks, lithology = (
        conditioned.read,
        conditioned.path,
        conditioned.remarks,
        conditioned.lithology,
    )
    md, tvd, vp, vs = logs.depth, conditioned.tvd, conditioned.vp, conditioned.vs
    curves = {name: logs.curves[name] for name in ("porosity", "sw", "gr") if name in logs.curves}
    if conditioned.shale_is_known.any():
        curves["vsh"] = np.where(conditioned.shale_is_known, conditioned.shale, np.nan)
    if "sw" not in curves and np.isfinite(sw := resistivity_sw(examined, conditioned.pay.is_gas)).any():
        curves["sw"] = sw
        remarks.note(
            f"Water saturation is from the resistivity, by Archie's equation; {key}.rw_ohm_m sets Rw."
        )
    if "porosity" not in curves and "rho" in logs.curves:
        curves["porosity"] = brine_porosity(logs.curves["rho"], mineral_of(lithology).rho)
        remarks.note(f"Porosity is from the density log, for {' and '.join(lithology)} filled with brine.")
    predicted = {name: conditioned.predicted(name) for name in ("vp", "vs", "rho")}

    if path.depth_kind == "tvdss" and well.elevation_m is not None:
        path = replace(path, elevation_m=well.elevation_m)
    _check_measured_depths(well, shots, path, key, remarks)
    height = elevation(well, logs, shots, path, key, remarks)
    drift = None
    if shots is None:
        time = time_without_checkshots(well, logs, tvd - height, vp, key, remarks)
    else:
        time = time_from_checkshots(well, tvd, vp, *_descending_shots(shots, path, height), key, remarks)
        drift = time - time[0] - sonic_time(tvd, vp)
        if well.checkshots_correct == "time_and_vp":
            # Vs follows, so that the drift does not pass for a change of fluid.
            scale = 1 / (1 + np.clip(vp * np.gradient(drift, tvd) / 2, -0.5, 1))
            vp, vs = vp * scale, vs * scale
            remarks.note(f"The drift scales Vp and Vs by {scale.min():.3f} to {scale.max():.3f}.")

    return LoadedWell(
        well.name or logs.name,
        md,
        time,
        vp,
        vs,
        conditioned.rho,
        curves=curves,
        predicted={name: where for name, where in predicted.items() if where.any()},
        tops=_tops(well, path, key, remarks),
        x=well.x_m,
        y=well.y_m,
        inline=well.inline,
        crossline=well.crossline,
        cdp=well.cdp,
        tvdss=tvd - height,
        offset=path.offset(md),
        drift=drift,
        quality=quality_columns(conditioned, conditioned.filled),
        pores=_pores(conditioned),
        notes=tuple(remarks.notes),
        warnings=tuple(remarks.warnings),
    )


def _pores(logs: ConditionedLogs) -> Pores:
    mineral, fluid = mineral_of(logs.lithology), logs.pay.fluid(np.arange(len(logs.tvd)))
    logged = curve_of(logs.read, "porosity")
    porosity = np.where(np.isnan(logged), density_porosity(logs.rho, mineral.rho, fluid.rho), logged)
    return Pores(mineral, porosity, fluid, logs.shale <= SHALY)


def _check_measured_depths(
    well: WellSettings, shots: Checkshots | None, path: WellPath, key: str, remarks: Remarks
) -> None:
    """Logs that are already vertical meet tops and checkshots at measured depths only through a path."""
    only_md = shots is not None and shots.tvd is None and shots.tvdss is None
    if path.depth_kind == "md" or not (well.tops or only_md):
        return
    lacks = []
    if path.survey is None and (shots is None or shots.md is None or only_md):
        lacks.append(f"the well is taken as vertical ({key}.deviation)")
    if path.depth_kind == "tvdss" and path.elevation_m is None:
        lacks.append(f"the rig is taken to be at sea level ({key}.elevation_m)")
    if lacks:
        remarks.warn(
            f"The logs are in {path.depth_kind.upper()}. To place the tops or checkshots that are at "
            f"measured depths, {' and '.join(lacks)}."
        )


def _descending_shots(shots: Checkshots, path: WellPath, height: float) -> tuple[Array, Array]:
    """Vertical depth and time. Measured depths come first, since they need no datum to match the log's."""
    from_sea = path.depth_kind == "tvdss" or path.is_from_sea_level
    if shots.tvdss is not None and (
        from_sea or (path.depth_kind == "tvd" and not path.survey and shots.tvd is None)
    ):
        tvd = shots.tvdss + height
    elif shots.md is not None:
        tvd = path.tvd_at_md(shots.md)
    elif shots.tvd is not None:
        tvd = shots.tvd - ((path.elevation_m or 0.0) if from_sea else 0.0)
    else:
        assert shots.tvdss is not None
        tvd = shots.tvdss + height
    deeper = np.r_[True, tvd[1:] > np.maximum.accumulate(tvd)[:-1]]
    return tvd[deeper], shots.time[deeper]


def _tops(well: WellSettings, path: WellPath, key: str, remarks: Remarks) -> dict[str, float]:
    if well.tops is None:
        return {}
    tops = read_tops(well.tops, f"{key}.tops")
    remarks.take(tops, "tops")
    seen: Counter[str] = Counter()
    depths = {}
    for name, md in zip(tops.names, path.depth_at_md(tops.md).tolist(), strict=True):
        seen[name] += 1
        depths[name if seen[name] == 1 else f"{name} ({seen[name]})"] = md
    return depths
