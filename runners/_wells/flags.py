"""Which samples of Vp, Vs and density are not sound, and why."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from runners._io.wells.logs import WellLogs
from runners._settings.base import Settings
from studymodels._arrays import Array
from studymodels.wells import _quality as quality

ELASTIC = {"vp": "Vp", "vs": "Vs", "rho": "density"}
# A sample's flag is its fault's place here.
FAULTS = ("", "casing", "stuck", "cycle_skips", "bad_hole", "vp_vs")
# The relative change in a sonic or a density, and the change in the shale fraction, that show a real bed.
_BED_CHANGE = {"vp": 0.08, "vs": 0.08, "rho": 0.03, "shale": 0.15}


class Repairs(Settings):
    """A fault whose repair is off is still flagged, but its samples are used as they were logged."""

    bad_hole: bool = True
    """Predict the density where the caliper or the density correction shows a washout."""
    stuck: bool = True
    """Predict a log where it repeats one value or follows a straight line."""
    cycle_skips: bool = True
    """Replace short slow spells of a sonic that no other log shows."""
    casing: bool = True
    """Leave out the logs where the sonic reads steel."""
    vp_vs: bool = True
    """Predict Vs where Vp/Vs is impossible."""


@dataclass(frozen=True, eq=False)
class Flags:
    codes: Mapping[str, Array]
    """For each of `ELASTIC`, each sample's place in `FAULTS`."""
    repairs: Repairs

    def of(self, curve: str, fault: str) -> Array:
        return self.codes[curve] == FAULTS.index(fault)

    def rejected(self, curve: str) -> Array:
        """The samples with a fault whose repair is on."""
        return np.array([bool(fault) and getattr(self.repairs, fault) for fault in FAULTS])[self.codes[curve]]

    def rows(self, rows: slice) -> "Flags":
        return Flags({curve: codes[rows] for curve, codes in self.codes.items()}, self.repairs)


def curve_of(logs: WellLogs, name: str) -> Array:
    """NaN throughout if the well lacks it."""
    return logs.curves[name] if name in logs.curves else np.full(len(logs.depth), np.nan)


def over_gauge(logs: WellLogs) -> Array:
    """The caliper less the bit size."""
    caliper, bit = curve_of(logs, "caliper"), curve_of(logs, "bit_size")
    implied = quality.hole_gauge(logs.depth, caliper)
    # One size for a whole well is often only that of its last bit.
    if len(np.unique(bit[np.isfinite(bit)])) == 1:
        bit = np.where(implied > bit + 2 * quality.INCH, implied, bit)
    return caliper - np.where(np.isnan(bit), implied, bit)


def flag_logs(logs: WellLogs, shale: Array, repairs: Repairs, bridged_m: float) -> Flags:
    """Each check sees only the samples that those before it passed."""
    depth, sound = logs.depth, {curve: curve_of(logs, curve).copy() for curve in ELASTIC}
    codes = {curve: np.zeros(len(depth), np.uint8) for curve in ELASTIC}

    def flag(curve: str, fault: str, where: Array) -> None:
        codes[curve][where & np.isfinite(sound[curve])] = FAULTS.index(fault)
        sound[curve][where] = np.nan

    cased = quality.casing(depth, sound["vp"], sound["rho"], curve_of(logs, "caliper"))
    vp_varies = quality.is_lively(sound["vp"])
    edges = quality.bed_edges(depth, shale, 3 * _BED_CHANGE["shale"])
    edges |= quality.bed_edges(depth, np.log(sound["vp"]), _BED_CHANGE["vp"])
    for curve in ELASTIC:
        flag(curve, "casing", cased)
        flag(curve, "stuck", quality.stuck(depth, sound[curve], bridged_m, vp_varies, edges))
    for curve in ("vs", "rho"):
        flag(curve, "stuck", quality.drawn_with(depth, sound[curve], codes["vp"] == FAULTS.index("stuck")))
    flag("rho", "bad_hole", quality.bad_hole(depth, over_gauge(logs), curve_of(logs, "drho")))
    witnesses = {curve: np.log(values) for curve, values in sound.items()} | {"shale": shale}
    for curve in ("vp", "vs"):
        others = [(log, _BED_CHANGE[name]) for name, log in witnesses.items() if name != curve]
        flag(curve, "cycle_skips", quality.cycle_skips(depth, sound[curve], others))
    flag("vs", "vp_vs", quality.impossible_ratio(sound["vp"], sound["vs"]))
    return Flags(codes, repairs)
