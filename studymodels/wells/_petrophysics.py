"""Stand-ins for the logs that a well lacks. Logs are in SI units, with NaN where they are unknown."""

from collections.abc import Mapping

import numpy as np

from studymodels import rock
from studymodels._arrays import Array, Values
from studymodels.rock import Material

MINERALS = {
    "sandstone": rock.QUARTZ,
    "limestone": rock.CALCITE,
    "dolomite": rock.DOLOMITE,
    "shale": rock.CLAY,
}

# Under this Vp the Greenberg-Castagna lines near a Vs of zero, and then cross it.
_SLOWEST_FITTED_M_S = 1400.0
# Factor in kg/m³ and power of Vp in km/s, as Castagna, Batzle and Kan (1993) fitted Gardner's form.
_DENSITY_LINES = {
    "sandstone": (1660.0, 0.261),
    "shale": (1750.0, 0.265),
    "limestone": (1359.0, 0.386),
    "dolomite": (1740.0, 0.252),
}


def shale_fraction(gamma_ray: Array, clean: Values, shale: Values) -> Array:
    """The shale volume, as the linear gamma-ray index.

    Parameters
    ----------
    gamma_ray : ndarray
        The log, in API units. All arguments broadcast.
    clean, shale : float or ndarray
        The readings of clean rock and of shale, in the same unit.

    Returns
    -------
    ndarray
        A fraction, clipped to 0 to 1. NaN stays NaN.

    Notes
    -----
    Radioactive minerals other than clay, such as feldspar and mica, pass for shale.
    """
    return np.clip((gamma_ray - clean) / (shale - clean), 0, 1)


def density_porosity(rho: Values, mineral_rho: Values, fluid_rho: Values) -> Array:
    """Total porosity from bulk density, by the balance of mass.

    Parameters
    ----------
    rho, mineral_rho, fluid_rho : float or ndarray
        The densities of the rock, its solid and its pore fluid, in kg/m³. They broadcast.

    Returns
    -------
    ndarray
        A fraction, clipped to 0 to 1, so it is 0 where the rock is denser than its mineral.

    Notes
    -----
    The density of brine, given for a gas zone, puts the porosity too high.

    Examples
    --------
    >>> from studymodels.wells import density_porosity
    >>> print(density_porosity(2320, 2650, 1000))
    0.2
    """
    return np.clip((mineral_rho - rho) / (mineral_rho - fluid_rho), 0, 1)


def mineral_of(lithology: Mapping[str, Values]) -> Material:
    """The solid of a rock, from the shares of the lithologies in `MINERALS`."""
    return rock.mix_minerals([MINERALS[name] for name in lithology], list(lithology.values()))


def brine_vs(vp: Array, lithology: Mapping[str, Values]) -> Array:
    """Greenberg-Castagna Vs, carried into the slowest sediment at a constant Vp/Vs."""
    fitted = np.maximum(vp, _SLOWEST_FITTED_M_S)
    return np.asarray(rock.greenberg_castagna_vs(fitted, lithology) * vp / fitted)


def brine_density(vp: Array, lithology: Mapping[str, Values]) -> Array:
    """Gardner's density, with each lithology on its own line."""
    density = np.zeros(np.shape(vp))
    for name, share in lithology.items():
        factor, power = _DENSITY_LINES[name]
        density = density + share * factor * (vp / 1000) ** power
    return density


def gamma_ray_limits(gamma_ray: Array) -> tuple[float, float]:
    """The readings of clean rock and of shale: the 5th and 95th percentiles, unless clean rock is rarer."""
    lowest, low, high = np.nanpercentile(gamma_ray, [0.5, 5, 95])
    return float(lowest if low - lowest > high - low else low), float(high)
