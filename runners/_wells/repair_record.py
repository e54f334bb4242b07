"""The sentences and the table that say what was flagged, repaired and predicted in a well."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from runners._folder.recorder import Recorder
from runners._settings.units import G_CC
from runners._wells.examined import ExaminedLogs
from runners._wells.filling import Filled
from runners._wells.flags import ELASTIC, FAULTS, curve_of, over_gauge
from runners._wells.intervals import extent
from runners._wells.pore_fluid import Pay
from studymodels._arrays import Array
from studymodels.wells._quality import LEAST_VP_VS

_FOUND = {
    "casing": "{title} was logged through casing {where}, where the sonic reads steel",
    "stuck": "{title} is stuck at one value or follows a straight line {where}",
    "cycle_skips": "{title} has cycle skips {where}",
    "bad_hole": "The caliper or the density correction shows bad hole, such as a washout, {where}",
    "vp_vs": f"Vp/Vs is under {LEAST_VP_VS:g}, or far above any consolidated rock's, {{where}}",
}
_LINES = {"vs": "Greenberg-Castagna", "rho": "Gardner's relation"}
_COLUMNS = {"vp": ("m_s", 1.0), "vs": ("m_s", 1.0), "rho": ("g_cc", G_CC)}


def state_repairs(logs: ExaminedLogs, filled: Mapping[str, Filled], pay: Pay) -> None:
    depth = logs.read.depth
    for fault in FAULTS[1:]:
        for curve in ELASTIC:
            if (where := logs.flags.of(curve, fault)).any():
                logs.remarks.warn(_fault_sentence(logs, curve, fault, where, filled[curve]), depth[where])
    if (gaps := np.isnan(logs.original.curves["vp"])).any():
        logs.remarks.warn(f"Vp is missing {extent(depth, gaps)}, and is interpolated there.", depth[gaps])
    for curve in ("rho", "vs"):
        if (where := logs.predicted(curve) & ~filled[curve].unrepaired).any():
            sentence = _prediction_sentence(logs, curve, where, filled[curve], pay)
            # A repair has had its own warning.
            if np.isnan(curve_of(logs.original, curve)).any():
                logs.remarks.warn(sentence, depth[where])
            else:
                logs.remarks.note(sentence)


def quality_columns(logs: ExaminedLogs, filled: Mapping[str, Filled]) -> dict[str, Array] | None:
    """Those of the table `log_quality`; None if nothing is flagged."""
    if not any(codes.any() for codes in logs.flags.codes.values()):
        return None
    columns = {
        "depth_m": logs.read.depth,
        "vsh": logs.shale,
        "over_gauge_m": over_gauge(logs.original),
        "drho_g_cc": curve_of(logs.original, "drho") / G_CC,
    }
    for curve, (unit, factor) in _COLUMNS.items():
        columns[f"{curve}_logged_{unit}"] = curve_of(logs.original, curve) / factor
        columns[f"{curve}_{unit}"] = filled[curve].values / factor
        columns[f"{curve}_flag"] = np.array(FAULTS, object)[logs.flags.codes[curve]]
    return columns


def record_quality(well: str, columns: Mapping[str, Any] | None, run: Recorder) -> None:
    """Once for each well, however many fluids or lines ask."""
    if columns is not None and well not in run.facts.setdefault("flagged_wells", []):
        run.facts["flagged_wells"].append(well)
        run.table("log_quality", {"well": well, **columns})
        run.section("log_quality")


def _fault_sentence(logs: ExaminedLogs, curve: str, fault: str, where: Array, filled: Filled) -> str:
    depth, title, switch = logs.read.depth, ELASTIC[curve], f"{logs.key}.repair.{fault}"
    found = _capitalised(_FOUND[fault].format(title=title, where=extent(depth, where)))
    if not getattr(logs.flags.repairs, fault):
        return f"{found}. The {title} log is used as it is, since {switch} is false."
    left = where & filled.unrepaired
    if left.sum() == where.sum():
        return f"{found}. No sound log can repair it, so nothing that rests on it there is to be trusted."
    rest = f" No sound log can repair it {extent(depth, left)}." if left.any() else ""
    how = "interpolated or predicted from the other logs" if curve == "vp" else "predicted from Vp"
    return f"{found}. {_capitalised(title)} there is {how}; {switch}=false keeps the log.{rest}"


def _prediction_sentence(logs: ExaminedLogs, curve: str, where: Array, filled: Filled, pay: Pay) -> str:
    rocks = [name for name, share in logs.lithology.items() if np.any(np.asarray(share)[where])]
    share = filled.calibrated[where].mean()
    scaled = "" if share == 0 else f", scaled to the logged {ELASTIC[curve]} of the same lithology and fluid"
    scaled += f" at {share:.0%} of those samples" if 0.005 < share < 0.995 else ""
    held = where & (pay.saturation > 0)
    fluids = [name for name, part in (("oil", ~pay.is_gas), ("gas", pay.is_gas)) if (held & part).any()]
    fluid = f" It allows for {' or '.join(fluids)} {extent(logs.read.depth, held)}." if fluids else ""
    rests = " The gradient and the S impedance there rest on that prediction." if curve == "vs" else ""
    return (
        f"{_capitalised(ELASTIC[curve])} is predicted from Vp by {_LINES[curve]} ({', '.join(rocks)}) "
        f"{extent(logs.read.depth, where)}{scaled}, with a standard error of about "
        f"{np.median(filled.error[where]):.1%}.{fluid}{rests}"
    )


def _capitalised(text: str) -> str:
    return text[0].upper() + text[1:]
