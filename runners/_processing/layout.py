"""Where the gathers of a line or a 3-D survey lie among one another."""

from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from studymodels._arrays import Array

if TYPE_CHECKING:
    from runners._acquisition.synthetic import Synthetic
    from runners._io.seismic import Seismic

Source: TypeAlias = "Seismic | Synthetic"


class Layout:
    def __init__(self, source: Source) -> None:
        self.source = source

    @cached_property
    def grid(self) -> Array:
        """By (gather, axis): its place along the line, or among the inlines and the crosslines."""
        if not self.source.is_3d:
            return np.arange(len(self.source))[:, None]
        numbers = (self.source.headers[name] for name in ("inline", "crossline"))
        return np.column_stack([np.unique(values, return_inverse=True)[1] for values in numbers])

    @cached_property
    def positions(self) -> Array:
        """By (gather, axis), in metres: the distance along the line, or the map position."""
        source = self.source
        if source.is_3d and source.y is not None:
            return np.column_stack([source.x, source.y]).astype(float)
        return source.distance[:, None].astype(float)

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

    @cached_property
    def coordinate_range(self) -> tuple[float, float]:
        """The source's, which takes a pass over all its traces."""
        return self.source.coordinate_range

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
        if not self.source.is_3d:
            return np.arange(len(self.source))
        members = np.flatnonzero(self.grid[:, 0] == self.grid[index, 0])
        return members[np.argsort(self.grid[members, 1])]

    @cached_property
    def _grid_tree(self) -> Any:
        return search_tree(self.grid)

    @cached_property
    def _map_tree(self) -> Any:
        return search_tree(self.positions)


def search_tree(points: Array) -> Any:
    from scipy.spatial import KDTree

    return KDTree(points)
