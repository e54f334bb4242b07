import numpy as np
import pytest

from studymodels.avo import avo_class
from studymodels.avo._attributes import class_probabilities


@pytest.mark.parametrize(
    ("terms", "correlation"), [((-0.018, -0.03), -0.8), ((0.0, 0.0), 0.0), ((0.02, 0.04), 0.5)]
)
def test_they_are_the_shares_of_random_draws(terms, correlation):
    errors = np.array([0.015, 0.05])
    covariance = np.outer(errors, errors) * [[1, correlation], [correlation, 1]]
    drawn = avo_class(*np.random.default_rng(0).multivariate_normal(terms, covariance, 100_000).T, 0.02)
    chances = class_probabilities(terms, tuple(errors), correlation, 0.02)
    assert chances == pytest.approx({name: np.mean(drawn == name) for name in chances}, abs=0.006)
    assert sum(chances.values()) == pytest.approx(1)
