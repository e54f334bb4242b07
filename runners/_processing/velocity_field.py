"""Velocity functions at some gathers, spread to all of them."""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from runners._io.tables.velocities import VelocityPicks
from runners._settings.errors import InputError
from runners._survey.geometry import Geometry, search_tree
from studymodels._arrays import Array
from studymodels.processing import VelocityFunction

_NEAREST_IN_3D = 4
# Where an analysis has no picks for this long at its top or its end, it takes those of its nearest few.
_GAP_S, _LENDERS = 0.15, 8


@dataclass(frozen=True, eq=False)
class Blend:
    """The velocities of a few gathers, small enough to send with a task."""

    functions: list[VelocityFunction]
    members: Array
    """By (gather, neighbour): which of the functions, with these `weights`."""
    weights: Array

    def at(self, time_s: Array) -> Array:
        """RMS velocity by (gather, time)."""
        curves = np.array([function.at(time_s) for function in self.functions])
        return (self.weights[..., None] * curves[self.members]).sum(axis=1)

    @property
    def nearest(self) -> list[VelocityFunction]:
        """By gather, the function with the most weight."""
        return [self.functions[row[w.argmax()]] for row, w in zip(self.members, self.weights, strict=True)]

    @property
    def water_time(self) -> Array:
        """By gather, the time of the seafloor; 0 on land."""
        return (self.weights * np.array([f.water_time for f in self.functions])[self.members]).sum(axis=1)


@dataclass(frozen=True, eq=False)
class VelocityField:
    geometry: Geometry
    picks: dict[int, VelocityFunction]
    """By the index of the gather, rising. None is empty."""
    is_given: bool = False

    def at(self, indices: Array, time_s: Array) -> Array:
        """RMS velocity by (gather, time)."""
        return self.blend(indices).at(time_s)

    def blend(self, indices: Array) -> Blend:
        """At constant time: linear along a line, and by inverse square distance in 3-D."""
        places = np.array(list(self.picks))
        if self.geometry.is_3d:
            ranks = list(range(1, min(_NEAREST_IN_3D, len(places)) + 1))
            gaps, members = self._tree.query(self.geometry.grid[indices], ranks)
            weights = 1 / np.maximum(gaps, 1e-9) ** 2
            weights /= weights.sum(axis=1, keepdims=True)
        else:
            between = np.interp(indices, places, np.arange(len(places)))
            members = np.column_stack([np.floor(between), np.ceil(between)]).astype(int)
            weights = np.column_stack([1 - between % 1, between % 1])
        used, members = np.unique(members, return_inverse=True)
        return Blend([self._completed[number] for number in used], members.reshape(weights.shape), weights)

    @cached_property
    def _completed(self) -> list[VelocityFunction]:
        """A neighbour's picks are a better guess than extrapolation, where an analysis missed an event."""
        functions = list(self.picks.values())
        if self.is_given:
            return functions
        ranks = list(range(1, min(1 + _LENDERS, len(functions)) + 1))
        return [
            reduce(lambda own, lender: own.completed_by(functions[lender], _GAP_S), others, functions[first])
            for first, *others in self._tree.query(self._tree.data, ranks)[1]
        ]

    @cached_property
    def _tree(self) -> Any:
        return search_tree(self.geometry.grid[list(self.picks)])


def given_field(picks: VelocityPicks, geometry: Geometry) -> VelocityField:
    """Each CDP's function goes to the gather with the nearest number.

    Two runs may number one line differently, so there the picks of a run go by their positions.
    """
    places, cdps, name = picks.cdp, geometry.headers["cdp"], "CDPs"
    if picks.x is not None and not geometry.is_3d and not _is_numbered_alike(picks.cdp, picks.x, geometry):
        places, cdps, name = picks.x, geometry.x, "positions"
    numbers = np.unique(places)
    span = max(np.ptp(numbers), np.ptp(cdps))
    if len(numbers) > 1 and (numbers[0] > cdps.max() + span or numbers[-1] < cdps.min() - span):
        raise InputError(
            f"data.velocities has {name} from {numbers[0]:g} to {numbers[-1]:g}, far from the gathers', "
            "which "
            f"run from {cdps.min():g} to {cdps.max():g}. Check data.velocities.columns and "
            "data.header_bytes.cdp"
        )
    gaps, nearest = search_tree(cdps[:, None]).query(numbers[:, None])
    functions = {}
    # The closest is assigned last, where several fall on one gather.
    for item in np.argsort(-gaps, kind="stable"):
        rows = places == numbers[item]
        functions[int(nearest[item])] = VelocityFunction(
            picks.time[rows], picks.vrms[rows], np.full(rows.sum(), np.nan)
        )
    return VelocityField(geometry, dict(sorted(functions.items())), is_given=True)


def _is_numbered_alike(cdp: Array, x: Array, geometry: Geometry) -> bool:
    order = np.argsort(geometry.headers["cdp"])
    expected = np.interp(cdp, geometry.headers["cdp"][order], geometry.x[order], left=np.inf, right=np.inf)
    return bool(np.abs(expected - x).max() <= max(geometry.spacing, 1.0))
