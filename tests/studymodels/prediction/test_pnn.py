import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import approx_fprime
from scipy.spatial.distance import cdist

from studymodels.prediction import pnn_predict
from studymodels.prediction._sigmas import Trial, optimise_sigmas, squared_error


def by_the_formula(point, training, values, sigma):
    weights = np.exp(-(((point - training) / sigma) ** 2).sum(axis=1))
    return weights @ values / weights.sum()


@given(st.integers(1, 40), st.integers(1, 70), st.integers(0, 300))
def test_it_matches_its_formula(dimensions, known, count):
    rng = np.random.default_rng([dimensions, known, count])
    points, training = (5000 + rng.standard_normal((rows, dimensions)) for rows in (count, known))
    values, sigma = rng.random(known), rng.uniform(0.5, 3, dimensions)
    expected = [by_the_formula(point, training, values, sigma) for point in points]
    assert pnn_predict(points, training, values, sigma) == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("distance", [30, 1e3, 1e6, 1e10])
def test_far_from_the_data_it_gives_the_nearest_value(distance):
    training, values = np.array([[0.0], [1.0], [2.0]]), np.array([0.1, 0.2, 0.3])
    found = pnn_predict(np.array([[-distance], [distance]]), training, values, np.array([0.1]))
    assert found == pytest.approx([0.1, 0.3])


def test_between_two_distant_points_their_weights_keep_their_ratio():
    found = pnn_predict(np.array([[0.01]]), np.array([[-40.0], [40.0]]), np.array([0.0, 1.0]), np.ones(1))
    assert found == pytest.approx(1 / (1 + np.exp(-1.6)))


def test_a_result_does_not_depend_on_the_other_points():
    rng = np.random.default_rng(0)
    points, rest = rng.standard_normal((700, 9)), (rng.standard_normal((90, 9)), rng.random(90), np.ones(9))
    points[3, 2], points[40, 0] = np.nan, np.inf
    whole = pnn_predict(points, *rest)
    assert np.flatnonzero(np.isnan(whole)).tolist() == [3, 40]
    assert np.array_equal(whole[101:], pnn_predict(points[101:], *rest))


def test_arrays_that_do_not_match_are_refused():
    with pytest.raises(ValueError, match="do not suit"):
        pnn_predict(np.zeros((2, 3)), np.zeros((4, 2)), np.zeros(4), np.ones(2))
    with pytest.raises(ValueError, match="sigma positive"):
        pnn_predict(np.zeros((2, 2)), np.zeros((4, 2)), np.zeros(4), np.zeros(2))


@pytest.fixture
def trial():
    rng = np.random.default_rng(0)
    inputs = rng.standard_normal((400, 3, 1))
    values = np.sin(2 * inputs[:, 0, 0]) + 0.3 * inputs[:, 1, 0] + 0.1 * rng.standard_normal(400)
    return Trial(inputs[:150], values[:150], inputs[150:], values[150:])


def test_the_gradient_matches_differences(trial):
    distances = np.array([cdist(trial.hidden[:, j], trial.known[:, j], "sqeuclidean") for j in range(3)])
    at = np.log([0.4, 1.0, 2.0])
    expected = approx_fprime(at, lambda log_sigma: squared_error(log_sigma, distances, trial)[0], 1e-7)
    assert squared_error(at, distances, trial)[1] == pytest.approx(expected, rel=1e-4)


def test_sigma_is_narrow_for_what_matters_and_beats_any_common_value(trial):
    def error(sigma):
        found = pnn_predict(trial.hidden[..., 0], trial.known[..., 0], trial.known_values, sigma)
        return np.std(found - trial.hidden_values)

    sigma = optimise_sigmas([trial])
    assert 2 * sigma[0] < sigma[1] < sigma[2] / 2
    assert error(sigma) < 0.7 * min(error(np.full(3, common)) for common in np.geomspace(0.05, 5, 30))
