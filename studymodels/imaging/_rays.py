"""Reflected rays in a blocky model, traced upwards in pairs from points on a horizon.

A ray is straight within a layer. It only says how its time would change with the model, to first order; the
times themselves come from the migration.
"""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import kernel
from studymodels.imaging._blocky import BlockyModel

_FAN = np.radians(np.linspace(0, 60, 31))
# Near a critical angle the wavelet turns in phase, or the ray is too sensitive to trust.
_LARGEST_SINE = 0.93
_LARGEST_CRITICAL_SHARE = 0.85
ABSENT_M = 1.0


@dataclass(frozen=True, eq=False)
class RayPairs:
    """The two rays for each (column, offset) of one horizon."""

    usable: Array
    """By (column, offset): whether such a pair exists, and is well under every critical angle."""
    x: Array
    """By (column, offset, ray, level): at the surface, and then at each horizon down to the reflector."""
    length: Array
    """By (column, offset, ray, layer)."""
    vertical_slowness: Array
    """By (column, offset, ray, layer), with a last one for the rock under the reflector."""


def reflected_rays(model: BlockyModel, horizon: int, offsets: Array) -> RayPairs:
    """Shoot a fan from each column, and then again at the angles at which it met the `offsets`."""
    spread = np.abs(np.diff(_trace(model, horizon, np.tile(_FAN, (len(model.x), 1)))[0][..., 0])[..., 0])
    angles = np.full((len(model.x), len(offsets)), np.nan)
    for column, reached in enumerate(spread):
        # Where the fan folds over, only its first branch is used.
        count = np.argmin(np.r_[np.diff(reached) > 0, False]) + 1
        if count > 1:
            angles[column] = np.interp(offsets, reached[:count], _FAN[:count], right=np.nan)
    x, length, slowness = _trace(model, horizon, angles)
    usable = np.isfinite(x[..., 0, 0] + x[..., 1, 0])
    return RayPairs(usable, x, length, slowness)


def _trace(model: BlockyModel, horizon: int, angles: Array) -> tuple[Array, Array, Array]:
    dx = model.x[1] - model.x[0]
    x = np.full((*angles.shape, 2, horizon + 2), np.nan)
    length, slowness = np.zeros((*angles.shape, 2, horizon + 1)), np.zeros(x.shape)
    depth = np.vstack([np.zeros(len(model.x)), model.depth])
    velocity = np.vstack([model.velocity, model.velocity[-1]])
    _trace_all(
        kernel_input(depth),
        kernel_input(np.gradient(depth, dx, axis=1)),
        kernel_input(velocity),
        dx,
        kernel_input(angles),
        x,
        length,
        slowness,
    )
    return x + model.x[0], length, slowness


@kernel()
def _trace_all(
    depth: Array,
    dip: Array,
    velocity: Array,
    dx: float,
    angles: Array,
    x: Array,
    length: Array,
    slowness: Array,
) -> None:
    for column in range(angles.shape[0]):
        for j in range(angles.shape[1]):
            for ray in range(2):
                sine = np.sin(angles[column, j]) * (2 * ray - 1)
                if np.isfinite(sine):
                    path = x[column, j, ray], length[column, j, ray], slowness[column, j, ray]
                    _trace_up(depth, dip, velocity, dx, column, sine, *path)


@kernel()
def _trace_up(
    depth: Array,
    dip: Array,
    velocity: Array,
    dx: float,
    column: int,
    sine: float,
    x: Array,
    length: Array,
    slowness: Array,
) -> None:
    """Layer i lies between levels i and i + 1. A ray that fails leaves its surface position undefined."""
    level = len(length)
    x[level] = column * dx
    if depth[level, column] - depth[level - 1, column] < ABSENT_M:
        return
    beneath = level
    while beneath < len(depth) - 1 and depth[beneath + 1, column] - depth[beneath, column] < ABSENT_M:
        beneath += 1
    along = sine / velocity[level - 1, column]
    if abs(along) * velocity[beneath, column] > _LARGEST_CRITICAL_SHARE and beneath < len(depth) - 1:
        return
    px, pz = _refracted(along, dip[level, column], velocity[beneath, column])
    slowness[level] = pz
    z = depth[level, column]
    for layer in range(level - 1, -1, -1):
        here = x[layer + 1] / dx
        if z - _between(depth[layer], here) >= ABSENT_M:
            slope, speed = _between(dip[layer + 1], here), _between(velocity[layer], here)
            if layer < level - 1:
                along = (px - pz * slope) / np.hypot(1.0, slope)
            if abs(along) * speed > _LARGEST_SINE:
                return
            px, pz = _refracted(along, slope, speed)
            if pz * speed < 0.2:
                return
            rise = _rise_to(depth[layer], here, z, px / pz / dx, dx)
        else:
            rise = 0.0
        x[layer], z = x[layer + 1] + rise * px / pz, z - rise
        length[layer], slowness[layer] = rise * np.hypot(px, pz) / pz, pz


@kernel()
def _refracted(along: float, slope: float, speed: float) -> tuple[float, float]:
    """The sideways and upward slowness of a rising ray, from its part along an interface of a given slope."""
    across, scale = np.sqrt(max(1 / speed**2 - along**2, 0.0)), np.hypot(1.0, slope)
    return (along + across * slope) / scale, (across - along * slope) / scale


@kernel()
def _rise_to(top: Array, column: float, z: float, columns_per_metre: float, stride: float) -> float:
    """How far a straight ray rises before it first meets `top`."""
    rise, gap = 0.0, z - _between(top, column)
    while True:
        step = max(stride, gap / 4)
        next_gap = z - rise - step - _between(top, column + (rise + step) * columns_per_metre)
        if not next_gap > 0:
            return rise + step * gap / (gap - next_gap)
        rise, gap = rise + step, next_gap


@kernel()
def _between(values: Array, position: float) -> float:
    position = min(max(position, 0.0), len(values) - 1.0)
    index = min(int(position), len(values) - 2)
    return values[index] + (position - index) * (values[index + 1] - values[index])
