"""Soft marine sediment with hydrate or free gas (Dvorkin and others 1999; Helgerud and others 1999)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from studymodels._arrays import Values
from studymodels.hydrate._stability import GRAVITY, SEAWATER_DENSITY
from studymodels.rock import (
    CLAY,
    QUARTZ,
    Fluid,
    GrainPack,
    Material,
    hertz_mindlin,
    mix_minerals,
    saturate,
)
from studymodels.rock._frames import hashin_shtrikman
from studymodels.rock._mixing import reuss, voigt
from studymodels.rock._ranges import Breach, checked, outside

HYDRATE = Material(8.4e9, 3.5e9, 920.0)
Habit = Literal["load_bearing", "pore_filling"]

_CRITICAL_POROSITY, _COORDINATION_NUMBER = 0.38, 8.5


@dataclass(frozen=True)
class Sediment:
    """Uncemented marine sediment of clay and quartz. All fields broadcast.

    Its frame is a Hertz–Mindlin pack at a porosity of 0.38, mixed with mineral under that porosity and with
    empty space above it.

    Parameters
    ----------
    porosity : float or ndarray
        A fraction, which includes the space that hydrate takes.
    clay : float or ndarray
        The share of the grains that is clay.
    pressure : float or ndarray
        Effective pressure in Pa.
    friction : float or ndarray
        From 1, for grains that do not slip, to 0 for frictionless ones.

    References
    ----------
    Helgerud and others (1999).
    """

    porosity: Values
    clay: Values
    pressure: Values
    friction: Values = 1.0

    def filled(self, fluid: Fluid, hydrate: Values = 0.0, habit: Habit = "load_bearing") -> Material:
        """The sediment with hydrate and a fluid in its pores.

        Parameters
        ----------
        fluid : Fluid
            What fills the pores that hydrate leaves.
        hydrate : float or ndarray
            The hydrate saturation, as a share of the pores.
        habit : {"load_bearing", "pore_filling"}
            Load-bearing hydrate is one of the grains, so it raises both moduli. Pore-filling hydrate floats
            in the fluid, and leaves the shear modulus as it was.

        Returns
        -------
        Material
            NaN, with a `RangeWarning`, where the saturation is outside 0 to 1.

        Notes
        -----
        Hydrate that cements the grains, or fills veins, is not modelled.
        """
        wrong = outside(hydrate, 0, 1)
        (hydrate,) = checked([Breach(wrong, "the hydrate saturation is outside 0 to 1", True)], hydrate)
        grains, porosity = [CLAY, QUARTZ], self.porosity
        shares = [self.clay, 1 - self.clay]
        if habit == "pore_filling":
            parts = [1 - hydrate, hydrate]
            fluid = Fluid(reuss([fluid.k, HYDRATE.k], parts), voigt([fluid.rho, HYDRATE.rho], parts))
        else:
            porosity = self.porosity * (1 - hydrate)
            rock_share = (1 - self.porosity) / (1 - porosity)
            grains, shares = [*grains, HYDRATE], [*(share * rock_share for share in shares), 1 - rock_share]
        mineral = mix_minerals(grains, shares)
        return saturate(self._frame(mineral, porosity), mineral, fluid, porosity)

    def _frame(self, mineral: Material, porosity: Values) -> Material:
        """The grain pack, mixed with mineral under its critical porosity and with empty space above it."""
        pack = hertz_mindlin(
            mineral, GrainPack(_CRITICAL_POROSITY, _COORDINATION_NUMBER, self.friction), self.pressure
        )
        is_loose = porosity > _CRITICAL_POROSITY
        other = Material(*(np.where(is_loose, 0.0, value) for value in (mineral.k, mineral.g, mineral.rho)))
        share = np.where(is_loose, (1 - porosity) / (1 - _CRITICAL_POROSITY), porosity / _CRITICAL_POROSITY)
        return hashin_shtrikman(pack, other, share, shell=pack)


def compacted_porosity(depth: Values, seafloor_porosity: Values, length: Values) -> Values:
    """Athy's law, at a depth in metres below the seafloor."""
    return seafloor_porosity * np.exp(-depth / length)


def effective_pressure(depth: Values, mean_porosity: Values) -> Values:
    """The buoyant weight in Pa of `depth` metres of sediment."""
    return (CLAY.rho - SEAWATER_DENSITY) * (1 - mean_porosity) * GRAVITY * depth
