"""`acquisition=angles`, which is also the base of the other acquisitions."""

from typing import Annotated

import numpy as np
from pydantic import Field, field_validator

from runners._settings.base import Option
from runners._settings.units import Angle
from studymodels._arrays import Array
from studymodels.earth import Earth


class Acquisition(Option):
    scalar_keys = frozenset({"angles_deg"})

    angles_deg: Annotated[list[Angle], Field(min_length=2, max_length=1000)]
    """Angles of incidence."""

    @field_validator("angles_deg")
    @classmethod
    def _check_distinct(cls, angles: list[float]) -> list[float]:
        if len(set(angles)) < len(angles):
            raise ValueError("each angle may be listed once")
        return sorted(angles)

    @property
    def angles(self) -> Array:
        return np.array(self.angles_deg)

    def surveyed(self, earth: Earth) -> Earth:
        """The earth as it lies under this survey."""
        return earth
