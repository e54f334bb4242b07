"""The small sections of the config that belong to no group."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from runners._config.base import Angle, BadValueError, NonNegative, Positive, Settings, check_order

AngleRange = Annotated[list[Angle], Field(min_length=2, max_length=2)]


class Noise(Settings):
    snr: Positive | None
    """Signal-to-noise ratio (RMS amplitudes) of the random noise on modelled traces; null for none."""


class AvoSettings(Settings):
    pick: Literal["horizon", "event"]
    """Read amplitudes at the exact top of the target, or at the nearest peak or trough."""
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


class Observation(Settings):
    intercept: float | None
    """An observed A, in units of reflection coefficient."""
    gradient: float | None
    """The observed B."""
    intercept_error: Positive | None
    """Standard error of the observed A; null takes it from `discrimination.snr`."""
    gradient_error: Positive | None
    """Standard error of the observed B; null likewise."""
    correlation: Annotated[float, Field(gt=-1, lt=1)] | None
    """Correlation of the two errors; null is 0 for given errors, else that of the fit."""

    @model_validator(mode="after")
    def _check_pairs(self) -> Self:
        for first, second in (("intercept", "gradient"), ("intercept_error", "gradient_error")):
            for given, missing in ((first, second), (second, first)):
                if getattr(self, given) is not None and getattr(self, missing) is None:
                    raise BadValueError(missing, None, f"is needed with {given}")
        return self


class Discrimination(Settings):
    enabled: bool | None
    """Whether to try telling the fluids apart; null does so with a sensitivity run or an observation."""
    snr: Positive | None
    """The signal-to-noise ratio assumed; null takes `noise.snr`, or 5."""
    samples: Annotated[int, Field(ge=64, le=2**20)]
    """Cases for each fluid. Half choose the attribute's threshold, and half score it."""
    detect_auc: Annotated[float, Field(gt=0.5, lt=1)]
    """A fluid counts as detectable where the AUC reaches this."""
    observed: Observation
    priors: dict[str, NonNegative]
    """Prior weight of each fluid for the observation; empty for equal weights."""


class Report(Settings):
    enabled: bool
    """Whether to write `report.html` and `figures/`."""
    formats: list[Literal["png", "pdf", "svg"]]
    """File formats of the saved figures, besides PNG."""
    dpi: Annotated[int, Field(ge=50, le=600)]
    """Resolution of the PNG figures."""
