"""The data here come from Fermat's principle alone, and share nothing with the rays or the eikonal solver."""

import numpy as np
import pytest

from studymodels.forward import band_limited_noise, ricker
from studymodels.imaging import Aperture, Migration, Traces, track_horizon
from studymodels.imaging._blocky import BlockyModel
from studymodels.imaging._interpretation import Interpreter, OffsetClasses, closure
from studymodels.imaging._starting_model import blocked, in_depth, interval_velocities
from studymodels.imaging._tomography import Smoothness, WellTop, update_model
from studymodels.processing import VelocityFunction

WAVELET = ricker(20.0)
X, DZ, DEPTHS = np.arange(121) * 25.0, 10.0, 130
TIME = 0.004 * np.arange(320)


def upper(x):
    return 400 + 0.05 * x


def lower(x):
    return 1000 - 50 * np.exp(-(((x - 1500) / 600) ** 2))


def lower_velocity(x):
    return 2700 + 0.1 * np.clip(x, 0, 3000)


@pytest.fixture(scope="module")
def traces():
    """Least times over all paths that are straight in each layer."""
    nodes = np.arange(-1400, 4401, 12.5)
    down = np.hypot(nodes[:, None] - nodes, upper(nodes)) / 2000
    middle = (nodes[:, None] + nodes) / 2
    across = np.hypot(nodes[:, None] - nodes, upper(nodes)[:, None] - lower(nodes)) / lower_velocity(middle)
    deep = np.array([(row[:, None] + across).min(axis=0) for row in down])
    midpoint, half = (v.ravel() for v in np.meshgrid(np.arange(80, 385, 2), np.arange(2, 62, 5)))
    source, receiver = midpoint - half, midpoint + half
    samples = sum(WAVELET.at(TIME - (t[source] + t[receiver]).min(axis=1)[:, None]) for t in (down, deep))
    samples += 0.3 * band_limited_noise(WAVELET, samples.shape, 0.004, np.random.default_rng(0))
    return Traces(samples.astype(np.float32), 0, 0.004, nodes[source], nodes[receiver])


def iterate(traces, rounds, tops=()):
    """From velocities 8% too high, with the horizons stretched to match."""
    classes = OffsetClasses.of(traces.offset, traces.midpoint, 12)
    model = BlockyModel(X, 1.08 * np.array([upper(X), lower(X)]), np.outer([2160, 3080], np.ones(len(X))))
    moveouts = []
    for _ in range(rounds):
        velocity = model.gridded(DZ, DEPTHS)
        gathers = Migration(velocity, X, DZ, "depth", Aperture(600, 50, 45), classes.edges, 25)(traces)
        interpreter = Interpreter(velocity, DZ, [1, 1], 0.05)
        near = interpreter.track(gathers[:3].sum(axis=0), model.depth)
        picks = interpreter.pick(gathers, near, model, classes, 45)
        moveouts.append(np.nanmean(np.abs(picks[1].moveout)))
        model = update_model(model, picks, Smoothness(lateral_gradient=1e-4), tops)
    return model, moveouts


def test_the_update_finds_a_lateral_gradient_and_keeps_a_true_anticline(traces):
    model, moveouts = iterate(traces, 3)
    assert moveouts[0] > 30
    assert moveouts[-1] < 3
    inside = np.s_[15:-15]
    np.testing.assert_allclose(model.velocity[0, inside], 2000, rtol=0.015)
    np.testing.assert_allclose(model.velocity[1, inside], lower_velocity(X)[inside], rtol=0.02)
    np.testing.assert_allclose(model.depth[:, inside], [upper(X[inside]), lower(X[inside])], atol=10)


def test_a_well_top_is_honoured_and_the_velocity_above_it_gives_way(traces):
    free, _ = iterate(traces, 2)
    tied, _ = iterate(traces, 2, [WellTop(1, 1500.0, lower(1500) + 20)])
    assert tied.depth[1, 60] == pytest.approx(lower(1500) + 20, abs=2)
    assert tied.velocity[1, 60] > free.velocity[1, 60] + 20


def test_a_horizon_is_tracked_from_its_seeds_past_a_stronger_event_and_a_gap():
    samples, columns = np.arange(200), np.arange(150)
    true = 100 + 18 * np.sin(columns / 20)
    image = WAVELET.at(0.004 * (samples - true[:, None])) + 5 * WAVELET.at(0.004 * (samples - 58.0))
    image[70:74] = 0
    image += 0.15 * band_limited_noise(WAVELET, image.shape, 0.004, np.random.default_rng(1))
    seeds = np.array([10, 60, 140])
    tracked = track_horizon(image, np.interp(columns, seeds, true[seeds] + 2), 12.5, 45, seeds)
    assert np.abs(np.delete(tracked - true, range(69, 75))).max() < 1


def test_a_horizon_keeps_to_its_guide_where_the_event_has_ended():
    image = WAVELET.at(0.004 * (np.arange(200) - 103.0)) * (np.arange(150) < 60)[:, None]
    image += 0.05 * band_limited_noise(WAVELET, image.shape, 0.004, np.random.default_rng(2))
    np.testing.assert_allclose(track_horizon(image, np.full(150, 100.0), 12.5, 20), 103, atol=1.5)


def test_the_starting_model_is_dixs_and_ignores_one_bad_pick():
    time, vrms = np.array([0.5, 1.0]), np.sqrt([4e6, 6.5e6])
    picks = [VelocityFunction(time, vrms * (1.2 if i == 2 else 1), time) for i in range(5)]
    velocity = in_depth(interval_velocities(picks, X[::30], X, TIME, 300), 0.004, DZ * np.arange(DEPTHS))
    np.testing.assert_allclose(velocity[:, [20, 90]], np.tile([2000, 3000], (len(X), 1)), rtol=1e-3)
    model = blocked(velocity, X, DZ, np.outer([500, 1250], np.ones(len(X))))
    np.testing.assert_allclose(model.velocity[:, 0], [2000, 3000], rtol=0.03)


def test_gridding_keeps_vertical_times():
    model = BlockyModel(
        X[:2], np.array([[203.0, 207], [203, 444], [900, 900]]), np.outer([2, 4, 3], [1e3, 1e3])
    )
    slowness = 1 / model.gridded(DZ, 91)
    np.testing.assert_allclose(np.trapezoid(slowness, dx=DZ), (model.thickness / model.velocity).sum(axis=0))


def test_closure_is_measured_to_the_spill_point():
    assert closure(np.array([50.0, 30, 10, 25, 20, 22])) == (15, 2)
    assert closure(np.arange(5.0))[0] == 0
