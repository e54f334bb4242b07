"""Immutable materials in SI units. Every field is a number or an array, and arrays broadcast."""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array, Values


@dataclass(frozen=True)
class Fluid:
    """A pore fluid. Its fields are numbers or arrays, which broadcast.

    Parameters
    ----------
    k : float or ndarray
        Bulk modulus in Pa.
    rho : float or ndarray
        Density in kg/m³.
    """

    k: Values
    rho: Values


@dataclass(frozen=True)
class Material:
    """An isotropic mineral or rock. Its fields are numbers or arrays, which broadcast.

    Parameters
    ----------
    k, g : float or ndarray
        Bulk and shear modulus in Pa.
    rho : float or ndarray
        Density in kg/m³.

    Examples
    --------
    >>> from studymodels.rock import Material
    >>> shale = Material.from_velocities(vp=2400, vs=1200, rho=2300)
    >>> print(f"{shale.g / 1e9:.2f} GPa, {shale.poisson:.3f}")
    3.31 GPa, 0.333
    """

    k: Values
    g: Values
    rho: Values

    @classmethod
    def from_velocities(cls, vp: Values, vs: Values, rho: Values) -> "Material":
        """Make a material from its velocities and density.

        Parameters
        ----------
        vp, vs : float or ndarray
            In m/s. Water has `vs` 0.
        rho : float or ndarray
            In kg/m³.

        Returns
        -------
        Material
            Its bulk modulus is negative if Vp/Vs is under √(4/3).
        """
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

    @property
    def epsilon(self) -> Values:
        """Thomsen's ε: about the share by which a horizontal P wave outruns a vertical one."""
        return 0.0

    @property
    def delta(self) -> Values:
        """Thomsen's δ, which governs P waves near the vertical."""
        return 0.0

    def with_anisotropy(self, epsilon: Values, delta: Values) -> "Material":
        """The rock with a vertical axis of symmetry (VTI), and these velocities along it.

        Earths and reflection coefficients keep its anisotropy. The models of rock physics are isotropic, so
        give it last.

        Parameters
        ----------
        epsilon, delta : float or ndarray
            Thomsen's ε and δ. Shales commonly have 0.05 to 0.3, and −0.05 to 0.2.

        Returns
        -------
        Material
            Isotropic if both are 0.

        References
        ----------
        Thomsen (1986).
        """
        if np.any(epsilon) or np.any(delta):
            return VtiMaterial(self.k, self.g, self.rho, epsilon, delta)
        return Material(self.k, self.g, self.rho)


@dataclass(frozen=True)
class VtiMaterial(Material):
    epsilon: Values = 0.0
    delta: Values = 0.0


def is_unstable(vs_vp: Values, epsilon: Values, delta: Values) -> Array:
    """Whether no rock has this anisotropy: c13 is not real, or some strain would release energy."""
    shear, along = np.square(vs_vp), 1 + 2 * np.asarray(epsilon)
    coupling = (1 - shear) * (1 + 2 * np.asarray(delta) - shear)
    c13 = np.sqrt(np.maximum(coupling, 0)) - shear
    is_sound = (shear > 0) & (coupling > 0) & (along > shear) & (along > c13**2)
    return np.asarray(((epsilon != 0) | (delta != 0)) & ~is_sound)


QUARTZ = Material(36.6e9, 45e9, 2650.0)
CLAY = Material(20.9e9, 6.85e9, 2580.0)
CALCITE = Material(76.8e9, 32e9, 2710.0)
DOLOMITE = Material(94.9e9, 45e9, 2870.0)
