"""The data here come from the closed form of travel time in a linear gradient."""

import numpy as np
import pytest

from studymodels.forward import ricker
from studymodels.imaging import Aperture, Migration, Traces
from studymodels.imaging._blocky import BlockyModel
from studymodels.imaging._interpretation import Interpreter, OffsetClasses
from studymodels.imaging._rays import reflected_rays
from studymodels.imaging._tomography import Smoothness, update_model

X, DZ, DEPTHS, V0 = np.arange(121) * 25.0, 10.0, 125, 1800.0
FLAT, INSIDE = np.ones(len(X)), np.s_[20:-20]


def relief(x):
    return 1000 - 250 * np.exp(-(((x - 1500) / 700) ** 2))


def reflections(depth_of, gradient):
    nodes = np.arange(-1400, 4401, 12.5)
    depth = depth_of(nodes)
    squared = (nodes[:, None] - nodes) ** 2 + depth**2
    down = np.arccosh(1 + gradient**2 * squared / (2 * V0 * (V0 + gradient * depth))) / gradient
    midpoint, half = (v.ravel() for v in np.meshgrid(np.arange(80, 385, 2), np.arange(2, 62, 5)))
    source, receiver = midpoint - half, midpoint + half
    samples = ricker(20.0).at(0.004 * np.arange(360) - (down[source] + down[receiver]).min(axis=1)[:, None])
    return Traces(samples.astype(np.float32), 0, 0.004, nodes[source], nodes[receiver])


def picked(traces, model):
    classes, velocity = OffsetClasses.of(traces.offset, traces.midpoint, 12), model.gridded(DZ, DEPTHS)
    gathers = Migration(velocity, X, DZ, "depth", Aperture(900, 60, 45), classes.edges, 25)(traces)
    interpreter = Interpreter(velocity, DZ, [1] * len(model.depth), 0.05)
    near = interpreter.track(gathers[:3].sum(axis=0), model.depth)
    return interpreter.pick(gathers, near, model, classes, 45)


def test_gridding_and_rays_follow_the_closed_forms():
    model = BlockyModel(X, 1000 * FLAT[None], (V0 + 400) * FLAT[None], np.array([0.8]))
    velocity = model.gridded(DZ, DEPTHS)[0]
    assert np.trapezoid(1 / velocity[:101], dx=DZ) == pytest.approx(np.log(2600 / V0) / 0.8, rel=1e-4)
    assert velocity[-1] == pytest.approx(2600)
    offsets = np.array([300.0, 1200, 2000])
    p = reflected_rays(model, 0, offsets).along[60]
    reached = 2 * (np.sqrt(1 - (p * V0) ** 2) - np.sqrt(1 - (p * 2600) ** 2)) / (p * 0.8)
    np.testing.assert_allclose(reached, offsets, rtol=2e-3)


def test_a_jump_in_velocity_under_a_horizon_moves_its_peak_but_not_its_delay():
    traces = reflections(lambda x: 803 + 0 * x, 1e-3)
    picks = picked(traces, BlockyModel(X, np.outer([803, 1200], FLAT), np.outer([V0 + 0.4, 3200], FLAT)))[0]
    used = picks.weight[60] > 0
    assert used.sum() >= 6
    assert np.abs(picks.depth[60, used] - 803).max() > 2
    assert np.abs(picks.delay[60, used]).max() < 6e-4


def test_the_update_finds_a_gradient_from_a_layer_of_changing_thickness():
    traces, errors = reflections(relief, 0.7), {}
    for freedom in (6.0, 0.0):
        model = BlockyModel(X, 1.03 * relief(X)[None], 2200 * FLAT[None])
        for _ in range(3):
            model = update_model(model, picked(traces, model), Smoothness(vertical_gradient=freedom))
        assert model.gradient[0] == pytest.approx(0.7 if freedom else 0, abs=0.15)
        errors[freedom] = np.ptp((model.depth[0] - relief(X))[INSIDE])
    assert errors[6.0] < min(4, errors[0.0] / 2)
