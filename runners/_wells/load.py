"""Read a user's well, and bring it into seismic time."""

from collections import Counter

import numpy as np

from runners._errors import InputError
from runners._io.checkshots import Checkshots, read_checkshots
from runners._io.deviation import read_deviation
from runners._io.logs import WellLogs, read_logs
from runners._io.tops import read_tops
from runners._wells.loaded import LoadedWell
from runners._wells.path import WellPath
from runners._wells.remarks import Remarks
from runners._wells.rock_logs import full_density, full_vp, full_vs
from runners._wells.settings import WellSettings
from runners._wells.timing import elevation, time_from_checkshots, time_without_checkshots
from studymodels._arrays import Array
from studymodels.wells import density_porosity, sonic_time
from studymodels.wells._petrophysics import brine_vs, mineral_of

_PORE_WATER_KG_M3 = 1030.0


def load_well(well: WellSettings, key: str) -> LoadedWell:
    """The well over the depths at which it has Vp. `key` is its place in the config, for messages."""
    remarks = Remarks()
    logs = read_logs(well.logs, f"{key}.logs")
    shots = read_checkshots(well.checkshots, f"{key}.checkshots") if well.checkshots else None
    survey = read_deviation(well.deviation, f"{key}.deviation") if well.deviation else None
    for read, file in ((logs, ""), (shots, "checkshots"), (survey, "deviation survey")):
        if read is not None:
            remarks.take(read, file)
    path = WellPath(survey, shots)
    logs = usable_interval(logs, path, f"{key}.logs", remarks)

    md, tvd = logs.depth, path.tvd(logs.depth)
    vp = full_vp(logs, remarks)
    rho = full_density(logs, vp, remarks)
    shale = well.shale_log(logs, key, remarks)
    lithology = well.shares(md, shale)
    vs = full_vs(logs, vp, brine_vs(vp, lithology), list(lithology), remarks)
    curves = {name: logs.curves[name] for name in ("porosity", "sw", "gr") if name in logs.curves}
    if sources := [logs.curves[name] for name in ("vsh", "gr") if name in logs.curves]:
        curves["vsh"] = np.where(np.isfinite(sources).any(axis=0), shale, np.nan)
    if "porosity" not in curves and "rho" in logs.curves:
        curves["porosity"] = density_porosity(
            logs.curves["rho"], mineral_of(lithology).rho, _PORE_WATER_KG_M3
        )
        remarks.note(f"Porosity is from the density log, for {' and '.join(lithology)} filled with brine.")
    predicted = {name: np.isnan(logs.curves.get(name, md * np.nan)) for name in ("vp", "vs", "rho")}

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
        rho,
        curves=curves,
        predicted={name: where for name, where in predicted.items() if where.any()},
        tops=_tops(well, key, remarks),
        x=well.x_m,
        y=well.y_m,
        inline=well.inline,
        crossline=well.crossline,
        cdp=well.cdp,
        tvdss=tvd - height,
        offset=path.offset(md),
        drift=drift,
        notes=tuple(remarks.notes),
        warnings=tuple(remarks.warnings),
    )


def usable_interval(logs: WellLogs, path: WellPath, key: str, remarks: Remarks) -> WellLogs:
    """The logs from the first Vp to the last, or to where the well levels out."""
    first, last = np.flatnonzero(np.isfinite(logs.curves["vp"]))[[0, -1]]
    logs = logs.rows(slice(first, last + 1))
    logs = logs.rows(slice(path.descending(logs.depth, remarks)))
    if len(logs.depth) < 2:
        raise InputError(
            f"{key} has P velocity at only one depth where the well descends. Check the log, and any "
            "deviation survey."
        )
    return logs


def _descending_shots(shots: Checkshots, path: WellPath, height: float) -> tuple[Array, Array]:
    """Vertical depth and time. Measured depths come first, since they need no datum to match the log's."""
    if shots.md is not None:
        tvd = path.tvd(shots.md)
    elif shots.tvd is not None:
        tvd = shots.tvd
    else:
        assert shots.tvdss is not None
        tvd = shots.tvdss + height
    deeper = np.r_[True, tvd[1:] > np.maximum.accumulate(tvd)[:-1]]
    return tvd[deeper], shots.time[deeper]


def _tops(well: WellSettings, key: str, remarks: Remarks) -> dict[str, float]:
    if well.tops is None:
        return {}
    tops = read_tops(well.tops, f"{key}.tops")
    remarks.take(tops, "tops")
    seen: Counter[str] = Counter()
    depths = {}
    for name, md in zip(tops.names, tops.md.tolist(), strict=True):
        seen[name] += 1
        depths[name if seen[name] == 1 else f"{name} ({seen[name]})"] = md
    return depths
