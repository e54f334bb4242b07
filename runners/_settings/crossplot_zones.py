"""Zones that the user draws as polygons on a crossplot."""

from collections.abc import Collection, Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from runners._settings.base import BadValueError, Settings, choices_hint
from runners._settings.errors import InputError
from studymodels._arrays import Array

Point = Annotated[list[float], Field(min_length=2, max_length=2)]


class CrossplotZone(Settings):
    scalar_keys = frozenset({"points"})

    x: str
    """The attribute or the inverted property along the crossplot, by the name of its column."""
    y: str
    """The one up it."""
    points: Annotated[list[Point], Field(min_length=3, max_length=200)]
    """The corners as [x, y], in order round the polygon."""

    @model_validator(mode="after")
    def _check_area(self) -> Self:
        if self.x == self.y:
            raise BadValueError("y", self.y, "a crossplot needs two different axes")
        corners = np.array(self.points) - self.points[0]
        if np.linalg.matrix_rank(corners / np.maximum(np.abs(corners).max(axis=0), 1e-300)) < 2:
            raise BadValueError("points", self.points, "they lie on one line, and enclose nothing")
        return self

    def holds(self, values: Mapping[str, Array]) -> Array:
        """By the even-odd rule. An undefined sample is outside."""
        x, y = values[self.x], values[self.y]
        inside = np.zeros(x.shape, bool)
        for (x0, y0), (x1, y1) in zip(self.points, [*self.points[1:], self.points[0]], strict=True):
            if y0 != y1:
                inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
        return inside


CrossplotZones = Annotated[dict[str, CrossplotZone], Field(max_length=8)]


def check_zones(zones: Mapping[str, CrossplotZone], known: Collection[str]) -> None:
    for name, zone in zones.items():
        for axis, column in (("x", zone.x), ("y", zone.y)):
            if column not in known:
                raise InputError(
                    f"study.crossplot_zones.{name}.{axis}={column}: this study does not give that. "
                    f"{choices_hint(column, known)}"
                )


def zone_numbers(zones: Mapping[str, CrossplotZone], values: Mapping[str, Array]) -> Array:
    """For each sample, the first zone that holds it, counted from 1; 0 for none."""
    held = [zone.holds(values) for zone in zones.values()]
    return np.select(held, range(1, len(held) + 1), 0).astype(np.float32)
