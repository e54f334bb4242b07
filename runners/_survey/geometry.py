"""Where the gathers of a line or a 3-D survey lie among one another."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.inversion import TimeAxis


@dataclass(frozen=True, eq=False)
class Geometry:
    """Arrays are by gather."""

    x: Array
    y: Array | None
    distance: Array
    """Along a 2-D line."""
    headers: Mapping[str, Array]
    """`cdp`, and `inline` and `crossline` if the survey has them."""
    is_3d: bool

    def __len__(self) -> int:
        return len(self.x)

    @cached_property
    def map_positions(self) -> Array:
        """By (gather, [x, y])."""
        return np.column_stack([self.x, np.zeros(len(self)) if self.y is None else self.y])

    @cached_property
    def grid(self) -> Array:
        """By (gather, axis): its place along the line, or among the inlines and the crosslines."""
        if not self.is_3d:
            return np.arange(len(self))[:, None]
        numbers = (self.headers[name] for name in ("inline", "crossline"))
        return np.column_stack([np.unique(values, return_inverse=True)[1] for values in numbers])

    @cached_property
    def positions(self) -> Array:
        """By (gather, axis), in metres: the distance along the line, or the map position."""
        if self.is_3d and self.y is not None:
            return np.column_stack([self.x, self.y]).astype(float)
        return self.distance[:, None].astype(float)

    @cached_property
    def spacing(self) -> float:
        """The usual distance between neighbours; in 3-D, the root of a bin's area. 0 if it is unknown."""
        gaps = []
        for axis in range(self.grid.shape[1]):
            order = np.lexsort((self.grid[:, axis], self.grid[:, axis - 1]))
            adjacent = np.abs(np.diff(self.grid[order], axis=0)).sum(axis=1) == 1
            lengths = np.linalg.norm(np.diff(self.positions[order], axis=0)[adjacent], axis=1)
            gaps.append(np.median(lengths) if len(lengths) else 0)
        return float(np.prod(gaps) ** (1 / len(gaps)))

    def around(self, index: int, cdps: int) -> Array:
        """The gathers up to `cdps` places from one, in every direction."""
        return np.array(
            self._grid_tree.query_ball_point(self.grid[index], cdps + 0.5, np.inf, return_sorted=True)
        )

    def within(self, index: int, metres: float) -> Array:
        return np.array(self._map_tree.query_ball_point(self.positions[index], metres, return_sorted=True))

    def sampled(self, every: int, anchor: int) -> Array:
        """The gathers nearest to a mesh with a node at `anchor` and at each edge of the survey."""
        ends = self.grid.max(axis=0)
        ticks = [
            np.r_[0, at % every : end : every, end] for at, end in zip(self.grid[anchor], ends, strict=True)
        ]
        nodes = np.stack(np.meshgrid(*ticks), axis=-1).reshape(-1, len(ticks))
        return np.union1d(self._grid_tree.query(nodes)[1], [anchor])

    def line_through(self, index: int) -> Array:
        """All of a line; of a 3-D survey, the inline through a gather, in order of crossline."""
        if not self.is_3d:
            return np.arange(len(self))
        members = np.flatnonzero(self.grid[:, 0] == self.grid[index, 0])
        return members[np.argsort(self.grid[members, 1])]

    def placed(
        self, samples: Array, axis: TimeAxis, index: Array | slice, angles_deg: Array | None = None
    ) -> Gathers:
        """Angle gathers, or with no angles a stack, at some of the places."""
        return Gathers(
            samples,
            axis.start,
            axis.step,
            "stack" if angles_deg is None else "angle",
            np.zeros(1) if angles_deg is None else angles_deg,
            self.x[index],
            None if self.y is None else self.y[index],
            headers={name: values[index] for name, values in self.headers.items()},
        )

    def subset(self, index: Array) -> "Geometry":
        headers = {name: values[index] for name, values in self.headers.items()}
        return Geometry(
            self.x[index],
            None if self.y is None else self.y[index],
            self.distance[index],
            headers,
            self.is_3d,
        )

    @cached_property
    def _grid_tree(self) -> Any:
        return search_tree(self.grid)

    @cached_property
    def _map_tree(self) -> Any:
        return search_tree(self.positions)


def search_tree(points: Array) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points)
