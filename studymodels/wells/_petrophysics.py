"""Stand-ins for the logs that a well lacks. Logs are in SI units, with NaN where they are unknown."""

from collections.abc import Mapping

import numpy as np

from studymodels import rock
from studymodels._arrays import Array, Values
from studymodels.rock import Fluid, Material

MINERALS = {
    "sandstone": rock.QUARTZ,
    "limestone": rock.CALCITE,
    "dolomite": rock.DOLOMITE,
    "shale": rock.CLAY,
}

# Under this Vp the Greenberg-Castagna lines near a Vs of zero, and then cross it.
_SLOWEST_FITTED_M_S = 1400.0
_VS_ITERATIONS = 8
_EDGE_SAMPLES = 15
_EDGE_REACH_M = 50.0


def shale_fraction(gamma_ray: Array, clean: Values, shale: Values) -> Array:
    """The linear gamma-ray index between the readings of clean rock and of shale."""
    return np.clip((gamma_ray - clean) / (shale - clean), 0, 1)


def density_porosity(rho: Values, mineral_rho: Values, fluid_rho: Values) -> Array:
    """Total porosity from the mass balance; 0 where the rock is denser than its mineral."""
    return np.clip((mineral_rho - rho) / (mineral_rho - fluid_rho), 0, 1)


def mineral_of(lithology: Mapping[str, Values]) -> Material:
    """The solid of a rock, from the shares of the lithologies in `MINERALS`."""
    return rock.mix_minerals([MINERALS[name] for name in lithology], list(lithology.values()))


def brine_vs(vp: Array, lithology: Mapping[str, Values]) -> Array:
    """Greenberg-Castagna Vs, carried into the slowest sediment at a constant Vp/Vs."""
    fitted = np.maximum(vp, _SLOWEST_FITTED_M_S)
    return np.asarray(rock.greenberg_castagna_vs(fitted, lithology) * vp / fitted)


def in_situ_vs(
    vp: Array, rho: Array, porosity: Array, lithology: Mapping[str, Values], fluid: Fluid, brine: Fluid
) -> Array:
    """Vs of a rock that holds `fluid`, by the iteration of Greenberg and Castagna (1992).

    Their lines hold for brine, so this seeks the Vs that puts the rock on them once its fluid is brine.
    """
    mineral, vs = mineral_of(lithology), brine_vs(vp, lithology)
    for _ in range(_VS_ITERATIONS):
        wet, _ = rock.replace_fluid(Material.from_velocities(vp, vs, rho), mineral, fluid, brine, porosity)
        vs = brine_vs(np.asarray(wet.vp), lithology) * np.sqrt(wet.rho / rho)
    return vs


def spliced(depth: Array, measured: Array, predicted: Array) -> Array:
    """A log with its gaps filled by a prediction that is scaled to it.

    The scale is the well's median, and near the edge of a gap the local one, so that the join does not
    reflect.
    """
    known = np.isfinite(measured)
    if known.all() or not known.any():
        return measured if known.any() else predicted
    misfit = np.log(measured[known] / predicted[known])
    padded = np.pad(misfit, _EDGE_SAMPLES // 2, mode="edge")
    local = np.interp(
        depth, depth[known], np.convolve(padded, np.ones(_EDGE_SAMPLES), "valid") / _EDGE_SAMPLES
    )
    edges = np.r_[-np.inf, depth[known], np.inf]
    after = np.searchsorted(edges, depth)
    nearness = np.exp(-np.minimum(depth - edges[after - 1], edges[after] - depth) / _EDGE_REACH_M)
    scale = np.exp(nearness * local + (1 - nearness) * np.median(misfit))
    return np.where(known, measured, predicted * scale)
