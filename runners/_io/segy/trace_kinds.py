"""What the traces are, by their identification codes and weighting factors."""

import numpy as np

from runners._io.remarks import Remarks
from runners._io.segy.decoding import INTEGER_FORMATS
from runners._io.segy.file import SegyFile
from studymodels._arrays import Array

DEPTH_CODE = 25
# Dead, dummy and auxiliary traces, a vibrator's signals, and tables of velocity.
NOT_SEISMIC = (*range(2, 11), *range(18, 25))
# P waves are best seen on the first.
COMPONENTS = {
    "pressure": 11,
    "vertical": 12,
    "rotated_vertical": 15,
    "radial": 17,
    "inline": 14,
    "crossline": 13,
    "transverse": 16,
}
_FOR_P_WAVES = list(COMPONENTS)[:3]
_GREATEST_WEIGHT = 96


def wanted_traces(file: SegyFile, codes: Array, component: str | None, remarks: Remarks) -> Array:
    """Whether each trace is seismic, and of the one component that is read."""
    kept = ~np.isin(codes, NOT_SEISMIC)
    # A file that has only such codes has merely misused them.
    if not kept.any():
        kept[:] = True
    elif not kept.all():
        remarks.note(f"{np.sum(~kept):,} dead or auxiliary traces were left out.")
    present = [name for name, code in COMPONENTS.items() if code in codes]
    if component and component not in present:
        raise file.error(
            f"has no {component} component (code {COMPONENTS[component]} in byte 29); it has "
            f"{', '.join(present) or 'no such codes'}. Change data.component."
        )
    has_plain = bool(np.any(kept & ~np.isin(codes, list(COMPONENTS.values()))))
    if not present or (not component and has_plain and set(present) <= set(_FOR_P_WAVES[:1])):
        return kept
    chosen = component or present[0]
    if not component and chosen not in _FOR_P_WAVES and has_plain:
        remarks.warn(f"the {' and '.join(present)} components were left out; see data.component.")
        return np.asarray(kept & ~np.isin(codes, list(COMPONENTS.values())))
    if not component and (len(present) > 1 or has_plain):
        remarks.warn(
            f"it has the components {', '.join(present)}, and only the {chosen} one is read; see "
            "data.component."
        )
    if not component and chosen not in _FOR_P_WAVES:
        remarks.warn(f"the {chosen} component is horizontal, and holds mostly converted waves, not P-P ones.")
    return np.asarray(codes == COMPONENTS[chosen])


def trace_gains(file: SegyFile, weights: Array, remarks: Remarks) -> Array | None:
    """What multiplies each trace: the least significant bit of an integer sample is worth 2 to the
    −weight."""
    if not weights.any():
        return None
    if file.sample_format in INTEGER_FORMATS and np.abs(weights.astype(int)).max() <= _GREATEST_WEIGHT:
        remarks.note("the samples are scaled by each trace's weighting factor, in byte 169.")
        return np.ldexp(np.float32(1), -weights.astype(int))
    if weights.min() < weights.max() and np.abs(weights.astype(int)).max() <= _GREATEST_WEIGHT:
        remarks.warn(
            "the weighting factor in byte 169 varies, but is not applied, since the samples are floating "
            "point. If they were not scaled by it, amplitudes do not compare between traces."
        )
    return None
