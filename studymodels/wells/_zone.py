"""What the logs of a reservoir would read with another fluid, or in a slightly different rock."""

from dataclasses import dataclass

import numpy as np

from studymodels import rock
from studymodels._arrays import Array, Values
from studymodels.rock import Fluid, Material


@dataclass(frozen=True)
class LoggedRock:
    """Samples of a log, with the mineral, porosity and fluid that they are taken to have."""

    logged: Material
    mineral: Material
    porosity: Values
    fluid: Fluid

    def changed(
        self,
        fluid: Fluid,
        mineral: Material,
        porosity_scale: Values = 1.0,
        where: Array | bool = True,
        frame_scale: Values = 1.0,
        stress: tuple[Values, Values] | None = None,
    ) -> tuple[Material, Array]:
        """The rock with this fluid and mineral, and its porosity scaled; and which samples have no dry frame.

        Those samples, and the ones outside `where`, are returned as logged. The frame of the others keeps the
        stiffness of its pore space relative to the mineral: 1/M_dry = (1 + c·φ)/M_mineral, with each sample's
        own c for either modulus. Then both are multiplied by `frame_scale`, up to the mineral's. `stress`
        is the pressure ratio and the exponent of `stressed_frame`.
        """
        _, unexplained = rock.replace_fluid(self.logged, self.mineral, self.fluid, self.fluid, self.porosity)
        porosity = np.minimum(self.porosity * porosity_scale, 0.99)
        with np.errstate(divide="ignore", invalid="ignore"):
            dry = rock.drain(self.logged, self.mineral, self.fluid, self.porosity)
            frame = Material(
                _stiffened(
                    moved_modulus(dry.k, self.mineral.k, mineral.k, porosity_scale), mineral.k, frame_scale
                ),
                _stiffened(
                    moved_modulus(dry.g, self.mineral.g, mineral.g, porosity_scale), mineral.g, frame_scale
                ),
                dry.rho + (1 - porosity) * mineral.rho - (1 - self.porosity) * self.mineral.rho,
            )
            if stress:
                frame = rock.stressed_frame(frame, mineral, porosity, *stress)
            filled = rock.saturate(frame, mineral, fluid, porosity)
        parts = zip(vars(self.logged).values(), vars(filled).values(), strict=True)
        changes = where & ~unexplained
        return Material(*(np.where(changes, new, old) for old, new in parts)), unexplained & where


def _stiffened(dry: Values, mineral: Values, scale: Values) -> Values:
    return dry if np.all(scale == 1) else np.minimum(dry * scale, np.maximum(dry, 0.99 * mineral))


def moved_modulus(dry: Values, old_mineral: Values, new_mineral: Values, porosity_scale: Values) -> Values:
    softening = np.maximum(old_mineral / dry - 1, 0)
    return dry * new_mineral / old_mineral * (1 + softening) / (1 + softening * porosity_scale)
