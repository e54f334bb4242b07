import numpy as np
import pytest

from studymodels.inversion import (
    LowFrequencyModel,
    TimeAxis,
    Trends,
    elastic_impedance,
    lambda_rho,
    mu_rho,
    poisson_ratio,
    sample_logs,
)
from studymodels.inversion._target import best_limits, inside_limits, overlap

AXIS = TimeAxis(0.0, 0.004, 250)
WELLS = np.array([[0.0, 0], [1000, 0]])


def test_the_starting_model_follows_horizons_and_keeps_their_steps():
    log = np.select([AXIS.times < 0.398, AXIS.times < 0.598], [1.0, 2.0], 3.0)
    model = LowFrequencyModel(AXIS, log[None, None], WELLS[:1], np.array([[0.398, 0.598]]), 8)
    moved = model.at(WELLS[1:], np.array([[0.45, 0.802]]), AXIS)[0, 0]
    expected = np.select([AXIS.times < 0.45, AXIS.times < 0.802], [1.0, 2.0], 3.0)
    assert np.mean(np.abs(moved - expected) < 1e-6) > 0.98
    assert moved == pytest.approx(expected, abs=0.3)


def test_wells_are_weighted_by_distance_and_not_where_they_have_no_log():
    logs = np.ones((2, 1, 250)) * np.array([1.0, 2.0])[:, None, None]
    logs[1, 0, 150:] = np.nan
    model = LowFrequencyModel(AXIS, logs, WELLS, np.zeros((2, 0)), 8)
    places = np.array([[0.0, 0], [250, 0], [500, 300], [1000, 0]])
    found = model.at(places, np.zeros((4, 0)), AXIS)[:, 0]
    assert found[:, 70] == pytest.approx([1, 1.1, 1.5, 2], abs=1e-4)
    assert found[:3, 230] == pytest.approx(1, abs=1e-4)
    assert model.without(0).at(places, np.zeros((4, 0)), AXIS) == pytest.approx(2)


def test_the_starting_model_holds_only_what_is_under_its_cut():
    slow, fast = (np.cos(2 * np.pi * hertz * (AXIS.times + 0.002)) for hertz in (2, 25))
    model = LowFrequencyModel(AXIS, (slow + fast)[None, None], WELLS[:1], np.zeros((1, 0)), 8)
    assert model.at(WELLS[:1], np.zeros((1, 0)), AXIS)[0, 0] == pytest.approx(slow, abs=0.01)


def test_logs_are_sampled_without_aliasing_and_are_unknown_outside():
    time = np.arange(0.2, 0.8, 1e-4)
    sampled = sample_logs(time, (np.sin(2 * np.pi * 30 * time) + np.sin(2 * np.pi * 220 * time))[None], AXIS)[
        0
    ]
    assert sampled[60:190] == pytest.approx(np.sin(2 * np.pi * 30 * AXIS.times[60:190]), abs=0.01)
    assert np.isnan(sampled[np.r_[:49, 202:250]]).all()


def test_trends_are_fitted_and_a_given_slope_is_kept():
    zp = np.linspace(15, 16, 50)
    logs = np.array([[zp, 1.15 * zp - 3, 0.2 * zp + 4.6]])
    assert list(vars(Trends.fit(logs)).values()) == pytest.approx([1.15, -3, 0.2, 4.6])
    assert (Trends.fit(logs, k=1).k, Trends.fit(logs, k=1).kc) == pytest.approx((1, 0.15 * 15.5 - 3))


def test_properties_agree_with_the_moduli():
    lame, shear, rho = 9e9, 6e9, 2300
    zp, zs = np.sqrt(rho * (lame + 2 * shear)), np.sqrt(rho * shear)
    assert (lambda_rho(zp, zs), mu_rho(zs)) == pytest.approx((lame * rho, shear * rho))
    assert poisson_ratio(zp / zs) == pytest.approx(lame / (2 * (lame + shear)))


@pytest.mark.parametrize("angle_deg", [0, 20, 35])
def test_elastic_impedance_reflects_as_zoeppritz_does(angle_deg):
    from bruges.reflection import zoeppritz_rpp

    rocks = np.array([[3000, 1500, 2300], [3020, 1530, 2280]])
    upper, lower = (
        elastic_impedance(vp * rho, vs * rho, rho, angle_deg, (6.9e6, 3.45e6, 2300)) for vp, vs, rho in rocks
    )
    exact = zoeppritz_rpp(*rocks.ravel().astype(float), angle_deg).real
    assert (lower - upper) / (lower + upper) == pytest.approx(exact, abs=1e-4)


def test_limits_use_two_properties_only_when_one_will_not_do():
    properties = dict(zip("abc", np.random.default_rng(0).random((3, 2000)), strict=True))
    for is_target, needed in (
        (properties["b"] > 0.6, {"b"}),
        ((properties["a"] < 0.5) & (properties["c"] > 0.4), {"a", "c"}),
    ):
        limits = best_limits(properties, is_target)
        assert set(limits) == needed
        assert overlap(inside_limits(properties, limits), is_target) > 0.93
