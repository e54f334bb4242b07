"""Velocity functions at some gathers, spread to all of them."""

from dataclasses import dataclass
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from runners._errors import InputError
from runners._processing.layout import Layout, search_tree
from studymodels._arrays import Array
from studymodels.processing import VelocityFunction

if TYPE_CHECKING:
    from runners._io.velocities import VelocityPicks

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
    layout: Layout
    picks: dict[int, VelocityFunction]
    """By the index of the gather, rising. None is empty."""
    is_given: bool = False

    def at(self, indices: Array, time_s: Array) -> Array:
        """RMS velocity by (gather, time)."""
        return self.blend(indices).at(time_s)

    def blend(self, indices: Array) -> Blend:
        """At constant time: linear along a line, and by inverse square distance in 3-D."""
        places = np.array(list(self.picks))
        if self.layout.source.is_3d:
            ranks = list(range(1, min(_NEAREST_IN_3D, len(places)) + 1))
            gaps, members = self._tree.query(self.layout.grid[indices], ranks)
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
        return search_tree(self.layout.grid[list(self.picks)])


def given_field(picks: "VelocityPicks", layout: Layout) -> VelocityField:
    """Each CDP's function goes to the gather with the nearest number."""
    numbers, cdps = np.unique(picks.cdp), layout.source.headers["cdp"]
    span = max(np.ptp(numbers), np.ptp(cdps))
    if len(numbers) > 1 and (numbers[0] > cdps.max() + span or numbers[-1] < cdps.min() - span):
        raise InputError(
            f"data.velocities has CDPs from {numbers[0]:g} to {numbers[-1]:g}, far from the gathers', which "
            f"run from {cdps.min():g} to {cdps.max():g}. Check data.velocities.columns and "
            "data.header_bytes.cdp"
        )
    gaps, nearest = search_tree(cdps[:, None]).query(numbers[:, None])
    functions = {}
    # The closest is assigned last, where several fall on one gather.
    for item in np.argsort(-gaps, kind="stable"):
        rows = picks.cdp == numbers[item]
        functions[int(nearest[item])] = VelocityFunction(
            picks.time[rows], picks.vrms[rows], np.full(rows.sum(), np.nan)
        )
    return VelocityField(layout, dict(sorted(functions.items())), is_given=True)
