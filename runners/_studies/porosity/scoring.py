"""Scores against logs and against a modelled earth. Nothing else in the study reads that earth."""

import numpy as np
from scipy.spatial import KDTree

from runners._studies.porosity.inputs import smoothed
from runners._studies.porosity.settings import LOGS, PorositySettings
from runners._wellties.stacks import StackLayout
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.inversion import TimeAxis
from studymodels.wells import log_in_time


def moments(predicted: Array, true: Array) -> Array:
    """The sums over the last axis that `scores` needs, where both are known. Sums of them are as good."""
    known = np.isfinite(predicted + true)
    p, t = (np.where(known, values, 0).astype(float) for values in (predicted, true))
    return np.stack([terms.sum(axis=-1) for terms in (known, p, t, p * p, t * t, p * t)], axis=-1)


def scores(sums: Array) -> tuple[float, float]:
    """The correlation and the RMS error. Both are NaN with no samples, and the first with a constant."""
    count, *totals = sums.reshape(-1, 6).sum(axis=0)
    if not count:
        return np.nan, np.nan
    p, t, pp, tt, pt = np.array(totals) / count
    varies = pp - p * p > 1e-12 * pp and tt - t * t > 1e-12 * tt
    correlation = (pt - p * t) / np.sqrt((pp - p * p) * (tt - t * t)) if varies else np.nan
    return float(correlation), float(np.sqrt(max(pp - 2 * pt + tt, 0)))


def true_log(earth: Earth, study: PorositySettings, axis: TimeAxis, inside: Array) -> Array:
    """By (column, sample), averaged and smoothed as the wells' logs are; NaN outside the mask."""
    layers = {
        "porosity": earth.properties["porosity"],
        "sw": 1 - earth.properties.get("saturation", np.zeros(earth.shape)),
    }
    values = (layers[study.log] if study.log in layers else getattr(earth, study.log))[0] * LOGS[
        study.log
    ].per_si
    # Each layer is a step in a log, and the half-space lasts to the end of the axis.
    edges = np.column_stack([earth.top_time[0], earth.top_time[0, :, -1] + abs(axis.times[-1]) + 1])
    steps = zip(np.repeat(edges, 2, axis=1)[:, 1:-1], np.repeat(values, 2, axis=1), strict=True)
    logs = np.array([log_in_time(times, log, axis.times) for times, log in steps])
    return np.where(inside, smoothed(logs, study, axis), np.nan)


def away_from_wells(layout: StackLayout, distance_m: float) -> Array:
    """By trace."""
    positions = layout.geometry.map_positions
    return KDTree(positions[list(layout.well_traces.values())]).query(positions)[0] > distance_m
