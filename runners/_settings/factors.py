"""Uncertain config keys, with their distributions in natural terms."""

from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, StrictBool, StrictFloat, StrictInt, field_validator, model_validator
from scipy.special import ndtr, ndtri

from runners._settings.base import BadValueError, Settings
from runners._settings.units import Positive
from studymodels._arrays import Array

_NEEDS = {
    "uniform": {"low", "high"},
    "normal": {"mean", "std"},
    "truncated_normal": {"mean", "std", "low", "high"},
    "lognormal": {"mean", "std"},
    "triangular": {"low", "mode", "high"},
    "integer": {"low", "high"},
    "categorical": {"values"},
}
_SPELLINGS = {
    "norm": "normal",
    "truncnorm": "truncated_normal",
    "log_normal": "lognormal",
    "lognorm": "lognormal",
    "triang": "triangular",
}


class Factor(Settings):
    """An uncertain config key, with its distribution."""

    key: str
    """The config key that is uncertain."""
    distribution: Literal[
        "uniform", "normal", "truncated_normal", "lognormal", "triangular", "integer", "categorical"
    ] = "uniform"
    """How its values are spread. A key that takes whole numbers is `integer` in place of `uniform`."""
    low: float | None = None
    """The least value: uniform, truncated normal, triangular and integer."""
    high: float | None = None
    """The greatest value."""
    mode: float | None = None
    """The most likely value: triangular."""
    mean: float | None = None
    """The mean: normal, truncated normal (before truncation) and lognormal (of the value, not its log)."""
    std: Positive | None = None
    """The standard deviation, in the same sense."""
    values: Annotated[list[StrictBool | StrictInt | StrictFloat | str], Field(min_length=2)] | None = None
    """Equally likely values: categorical."""
    group: str | None = None
    """Factors with the same group are ranked as one, by Sobol and Morris."""

    @field_validator("distribution", mode="before")
    @classmethod
    def _accept_spellings(cls, name: Any) -> Any:
        plain = str(name).lower().replace("-", "_").replace(" ", "_")
        return _SPELLINGS.get(plain, plain)

    @model_validator(mode="after")
    def _check_parameters(self) -> Self:
        needs = _NEEDS[self.distribution]
        for name in ("values", "mode", "mean", "std", "low", "high"):
            if (getattr(self, name) is None) == (name in needs):
                problem = f"distribution={self.distribution} takes exactly {', '.join(sorted(needs))}"
                raise BadValueError(name, getattr(self, name), f"for {self.key}, {problem}")
        low, high, mode, mean, _ = self._numbers
        if low >= high:
            raise BadValueError("low", low, f"for {self.key}, it must be under high, which is {high:g}")
        if mode < low or mode > high:
            raise BadValueError("mode", mode, f"for {self.key}, it must be from {low:g} to {high:g}")
        if self.distribution == "lognormal" and mean <= 0:
            raise BadValueError("mean", mean, f"for {self.key}, a lognormal's mean must be positive")
        if self.distribution == "integer" and (low % 1 or high % 1):
            raise BadValueError("low", low, f"for {self.key}, low and high must be whole numbers")
        return self

    @property
    def levels(self) -> int | None:
        """How many values a discrete factor has."""
        if self.values is not None:
            return len(self.values)
        low, high, *_ = self._numbers
        return int(high - low + 1) if self.distribution == "integer" else None

    def quantile(self, share: Array) -> Array:
        """The inverse of the cumulative distribution.

        Parameters
        ----------
        share : ndarray
            From 0 to 1.

        Returns
        -------
        ndarray
            The value under which each share of the distribution lies, in the key's unit.

        Examples
        --------
        >>> import numpy as np
        >>> from runners.extend import Factor
        >>> Factor(key="model.thickness_m", low=10, high=30).quantile(np.array([0.1, 0.5])).tolist()
        [12.0, 20.0]
        """
        low, high, mode, mean, std = self._numbers
        if self.values is not None:
            mixed = len({type(value) for value in self.values} - {int}) > 1
            choices = np.array(self.values, object if mixed else None)
            return choices[np.minimum(share * len(choices), len(choices) - 1).astype(int)]
        if self.distribution == "uniform":
            return low + share * (high - low)
        if self.distribution == "integer":
            return np.minimum(np.floor(low + share * (high - low + 1)), high).astype(int)
        if self.distribution == "triangular":
            rising = low + np.sqrt(share * (high - low) * (mode - low))
            falling = high - np.sqrt((1 - share) * (high - low) * (high - mode))
            return np.where(share < (mode - low) / (high - low), rising, falling)
        if self.distribution == "truncated_normal":
            # Worked in the lower tail, where the cumulative distribution keeps its digits.
            side = -1 if low > mean else 1
            first, last = ndtr(side * (low - mean) / std), ndtr(side * (high - mean) / std)
            return np.clip(mean + side * std * ndtri(first + share * (last - first)), low, high)
        score = ndtri(np.clip(share, 1e-9, 1 - 1e-9))
        if self.distribution == "normal":
            return mean + std * score
        log_variance = np.log1p((std / mean) ** 2)
        return mean * np.exp(np.sqrt(log_variance) * score - log_variance / 2)

    @property
    def _numbers(self) -> list[float]:
        return [np.nan if v is None else v for v in (self.low, self.high, self.mode, self.mean, self.std)]


def around(
    key: str, centre: float, spread: float, least: float = -np.inf, most: float = np.inf
) -> list[Factor]:
    """A uniform factor of `centre` ± `spread`, cut to the given limits; none if no range is left."""
    low, high = max(float(f"{centre - spread:.6g}"), least), min(float(f"{centre + spread:.6g}"), most)
    return [Factor(key=key, low=low, high=high)] if low < high else []


def scaled(key: str, centre: float, share: float) -> list[Factor]:
    """A uniform factor within a `share` of `centre`; none if that is 0."""
    return around(key, centre, abs(centre) * share)
