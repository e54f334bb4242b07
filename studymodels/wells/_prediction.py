"""Vs, density and Vp where they were not measured, by lithology and fluid, each with its error."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from studymodels import rock
from studymodels._arrays import Array, Values
from studymodels.rock import Fluid, Material
from studymodels.wells._petrophysics import brine_density, brine_vs, density_porosity, mineral_of
from studymodels.wells._quick_look import SHALY
from studymodels.wells._series import distance_to, running_mean

# Relative standard errors of a bed's mean, where no log of the same rock checks the prediction.
UNCALIBRATED = {"vp": 0.08, "vs": 0.10, "rho": 0.04}
_ITERATIONS = 12
_FEWEST_SAMPLES, _EDGE_SAMPLES = 8, 15
_EDGE_REACH_M, _CALIBRATION_REACH_M, _BED_M, _FIT_REACH_M = 50.0, 500.0, 10.0, 100.0


class Calibration(NamedTuple):
    """By sample."""

    scale: Array
    """What multiplies the prediction."""
    error: Array
    """Its relative standard error."""
    own: Array
    """Whether the scale is from samples of the same lithology and fluid."""


def in_situ(
    vp: Array,
    vs: Array,
    rho: Array,
    porosity: Array,
    lithology: Mapping[str, Values],
    fluid: Fluid,
    brine: Fluid,
    scales: tuple[Values, Values] = (1.0, 1.0),
) -> tuple[Array, Array, Array]:
    """Vs, density and porosity of a rock that holds `fluid`, each predicted where it is given as NaN.

    The empirical lines hold for brine. As in Greenberg and Castagna (1992), this seeks the rock that lies on
    them, times the `scales` of Vs and density, once its fluid is brine.
    """
    mineral, wet_vp = mineral_of(lithology), vp
    for _ in range(_ITERATIONS):
        wet_rho = scales[1] * brine_density(wet_vp, lithology)
        from_density = np.where(
            np.isnan(rho),
            density_porosity(wet_rho, mineral.rho, brine.rho),
            density_porosity(rho, mineral.rho, fluid.rho),
        )
        pores = np.where(np.isnan(porosity), from_density, porosity)
        lighter = pores * (brine.rho - fluid.rho)
        density = np.where(np.isnan(rho), wet_rho - lighter, rho)
        shear = scales[0] * brine_vs(wet_vp, lithology) * np.sqrt(1 + lighter / density)
        shear = np.where(np.isnan(vs), np.minimum(shear, vp / np.sqrt(2)), vs)
        wet, unexplained = rock.replace_fluid(
            Material.from_velocities(vp, shear, density), mineral, fluid, brine, pores
        )
        # A step too far leaves no dry frame, so half of it is taken back.
        wet_vp = np.where(unexplained, (wet_vp + vp) / 2, wet.vp)
    return shear, density, pores


def calibration(
    depth: Array, misfit: Array, shale: Array, clean_rock: Array, pay: Array, error: float
) -> Calibration:
    """How a prediction is scaled to a log, from `misfit`: the logarithm of their ratio, NaN where unknown.

    Shale, each clean rock with brine, and each with hydrocarbon have a scale of their own. Pay that has
    none takes that of the same rock with brine; nothing else is borrowed. `error` is that of no calibration.
    """
    known, is_shale = np.isfinite(misfit), (shale > SHALY) & ~pay
    nothing = np.zeros(len(depth)), np.full(len(depth), error), np.zeros(len(depth), bool)

    def fitted(members: Array, otherwise: tuple[Array, Array, Array]) -> tuple[Array, Array, Array]:
        if np.sum(members & known) < _FEWEST_SAMPLES:
            return otherwise[0], otherwise[1], nothing[2]
        return *_scaled_to(depth, misfit, members & known, error), ~nothing[2]

    clean = [part.copy() for part in nothing]
    for kind in np.unique(clean_rock):
        same = clean_rock == kind
        wet = fitted(same & ~is_shale & ~pay, nothing)
        for whole, with_brine, with_pay in zip(clean, wet, fitted(same & pay, wet), strict=True):
            whole[same] = np.where(pay, with_pay, with_brine)[same]
    shaly = fitted(is_shale, nothing)
    # The scales are blended, since a step between them would reflect.
    weight = np.where(pay, 0.0, np.clip(0.5 + (shale - SHALY) / 0.4, 0, 1))
    shift, spread = (weight * shaly[part] + (1 - weight) * clean[part] for part in (0, 1))
    return Calibration(np.exp(shift), spread, np.where(is_shale, shaly[2], clean[2]))


def _scaled_to(depth: Array, misfit: Array, known: Array, error: float) -> tuple[Array, Array]:
    """The median misfit, and near the edge of a gap the local one, so that the join does not reflect."""
    values, usual = misfit[known], np.median(misfit[known])
    padded = np.pad(values, _EDGE_SAMPLES // 2, mode="edge")
    local = np.interp(
        depth, depth[known], np.convolve(padded, np.ones(_EDGE_SAMPLES), "valid") / _EDGE_SAMPLES
    )
    distance = distance_to(depth, known)
    nearness = np.exp(-distance / _EDGE_REACH_M)
    scatter = max(np.sqrt(np.mean((running_mean(depth[known], values, _BED_M) - usual) ** 2)), error / 8)
    # Far from the samples that gave it, a calibration is worth no more than none.
    faded = max(error**2 - scatter**2, 0) * -np.expm1(-distance / _CALIBRATION_REACH_M)
    return nearness * local + (1 - nearness) * usual, np.sqrt(scatter**2 + faded)


def vp_from_others(
    depth: Array, vp: Array, gap: slice, elastic: Sequence[Array], rock_type: Sequence[Array]
) -> tuple[Array, float] | None:
    """Vp in a gap and its relative error, by regression on the other logs within 100 m of it.

    None unless an `elastic` log covers the gap, the fit explains most of Vp, and it saw such rock.
    """
    near = slice(*np.searchsorted(depth, [depth[gap][0] - _FIT_REACH_M, depth[gap][-1] + _FIT_REACH_M]))
    inside = slice(gap.start - near.start, gap.stop - near.start)
    logs = [np.log(log[near]) for log in elastic if np.isfinite(log[gap]).all()]
    if not logs:
        return None
    design = np.column_stack([*logs, *(log[near] for log in rock_type), np.ones(len(vp[near]))])
    known = np.isfinite(vp[near]) & np.isfinite(design).all(axis=1)
    if known.sum() < 5 * _FEWEST_SAMPLES:
        return None
    seen, target = design[known], np.log(vp[near][known])
    room = 0.25 * np.ptp(seen, axis=0) + 1e-9
    unseen = (design[inside] < seen.min(axis=0) - room) | (design[inside] > seen.max(axis=0) + room)
    weights = np.linalg.lstsq(seen, target, rcond=1e-8)[0]
    error = float(np.std(seen @ weights - target))
    if unseen.any(axis=1).mean() > 0.05 or error > max(0.6 * np.std(target), 0.01):
        return None
    return np.exp(np.clip(design[inside] @ weights, target.min() - 0.1, target.max() + 0.1)), max(error, 0.01)
