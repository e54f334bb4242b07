"""Pseudo-wells: logs read from a column of a modelled earth."""

import numpy as np

from runners._wells.loaded import LoadedWell
from studymodels._arrays import Array
from studymodels.earth import Earth

_LOG_STEP_M = 0.25


def pseudo_well(name: str, column: Earth, noise: float, rng: np.random.Generator) -> LoadedWell:
    """A vertical well through all but the first and last layers, with exact times.

    `noise` is the relative error of each sample. The column needs the properties `porosity` and `saturation`.
    """
    tops = column.top_depth[0, 0]
    depth = np.arange(tops[1] + _LOG_STEP_M / 2, tops[-1], _LOG_STEP_M)
    layer = np.searchsorted(tops, depth, side="right") - 1

    def logged(values: Array) -> Array:
        return values[0, 0, layer] * np.exp(noise * rng.standard_normal(len(depth)))

    return LoadedWell(
        name,
        depth,
        np.interp(depth, tops, column.top_time[0, 0]),
        logged(column.vp),
        logged(column.vs),
        logged(column.rho),
        curves={
            "porosity": logged(column.properties["porosity"]).clip(0, 1),
            "sw": logged(1 - column.properties["saturation"]).clip(0, 1),
        },
        tops={"top": float(tops[column.target]), "base": float(tops[column.target_end])},
        x=float(column.x[0]),
        y=None if column.y is None else float(column.y[0]),
    )
