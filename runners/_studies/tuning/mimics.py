"""Where one fluid at one thickness gives the amplitudes of another fluid at a different one."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.measurement import Measurement
from studymodels._arrays import Array

_MOST_MAPS, _MOST_MAP_STEPS = 6, 201
# Every fluid fades to nothing in a thin enough bed. A match fainter than this share of the brightest
# reflection is not counted.
_FAINT = 0.2


def record_mimics(
    thickness: Array,
    measured: Mapping[str, Measurement],
    judged: Mapping[str, Array],
    tolerance: float,
    run: Recorder,
) -> None:
    """The best match in each other fluid for each bed: on the stack alone, and at every angle."""
    usable = np.all([m.usable[0] for m in measured.values()], axis=(0, 1))
    if len(measured) < 2 or not usable.any():
        return
    curves = {fluid: m.amplitudes[0][:, usable] for fluid, m in measured.items()}
    floor = _FAINT * max(np.sqrt(np.mean(curve**2, axis=1)).max() for curve in curves.values())
    shown = np.s_[:: -(-len(thickness) // _MOST_MAP_STEPS)]
    maps: list[tuple[float, str, str, Array]] = []
    for first, second in combinations(curves, 2):
        one, other = curves[first], curves[second]
        misfits = {
            "stack": _misfit(one.mean(axis=1, keepdims=True), other.mean(axis=1, keepdims=True), floor),
            "gather": _misfit(one, other, floor),
        }
        for evidence, misfit in misfits.items():
            misfit[~np.outer(judged[first], judged[second])] = np.inf
            for fluid, mimic, rows in ((first, second, misfit), (second, first, misfit.T)):
                best = rows.min(axis=1)
                matched = best <= tolerance
                match = {
                    "evidence": evidence,
                    "fluid": fluid,
                    "thickness_m": thickness[matched],
                    "other_fluid": mimic,
                    "other_thickness_m": thickness[rows.argmin(axis=1)][matched],
                    "misfit": best[matched],
                }
                run.table("mimics", match)
        pair = np.array([misfit[shown, shown] for misfit in misfits.values()], np.float32)
        maps = sorted([*maps, (misfits["gather"].min(), first, second, pair)], key=lambda entry: entry[0])
        del maps[_MOST_MAPS:]
    _, firsts, seconds, pairs = zip(*maps, strict=True)
    run.arrays("mimic_maps", thickness_m=thickness[shown], first=firsts, second=seconds, misfit=pairs)


def _misfit(one: Array, other: Array, floor: float) -> Array:
    """For each pair of rows, the RMS difference over the larger RMS; infinite if that is faint."""
    power_one, power_other = np.mean(one**2, axis=1)[:, None], np.mean(other**2, axis=1)
    difference = np.maximum(power_one + power_other - 2 * one @ other.T / one.shape[1], 0)
    larger = np.maximum(power_one, power_other)
    return np.sqrt(np.divide(difference, larger, out=np.full(larger.shape, np.inf), where=larger > floor**2))
