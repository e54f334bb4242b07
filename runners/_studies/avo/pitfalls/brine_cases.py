"""The brine cases that one cause can make."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from runners._sensitivity.evaluation import Evaluator
from runners._sensitivity.response import Response
from runners._sensitivity.search import Target, closest, first_look
from runners._settings.base import Settings
from runners._settings.causes import Cause
from runners._settings.errors import InputError
from runners._settings.keys import THICKNESS_M, THICKNESS_TUNING
from runners._studies.avo.pitfalls.causes import rounded
from studymodels._arrays import Array

_PATH_POINTS = 7


class BrineCases:
    """A point is a row of the unit cube over the cause's ranges."""

    def __init__(
        self, cause: Cause, response: Response, exact: Response, brine: str, outputs: Sequence[str]
    ) -> None:
        self.cause, self._configured = cause, response
        held = response.holding(cause.held)
        self._evaluator = Evaluator(held, cause.ranges, [(brine, name) for name in outputs])
        self._exact = replace(self._evaluator, response=exact.holding(cause.held))
        self._low, self._high = np.array([(factor.low, factor.high) for factor in cause.ranges], float).T
        values = np.array([held.describe(key).value for key in cause.keys], float)
        self.origin = np.nan_to_num(np.clip(self._point_of(values), 0, 1), nan=0.5)
        """The point nearest to the configured values. Another rock has none, and takes the middle."""
        if cause.family == "another rock":
            self.origin[:] = 0.5

    def at(self, points: Array) -> Array:
        return self._evaluator(points)["values"]

    def exactly_at(self, point: Array) -> Array:
        return np.asarray(self._exact(point[None])["values"][0])

    @cached_property
    def sampled(self) -> tuple[Array, Array]:
        """Points that cover the ranges, and their outputs."""
        points = first_look(self.origin)
        return points, self.at(points)

    def closest_to(self, target: Target, start: Array | None = None) -> Array:
        """With values that are short enough to type."""
        if start is None:
            start = self.sampled[0][target.distance(self.sampled[1]).argmin()]
        found = self.values(closest(self.at, target, start, self.origin))
        return self._point_of(np.clip([rounded(value) for value in found], self._low, self._high))

    def values(self, point: Array) -> Array:
        return self._low + point * (self._high - self._low)

    def path(self, end: Array) -> dict[str, Array]:
        """A and B along the whole range of a single key, or else from the configured values to `end`."""
        if len(end) == 1:
            points, fits = self.sampled
        else:
            is_apart = self.cause.family == "another rock"
            fits = self.at(points := end[None] if is_apart else np.linspace(self.origin, end, _PATH_POINTS))
        value = self.values(points)[:, 0] if len(end) == 1 else np.full(len(points), np.nan)
        return {"value": value, "intercept": fits[:, 0], "gradient": fits[:, 1]}

    def overrides(self, point: Array) -> list[str]:
        """As the command line takes them. A section that is held is set through its keys."""
        held = {
            key: "null" if value is None else value
            for key, value in self.cause.held.items()
            if not isinstance(value, Settings) and value != self._configured.describe(key).value
        }
        values = {
            key: f"{round(value, 12) + 0:.10g}"
            for key, value in zip(self.cause.keys, self.values(point), strict=True)
        }
        if THICKNESS_M in values and self._has(THICKNESS_TUNING):
            held[THICKNESS_TUNING] = "null"
        return [f"{key}={value}" for key, value in (held | values).items()]

    def _has(self, key: str) -> bool:
        try:
            return self._configured.describe(key).value is not None
        except InputError:
            return False

    def _point_of(self, values: Array) -> Array:
        return np.asarray((values - self._low) / (self._high - self._low))
