"""A model's target at many thicknesses, side by side as in a wedge."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from runners._forward.simulation import Simulation
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.earth._earth import with_uniform_target


@dataclass(frozen=True)
class Beds:
    simulation: Simulation
    varied: Callable[[Mapping[str, Array]], Simulation]
    """The simulation with some keys set to arrays over cases."""

    def at(self, fluid: str, thicknesses_m: Array) -> Earth:
        """One column for each thickness. A model with no key for its thickness has its target stretched."""
        key = self.simulation.model.thickness_key
        earth = (self.varied({key: thicknesses_m}) if key else self.simulation).reference_earth(fluid)
        thickness = np.broadcast_to(earth.thickness, (len(thicknesses_m), 1, earth.shape[2])).copy()
        if not key:
            if not earth.target_thickness.item() > 0:
                raise InputError(
                    "study=tuning varies the thickness of the target, and that of "
                    f"model={self.simulation.model.name} has "
                    "none. Set model.target to a layer with a thickness"
                )
            stretch = thicknesses_m / earth.target_thickness.item()
            thickness[..., earth.target : earth.target_end] *= stretch[:, None, None]
        return earth._rearranged(
            lambda values: values.swapaxes(0, 1),
            thickness=thickness.swapaxes(0, 1),
            x=thickness[:, 0, earth.target : earth.target_end].sum(axis=-1),
            y=None,
        )


def thick_bed(earth: Earth) -> Earth:
    """The last column, with the rock under the top of the target going on for ever."""
    column = earth.columns([-1])
    filled, kept = with_uniform_target(column, column.top_interface()[1]), np.s_[..., : earth.target + 1]
    return filled._rearranged(
        lambda values: values[kept],
        thickness=filled.thickness[kept] * (np.arange(earth.target + 1) < earth.target),
        target_end=earth.target + 1,
        names=earth.names[: earth.target + 1],
    )
