"""Recording the logs of tied wells: what the tie used of them, and the top on which they are correlated."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from runners._folder.recorder import Recorder
from runners._settings.base import choices_hint
from runners._settings.errors import InputError
from runners._settings.units import G_CC
from runners._wells.loaded import LoadedWell
from runners._wellties.settings import WellTieSettings
from runners._wellties.sound_logs import LOG_TITLES, SoundLogs, filled, tied_logs
from studymodels._arrays import Array
from studymodels.inversion import TimeAxis

# Logs are drawn this much more finely than the seismic.
_REFINEMENT = 4
# Past this share of the tie's window, a log that was filled in is named in a warning.
_MUCH_FILLED = 0.25
_CURVE_COLUMNS = {"gr": "gr_api", "vsh": "vsh", "porosity": "porosity"}


def datum_top(wells: Sequence[LoadedWell], given: str | None) -> str | None:
    """The top to hang the wells on: the one given, or else the first of those that most have logged."""
    logged = Counter(
        name
        for well in wells
        for name, md in sorted(well.tops.items(), key=lambda top: top[1])
        if well.md[0] <= md <= well.md[-1]
    )
    if given is None:
        return next((name for name, count in logged.most_common(1) if count > 1), None)
    if given not in logged:
        raise InputError(
            f"study.tie.datum_top={given}: no well has this top within its logs. "
            f"{choices_hint(given, logged)}"
        )
    return given


def vertical_depth(well: LoadedWell, md: Array | float) -> Array:
    """Under sea level; NaN outside the logs."""
    return np.asarray(np.interp(md, well.md, well.md if well.tvdss is None else well.tvdss, np.nan, np.nan))


def record_logs(run: Recorder, fluid: str, well: LoadedWell, axis: TimeAxis) -> None:
    """The table `tie_logs`, for a well with its tied times."""
    times = TimeAxis(axis.start, axis.step / _REFINEMENT, (axis.count - 1) * _REFINEMENT + 1).times
    times = times[(times >= well.time[0]) & (times <= well.time[-1])]
    if len(times) < 2:
        return
    md = np.asarray(well.md_at(times))
    rows = {
        "time_s": times,
        "depth_m": md,
        "tvdss_m": vertical_depth(well, md),
        "vp_m_s": well.in_time(well.vp, times),
        "vs_m_s": well.in_time(well.vs, times),
        "rho_g_cc": well.in_time(well.rho, times) / G_CC,
    }
    for curve, column in _CURVE_COLUMNS.items():
        rows[column] = well.in_time(well.curves[curve], times) if curve in well.curves else times * np.nan
    rows |= {f"{log}_predicted": well.in_time(1.0 * filled(well, log), times) > 0.5 for log in LOG_TITLES}
    run.table("tie_logs", {"fluid": fluid, "well": well.name} | rows)


def state_window(
    run: Recorder, study: WellTieSettings, well: LoadedWell, sound: SoundLogs, axis: TimeAxis, used: Array
) -> None:
    """Say what the tie left out, and what it had to take on trust. `used` is by sample of `axis`."""
    if sound.cut_for:
        run.note(
            f"{well.name}: the tie leaves out the depths at which its "
            f"{' or '.join(LOG_TITLES[log] for log in sound.cut_for)} was predicted or repaired, and uses "
            f"{used.sum() * axis.step:.2f} s of its logs. study.tie.window_s ties a window whole."
        )
    for log in tied_logs(study):
        share = np.nanmean(well.in_time(1.0 * filled(well, log), axis.times)[used])
        if share > _MUCH_FILLED:
            reason = (
                "Set study.tie.window_s to null to tie only the measured logs"
                if study.tie.window_s
                else "Too little of it was measured to tie that part alone"
            )
            run.warn(
                f"{well.name}: {share:.0%} of the {LOG_TITLES[log]} in the tie's window was predicted or "
                f"repaired, and the wavelet's scale rests on it. {reason}."
            )
