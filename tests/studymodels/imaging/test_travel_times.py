import numpy as np
import pytest
from scipy.optimize import brentq

from studymodels.imaging import travel_times
from studymodels.imaging._time_tables import time_tables

DX, DZ = 25.0, 10.0
X, Z = np.meshgrid(np.arange(121) * DX, np.arange(161) * DZ, indexing="ij")


@pytest.mark.parametrize(("along", "down"), [(0, 0.6), (0.15, 0.5), (-0.1, 0.9)])
def test_first_arrivals_match_a_linear_gradient(along, down):
    velocity = 1800 + along * X + down * Z
    times = travel_times(velocity, DX, DZ, range(20, 70))
    gradient = np.hypot(along, down)
    for source in (20, 51, 52, 69):
        squared = (X - source * DX) ** 2 + Z**2
        exact = np.arccosh(1 + gradient**2 * squared / (2 * velocity[source, 0] * velocity)) / gradient
        # The exact rays to the outermost columns may leave the grid.
        np.testing.assert_allclose(times[source - 20, 4:-4], exact[4:-4], rtol=0.002)


def test_without_turning_the_head_wave_is_left_out():
    velocity = np.where(Z < 305, 2000.0, 4000.0)
    first, down = (travel_times(velocity, DX, DZ, range(1), turning=on)[0, -1, 0] for on in (True, False))
    assert first == pytest.approx(3000 / 4000 + 610 * np.sqrt(2000.0**-2 - 4000.0**-2), rel=0.01)
    assert down == pytest.approx(3000 / 2000, rel=1e-4)


def snell_time(distance, thickness, velocity):
    def legs(p):
        return thickness / np.sqrt(1 - (p * velocity) ** 2)

    p = brentq(lambda p: legs(p) @ (p * velocity) - distance, 0, 0.999999 / velocity.max())
    return legs(p) @ (1 / velocity)


def test_times_through_a_fast_layer_obey_snells_law():
    thickness, layers = np.array([605.0, 400, 495]), np.array([2400.0, 4200, 2800])
    times = travel_times(layers[np.searchsorted([605, 1005], Z)], DX, DZ, range(1), turning=False)
    for column in (0, 20, 40, 60):
        assert times[0, column, 150] == pytest.approx(snell_time(column * DX, thickness, layers), abs=1e-3)


def test_points_out_of_reach_are_marked_and_the_rest_are_unchanged():
    velocity = 2000 + 0.5 * Z
    whole, near = (travel_times(velocity, DX, DZ, reach=reach, turning=False) for reach in (np.inf, 500))
    away = np.abs(np.arange(121) - np.arange(121)[:, None])
    np.testing.assert_allclose(near[away <= 20], whole[away <= 20], rtol=1e-6)
    assert np.all(near[away > 21] == 1000)


def test_sources_must_be_columns_of_the_model():
    with pytest.raises(ValueError, match="121 columns"):
        travel_times(2000 + Z, DX, DZ, range(100, 130))


def test_time_migration_tables_are_straight_or_curved():
    velocity = np.tile(np.where(np.arange(251) <= 150, 2000.0, 4000.0), (61, 1))
    straight, curved = (
        time_tables(velocity, DX, 0.004, range(1), curved=on)[0, :, -1] for on in (False, True)
    )
    distance = np.arange(61) * DX
    np.testing.assert_allclose(straight, np.sqrt(0.25 + distance**2 / (0.6 * 4e6 + 0.4 * 16e6)), rtol=1e-5)
    exact = [snell_time(d, np.array([600.0, 800]), np.array([2000.0, 4000])) for d in distance]
    np.testing.assert_allclose(curved, exact, atol=2e-4)
    assert straight[-1] - curved[-1] > 0.01
