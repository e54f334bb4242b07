"""The `discrimination` section."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from runners._settings.base import BadValueError, Settings
from runners._settings.units import NonNegative, Positive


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
    """The signal-to-noise ratio assumed; null takes `noise.snr`, or 5. `noise.rms` takes its place."""
    samples: Annotated[int, Field(ge=64, le=2**20)]
    """Cases for each fluid. Half choose the attribute's threshold, and half score it."""
    detect_auc: Annotated[float, Field(gt=0.5, lt=1)]
    """A fluid counts as detectable where the AUC reaches this."""
    observed: Observation
    priors: dict[str, NonNegative]
    """Prior weight of each fluid for the observation; empty for equal weights."""

    @property
    def is_asked_for(self) -> bool:
        return bool(self.enabled) or self.observed.intercept is not None

    def _idle_keys(self) -> dict[str, str]:
        return (
            {}
            if self.observed.intercept is not None
            else {"priors": "nothing is given as discrimination.observed"}
        )
