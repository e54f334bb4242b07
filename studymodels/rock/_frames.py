"""Dry frames of granular rock (Dvorkin and Nur 1996; Avseth and others 2000).

Each returns the dry rock, whose density is that of its grains alone. Pressure is effective pressure in Pa.
Above the porosity of its high-porosity end member a frame does not exist, and its moduli are NaN.
"""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Values
from studymodels.rock._materials import Material
from studymodels.rock._ranges import LEAST_PRESSURE, Breach, checked, is_too_small, outside

# Contact theory is for thin rims. Once cement fills more of the pack's pores than this, its fits turn over.
_MOST_CONTACT_CEMENT = 0.25
_TRACE_OF_CEMENT = 0.005


@dataclass(frozen=True)
class GrainPack:
    """A random pack of equal spheres, which is the high-porosity end of a sand model.

    Parameters
    ----------
    critical_porosity : float or ndarray
        The porosity of the pack, as a fraction.
    coordination_number : float or ndarray
        The mean number of contacts of a grain.
    friction : float or ndarray
        From 1, for grains that do not slip, to 0 for frictionless ones.
    """

    critical_porosity: Values = 0.4
    coordination_number: Values = 8.6
    friction: Values = 1.0


def _not_a_pack(pack: GrainPack) -> Breach:
    wrong = outside(pack.critical_porosity, 0, 1) | outside(pack.friction, 0, 1)
    return Breach(wrong, "the pack's critical porosity or friction is outside 0 to 1", True)


def hertz_mindlin(mineral: Material, pack: GrainPack, pressure: Values) -> Material:
    """The dry pack of grains at its critical porosity, by Hertz–Mindlin contact theory.

    Parameters
    ----------
    mineral : Material
        Of the grains. The fields of all arguments broadcast.
    pack : GrainPack
        How they are packed.
    pressure : float or ndarray
        Effective pressure in Pa.

    Returns
    -------
    Material
        The dry rock. NaN where the pressure is negative.

    Warns
    -----
    RangeWarning
        If the pressure is negative or looks to be in MPa, or the pack is impossible.

    References
    ----------
    Dvorkin and Nur (1996).
    """
    nu, f = mineral.poisson, pack.friction
    contacts = pack.coordination_number * (1 - pack.critical_porosity)
    k = np.cbrt((contacts * mineral.g / (np.pi * (1 - nu))) ** 2 * pressure / 18)
    g = 3 * k * (2 + 3 * f - nu * (1 + 3 * f)) / (5 * (2 - nu))
    unit = Breach(is_too_small(pressure, LEAST_PRESSURE), "the pressure is in Pa, and this looks like MPa")
    negative = Breach(np.less(pressure, 0), "the effective pressure is negative", True)
    bulk, shear = checked([unit, negative, _not_a_pack(pack)], k, g)
    return Material(bulk, shear, mineral.rho * (1 - pack.critical_porosity))


def soft_sand(mineral: Material, porosity: Values, pack: GrainPack, pressure: Values) -> Material:
    """The soft-sand (friable-sand) model of an uncemented dry frame.

    It is the lower Hashin–Shtrikman bound between the Hertz–Mindlin pack and the mineral.

    Parameters
    ----------
    mineral : Material
        Of the grains. The fields of all arguments broadcast.
    porosity : float or ndarray
        A fraction, from 0 to the pack's critical porosity.
    pack : GrainPack
        The high-porosity end.
    pressure : float or ndarray
        Effective pressure in Pa.

    Returns
    -------
    Material
        The dry rock, for `saturate`. NaN outside that range of porosity.

    References
    ----------
    Dvorkin and Nur (1996).
    """
    end = hertz_mindlin(mineral, pack, pressure)
    return hashin_shtrikman(end, mineral, porosity / pack.critical_porosity, shell=end)


def stiff_sand(mineral: Material, porosity: Values, pack: GrainPack, pressure: Values) -> Material:
    """The stiff-sand model of a consolidated dry frame.

    It is the upper Hashin–Shtrikman bound between the Hertz–Mindlin pack and the mineral.

    Parameters
    ----------
    mineral : Material
        Of the grains. The fields of all arguments broadcast.
    porosity : float or ndarray
        A fraction, from 0 to the pack's critical porosity.
    pack : GrainPack
        The high-porosity end.
    pressure : float or ndarray
        Effective pressure in Pa.

    Returns
    -------
    Material
        The dry rock, for `saturate`. NaN outside that range of porosity.
    """
    end = hertz_mindlin(mineral, pack, pressure)
    return hashin_shtrikman(end, mineral, porosity / pack.critical_porosity, shell=mineral)


def constant_cement(
    mineral: Material,
    porosity: Values,
    pack: GrainPack,
    cement: Material,
    cement_fraction: Values,
    pressure: Values | None = None,
) -> Material:
    """The constant-cement model of a dry frame, whose grains are evenly coated.

    Cement binds the contacts until it fills a quarter of the pack's pores. More of it stiffens the pack along
    the upper Hashin–Shtrikman bound, which is the increasing-cement line.

    Parameters
    ----------
    mineral : Material
        Of the grains. The fields of all arguments broadcast.
    porosity : float or ndarray
        A fraction, from 0 to the pack's critical porosity less `cement_fraction`.
    pack : GrainPack
        The sand before it was cemented.
    cement : Material
        The mineral of the cement.
    cement_fraction : float or ndarray
        The cement's share of the rock's volume.
    pressure : float or ndarray, optional
        Effective pressure in Pa. If it is given, neither modulus falls under that of `soft_sand`.

    Returns
    -------
    Material
        The dry rock, for `saturate`. NaN outside that range of porosity.

    Warns
    -----
    RangeWarning
        With under 0.5% of cement and no pressure. Contact theory leaves out the load on the grains, so it
        then gives a softer rock than loose sand.

    References
    ----------
    Dvorkin and Nur (1996); Avseth and others (2000); Avseth, Mukerji and Mavko (2005).
    """
    at_contacts = np.minimum(cement_fraction, _MOST_CONTACT_CEMENT * pack.critical_porosity)
    bound = _contact_cement(mineral, pack, cement, at_contacts)
    cemented_porosity = pack.critical_porosity - cement_fraction
    end = hashin_shtrikman(
        bound, mineral, cemented_porosity / (pack.critical_porosity - at_contacts), mineral
    )
    dry = hashin_shtrikman(end, mineral, porosity / cemented_porosity, shell=end)
    if pressure is None:
        reason = "so little cement can give a softer rock than loose sand, unless a pressure is given"
        trace = Breach(np.less(cement_fraction, _TRACE_OF_CEMENT), reason)
        bulk, shear = checked([trace, _not_a_pack(pack)], dry.k, dry.g)
        return Material(bulk, shear, dry.rho)
    loose = soft_sand(mineral, porosity, pack, pressure)
    return Material(np.maximum(dry.k, loose.k), np.maximum(dry.g, loose.g), dry.rho)


def _contact_cement(
    mineral: Material, pack: GrainPack, cement: Material, cement_fraction: Values
) -> Material:
    radius = np.sqrt(2 * cement_fraction / (3 * (1 - pack.critical_porosity)))
    nu, cement_nu = mineral.poisson, cement.poisson

    normal = 2 * cement.g * (1 - nu) * (1 - cement_nu) / (np.pi * mineral.g * (1 - 2 * cement_nu))
    normal_stiffness = (
        -0.024153 * normal**-1.3646 * radius**2
        + 0.20405 * normal**-0.89008 * radius
        + 0.00024649 * normal**-1.9864
    )
    shear = cement.g / (np.pi * mineral.g)

    def fit(scale: tuple[float, float, float], power: tuple[float, float, float]) -> Values:
        return np.polyval(scale, nu) * shear ** np.polyval(power, nu)

    shear_stiffness = (
        -1e-2 * fit((2.26, 2.07, 2.3), (0.079, 0.1754, -1.342)) * radius**2
        + fit((0.0573, 0.0937, 0.202), (0.0274, 0.0529, -0.8765)) * radius
        + 1e-4 * fit((9.654, 4.945, 3.1), (0.01867, 0.4011, -1.8186))
    )
    contacts = pack.coordination_number * (1 - pack.critical_porosity)
    k = contacts * (cement.k + 4 / 3 * cement.g) * normal_stiffness / 6
    g = 0.6 * k + 0.15 * contacts * cement.g * shear_stiffness
    return Material(k, g, mineral.rho * (1 - pack.critical_porosity + cement_fraction))


def hashin_shtrikman(first: Material, second: Material, fraction: Values, shell: Material) -> Material:
    """A mixture with `fraction` of `first`: the lower bound if `shell` is the softer, else the upper."""
    fraction = np.where((fraction < 0) | (fraction > 1 + 1e-12), np.nan, fraction)
    k_shift = 4 / 3 * shell.g
    g_shift = shell.g / 6 * (9 * shell.k + 8 * shell.g) / (shell.k + 2 * shell.g)
    return Material(
        1 / (fraction / (first.k + k_shift) + (1 - fraction) / (second.k + k_shift)) - k_shift,
        1 / (fraction / (first.g + g_shift) + (1 - fraction) / (second.g + g_shift)) - g_shift,
        fraction * first.rho + (1 - fraction) * second.rho,
    )
