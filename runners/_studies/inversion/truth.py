"""A modelled earth on the seismic's time axis, for scoring."""

import numpy as np

from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.inversion import TimeAxis, sample_logs

_HALF_SPACE_S = 1000.0


def true_samples(earth: Earth, layers: Array, axis: TimeAxis) -> Array:
    """Values by (curve, column, layer) as (column, curve, sample), filtered only as sampling requires."""
    edges = np.pad(earth.top_time[0], ((0, 0), (0, 1)), constant_values=_HALF_SPACE_S)
    # A layer is two log samples, at its top and its base.
    times, logs = np.repeat(edges, 2, axis=1)[:, 1:-1], np.repeat(layers, 2, axis=2)
    return np.array([sample_logs(time, logs[:, column], axis) for column, time in enumerate(times)])


def true_model_and_target(earth: Earth, axis: TimeAxis) -> tuple[Array, Array]:
    # Water has no Zs, and lies above any window, so its Vp stands in to keep the logarithm finite.
    vs = np.where(earth.vs[0] > 0, earth.vs[0], earth.vp[0])
    impedances = np.log([earth.vp[0] * earth.rho[0], vs * earth.rho[0], earth.rho[0]])
    sampled = true_samples(earth, np.concatenate([impedances, earth.properties["pay"]]), axis)
    return sampled[:, :3], sampled[:, 3] > 0.5
