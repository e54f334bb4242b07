"""The geometry and noise of a modelled survey, and the velocities between analyses."""

import numpy as np
import pytest

from runners._processing.velocity_field import VelocityField
from runners._survey.geometry import Geometry
from studymodels.processing import VelocityFunction
from tests.configs import traces_of


def wedge(*overrides):
    return traces_of("model=wedge", "model.traces=9", *overrides)["gas"]


def test_the_streamer_gives_each_channel_to_one_cdp_in_eight():
    offsets = wedge("acquisition=marine").read(slice(8)).coordinate
    assert offsets.shape == (8, 30)
    np.testing.assert_allclose(np.sort(offsets, axis=None), np.linspace(87.5, 3075, 240))


def test_a_split_spread_has_statics_of_the_given_size():
    delays = []
    for statics_ms in (0, 4):
        gathers = wedge("acquisition=land", "model.thickness_m=900", f"acquisition.statics_ms={statics_ms}")
        gathers = gathers.read(slice(3, None))
        top = np.hypot(2 * 2000, gathers.coordinate) / 2654
        near_top = np.abs(gathers.axis - top[..., None]) < 0.03
        delays.append(gathers.axis[(gathers.samples * near_top).argmin(axis=-1)] - top)
    assert gathers.coordinate.min() < -2900 < 2900 < gathers.coordinate.max()
    assert np.abs(delays[0]).max() <= 0.00101
    assert delays[1].std() == pytest.approx(0.004, rel=0.2)


def test_noise_has_its_level_at_the_target_and_follows_the_seed():
    clean, first, again, other = (
        wedge("acquisition=marine", f"acquisition.noise_reflectivity={level}", f"seed={seed}")
        .read([4])
        .samples
        for level, seed in ((0, 1), (0.02, 1), (0.02, 1), (0.02, 2))
    )
    assert (first - clean).std() == pytest.approx(0.02 * 1000 / (2 * 2000), rel=0.05)
    np.testing.assert_array_equal(first, again)
    assert not np.array_equal(first, other)


def test_an_analysis_that_missed_the_deep_event_takes_its_neighbours():
    shallow = VelocityFunction(np.array([1.0]), np.array([1500.0]), np.ones(1))
    deep = VelocityFunction(np.array([1.0, 2]), np.array([1540.0, 2300]), np.ones(2))
    x = 25.0 * np.arange(9)
    field = VelocityField(Geometry(x, None, x, {}, False), {0: shallow, 8: deep})
    np.testing.assert_allclose(
        field.at(np.array([0, 2, 8]), np.array([1.0, 2])), [[1500, 2300], [1510, 2300], [1540, 2300]]
    )
