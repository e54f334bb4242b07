"""Every method against every distribution, and on skewed outputs."""

import numpy as np
import pytest
from SALib.analyze import pawn

from runners import InputError
from runners._sensitivity.settings import Problem
from runners._settings.factors import Factor
from tests.runners.sensitivity.known import (
    DISTRIBUTIONS,
    UNIT_NORMAL,
    estimate,
    exact_delta,
    exact_pawn,
    method,
    sum_with_noise,
)

UNIT = {"low": 0, "high": 1}
COIN = {"distribution": "categorical", "values": [0, 1]}
EVERY_DISTRIBUTION = pytest.mark.parametrize("name", DISTRIBUTIONS)
# An index of the distribution is the same for any rising function of the output.
EVERY_SKEW = pytest.mark.parametrize("skew", [np.positive, np.exp, np.sinh])


def values(found, index, count=3):
    return [found[index, factor].value for factor in range(count)]


@pytest.mark.parametrize(
    ("kind", "name"),
    [(k, n) for k in ("sobol", "fast") for n in DISTRIBUTIONS if (k, n) != ("fast", "categorical")],
)
def test_shares_of_variance(kind, name):
    factors, function, _ = sum_with_noise(name)
    result, found = estimate(method(kind), function, factors)
    for index in ("S1", "ST"):
        assert values(found, index) == pytest.approx([0.75, 0.25, 0], abs=0.025)
    assert not result.cautions


@pytest.mark.parametrize("place", range(3))
def test_fast_takes_two_categories_wherever_they_are_listed(place):
    factors = [*[UNIT] * place, COIN, *[UNIT] * (2 - place)]
    _, found = estimate(method("fast"), lambda *x: sum(x), factors)
    for index in ("S1", "ST"):
        assert values(found, index) == pytest.approx(np.where(np.arange(3) == place, 0.6, 0.2), abs=0.015)


@pytest.mark.slow
def test_fast_refuses_more_categories_and_names_sobol(study):
    factors = (
        "[{key:model.clay,distribution:categorical,values:[0,0.1,0.2]},{key:model.porosity,low:0.1,high:0.2}]"
    )
    with pytest.raises(InputError, match=r"model\.clay.*sensitivity=sobol"):
        study("sensitivity=fast", f"sensitivity.factors={factors}")


def test_fast_gives_no_indices_for_an_effect_beyond_its_harmonics():
    result, found = estimate(method("fast"), lambda x, z: np.cos(11 * np.pi * x) + z, [UNIT] * 2)
    assert np.isnan(found["S1", 0].value)
    assert "sensitivity=sobol" in result.reason
    assert result.cautions


@pytest.mark.parametrize("kind", ["sobol", "fast"])
def test_the_intervals_of_a_yes_or_no_output_hold_its_shares(kind):
    _, found = estimate(method(kind), lambda x, z, inert: x + z > 1, [UNIT] * 3)
    for key, exact in {("S1", 0): 1 / 3, ("ST", 0): 2 / 3, ("ST", 2): 0}.items():
        assert abs(found[key].value - exact) <= found[key].conf < 0.25


@pytest.mark.parametrize("kind", ["sobol", "fast"])
@pytest.mark.parametrize("spread", [0.3, 0.6, 1.0, 2.0])
def test_shares_of_a_skewed_output_are_within_their_intervals_or_doubted(kind, spread):
    first, second = np.expm1(spread**2), np.expm1(spread**2 / 2)
    whole = first + second + first * second
    exact = {("S1", 0): first / whole, ("ST", 0): 1 - second / whole, ("ST", 1): 1 - first / whole}
    held = doubted = 0
    for seed in range(10):
        result, found = estimate(
            method(kind), lambda x, z, inert: np.exp(spread * (x + z / np.sqrt(2))), [UNIT_NORMAL] * 3, seed
        )
        doubted += bool(result.cautions)
        held += bool(result.cautions) or all(
            abs(found[k].value - v) <= found[k].conf for k, v in exact.items()
        )
    assert held >= 8
    assert doubted == {0.3: 0, 2.0: 10}.get(spread, doubted)


@EVERY_DISTRIBUTION
@pytest.mark.parametrize("levels", [2, 4, 8])
def test_morris_gives_a_line_its_slope_times_the_spread(name, levels):
    factors, function, terms = sum_with_noise(name)
    result, found = estimate(method("morris", "samples=512", f"levels={levels}"), function, factors)
    # Both are the range, for a uniform factor.
    by_deviation, by_gap = (
        4 * np.abs(terms - np.median(terms)).mean(),
        3 * np.abs(terms - terms[:, None]).mean(),
    )
    exact = by_gap if name in ("integer", "categorical") else by_deviation
    assert values(found, "mu_star") == pytest.approx([exact, 4 * np.sqrt(2 / np.pi), 0], rel=0.06)
    assert not result.cautions


@EVERY_DISTRIBUTION
@pytest.mark.parametrize("skew", [np.positive, lambda y: np.exp(y / 4)])
def test_morris_puts_first_the_factor_with_three_times_the_share(name, skew):
    factors, function, _ = sum_with_noise(name)
    for rival, scale in ((UNIT_NORMAL, 1), ({"low": -1, "high": 1}, np.sqrt(3))):
        _, found = estimate(
            method("morris", "samples=128"),
            lambda x, z, inert, scale=scale: skew(function(x, scale * z, inert)),
            [factors[0], rival, UNIT],
        )
        first, second, inert = values(found, "mu_star")
        assert first > 1.15 * second > inert == 0


@pytest.mark.parametrize(
    "factor",
    [
        {"distribution": "categorical", "values": list(range(13))},
        {"distribution": "integer", "low": 0, "high": 12},
    ],
)
def test_morris_visits_every_value(factor):
    for value in range(13):
        _, found = estimate(method("morris"), lambda x, z, value=value: (x == value) + 0 * z, [factor, UNIT])
        assert found["mu_star", 0].value > 0


def test_morris_says_what_it_may_have_missed():
    many = {"distribution": "categorical", "values": list(range(13))}
    skewed = {"distribution": "lognormal", "mean": 15, "std": 30}
    result, _ = estimate(method("morris", "samples=4"), np.add, [many, skewed])
    unvisited, tail = result.cautions
    assert "sensitivity.samples" in unvisited
    assert "long tail" in tail


@EVERY_DISTRIBUTION
@EVERY_SKEW
def test_delta(name, skew):
    factors, function, terms = sum_with_noise(name)
    result, found = estimate(method("delta"), lambda *x: skew(function(*x)), factors)
    assert found["delta", 0].value == pytest.approx(exact_delta(terms), abs=0.02)
    assert abs(found["delta", 2].value) < 1.5 * found["delta", 2].conf < 0.07
    assert not result.cautions


def test_delta_of_point_masses():
    # Fixing one of two coins leaves half of the chance of their product where it was: delta is a quarter.
    _, found = estimate(method("delta"), lambda x, z, inert: x * z, [COIN, COIN, UNIT])
    assert values(found, "delta") == pytest.approx([0.25, 0.25, 0], abs=0.025)


def test_the_interval_of_an_inert_factors_delta_holds_zero():
    inert = [
        estimate(method("delta", "samples=512"), lambda x, z: np.exp(3 * x), [UNIT_NORMAL] * 2, seed)[1][
            "delta", 1
        ]
        for seed in range(40)
    ]
    assert sum(abs(index.value) <= index.conf for index in inert) >= 37
    assert abs(np.mean([index.value for index in inert])) < 0.012


@pytest.mark.parametrize(("kind", "index"), [("delta", "delta"), ("pawn", "pawn_median")])
def test_a_trifle_beside_a_choice_is_no_effect(kind, index):
    _, found = estimate(method(kind), lambda x, z: x + 1e-4 * z, [COIN, UNIT])
    assert values(found, index, 2) == pytest.approx([0.5, 0], abs=0.07)


def test_delta_says_when_its_leader_hardly_moves_the_output():
    result, found = estimate(method("delta"), lambda x, z: x + 0.05 * z, [COIN, UNIT])
    assert found["delta", 1].value > found["delta", 0].value
    assert "sensitivity=sobol" in result.cautions[0]


@EVERY_DISTRIBUTION
@EVERY_SKEW
def test_pawn(name, skew):
    factors, function, terms = sum_with_noise(name)
    result, found = estimate(method("pawn"), lambda *x: skew(function(*x)), factors)
    for index, exact in exact_pawn(terms, {"integer": 3, "categorical": 5}.get(name, 10)).items():
        assert found[index, 0].value == pytest.approx(exact, abs=0.025)
        assert found[index, 2].value <= found[index, 2].conf < 0.09
    assert not result.cautions


def test_pawn_is_salibs():
    factors, function, _ = sum_with_noise("uniform")
    problem = Problem([Factor(key=str(i), **factor) for i, factor in enumerate(factors)], 0)
    shares = np.concatenate(list(method("pawn").blocks(problem, 0, 2048)))[:, 0]
    outputs = function(
        *(factor.quantile(share) for factor, share in zip(problem.factors, shares.T, strict=True))
    )
    theirs = pawn.analyze({"num_vars": 3, "names": problem.groups}, shares, outputs)
    _, found = estimate(method("pawn"), function, factors)
    for name in ("median", "maximum"):
        assert values(found, f"pawn_{name}") == pytest.approx(theirs[name], abs=0.006)


@pytest.mark.parametrize("slices", [2, 6, 7, 24, 49, 100])
def test_pawn_takes_any_number_of_slices(slices):
    _, found = estimate(method("pawn", f"slices={slices}"), lambda x, inert: x, [UNIT] * 2)
    assert found["pawn_maximum", 0].value == pytest.approx(1 - 1 / slices, abs=0.005)


@pytest.mark.parametrize("kind", ["sobol", "fast", "morris", "pawn", "delta"])
def test_a_design_can_be_drawn_in_parts_and_the_smallest_has_indices(kind):
    factors = [{"distribution": name, **DISTRIBUTIONS[name][0]} for name in ("integer", "normal")] + [COIN]
    problem = Problem([Factor(key=str(i), **factor) for i, factor in enumerate(factors)], 3)
    whole, *parts = (
        np.concatenate(list(method(kind).blocks(problem, *ends))) for ends in ((0, 45), (0, 13), (13, 45))
    )
    np.testing.assert_array_equal(np.concatenate(parts), whole)
    fewest = method(kind, f"samples={2 * method(kind).samples_per_block(problem)}")
    assert np.isfinite(
        [index.value for index in estimate(fewest, lambda *x: sum(x), factors)[0].indices]
    ).all()
