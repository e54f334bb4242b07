"""Reflected rays in a blocky model, traced upwards in pairs from points on a horizon.

A ray is an arc within a layer, and is kept as its chord. It only says how its time would change with the
model, to first order; the times themselves come from the migration.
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
_LEAST_COSINE = 0.2
_BENDINGS = 3
ABSENT_M = 1.0


@dataclass(frozen=True, eq=False)
class RayPairs:
    """The two rays for each (column, offset) of one horizon."""

    usable: Array
    """By (column, offset): whether such a pair exists, and is well under every critical angle."""
    x: Array
    """By (column, offset, ray, level): at the surface, and then at each horizon down to the reflector."""
    z: Array
    """Likewise."""
    upward_slowness: Array
    """By (column, offset, ray, layer, end): the vertical slowness at the layer's top, and at its base."""
    along: Array
    """By (column, offset): each ray's slowness along the reflector; 0 where there is none."""


def reflected_rays(model: BlockyModel, horizon: int, offsets: Array) -> RayPairs:
    """Shoot a fan from each column, and then again at the angles at which it met the `offsets`."""
    spread = np.abs(np.diff(_trace(model, horizon, np.tile(_FAN, (len(model.x), 1))).x[..., 0])[..., 0])
    angles = np.full((len(model.x), len(offsets)), np.nan)
    for column, reached in enumerate(spread):
        # Where the fan folds over, only its first branch is used.
        count = np.argmin(np.r_[np.diff(reached) > 0, False]) + 1
        if count > 1:
            angles[column] = np.interp(offsets, reached[:count], _FAN[:count], right=np.nan)
    return _trace(model, horizon, angles)


def _trace(model: BlockyModel, horizon: int, angles: Array) -> RayPairs:
    dx = model.x[1] - model.x[0]
    x = np.full((*angles.shape, 2, horizon + 2), np.nan)
    z, slowness = np.zeros(x.shape), np.zeros((*angles.shape, 2, horizon + 1, 2))
    depth = np.vstack([np.zeros(len(model.x)), model.depth])
    along = np.sin(angles) / model.velocity_at(model.depth)[horizon, :, None]
    is_reflected = (model.thickness[horizon, :, None] >= ABSENT_M) & (
        along * _velocity_beneath(model, horizon)[:, None] <= _LARGEST_CRITICAL_SHARE
    )
    along = np.where(is_reflected, along, np.nan)
    _trace_all(
        kernel_input(depth),
        kernel_input(np.gradient(depth, dx, axis=1)),
        kernel_input(model.velocity_at(np.zeros(1))),
        kernel_input(np.array(model.gradient)),
        dx,
        kernel_input(along),
        x,
        z,
        slowness,
    )
    usable = np.isfinite(x[..., 0, 0] + x[..., 1, 0])
    return RayPairs(usable, x + model.x[0], z, slowness, np.nan_to_num(along))


def _velocity_beneath(model: BlockyModel, horizon: int) -> Array:
    """By column, at the top of the next layer that is present; 0 where there is none."""
    tops, beneath = model.velocity_at(model.depth - model.thickness), np.zeros(len(model.x))
    for layer in range(len(tops) - 1, horizon, -1):
        beneath = np.where(model.thickness[layer] >= ABSENT_M, tops[layer], beneath)
    return beneath


@kernel()
def _trace_all(
    depth: Array,
    dip: Array,
    v0: Array,
    gradient: Array,
    dx: float,
    along: Array,
    x: Array,
    z: Array,
    slowness: Array,
) -> None:
    for column in range(along.shape[0]):
        for j in range(along.shape[1]):
            if np.isfinite(along[column, j]):
                for ray in range(2):
                    x[column, j, ray, -1], z[column, j, ray, -1] = column * dx, depth[x.shape[3] - 1, column]
                    path = x[column, j, ray], z[column, j, ray], slowness[column, j, ray]
                    _trace_up(depth, dip, v0, gradient, dx, along[column, j] * (2 * ray - 1), *path)


@kernel()
def _trace_up(
    depth: Array,
    dip: Array,
    v0: Array,
    gradient: Array,
    dx: float,
    along: float,
    x: Array,
    z: Array,
    slowness: Array,
) -> None:
    """Layer i lies between levels i and i + 1, and has the velocity `v0` + `gradient` × depth.

    A ray that fails leaves its surface position undefined.
    """
    px, pz = 0.0, 0.0
    for layer in range(len(slowness) - 1, -1, -1):
        here, base, is_first = x[layer + 1] / dx, z[layer + 1], layer == len(slowness) - 1
        rise, lean = 0.0, 0.0
        slowness[layer, 1] = pz
        if is_first or base - _between(depth[layer], here) >= ABSENT_M:
            slope, speed = _between(dip[layer + 1], here), _between(v0[layer], here) + gradient[layer] * base
            if not is_first:
                along = (px - pz * slope) / np.hypot(1.0, slope)
            if abs(along) * speed > _LARGEST_SINE:
                return
            px, pz = _refracted(along, slope, speed)
            slowness[layer, 1], cosine, lean = pz, pz * speed, px / max(pz, 1e-9)
            for _ in range(_BENDINGS if gradient[layer] else 1):
                if cosine < _LEAST_COSINE:
                    return
                rise = _rise_to(depth[layer], here, base, lean / dx, dx)
                above = speed - gradient[layer] * rise
                if above <= 0 or 1 - (px * above) ** 2 < _LEAST_COSINE**2:
                    return
                pz = np.sqrt(1 / above**2 - px**2)
                lean = px * (speed + above) / (cosine + pz * above)
        x[layer], z[layer], slowness[layer, 0] = x[layer + 1] + rise * lean, base - rise, pz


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
