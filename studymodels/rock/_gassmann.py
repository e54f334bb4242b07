"""Gassmann's (1951) low-frequency fluid substitution."""

import numpy as np

from studymodels._arrays import Array, Values
from studymodels.rock._materials import Fluid, Material
from studymodels.rock._ranges import Breach, checked, is_too_small, outside

_ROUNDING = 1e-9


def saturate(dry: Material, mineral: Material, fluid: Fluid, porosity: Values) -> Material:
    """Fill the pores of a dry rock by Gassmann's equation. The shear modulus does not change.

    Parameters
    ----------
    dry, mineral : Material
        The dry frame and its solid. The fields of all arguments broadcast.
    fluid : Fluid
        What fills the pores.
    porosity : float or ndarray
        A fraction.

    Returns
    -------
    Material
        The saturated rock. NaN where the porosity is outside 0 to 1.

    Warns
    -----
    RangeWarning
        For such a porosity; for a dry modulus that is negative or above the Voigt bound of (1 − porosity)
        times the mineral's; and if the fluid and the mineral look to be in different units.

    Notes
    -----
    The equation assumes isotropic rock of one mineral, connected pores and low frequency. It is doubtful in
    shale, and in tight or fractured carbonate.

    References
    ----------
    Gassmann (1951).

    Examples
    --------
    >>> from studymodels import rock
    >>> dry = rock.soft_sand(rock.QUARTZ, 0.25, rock.GrainPack(), pressure=20e6)
    >>> wet = rock.saturate(dry, rock.QUARTZ, rock.brine(70, 20e6, 35_000), 0.25)
    >>> print(f"{wet.vp:.0f} m/s, {wet.rho:.0f} kg/m³")
    2892 m/s, 2240 kg/m³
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
    """Take the fluid out of a saturated rock. This is the inverse of `saturate`.

    Parameters
    ----------
    rock, mineral : Material
        The saturated rock and its solid. The fields of all arguments broadcast.
    fluid : Fluid
        What the pores hold.
    porosity : float or ndarray
        A fraction above 0.

    Returns
    -------
    Material
        The dry frame. It is not checked: inconsistent input gives a bulk modulus outside 0 to the mineral's.

    References
    ----------
    Gassmann (1951).
    """
    ratio = porosity * mineral.k / fluid.k
    k = (rock.k * (ratio + 1 - porosity) - mineral.k) / (ratio + rock.k / mineral.k - 1 - porosity)
    return Material(k, rock.g, rock.rho - porosity * fluid.rho)


def replace_fluid(
    rock: Material, mineral: Material, old: Fluid, new: Fluid, porosity: Values
) -> tuple[Material, Array]:
    """Gassmann fluid substitution: swap the pore fluid of a measured rock.

    Parameters
    ----------
    rock, mineral : Material
        The rock as it was measured, and its solid. The fields of all arguments broadcast, so they may be
        logs.
    old, new : Fluid
        What the pores held, and what they are to hold.
    porosity : float or ndarray
        A fraction.

    Returns
    -------
    result : Material
        The rock with the new fluid. It is unchanged where `unexplained` is true.
    unexplained : ndarray of bool
        Where no dry frame explains the measurement: there is no porosity, or the dry modulus is negative or
        above the mineral's.

    Notes
    -----
    The limits are those of `saturate`.

    References
    ----------
    Gassmann (1951).

    Examples
    --------
    >>> from studymodels.rock import QUARTZ, Fluid, Material, replace_fluid
    >>> logged = Material.from_velocities(vp=3000, vs=1600, rho=2240)
    >>> with_gas, unexplained = replace_fluid(logged, QUARTZ, Fluid(2.7e9, 1010), Fluid(0.04e9, 140), 0.25)
    >>> print(f"{with_gas.vp:.0f} {with_gas.vs:.0f} {with_gas.rho:.1f} {unexplained}")
    2620 1684 2022.5 False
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
