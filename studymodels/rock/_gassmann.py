"""Gassmann's (1951) low-frequency fluid substitution."""

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.rock._materials import Fluid, Material
from studymodels.rock._ranges import Breach, checked, is_too_small, outside

_ROUNDING = 1e-9


def saturate(dry: Material, mineral: Material, fluid: Fluid, porosity: Values) -> Material:
    """Fill the pores of a dry rock. The shear modulus does not change.

    A dry modulus that is negative, or above the Voigt bound of (1 − porosity) times the mineral's, gives a
    `RangeWarning`. So does a porosity outside 0 to 1, for which the result is NaN.
    """
    wet = gassmann(dry, mineral, fluid, porosity)
    breaches = [
        Breach(outside(porosity, 0, 1), "the porosity is outside 0 to 1", True),
        Breach(is_past_bounds(dry, mineral, porosity), "a dry modulus is negative or above the Voigt bound"),
        _mixed_units(mineral, fluid),
    ]
    return Material(*checked(breaches, wet.k, wet.g, wet.rho))


def _mixed_units(mineral: Material, fluid: Fluid) -> Breach:
    """Air has a few millionths of a mineral's modulus, and brine in GPa beside Pa has far less."""
    wrong = np.greater(fluid.k, 1000 * mineral.k) | is_too_small(fluid.k / mineral.k, 1e-9)
    return Breach(wrong, "the moduli of the fluid and the mineral look to be in different units")


def is_past_bounds(dry: Material, mineral: Material, porosity: Values) -> Array:
    """Where no frame of this mineral has such moduli. The mineral's shear modulus may be given as 0."""
    most = 1 - porosity + _ROUNDING
    is_too_stiff = np.greater(dry.k, most * mineral.k) | ((dry.g > most * mineral.g) & (mineral.g > 0))
    return is_too_stiff | (np.minimum(dry.k, dry.g) < -_ROUNDING * mineral.k)


def gassmann(dry: Material, mineral: Material, fluid: Fluid, porosity: Values) -> Material:
    """Unchecked, for logs, whose porosity and mineral are too rough to hold a frame to its bounds."""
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
    checked([_mixed_units(mineral, old), _mixed_units(mineral, new)])
    with np.errstate(divide="ignore", invalid="ignore"):
        dry = drain(rock, mineral, old, porosity)
        filled = gassmann(dry, mineral, new, porosity)
    unexplained = np.logical_not((dry.k > 0) & (dry.k < mineral.k) & (porosity > 0) & (dry.rho > 0))
    result = Material(
        np.where(unexplained, rock.k, filled.k), rock.g, np.where(unexplained, rock.rho, filled.rho)
    )
    return result, unexplained
