"""The one pipeline from a well's logs as they were read to logs that have no gaps."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from runners._io.remarks import Remarks
from runners._io.wells.checkshots import Checkshots
from runners._io.wells.deviation import DeviationFile, read_deviation
from runners._io.wells.logs import WellLogs
from runners._settings.errors import InputError
from runners._wells.path import WellPath
from runners._wells.rock_logs import RockOptions, full_density, full_vp, full_vs
from studymodels._arrays import Array, Values
from studymodels.wells import density_porosity
from studymodels.wells._petrophysics import brine_vs

_PORE_WATER_KG_M3 = 1030.0


@dataclass(frozen=True, eq=False)
class ConditionedLogs:
    """By sample, over the depths at which the well has Vp and descends. Only `read` has gaps."""

    read: WellLogs
    path: WellPath
    tvd: Array
    vp: Array
    vs: Array
    rho: Array
    shale: Array
    lithology: Mapping[str, Values]
    """The share of each lithology in the solid."""
    remarks: Remarks

    def predicted(self, curve: str) -> Array:
        """Whether each sample of `vp`, `vs` or `rho` was filled in."""
        return np.isnan(self.read.curves.get(curve, self.tvd * np.nan))


def condition_logs(
    logs: WellLogs,
    rock: RockOptions,
    deviation: DeviationFile | None,
    shots: Checkshots | None,
    key: str,
    logs_key: str,
) -> ConditionedLogs:
    """`key` is the well's place in the config, and `logs_key` that of its log file, for messages."""
    remarks = Remarks()
    survey = read_deviation(deviation, f"{key}.deviation") if deviation else None
    for read, file in ((logs, ""), (shots, "checkshots"), (survey, "deviation survey")):
        if read is not None:
            remarks.take(read, file)
    path = WellPath(survey, shots)
    logs = _usable_interval(logs, path, logs_key, remarks)
    vp = full_vp(logs, remarks)
    rho = full_density(logs, vp, remarks)
    shale = rock.shale_log(logs, key, remarks)
    lithology = rock.shares(logs.depth, shale)
    vs = full_vs(logs, vp, brine_vs(vp, lithology), list(lithology), remarks)
    return ConditionedLogs(logs, path, path.tvd(logs.depth), vp, vs, rho, shale, lithology, remarks)


def brine_porosity(rho: Array, mineral_rho: Values) -> Array:
    """Porosity from density, with brine in the pores."""
    return np.asarray(density_porosity(rho, mineral_rho, _PORE_WATER_KG_M3))


def _usable_interval(logs: WellLogs, path: WellPath, key: str, remarks: Remarks) -> WellLogs:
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
