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
    """The Voigt-Reuss-Hill average of minerals whose volume fractions sum to 1."""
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
    """The effective fluid for oil and gas saturations `so` and `sg`; brine fills the rest.

    `uniform` is the Reuss average. `patchy` is the Voigt average, the upper bound for patches of any size.
    `brie` (Brie and others 1995) lies between them, and mixes the gas into a uniform liquid.
    The result is NaN where the saturations are negative or sum to more than 1. An absent phase may be NaN.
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
