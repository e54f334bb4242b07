"""Horizon-based tomography (Kosloff and others 1996): one least-squares update of a whole blocky model.

A reflection that images δz off its horizon arrives q·δz later than the model predicts, where q is the sum of
its two rays' vertical slownesses. The update explains those delays, at every offset of every horizon, by
changes of layer slowness along the rays and of depth wherever they cross or meet a horizon.

A layer's velocity is V(x) + k·(z − datum). V is held to be smooth and k is not, so a layer that is faster
where it lies deeper is put down to compaction before it is put down to a change of rock.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.ndimage import uniform_filter1d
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
# What a layer's swings along the line, and its steady trend, may be for that cost, in `lateral_gradient`s.
# It has the most freedom if the picks show a clear slope within a few knots, and else less in proportion.
_LEAST_FREEDOM, _MOST_FREEDOM = np.reshape([[0.2, 1], [1, 5]], (2, 2, 1, 1))
_CLEAR_SLOPE, _SLOPE_KNOTS = 0.2, 4
# Likewise for its gradient, in 1/s. Rock seldom slows with depth, so only a rise counts as clear.
_CLEAR_GRADIENT, _LEAST_STEEPNESS = 0.2, 0.03
# The most by which a layer's top and base may differ in velocity from its datum.
_LARGEST_RANGE = 0.4


@dataclass(frozen=True, eq=False)
class Picks:
    """Where one horizon images, by (column, offset)."""

    offset: Array
    depth: Array
    delay: Array
    """In seconds, after the time that the model predicts."""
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
    vertical_gradient: float = 6.0
    """Likewise the rise of velocity with depth, in 1/s. With 0 the layers have none."""


def smooth_model(model: BlockyModel, smoothness: Smoothness) -> BlockyModel:
    """The nearest model that the splines can hold."""
    depth_basis, velocity_basis = _bases(model.x, smoothness)
    depth, slowness = (
        (basis @ spsolve((basis.T @ basis).tocsc(), basis.T @ values.T)).T.reshape(values.shape)
        for basis, values in ((depth_basis, model.depth), (velocity_basis, 1 / model.velocity))
    )
    return BlockyModel(model.x, _stacked(model, depth), 1 / slowness, model.gradient)


def update_model(
    model: BlockyModel, picks: Sequence[Picks], smoothness: Smoothness, tops: Sequence[WellTop] = ()
) -> BlockyModel:
    """The model that should flatten the gathers. Picks far from the fit are given less and less weight."""
    layers, columns = model.depth.shape
    datum = np.average(model.middle, axis=1, weights=model.thickness + 1e-9, keepdims=True)
    # The unknowns are each layer's log slowness at its datum, each horizon's depth, each layer's gradient,
    # and the trend of each log slowness along the line.
    log_slowness = -np.log(model.velocity_at(datum))
    current = np.r_[log_slowness.ravel(), model.depth.ravel(), model.gradient, np.zeros(layers)]
    depth_basis, velocity_basis = _bases(model.x, smoothness)
    by_layer = sparse.eye_array(2 * layers)
    basis = sparse.block_diag([velocity_basis] * layers + [depth_basis] * layers + [by_layer], format="csr")

    blocks = [_equations(model, datum, horizon, own) for horizon, own in enumerate(picks)]
    jacobian = sparse.vstack([block[0] for block in blocks], format="csr")
    wanted = (np.concatenate([block[1] for block in blocks]) + jacobian @ current) / _MISFIT_S
    trust = np.concatenate([block[2] for block in blocks])
    jacobian = jacobian @ basis / _MISFIT_S
    prior, expected = _prior(model, current, smoothness, tops)
    prior, slopes = prior @ basis, _lateral_slopes(model, smoothness) @ basis
    known, known_side = prior.T @ prior, prior.T @ expected

    weight, freedom = trust, np.broadcast_to(_MOST_FREEDOM, (2, layers, columns - 1))
    reach = round(_SLOPE_KNOTS * smoothness.velocity_spacing / (model.x[1] - model.x[0])) + 1
    gradients, steepest = basis[-2 * layers : -layers], max(smoothness.vertical_gradient, 1e-6)
    steepness = np.full(layers, steepest)
    for _ in range(_REWEIGHTINGS):
        weighted = jacobian.T @ sparse.diags_array(weight)
        stiffness = slopes.T @ sparse.diags_array(freedom.ravel() ** -2) @ slopes
        stiffness += gradients.T @ sparse.diags_array(columns * steepness**-2.0) @ gradients
        solution = spsolve((weighted @ jacobian + known + stiffness).tocsc(), weighted @ wanted + known_side)
        # Where the picks show a layer to be nearly uniform it is held so, and cannot soak up their errors.
        found = np.sqrt(uniform_filter1d((slopes @ solution).reshape(freedom.shape) ** 2, reach).clip(0))
        # A well shows changes that moveout does not, and the layers must be free to take them.
        if not tops:
            freedom = np.clip(_MOST_FREEDOM * found / _CLEAR_SLOPE, _LEAST_FREEDOM, _MOST_FREEDOM)
        steepness = steepest * np.clip(gradients @ solution / _CLEAR_GRADIENT, _LEAST_STEEPNESS, 1)
        misfit = np.abs(wanted - jacobian @ solution)
        # The scale follows the misfit down to the least that picks can have.
        weight = trust * _cauchy(misfit, max(3 * np.median(misfit), 0.5) if len(misfit) else 1)

    changed = _changed(model, datum, basis @ solution - current)
    return changed if smoothness.vertical_gradient else replace(changed, gradient=np.zeros(layers))


def _changed(model: BlockyModel, datum: Array, change: Array) -> BlockyModel:
    """By a change of the unknowns, or a share of it, since the equations are linear and hold only so far."""
    by_column, steeper, _ = np.split(change, [2 * model.depth.size, -len(model.depth)])
    slower, deeper = by_column.reshape(2, *model.depth.shape)
    share = min(1, _LARGEST_CHANGE / max(np.abs(slower).max(), 1e-12))
    at_datum = model.velocity_at(datum) * np.exp(-share * slower)
    moved = BlockyModel(model.x, _stacked(model, model.depth + share * deeper), at_datum)
    reach = np.abs(moved.middle - datum) + moved.thickness / 2
    steepest = _LARGEST_RANGE * (at_datum / reach.clip(ABSENT_M)).min(axis=1)
    gradient = np.clip(model.gradient + share * steeper, -steepest, steepest)
    return replace(moved, velocity=at_datum + gradient[:, None] * (moved.middle - datum), gradient=gradient)


def _lateral_slopes(model: BlockyModel, smoothness: Smoothness) -> sparse.csr_array:
    """Reads the slope of each log slowness, in `lateral_gradient`s: first its swings, and then its trend."""
    layers, columns = model.depth.shape
    each, scale = sparse.eye_array(layers), (model.x[1] - model.x[0]) * smoothness.lateral_gradient
    slope = sparse.kron(each, _differences(columns, 1) / scale)
    trend = sparse.kron(each, np.ones((columns - 1, 1)))
    unused = sparse.csr_array((slope.shape[0], model.depth.size + layers))
    return sparse.block_array([[slope, unused, -trend], [None, None, trend]], format="csr")


def _prior(
    model: BlockyModel, current: Array, smoothness: Smoothness, tops: Sequence[WellTop]
) -> tuple[sparse.csr_array, Array]:
    """Equations for what is expected of the unknowns before any pick, and their right-hand sides."""
    layers, columns = model.depth.shape
    dx, each = model.x[1] - model.x[0], sparse.eye_array(layers)
    curvature = sparse.kron(each, _differences(columns, 2) / (dx**2 * _CURVATURE_PER_M))
    roughness = sparse.block_diag(
        [sparse.csr_array((0, model.depth.size)), curvature, sparse.csr_array((0, 2 * layers))]
    )
    steps = np.repeat([1 / _VELOCITY_STEP, 1 / _DEPTH_STEP_M], layers * columns)
    damping = sparse.diags_array(steps, shape=(len(steps), len(current)))
    tie = np.sqrt(_TOP_REACH_M / dx) / _TOP_ERROR_M
    wells = _sampling(model, np.array([layers + top.horizon for top in tops]), np.array([t.x for t in tops]))
    layer, column = np.nonzero(model.thickness[1:] < ABSENT_M)
    upper, lower = (_sampling(model, layers + layer + below, model.x[column]) for below in (0, 1))
    plain = sparse.vstack([roughness, (lower - upper) / _TOP_ERROR_M])
    expected = np.r_[np.zeros(plain.shape[0]), damping @ current, [top.depth * tie for top in tops]]
    return sparse.vstack([plain, damping, wells * tie], format="csr"), expected


def _equations(
    model: BlockyModel, datum: Array, horizon: int, picks: Picks
) -> tuple[sparse.csr_array, Array, Array]:
    """For each pick: how its time changes with the model, its delay, and its weight."""
    layers, used, at_datum = len(model.depth), picks.weight > 0, model.velocity_at(datum)
    x, z, slowness = (v[used] for v in (picks.rays.x, picks.rays.z, picks.rays.upward_slowness))
    length = np.hypot(np.diff(x), np.diff(z))
    rows, places, values, by_gradient = [], [], [], np.zeros((len(x), 2 * layers))
    for layer in range(horizon + 1):
        for share in (1 / 6, 1 / 2, 5 / 6):
            place, depth = (v[..., layer] + share * (v[..., layer + 1] - v[..., layer]) for v in (x, z))
            level, under = np.interp(place, model.x, at_datum[layer]), depth - datum[layer]
            by_velocity = length[..., layer] / 3 / (level + model.gradient[layer] * under) ** 2
            rows.append(layer)
            places.append(place)
            values.append(by_velocity * level)
            by_gradient[:, layer] -= (by_velocity * under).sum(axis=1)
        rows.append(layers + layer)
        places.append(x[..., layer + 1])
        values.append(slowness[..., layer, 1] - (slowness[..., layer + 1, 0] if layer < horizon else 0))
    terms = np.stack(values, axis=-1)
    sampling = _sampling(model, np.broadcast_to(rows, terms.shape).ravel(), np.stack(places, -1).ravel())
    bounds = np.arange(len(terms) + 1) * 2 * len(rows)
    sums = sparse.csr_array((terms.ravel(), np.arange(terms.size), bounds), shape=(len(terms), terms.size))
    by_layer = sparse.hstack(
        [sparse.csr_array((len(x), 2 * model.depth.size)), sparse.csr_array(by_gradient)]
    )
    return sums @ sampling + by_layer, picks.delay[used], picks.weight[used] / used.shape[1]


def _sampling(model: BlockyModel, rows: Array, x: Array) -> sparse.csr_array:
    """Reads given rows of the unknowns at given positions."""
    columns = len(model.x)
    position = np.interp(x, model.x, np.arange(columns))
    left = np.minimum(position.astype(int), columns - 2)
    weights = np.column_stack([1 - (position - left), position - left])
    indices = (rows.astype(int) * columns + left)[:, None] + [0, 1]
    shape = len(x), 2 * (model.depth.size + len(model.depth))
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


def _stacked(model: BlockyModel, depth: Array) -> Array:
    """New depths, but horizons do not cross, and a layer stays absent where it was."""
    depth[0] = np.maximum(depth[0], 2 * ABSENT_M)
    for layer in range(1, len(depth)):
        apart = np.maximum(depth[layer], depth[layer - 1] + 2 * ABSENT_M)
        depth[layer] = np.where(model.thickness[layer] < ABSENT_M, depth[layer - 1], apart)
    return depth
