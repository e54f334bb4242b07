"""`model=channel`."""

import numpy as np
from pydantic import Field

from runners.extend import Conditions, Factor, Model, Scenarios, Settings
from studymodels import rock
from studymodels.earth import Earth, layered_earth

_PACK = rock.GrainPack(0.4, 8.0, 1.0)
_EFFECTIVE_PRESSURE_PA = 20e6


class Shale(Settings):
    vp_m_s: float = Field(2650.0, ge=1500, le=6000)
    """P velocity."""
    vs_m_s: float = Field(1400.0, ge=100, le=3500)
    """S velocity."""
    rho_g_cc: float = Field(2.25, ge=1.5, le=3)
    """Density."""


class Channel(Model):
    """A sand channel in shale, with a flat top and a curved base."""

    thickness_key = "model.thickness_m"
    # In a batch, any other float may be an array over cases.
    scalar_keys = frozenset({"width_m"})

    thickness_m: float = Field(30.0, ge=0, le=500)
    """At the axis of the channel."""
    width_m: float = Field(600.0, gt=0)
    """From bank to bank. The line is half as long again."""
    depth_m: float = Field(2000.0, gt=0)
    """Of its top."""
    porosity: float = Field(0.22, gt=0, lt=0.4)
    """Of the sand, as a fraction."""
    shale: Shale = Shale()

    def earth(self, conditions: Conditions) -> Earth:
        return self._earth(conditions, np.linspace(0, 1.5 * self.width_m, 37))

    def reference_earth(self, conditions: Conditions) -> Earth:
        return self._earth(conditions, np.array([0.75 * self.width_m]))

    def default_factors(self, scenarios: Scenarios) -> list[Factor]:
        return [
            Factor(key="model.thickness_m", low=0.5 * self.thickness_m, high=1.5 * self.thickness_m),
            Factor(key="model.porosity", low=0.8 * self.porosity, high=min(1.2 * self.porosity, 0.39)),
            Factor(key="model.shale.vp_m_s", low=0.97 * self.shale.vp_m_s, high=1.03 * self.shale.vp_m_s),
            *scenarios.saturation_factors(),
        ]

    def _earth(self, conditions: Conditions, x: np.ndarray) -> Earth:
        frame = rock.soft_sand(rock.QUARTZ, self.porosity, _PACK, _EFFECTIVE_PRESSURE_PA)
        sand = rock.saturate(frame, rock.QUARTZ, conditions.fluid, self.porosity)
        shale = rock.Material.from_velocities(
            self.shale.vp_m_s, self.shale.vs_m_s, 1000 * self.shale.rho_g_cc
        )
        profile = np.maximum(1 - (2 * x / self.width_m - 1.5) ** 2, 0)
        thickness = np.reshape(self.thickness_m, (-1, 1)) * profile
        return layered_earth(
            [shale, sand, shale], [self.depth_m, thickness], ["seal", "sand", "base"], target=1, x=x
        )
