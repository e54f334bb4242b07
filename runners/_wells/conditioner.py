"""The one pipeline from a well's logs as they were read to logs that are sound and have no gaps."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from runners._io.remarks import Remarks
from runners._io.wells.checkshots import Checkshots
from runners._io.wells.deviation import DeviationFile, read_deviation
from runners._io.wells.logs import WellLogs
from runners._settings.errors import InputError
from runners._wells.examined import ExaminedLogs, examine
from runners._wells.filling import Filled, filled_from_vp, filled_vp
from runners._wells.path import WellPath, well_path
from runners._wells.pore_fluid import BRINE, Pay
from runners._wells.repair_record import state_repairs
from runners._wells.rock_logs import RockOptions
from studymodels._arrays import Array, Values
from studymodels.wells import density_porosity


@dataclass(frozen=True, eq=False)
class ConditionedLogs(ExaminedLogs):
    """Only `read` and `original` have gaps."""

    filled: Mapping[str, Filled]
    """For `vp`, `vs` and `rho`."""
    pay: Pay

    @property
    def vp(self) -> Array:
        return self.filled["vp"].values

    @property
    def vs(self) -> Array:
        return self.filled["vs"].values

    @property
    def rho(self) -> Array:
        return self.filled["rho"].values


def examine_logs(
    logs: WellLogs,
    rock: RockOptions,
    deviation: DeviationFile | None,
    shots: Checkshots | None,
    bridged_m: float,
    key: str,
    logs_key: str,
) -> ExaminedLogs:
    """`key` is the well's place in the config, and `logs_key` that of its log file, for messages."""
    remarks = Remarks()
    survey = read_deviation(deviation, f"{key}.deviation") if deviation else None
    for read, file in ((logs, ""), (shots, "checkshots"), (survey, "deviation survey")):
        if read is not None:
            remarks.take(read, file)
    path = well_path(logs, survey, shots, remarks)
    return examine(_usable_interval(logs, path, logs_key, remarks), rock, path, bridged_m, key, remarks)


def condition_logs(logs: ExaminedLogs, pay: Pay, zone: slice = slice(0)) -> ConditionedLogs:
    """`pay` is what the pores held, which the predictions allow for. `zone` is known to be reservoir."""
    vp = filled_vp(logs, pay)
    filled = {"vp": vp} | {curve: filled_from_vp(logs, curve, vp, pay, zone) for curve in ("vs", "rho")}
    state_repairs(logs, filled, pay)
    return ConditionedLogs(**vars(logs), filled=filled, pay=pay)


def brine_porosity(rho: Array, mineral_rho: Values) -> Array:
    """Porosity from density, with brine in the pores."""
    return np.asarray(density_porosity(rho, mineral_rho, BRINE.rho))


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
