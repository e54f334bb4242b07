"""The depths of a well that a tie may use: those whose logs were measured, and are sound."""

from dataclasses import dataclass

import numpy as np

from runners._wells.loaded import LoadedWell
from runners._wellties.settings import WellTieSettings
from studymodels._arrays import Array
from studymodels.inversion import TimeAxis

LOG_TITLES = {"vp": "Vp", "rho": "density", "vs": "Vs"}
# The logs are judged over about one period of the seismic: a shorter fill hardly changes a synthetic.
_JUDGED_S = 0.04
_MOST_FILLED = 0.5
# A window needs this many lengths of the wavelet, or else this share of the logs that it is cut from.
_ENOUGH_WAVELETS, _ENOUGH_SHARE = 1.5, 0.5
_FEWEST_SAMPLES = 24


@dataclass(frozen=True, eq=False)
class SoundLogs:
    used: Array | None
    """Whether the tie uses each sample of the well; None for all."""
    cut_for: tuple[str, ...]
    """The logs whose filled intervals are left out."""


def tied_logs(study: WellTieSettings) -> list[str]:
    """The logs that make the synthetic, the most telling first."""
    return list(LOG_TITLES)[: 3 if study.is_prestack else 2]


def filled(well: LoadedWell, log: str) -> Array:
    """Whether each sample was predicted or repaired. One that is hidden as NaN was neither."""
    return ~well.measured(log) & np.isfinite(getattr(well, log))


def sound_logs(well: LoadedWell, study: WellTieSettings, axis: TimeAxis) -> SoundLogs:
    """Each log in turn narrows the window, unless too little would be left: a well with no density still
    ties on its Vp. A window that the user gave is used whole."""
    if study.tie.window_s:
        return SoundLogs(None, ())
    reach, (first, last) = study.tie.reach_s, axis.times[[0, -1]]
    # Only what stays in the window, however far the tie moves the well, can be counted on.
    seconds = np.gradient(well.time) * ((well.time >= first + reach) & (well.time <= last - reach))
    seconds *= np.isfinite(well.vp)
    near = (well.time >= first - reach) & (well.time <= last + reach)
    used, cut_for = np.ones(len(well.time), bool), []
    for log in tied_logs(study):
        sound = _share_nearby(well.time, filled(well, log)) <= _MOST_FILLED
        if sound[used & near].all():
            continue
        kept = _without_scraps(well.time, used & sound)
        enough = min(_ENOUGH_WAVELETS * study.tie.wavelet_length_ms / 1000, _ENOUGH_SHARE * (seconds @ used))
        if seconds @ kept >= max(enough, _FEWEST_SAMPLES * axis.step):
            used = kept
            cut_for.append(log)
    return SoundLogs(used if cut_for else None, tuple(cut_for))


def _share_nearby(time: Array, where: Array) -> Array:
    """The share of the time around each sample that `where` holds."""
    total = np.r_[0, np.cumsum(np.diff(time) * (1.0 * where[1:] + where[:-1]) / 2)]
    start, end = (np.clip(time + side * _JUDGED_S / 2, time[0], time[-1]) for side in (-1, 1))
    return (np.interp(end, time, total) - np.interp(start, time, total)) / (end - start)


def _without_scraps(time: Array, where: Array) -> Array:
    """The seismic beside a short run belongs mostly to the rock around it."""
    kept = where.copy()
    for start, stop in np.flatnonzero(np.diff(np.r_[False, where, False])).reshape(-1, 2):
        kept[start:stop] = time[stop - 1] - time[start] >= _JUDGED_S
    return kept
