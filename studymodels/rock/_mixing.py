"""Mixtures of minerals and of pore fluids."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from studymodels._arrays import Values
from studymodels.rock._materials import Fluid, Material
from studymodels.rock._ranges import checked, not_a_whole


def voigt(values: Sequence[Values], fractions: Sequence[Values]) -> Values:
    return sum((fraction * value for value, fraction in zip(values, fractions, strict=True)), 0.0)


def reuss(values: Sequence[Values], fractions: Sequence[Values]) -> Values:
    return 1 / voigt([1 / value for value in values], fractions)


def hill(values: Sequence[Values], fractions: Sequence[Values]) -> Values:
    return (voigt(values, fractions) + reuss(values, fractions)) / 2


def mix_minerals(minerals: Sequence[Material], fractions: Sequence[Values]) -> Material:
    """The Voigt–Reuss–Hill average of minerals.

    Parameters
    ----------
    minerals : sequence of Material
        The parts of the solid.
    fractions : sequence of float or ndarray
        The share of the solid's volume that each takes. They sum to 1, and broadcast.

    Returns
    -------
    Material
        With the mean of the upper and lower bounds on each modulus, and the mean density.

    Warns
    -----
    RangeWarning
        If a share is negative, or their sum is over 0.02 from 1.
    """
    checked([not_a_whole(fractions, "minerals' fractions")])
    return Material(
        hill([mineral.k for mineral in minerals], fractions),
        hill([mineral.g for mineral in minerals], fractions),
        voigt([mineral.rho for mineral in minerals], fractions),
    )


def mix_fluids(
    brine: Fluid,
    oil: Fluid,
    gas: Fluid,
    so: Values,
    sg: Values,
    mixing: Literal["uniform", "patchy", "brie"] = "uniform",
    brie_exponent: Values = 3.0,
) -> Fluid:
    """The one effective fluid of brine, oil and gas in the same pores.

    Parameters
    ----------
    brine, oil, gas : Fluid
        The phases. One that is absent may be NaN. The fields of all arguments broadcast.
    so, sg : float or ndarray
        The saturations of oil and gas, as fractions. Brine fills the rest.
    mixing : {"uniform", "patchy", "brie"}
        `uniform` is the Reuss (Wood) average. `patchy` is the Voigt average, the upper bound for patches of
        any size. `brie` lies between them, and mixes the gas into a uniform liquid.
    brie_exponent : float or ndarray
        For `brie`. 1 is patchy, and a large one nears uniform.

    Returns
    -------
    Fluid
        NaN where the saturations are negative or sum to more than 1.

    References
    ----------
    Brie and others (1995).
    """
    sw = 1 - so - sg
    sw = np.where((sw < -1e-12) | (np.minimum(so, sg) < 0), np.nan, np.maximum(sw, 0))
    saturations = [sw, so, sg]
    brine, oil, gas = map(_harmless_where_absent, (brine, oil, gas), saturations)
    moduli = [brine.k, oil.k, gas.k]
    if mixing == "uniform":
        k = reuss(moduli, saturations)
    elif mixing == "patchy":
        k = voigt(moduli, saturations)
    elif mixing == "brie":
        oil_share = so / np.maximum(sw + so, 1e-12)
        liquid = reuss([brine.k, oil.k], [1 - oil_share, oil_share])
        # Brie's power law dips under the Reuss bound at high gas saturation, which no mixture can.
        k = np.maximum((liquid - gas.k) * (sw + so) ** brie_exponent + gas.k, reuss(moduli, saturations))
    else:
        raise ValueError(f"mixing is {mixing!r}; use 'uniform', 'patchy' or 'brie'")
    return Fluid(k, voigt([brine.rho, oil.rho, gas.rho], saturations))


def _harmless_where_absent(phase: Fluid, saturation: Values) -> Fluid:
    if not np.isnan(phase.k + phase.rho).any():
        return phase
    return Fluid(*(np.where(np.equal(saturation, 0), 1.0, values) for values in (phase.k, phase.rho)))
