"""How far the repairs of a well's logs moved A and B, and how far its predicted logs leave them open."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._wells.flags import ELASTIC
from runners._wells.zone import ZonedLogs, ZoneSettings, unrepaired_logs, zoned_logs
from studymodels._arrays import Array
from studymodels.wells._quick_look import SHALY

_STANDARD_ERRORS_95 = 1.96


def record_doubts(
    settings: ZoneSettings, a_and_b: Callable[[ZonedLogs, str], Array], fluids: Sequence[str], run: Recorder
) -> None:
    """The table `log_effects`, unless the logs in the earth are all measured and sound."""
    logs = zoned_logs(settings)
    if not any(logs.predicted(curve)[logs.window].any() for curve in ELASTIC):
        return

    def measured(these: ZonedLogs) -> Array:
        return np.array([a_and_b(these, fluid) for fluid in fluids]).T

    used = measured(logs)
    is_repaired = any(logs.flags.rejected(curve)[logs.window].any() for curve in ELASTIC)
    # The faulty logs may make an earth that cannot exist.
    with np.errstate(all="ignore"):
        unrepaired = measured(unrepaired_logs(settings)) if is_repaired else used * np.nan
        changes = [(measured(high) - measured(low)) / 2 for low, high in _one_error_each_way(logs)]
    spread = _STANDARD_ERRORS_95 * np.sqrt(np.sum(np.square(changes), axis=0))
    columns: dict[str, Array] = {}
    for row, name in enumerate(("intercept", "gradient")):
        columns |= {
            name: used[row],
            f"{name}_unrepaired": unrepaired[row],
            f"{name}_low": used[row] - spread[row],
            f"{name}_high": used[row] + spread[row],
        }
    run.table("log_effects", {"fluid": list(fluids), **columns})
    run.section("log_quality")


def _one_error_each_way(logs: ZonedLogs) -> Iterator[tuple[ZonedLogs, ZonedLogs]]:
    """A log's error is shared by the zone's clean rock, by the clean rock outside it, and by all shale."""
    group = np.zeros(len(logs.tvd), int)
    group[logs.zone] = 1
    group[logs.shale > SHALY] = 2
    for curve, log in logs.filled.items():
        for number in np.unique(group[logs.window][log.error[logs.window] > 0]):
            factor = np.exp(log.error * (group == number))
            low, high = (
                replace(
                    logs,
                    filled={**logs.filled, curve: log._replace(values=log.values * by, scale=log.scale * by)},
                )
                for by in (1 / factor, factor)
            )
            yield low, high
