"""Immutable materials in SI units. Every field is a number or an array, and arrays broadcast."""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Values


@dataclass(frozen=True)
class Fluid:
    """A pore fluid: bulk modulus `k` (Pa) and density `rho` (kg/m³)."""

    k: Values
    rho: Values


@dataclass(frozen=True)
class Material:
    """An isotropic solid, or a rock: bulk modulus `k` and shear modulus `g` (Pa), density `rho` (kg/m³)."""

    k: Values
    g: Values
    rho: Values

    @classmethod
    def from_velocities(cls, vp: Values, vs: Values, rho: Values) -> "Material":
        """From velocities in m/s and density in kg/m³."""
        g = rho * vs**2
        return cls(rho * vp**2 - 4 / 3 * g, g, rho)

    @property
    def vp(self) -> Values:
        """P velocity in m/s."""
        return np.sqrt((self.k + 4 / 3 * self.g) / self.rho)

    @property
    def vs(self) -> Values:
        """S velocity in m/s."""
        return np.sqrt(self.g / self.rho)

    @property
    def poisson(self) -> Values:
        """Poisson's ratio."""
        return (3 * self.k - 2 * self.g) / (6 * self.k + 2 * self.g)


QUARTZ = Material(36.6e9, 45e9, 2650.0)
CLAY = Material(20.9e9, 6.85e9, 2580.0)
CALCITE = Material(76.8e9, 32e9, 2710.0)
DOLOMITE = Material(94.9e9, 45e9, 2870.0)
