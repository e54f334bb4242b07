"""The `avo` section: how amplitudes are picked, stacked and classed."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from runners._settings.base import Settings, check_order
from runners._settings.units import AngleRange


class AvoSettings(Settings):
    pick: Literal["horizon", "event"]
    """Read amplitudes at the exact top of the target, or on its peak or trough."""
    near_zero: Annotated[float, Field(ge=0, le=1)]
    """An intercept within this of zero is class II or IIp."""
    near_deg: AngleRange | None
    """Angles of the near stack; null for the first third of the range."""
    far_deg: AngleRange | None
    """Angles of the far stack; null for the last third."""
    vs_vp: Annotated[float, Field(gt=0, lt=0.86)]
    """The background Vs/Vp that the fluid factor assumes."""

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        check_order(self, "near_deg", "far_deg")
        return self

    def stack_ranges(self, first_deg: float, last_deg: float) -> dict[str, list[float]]:
        third = (last_deg - first_deg) / 3
        return {
            "near": self.near_deg or [first_deg, first_deg + third],
            "far": self.far_deg or [last_deg - third, last_deg],
        }
