"""Gassmann's (1951) low-frequency fluid substitution."""

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.rock._materials import Fluid, Material


def saturate(dry: Material, mineral: Material, fluid: Fluid, porosity: Values) -> Material:
    """Fill the pores of a dry rock. The shear modulus does not change."""
    compliance = porosity / fluid.k + (1 - porosity) / mineral.k - dry.k / mineral.k**2
    return Material(dry.k + (1 - dry.k / mineral.k) ** 2 / compliance, dry.g, dry.rho + porosity * fluid.rho)


def drain(rock: Material, mineral: Material, fluid: Fluid, porosity: Values) -> Material:
    """The inverse of `saturate`. Inconsistent input gives a bulk modulus outside 0 to the mineral's."""
    ratio = porosity * mineral.k / fluid.k
    k = (rock.k * (ratio + 1 - porosity) - mineral.k) / (ratio + rock.k / mineral.k - 1 - porosity)
    return Material(k, rock.g, rock.rho - porosity * fluid.rho)


def replace_fluid(
    rock: Material, mineral: Material, old: Fluid, new: Fluid, porosity: Values
) -> tuple[Material, Array]:
    """Swap the fluid in a measured rock.

    Returns the new rock and a mask of where no dry frame explains the measurement (a dry modulus that is
    negative or above the mineral's, or no porosity). There the rock is returned unchanged.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        dry = drain(rock, mineral, old, porosity)
        filled = saturate(dry, mineral, new, porosity)
    unexplained = np.logical_not((dry.k > 0) & (dry.k < mineral.k) & (porosity > 0) & (dry.rho > 0))
    result = Material(
        np.where(unexplained, rock.k, filled.k), rock.g, np.where(unexplained, rock.rho, filled.rho)
    )
    return result, unexplained
