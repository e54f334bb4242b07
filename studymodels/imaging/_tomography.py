"""Horizon-based tomography (Kosloff and others 1996): one least-squares update of a whole blocky model.

A reflection that images δz off its horizon arrives q·δz later than the model predicts, where q is the sum of
its two rays' vertical slownesses. The update explains those delays, at every offset of every horizon, by
changes of layer slowness along the rays and of depth wherever they cross or meet a horizon.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.sparse.linalg import spsolve

from studymodels._arrays import Array
from studymodels.imaging._blocky import BlockyModel
from studymodels.imaging._rays import ABSENT_M, RayPairs

# Every term is scaled to cost as much as this misfit of a horizon's picks, over the same length of line.
_MISFIT_S = 1e-3
_VELOCITY_STEP = 0.5
_DEPTH_STEP_M = 500.0
_CURVATURE_PER_M = 5e-3
_TOP_ERROR_M, _TOP_REACH_M = 1.0, 1000.0
_REWEIGHTINGS = 4
_LARGEST_CHANGE = 0.3


@dataclass(frozen=True, eq=False)
class Picks:
    """Where one horizon images, by (column, offset)."""

    offset: Array
    depth: Array
    weight: Array
    rays: RayPairs

    @cached_property
    def moveout(self) -> Array:
        """By column, how much deeper the farthest pick is than zero offset, on a robustly fitted parabola.

        NaN where there are fewer than three picks.
        """
        squares, weight = np.broadcast_to(self.offset**2, self.depth.shape), self.weight
        enough = np.count_nonzero(weight, axis=1) >= 3
        slope = np.full(len(weight), np.nan)
        u, z, trust = squares[enough], self.depth[enough], weight[enough]
        misfit = np.zeros(z.shape)
        for _ in range(_REWEIGHTINGS if enough.any() else 0):
            weight = trust * _cauchy(misfit, max(3 * np.median(misfit[trust > 0]), 1e-3))
            du, dz = (v - np.average(v, axis=1, weights=weight, keepdims=True) for v in (u, z))
            slope[enough] = (weight * du * dz).sum(axis=1) / (weight * du**2).sum(axis=1)
            misfit = np.abs(dz - slope[enough, None] * du)
        return slope * np.where(self.weight > 0, squares, 0).max(axis=1)


@dataclass(frozen=True)
class WellTop:
    """A known depth of a horizon, given by its index."""

    horizon: int
    x: float
    depth: float


@dataclass(frozen=True)
class Smoothness:
    """What the model may do along the line."""

    horizon_spacing: float = 150.0
    """Between the knots of each horizon's cubic spline, in metres."""
    velocity_spacing: float = 500.0
    """Likewise for each layer's slowness."""
    lateral_gradient: float = 2e-5
    """The relative change of velocity in a metre that costs as much as a misfit of 1 ms."""


def smooth_model(model: BlockyModel, smoothness: Smoothness) -> BlockyModel:
    """The nearest model that the splines can hold."""
    depth_basis, velocity_basis = _bases(model.x, smoothness)
    depth, slowness = (
        (basis @ spsolve((basis.T @ basis).tocsc(), basis.T @ values.T)).T.reshape(values.shape)
        for basis, values in ((depth_basis, model.depth), (velocity_basis, 1 / model.velocity))
    )
    return _with(model, depth, 1 / slowness)


def update_model(
    model: BlockyModel, picks: Sequence[Picks], smoothness: Smoothness, tops: Sequence[WellTop] = ()
) -> BlockyModel:
    """The model that should flatten the gathers. Picks far from the fit are given less and less weight."""
    layers, columns = model.depth.shape
    dx = model.x[1] - model.x[0]
    # The unknowns are each layer's log slowness, and then each horizon's depth.
    current = np.r_[-np.log(model.velocity).ravel(), model.depth.ravel()]
    depth_basis, velocity_basis = _bases(model.x, smoothness)
    basis = sparse.block_diag([velocity_basis] * layers + [depth_basis] * layers, format="csr")

    blocks = [_equations(model, horizon, own) for horizon, own in enumerate(picks)]
    jacobian = sparse.vstack([block[0] for block in blocks], format="csr")
    wanted = (np.concatenate([block[1] for block in blocks]) + jacobian @ current) / _MISFIT_S
    trust = np.concatenate([block[2] for block in blocks])
    jacobian = jacobian @ basis / _MISFIT_S

    slope = _differences(columns, 1) / (dx * smoothness.lateral_gradient)
    curvature = _differences(columns, 2) / (dx**2 * _CURVATURE_PER_M)
    roughness = sparse.block_diag([slope] * layers + [curvature] * layers)
    damping = sparse.diags_array(np.repeat([1 / _VELOCITY_STEP, 1 / _DEPTH_STEP_M], layers * columns))
    tie = np.sqrt(_TOP_REACH_M / dx) / _TOP_ERROR_M
    wells = _sampling(model, np.array([layers + top.horizon for top in tops]), np.array([t.x for t in tops]))
    layer, column = np.nonzero(model.thickness[1:] < ABSENT_M)
    upper, lower = (_sampling(model, layers + layer + below, model.x[column]) for below in (0, 1))
    plain = sparse.vstack([roughness, (lower - upper) / _TOP_ERROR_M])
    prior = sparse.vstack([plain, damping, wells * tie]) @ basis
    expected = np.r_[np.zeros(plain.shape[0]), damping @ current, [top.depth * tie for top in tops]]

    weight = trust
    for _ in range(_REWEIGHTINGS):
        weighted = jacobian.T @ sparse.diags_array(weight)
        solution = spsolve(
            (weighted @ jacobian + prior.T @ prior).tocsc(), weighted @ wanted + prior.T @ expected
        )
        misfit = np.abs(wanted - jacobian @ solution)
        # The scale follows the misfit down to the least that picks can have.
        weight = trust * _cauchy(misfit, max(3 * np.median(misfit), 0.5) if len(misfit) else 1)

    change = (basis @ solution - current).reshape(2, layers, columns)
    # The equations are linear, and hold only so far.
    change *= min(1, _LARGEST_CHANGE / max(np.abs(change[0]).max(), 1e-12))
    return _with(model, model.depth + change[1], model.velocity * np.exp(-change[0]))


def _equations(model: BlockyModel, horizon: int, picks: Picks) -> tuple[sparse.csr_array, Array, Array]:
    """For each pick: how its time changes with the model, its delay, and its weight."""
    layers, used = len(model.depth), picks.weight > 0
    x, length, slowness = (v[used] for v in (picks.rays.x, picks.rays.length, picks.rays.vertical_slowness))
    gap = (picks.depth - model.depth[horizon, :, None])[used]
    # A reflection that images too deep has been migrated through the rock under its horizon.
    delay = gap * np.where(gap > 0, slowness[..., -1].sum(axis=1), slowness[..., -2].sum(axis=1))

    rows, places, values = [], [], []
    for layer in range(horizon + 1):
        for share in (1 / 6, 1 / 2, 5 / 6):
            place = x[..., layer] + share * (x[..., layer + 1] - x[..., layer])
            rows.append(layer)
            places.append(place)
            values.append(length[..., layer] / 3 / np.interp(place, model.x, model.velocity[layer]))
        rows.append(layers + layer)
        places.append(x[..., layer + 1])
        values.append(slowness[..., layer] - (slowness[..., layer + 1] if layer < horizon else 0))
    terms = np.stack(values, axis=-1)
    sampling = _sampling(model, np.broadcast_to(rows, terms.shape).ravel(), np.stack(places, -1).ravel())
    bounds = np.arange(len(terms) + 1) * 2 * len(rows)
    sums = sparse.csr_array((terms.ravel(), np.arange(terms.size), bounds), shape=(len(terms), terms.size))
    return sums @ sampling, delay, picks.weight[used] / used.shape[1]


def _sampling(model: BlockyModel, rows: Array, x: Array) -> sparse.csr_array:
    """Reads given rows of the unknowns at given positions."""
    columns = len(model.x)
    position = np.interp(x, model.x, np.arange(columns))
    left = np.minimum(position.astype(int), columns - 2)
    weights = np.column_stack([1 - (position - left), position - left])
    indices = (rows.astype(int) * columns + left)[:, None] + [0, 1]
    shape = len(x), 2 * model.depth.size
    return sparse.csr_array((weights.ravel(), indices.ravel(), 2 * np.arange(len(x) + 1)), shape=shape)


def _bases(x: Array, smoothness: Smoothness) -> list[sparse.csr_array]:
    bases = []
    for spacing in (smoothness.horizon_spacing, smoothness.velocity_spacing):
        spans = int(np.clip(round(np.ptp(x) / spacing), 1, max(len(x) // 3, 1)))
        knots = np.r_[[x[0]] * 3, np.linspace(x[0], x[-1], spans + 1), [x[-1]] * 3]
        bases.append(BSpline.design_matrix(x, knots, 3))
    return bases


def _differences(count: int, order: int) -> sparse.dia_array:
    weights = [[-1.0, 1.0], [1.0, -2.0, 1.0]][order - 1]
    return sparse.diags_array(weights, offsets=range(order + 1), shape=(count - order, count))


def _cauchy(misfit: Array, scale: float) -> Array:
    return 1 / (1 + (misfit / scale) ** 2)


def _with(model: BlockyModel, depth: Array, velocity: Array) -> BlockyModel:
    """New values, but horizons do not cross, and a layer stays absent where it was."""
    depth[0] = np.maximum(depth[0], 2 * ABSENT_M)
    for layer in range(1, len(depth)):
        apart = np.maximum(depth[layer], depth[layer - 1] + 2 * ABSENT_M)
        depth[layer] = np.where(model.thickness[layer] < ABSENT_M, depth[layer - 1], apart)
    return BlockyModel(model.x, depth, velocity)
