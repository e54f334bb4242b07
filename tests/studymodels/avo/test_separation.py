import numpy as np
import pytest
from scipy.stats import norm

from studymodels.avo import fluid_probabilities
from studymodels.avo._separation import separate, thinnest_detectable


def test_gaussian_clouds_give_the_analytic_areas_and_angle():
    rng = np.random.default_rng(0)
    shift = np.array([1.0, 0.5])
    scores = separate(rng.normal(size=(8000, 2)), rng.normal(size=(8000, 2)) + shift)
    distances = {"intercept": 1, "gradient": 0.5, "chi": np.hypot(*shift), "both": np.hypot(*shift)}
    for name, distance in distances.items():
        assert scores[name].auc == pytest.approx(norm.cdf(distance / 2**0.5), abs=3 * scores[name].auc_error)
        right = (scores[name].hits + scores[name].correct_rejections) / 8000
        assert right == pytest.approx(norm.cdf(distance / 2), abs=0.02)
    assert scores["chi"].chi_deg == pytest.approx(26.6, abs=4)


def test_held_out_scores_are_not_flattered_by_the_search():
    rng = np.random.default_rng(1)
    areas = [separate(*rng.normal(size=(2, 40, 2)))["chi"].auc for _ in range(60)]
    assert np.mean(areas) == pytest.approx(0.5, abs=0.03)


def test_probabilities_match_bayes_rule_for_gaussians():
    rng = np.random.default_rng(2)
    clouds = [rng.normal(size=(20_000, 2)), rng.normal(size=(20_000, 2)) + np.array([2, 0])]
    a = np.array([-1.0, 1, 2.5])
    found = fluid_probabilities(clouds, np.column_stack([a, 0 * a]), np.eye(2), np.array([3, 1]))
    odds = norm.pdf(a, 2, 2**0.5) / norm.pdf(a, 0, 2**0.5) / 3
    np.testing.assert_allclose(found[:, 1], odds / (1 + odds), atol=0.01)


def test_the_thinnest_bed_is_interpolated_or_absent():
    thickness, areas = np.array([1.0, 4, 16]), np.array([0.5, 0.8, 1.0])
    assert thinnest_detectable(thickness, areas, 0.9) == pytest.approx(8)
    assert np.isnan(thinnest_detectable(thickness, areas * 0.8, 0.9))
