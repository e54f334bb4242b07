"""The first half of conditioning: what is sound in a well's logs, and what they show of rock and fluid."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from runners._io.remarks import Remarks
from runners._io.wells.logs import WellLogs
from runners._settings.errors import InputError
from runners._wells.flags import ELASTIC, Flags, curve_of, flag_logs
from runners._wells.intervals import extent
from runners._wells.path import WellPath
from runners._wells.rock_logs import RockOptions, limestone_neutron, shares
from studymodels._arrays import Array, Values
from studymodels._interpolation import bridged
from studymodels.wells import _quick_look as quick_look
from studymodels.wells._quality import like_mud


@dataclass(frozen=True, eq=False)
class ExaminedLogs:
    """By sample, over the depths at which the well has Vp and descends."""

    read: WellLogs
    """Without the samples that were rejected."""
    original: WellLogs
    """With them."""
    flags: Flags
    path: WellPath
    tvd: Array
    shale: Array
    shale_is_known: Array
    clean_rock: Array
    """The place in `LITHOLOGIES` of the rock that is not shale."""
    shown_rock: Array
    """The same as the logs show it, whatever the user says; negative where they do not."""
    lithology: Mapping[str, Values]
    """The share of each lithology in the solid."""
    crossover: Array
    """Whether the neutron and density logs show gas."""
    rw_ohm_m: float | None
    key: str
    """The well's place in the config."""
    remarks: Remarks

    def predicted(self, curve: str) -> Array:
        """Whether each sample of `vp`, `vs` or `rho` is anything but a sound measurement."""
        return np.isnan(curve_of(self.read, curve))


def examine(
    logs: WellLogs, rock: RockOptions, path: WellPath, bridged_m: float, key: str, remarks: Remarks
) -> ExaminedLogs:
    """`bridged_m` is the longest gap that the reader bridged."""
    shale = rock.shale_log(logs, key, remarks)
    flags = flag_logs(logs, shale, rock.repair, bridged_m)
    rows = _open_hole(logs, flags, key, remarks)
    logs, flags, shale = logs.rows(rows), flags.rows(rows), shale[rows]
    sound, depth = _without_rejected(logs, flags), logs.depth

    vp, vs, rho, pef = (curve_of(sound, name) for name in (*ELASTIC, "pef"))
    neutron = limestone_neutron(sound)
    if np.isnan(shale).all() and np.isfinite(shale := quick_look.separation_shale(neutron, rho)).any():
        remarks.note("The shale fraction is from the separation of the neutron and density logs.")
    is_known = np.isfinite(shale)
    _warn_of_mud(sound, shale, remarks)
    # Where shale cannot be told from clean rock, it would pass for dolomite.
    shown = quick_look.clean_rock(
        depth, shale if is_known.any() else np.where(pef > 4, 0.0, np.nan), pef, neutron, rho, vp, vs
    )
    if not is_known.any():
        remarks.note(
            "There is no usable shale or gamma-ray log, so the rock is taken as clean "
            f"{rock.lithology or 'sandstone'}."
        )
    shale = np.nan_to_num(bridged(shale, depth))
    clean_rock = rock.clean_rock(depth, shown, shale, key, remarks)
    lithology = shares(clean_rock, shale)
    return ExaminedLogs(
        read=sound,
        original=logs,
        flags=flags,
        path=path,
        tvd=path.tvd(depth),
        shale=shale,
        shale_is_known=is_known,
        clean_rock=clean_rock,
        shown_rock=shown,
        lithology=lithology,
        crossover=quick_look.gas_crossover(depth, neutron, rho, lithology, shale),
        rw_ohm_m=rock.rw_ohm_m,
        key=key,
        remarks=remarks,
    )


def _open_hole(logs: WellLogs, flags: Flags, key: str, remarks: Remarks) -> slice:
    """The samples under any casing at the top of the log."""
    cased = flags.of("vp", "casing") & flags.rejected("vp")
    if not cased[0]:
        return slice(None)
    usable = np.flatnonzero(~cased & np.isfinite(logs.curves["vp"]))
    cure = f"If it is rock, set {key}.repair.casing=false."
    if len(usable) < 2:
        raise InputError(f"The sonic of {logs.name} reads the 57 µs/ft of steel casing throughout. {cure}")
    above = np.arange(len(cased)) < usable[0]
    remarks.warn(
        f"The sonic reads steel casing {extent(logs.depth, above)}, so the logs there are left out. {cure}"
    )
    return slice(usable[0], None)


def _warn_of_mud(logs: WellLogs, shale: Array, remarks: Remarks) -> None:
    """With no log of the hole, a washout cannot be told from coal or ooze, so nothing is repaired."""
    unchecked = np.isnan(curve_of(logs, "caliper")) & np.isnan(curve_of(logs, "drho"))
    if (where := unchecked & like_mud(logs.depth, curve_of(logs, "rho"), shale)).any():
        remarks.warn(
            f"The density is too low for any sand {extent(logs.depth, where)}. Unless that is coal or "
            "ooze, the tool read mud in a washout. No caliper or density correction can tell, so it is used "
            "as logged."
        )


def _without_rejected(logs: WellLogs, flags: Flags) -> WellLogs:
    rejected = {curve: flags.rejected(curve) for curve in ELASTIC}
    # PEF and the neutron need the wall as the density does, and a porosity log is computed from them.
    no_wall = rejected["rho"] & ~flags.of("rho", "stuck")
    rejected |= {"pef": no_wall, "nphi": no_wall, "porosity": rejected["rho"]}
    masked = {
        name: np.where(where, np.nan, logs.curves[name])
        for name, where in rejected.items()
        if name in logs.curves
    }
    return replace(logs, curves={**logs.curves, **masked})
