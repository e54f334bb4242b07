"""Kirchhoff prestack time and depth migration of a 2-D line."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from studymodels._arrays import Array
from studymodels.imaging._eikonal import travel_times
from studymodels.imaging._kirchhoff import Aperture, Traces, half_derivative, kirchhoff_sum
from studymodels.imaging._time_tables import time_tables


@dataclass(frozen=True, eq=False)
class Migration:
    """Kirchhoff prestack time or depth migration (PSTM or PSDM) of a 2-D line. Call it with traces.

    Sources and receivers are at depth 0. They may lie past the ends of `x`, where the model goes on
    unchanged. The image of a line is the sum of those of its parts.

    Parameters
    ----------
    velocity : ndarray, shape (column, sample)
        Interval velocity in m/s, on the grid of the image.
    x : ndarray, shape (column,)
        Evenly spaced positions, in metres.
    step : float
        The spacing of the samples, from 0: metres in depth, or seconds of two-way time.
    rays : {"depth", "curved", "straight"}
        PSDM, or PSTM with curved or straight rays.
    aperture : Aperture
        Which image points a trace reaches. By default, all.
    offset_edges : ndarray
        The offsets in metres at which each class gives way to the next; none for a stack.
    trace_spacing : float
        The distance between midpoints in metres, for the anti-alias filter. 0 switches it off.

    Notes
    -----
    It uses one isotropic arrival at each point. Its weights are not true-amplitude ones, so the gathers serve
    structure and velocities, and not AVO.
    """

    velocity: Array
    x: Array
    step: float
    rays: Literal["depth", "curved", "straight"] = "depth"
    aperture: Aperture = field(default_factory=Aperture)
    offset_edges: Array = field(default_factory=lambda: np.empty(0))
    trace_spacing: float = 0.0

    def __call__(self, traces: Traces) -> Array:
        """Migrate some traces.

        Parameters
        ----------
        traces : Traces
            Any part of the line.

        Returns
        -------
        ndarray of float32, shape (offset class, column, sample)
            Their common-image gathers.
        """
        columns, parts = self.parts(traces, [self.aperture])
        image = np.zeros((len(self.offset_edges) + 1, *self.velocity.shape), np.float32)
        image[:, columns] = parts[0]
        return image

    def parts(self, traces: Traces, apertures: list[Aperture]) -> tuple[slice, list[Array]]:
        """Migrate some traces with each of several apertures, which share the travel times.

        Parameters
        ----------
        traces : Traces
            Any part of the line.
        apertures : list of Aperture
            They take the place of `aperture`.

        Returns
        -------
        columns : slice
            The columns that the traces reach.
        gathers : list of ndarray, each of shape (offset class, column, sample)
            For each aperture, the image at those columns.
        """
        dx = self.x[1] - self.x[0]
        ends = (np.r_[traces.source_x, traces.receiver_x] - self.x[0]) / dx
        middle = (traces.midpoint - self.x[0]) / dx
        width = max(aperture.width for aperture in apertures)
        first = int(np.clip(middle.min() - width / dx, 0, len(self.x)))
        last = int(np.clip(middle.max() + width / dx + 1, first, len(self.x)))
        low, high = int(np.floor(ends.min())), int(np.floor(ends.max())) + 2
        grid = np.arange(min(low, first), max(high, last))
        times, depth = self._tables(
            self.velocity[np.clip(grid, 0, len(self.x) - 1)],
            range(low - grid[0], high - grid[0]),
            width + traces.offset.max() / 2 + 2 * dx,
        )
        filtered = replace(traces, samples=half_derivative(traces.samples, traces.step))
        classes = np.searchsorted(self.offset_edges, traces.offset)
        parts = []
        for aperture in apertures:
            gathers = kirchhoff_sum(
                filtered,
                times,
                self.x[0] + dx * grid,
                depth,
                first_source=low - grid[0],
                classes=classes,
                aperture=aperture,
                trace_spacing=self.trace_spacing,
            )[:, first - grid[0] : last - grid[0]]
            parts.append(np.pad(gathers, ((0, len(self.offset_edges) + 1 - len(gathers)), (0, 0), (0, 0))))
        return slice(first, last), parts

    def _tables(self, velocity: Array, sources: range, reach: float) -> tuple[Array, Array]:
        """Travel times, and the depth of each sample."""
        dx = self.x[1] - self.x[0]
        if self.rays == "depth":
            times = travel_times(velocity, dx, self.step, sources, reach=reach, turning=False)
            return times, self.step * np.arange(velocity.shape[1])
        times = time_tables(velocity, dx, self.step, sources, reach=reach, curved=self.rays == "curved")
        return times, depth_of_times(self.velocity.mean(axis=0), self.step)


def depth_of_times(velocity: Array, step_s: float) -> Array:
    """The depth of each two-way time from 0, given the interval velocity above each along the last axis."""
    return (np.cumsum(velocity, axis=-1) - velocity[..., :1]) * step_s / 2
