"""`engine=finite_difference`."""

from typing import Annotated

from pydantic import Field

from runners._forward.engine import Engine


class FiniteDifference(Engine):
    points_per_wavelength: Annotated[float, Field(ge=3, le=20)]
    """Grid nodes in the shortest wavelength. The cost grows with its cube."""
    courant: Annotated[float, Field(ge=0.1, le=0.95)]
    """The time step as a share of the longest stable one."""
