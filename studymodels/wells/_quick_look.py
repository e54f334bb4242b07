"""A first reading of the logs: lithology, water saturation and gas. SI units, with NaN where unknown."""

from collections.abc import Mapping

import numpy as np

from studymodels import rock
from studymodels._arrays import Array, Values
from studymodels.wells._series import distance_to, long_runs, running_mean, runs, within

CLEAN_ROCKS = ("sandstone", "limestone", "dolomite")
UNKNOWN = -1
SHALY = 0.5
"""Rock with more shale than this is a shale."""
LEAST_POROSITY = 0.08
"""In tighter rock, resistivity says more about the pores than about what is in them."""

_CLEAN = 0.3
_SHALE_PEF, _BARITE_PEF = 3.3, 6.5
_BED_M, _CARBONATE_REACH_M = 6.0, 50.0
# A neutron log in limestone units reads this much under the porosity of a sandstone.
_SAND_NEUTRON = 0.04
_CROSSOVER = 0.06
_RW_STEP_M, _RW_REACH_M, _FEWEST_SAMPLES = 100.0, 300.0, 10


def separation(neutron: Array, rho: Array) -> Array:
    """Neutron less density porosity, on the limestone scale: 0 in limestone, and negative in sandstone."""
    return neutron - (rock.CALCITE.rho - rho) / (rock.CALCITE.rho - 1000.0)


def separation_shale(neutron: Array, rho: Array) -> Array:
    """The shale fraction, linear in the separation; unknown in a well that has no clear shale."""
    apart = separation(neutron, rho)
    shale = np.nanpercentile(apart, 95) if np.isfinite(apart).any() else 0.0
    # Dolomite alone parts the curves by up to 0.14, but holds less hydrogen than a soft shale.
    is_shale = shale > 0.15 or (shale > 0.1 and np.median(neutron[apart >= shale]) > 0.35)
    return np.clip((apart + 0.03) / (shale + 0.03), 0, 1) if is_shale else apart * np.nan


def clean_rock(
    depth: Array, shale: Array, pef: Array, neutron: Array, rho: Array, vp: Array, vs: Array
) -> Array:
    """Each sample's place in `CLEAN_ROCKS`, by the vote of the clean samples around it; or `UNKNOWN`."""
    clean = shale < _CLEAN
    pef = np.where(
        clean & (pef < _BARITE_PEF), (pef - shale * _SHALE_PEF) / np.maximum(1 - shale, 0.1), np.nan
    )
    apart = np.where(shale < _CLEAN / 2, separation(neutron, rho), np.nan)
    # Barite in the mud raises a sand's PEF, and clay parts its curves, but its Vp/Vs stays a sand's.
    like_sand = vp < 1.68 * vs
    like_carbonate = np.where(np.isnan(vs), vp > 4200, (vp > 3600) & (vp > 1.76 * vs))
    by_curves = np.isnan(pef) & like_carbonate
    limestone = ((pef > 4.0) & ~like_sand) | (by_curves & (np.abs(apart) < 0.03))
    # A sand with calcite cement has the PEF of dolomite, so the density must agree.
    heavy = (apart > 0.06) | (np.isnan(apart) & ((rho > 2700) | (vp > 4500)))
    dolomite = like_carbonate & (
        ((pef > 2.7) & (pef <= 4.0) & heavy) | (by_curves & (apart > 0.08) & (vp > 4500))
    )
    voters = np.isfinite(pef) | np.isfinite(apart)
    votes = np.array(
        [
            running_mean(depth, 1.0 * one, _BED_M)
            for one in (voters & ~limestone & ~dolomite, limestone, dolomite)
        ]
    )
    winner = np.where(votes.max(axis=0) > 0.1, votes.argmax(axis=0), UNKNOWN)
    # Shaly rock has no vote, and goes with the nearest bed that has.
    beds = (within(len(depth), long_runs(depth, winner == place, _BED_M / 3)) for place in range(len(votes)))
    distances = np.array([distance_to(depth, bed) for bed in beds])
    # So does rock whose logs were lost, as in a washout, for as long as its velocities are a carbonate's.
    goes_on = ~voters & (running_mean(depth, 1.0 * like_carbonate, _BED_M / 3) > 0.5)
    reach = np.where(goes_on & (distances.argmin(axis=0) > 0), _CARBONATE_REACH_M, _BED_M)
    return np.where(distances.min(axis=0) <= reach, distances.argmin(axis=0), UNKNOWN)


def gas_crossover(
    depth: Array, neutron: Array, rho: Array, shares: Mapping[str, Values], shale: Array
) -> Array:
    """Where clean rock has far less neutron than density porosity, over a metre or more."""
    sand = shares.get("sandstone", 0.0) / np.maximum(1 - shale, 1e-6)
    matrix = rock.CALCITE.rho + sand * (rock.QUARTZ.rho - rock.CALCITE.rho)
    excess = (matrix - rho) / (matrix - 1000.0) - (neutron + sand * _SAND_NEUTRON)
    # Salt crosses over too, but holds no hydrogen.
    crossed = (running_mean(depth, excess, 1.0) > _CROSSOVER) & (shale < SHALY) & (neutron > 0.02)
    return within(len(depth), long_runs(depth, crossed & np.isfinite(excess), 1.0))


def water_resistivity(depth: Array, resistivity: Array, porosity: Array, shale: Array) -> Array:
    """Rw from the wettest clean rock within 300 m; or from the shale, where all that rock is far above it."""
    apparent = np.where((porosity > LEAST_POROSITY) & (resistivity > 0), resistivity * porosity**2, np.nan)
    knots, found = np.arange(depth[0], depth[-1] + _RW_STEP_M, _RW_STEP_M), []
    for knot in knots:
        near = slice(*np.searchsorted(depth, [knot - _RW_REACH_M, knot + _RW_REACH_M]))
        known = np.isfinite(apparent[near])
        sands, shales = (apparent[near][known & part] for part in (shale[near] < _CLEAN, shale[near] > SHALY))
        of_shale = np.median(shales) if len(shales) >= _FEWEST_SAMPLES else np.nan
        lowest = np.percentile(sands, 10) if len(sands) >= _FEWEST_SAMPLES else np.nan
        has_water_leg = np.isfinite(lowest) and not lowest > 4 * of_shale
        found.append(np.median(sands[sands <= 2 * lowest]) if has_water_leg else of_shale)
    known = np.isfinite(found)
    return np.exp(np.interp(depth, knots[known], np.log(found)[known])) if known.any() else depth * np.nan


def archie_saturation(resistivity: Array, porosity: Array, rw: Values) -> Array:
    """Archie's (1942) water saturation, with a = 1 and m = n = 2."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.minimum(np.sqrt(rw / resistivity) / porosity, 1.0)


def reservoir_beds(
    depth: Array, is_reservoir: Array, thinnest_m: float = 3.0, parting_m: float = 2.0
) -> Array:
    """The (start, stop) of each bed of reservoir, which may hold thin partings."""
    start, stop = runs(~is_reservoir).T
    inner = (start > 0) & (stop < len(depth)) & (depth[stop - 1] - depth[start] < parting_m)
    return long_runs(
        depth, is_reservoir | within(len(depth), np.column_stack([start, stop])[inner]), thinnest_m
    )


def foreign_edge(inside: Array, outside: Array) -> int:
    """How many samples at the start of a zone are the rock outside it. Both are by (sample, log)."""
    own, other = np.median(np.log(inside), axis=0), np.median(np.log(outside), axis=0)
    contrast, scatter = np.linalg.norm(own - other), np.median(np.linalg.norm(np.log(inside) - own, axis=1))
    if contrast < max(4 * scatter, 0.03):
        return 0
    return int(np.argmin(np.linalg.norm(np.log(inside) - other, axis=1) < contrast / 4))
