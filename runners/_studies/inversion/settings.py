"""The keys of `study=inversion`."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from runners._settings.base import BadValueError, Settings
from runners._settings.crossplot_zones import CrossplotZones
from runners._studies.inversion.properties import property_names
from runners._studies.inversion.target import Target
from runners._wellties.settings import WellTieSettings


class PrestackSettings(Settings):
    k: Annotated[float, Field(ge=-2, le=5)] | None
    """Slope of ln Zs against ln Zp; null fits it at the wells."""
    m: Annotated[float, Field(ge=-2, le=2)] | None
    """Slope of ln ρ against ln Zp; null fits it at the wells."""
    iterations: Annotated[int, Field(ge=0, le=10)]
    """Rounds in which each trace's own Vs/Vp replaces the wells' mean, in simultaneous inversion."""
    ei_angle_deg: Annotated[float, Field(ge=0, le=60)]
    """The angle of the elastic impedance."""


class SparseSpikeSettings(Settings):
    sparsity: Annotated[float, Field(ge=0.01, le=1000)]
    """1 expects steps in impedance like the logs'; more gives fewer steps and a looser fit."""
    iterations: Annotated[int, Field(ge=1, le=10_000)]
    """Rounds of the solver."""


class InversionSettings(WellTieSettings):
    method: Literal["simultaneous", "separate", "model_based", "sparse_spike", "recursive"]
    """The first two are prestack, and the others post-stack."""
    prestack: PrestackSettings
    sparse_spike: SparseSpikeSettings
    blind_wells: Annotated[int, Field(ge=0, le=200)]
    """The most wells to leave out, one at a time, as blind checks."""
    target: Target
    crossplot_zones: CrossplotZones = Field(default_factory=dict)
    """Named polygons on crossplots of the inverted properties, to show on sections and maps."""
    slice_ms: (
        Annotated[list[Annotated[float, Field(ge=-5000, le=5000)]], Field(min_length=2, max_length=2)] | None
    )
    """Horizon slices average these times after the top of the zone; null averages the whole zone."""
    volumes: list[str] | None
    """The volumes to write as SEG-Y; null for all."""

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if self.slice_ms and self.slice_ms[0] > self.slice_ms[1]:
            raise BadValueError("slice_ms", self.slice_ms, "give the earlier time first")
        for name in (name for name in self.target.limits if name not in self.property_names):
            problem = f"study.method={self.method} gives only {', '.join(self.property_names)}"
            raise BadValueError(f"target.limits.{name}", self.target.limits[name], problem)
        return self

    @property
    def is_prestack(self) -> bool:
        return self.unknowns > 1

    @property
    def unknowns(self) -> int:
        """How many of Zp, Zs and density the method estimates."""
        return {"simultaneous": 3, "separate": 2}.get(self.method, 1)

    @property
    def has_spread(self) -> bool:
        return self.method not in ("sparse_spike", "recursive")

    @property
    def property_names(self) -> list[str]:
        return property_names(self.unknowns)

    def _idle_keys(self) -> dict[str, str]:
        users = {
            "prestack": ("simultaneous", "separate"),
            "prestack.iterations": ("simultaneous",),
            "sparse_spike": ("sparse_spike",),
            "model_based": ("model_based",),
        }
        return {
            key: f"study.method is {self.method}"
            for key, methods in users.items()
            if self.method not in methods
        }
