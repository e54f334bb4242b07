"""The keys of `study=imaging`."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from runners._settings.base import Settings

MOST_HORIZONS = 30
Length = Annotated[float, Field(ge=1, le=50_000)]
Point = Annotated[list[float], Field(min_length=2, max_length=2)]


class Seeds(Settings):
    seeds: list[Point] = Field(default_factory=list, max_length=10_000)
    """Points on the time image, as [distance in m, two-way time in s]; none if `data.horizons` has them."""
    event: Literal["peak", "trough"] | None = None
    """What to follow; null takes whichever is stronger at the seeds."""

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_points(cls, values: Any) -> Any:
        return {"seeds": values} if isinstance(values, list) else values


class Top(Settings):
    horizon: str
    """The name of the horizon."""
    x_m: float
    """Where the well meets it, as a distance along the line."""
    depth_m: Annotated[float, Field(gt=0, le=20_000)]
    """Its vertical depth there, below the sources and receivers."""


class MigrationSettings(Settings):
    spacing_m: Annotated[float, Field(ge=1, le=500)]
    """Distance between the traces of the images."""
    depth_step_m: Annotated[float, Field(ge=0.1, le=50)] | None
    """Sample interval in depth; null gives five or more samples in the shortest dominant wavelength."""
    depth_m: Annotated[float, Field(ge=50, le=20_000)] | None
    """Depth of the images; null ends a quarter under the deepest horizon, or else with the record."""
    time_rays: Literal["curved", "straight"]
    """The rays of the time migration."""
    aperture_m: Length | None
    """How far from its midpoint a trace is migrated; null takes the narrowest that passes the test."""
    max_dip_deg: Annotated[float, Field(ge=10, le=90)]
    """About the steepest dip that is imaged."""
    max_angle_deg: Annotated[float, Field(ge=10, le=80)]
    """The mute: the widest angle of a straight ray to a flat reflector."""
    offset_classes: Annotated[int, Field(ge=4, le=200)]
    """Traces in each common-image gather."""
    anti_alias: bool
    """Whether to low-pass the traces where the operator is too steep for their spacing."""


class TomographySettings(Settings):
    rounds: Annotated[int, Field(ge=0, le=30)]
    """The most updates of the model, each followed by a migration."""
    settled_m: Annotated[float, Field(ge=0, le=100)]
    """The rounds end when an update moves no horizon by more than this, as an RMS along the line."""
    smoothing_m: Annotated[float, Field(ge=0, le=50_000)]
    """Standard deviation of the Gaussian that smooths the RMS velocities along the line before Dix."""
    horizon_spacing_m: Length
    """Distance between the knots of each horizon's spline."""
    velocity_spacing_m: Length
    """Distance between the knots of each layer's velocity."""
    lateral_change_pct_km: Annotated[float, Field(ge=0.01, le=1000)]
    """The change of a layer's velocity along the line that costs as much as a misfit of 1 ms."""
    vertical_gradient_1_s: Annotated[float, Field(ge=0, le=100)]
    """The rise of a layer's velocity with depth that costs as much; 0 gives layers no gradient."""


class ImagingSettings(Settings):
    horizons: Annotated[dict[str, Seeds], Field(max_length=MOST_HORIZONS)]
    """The bases of the model's layers, by name. With none here or in files, a model supplies seeds."""
    target: str | None
    """The horizon whose relief is measured; null for the deepest."""
    well_tops: Annotated[list[Top], Field(max_length=1000)]
    """Known depths of horizons, which the tomography honours."""
    migration: MigrationSettings
    tomography: TomographySettings

    @field_validator("horizons", mode="before")
    @classmethod
    def _drop_null_horizons(cls, values: Any) -> Any:
        return {str(k): v for k, v in values.items() if v is not None} if isinstance(values, dict) else values
