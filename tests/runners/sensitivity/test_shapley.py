from itertools import permutations

import numpy as np
import pytest
from scipy.stats import spearmanr

from runners import InputError
from runners._sensitivity.analysis import analyse
from runners._sensitivity.settings import Problem
from runners._sensitivity.shapley import Shapley
from runners._settings.correlations import Correlation
from runners._settings.factors import Factor
from tests.made_well import BASE, TOP, ZONE, between, made_well

METHOD = Shapley.model_construct(name="shapley")
PAIR = "sensitivity.correlations=[{keys:[model.porosity,model.clay],value:-0.8}]"


def effects(problem, function, blocks=8192):
    shares = np.concatenate(list(METHOD.blocks(problem, 0, blocks)))
    values = [factor.quantile(shares[..., i]) for i, factor in enumerate(problem.factors)]
    found = analyse(METHOD, problem, function(*values)).indices
    return np.array([(index.value, index.conf) for index in found]).T


def linear_effects(weights, correlation):
    """By the definition, from the variance that each set of normal inputs explains."""

    def explained(known):
        covariance = (correlation @ weights)[list(known)]
        return covariance @ np.linalg.solve(correlation[np.ix_(known, known)], covariance) if known else 0

    orders, shares = list(permutations(range(len(weights)))), np.zeros(len(weights))
    for order in orders:
        for turn, factor in enumerate(order):
            shares[factor] += explained(order[: turn + 1]) - explained(order[:turn])
    return shares / shares.sum()


@pytest.mark.parametrize("seed", range(5))
def test_a_linear_function_of_correlated_normals(seed):
    rng = np.random.default_rng(seed)
    weights, correlation = rng.normal(size=4), np.corrcoef(rng.normal(size=(4, 7)))
    pairs = tuple(
        Correlation(keys=["abcd"[i], "abcd"[j]], value=6 / np.pi * np.arcsin(correlation[i, j] / 2))
        for i, j in zip(*np.triu_indices(4, 1), strict=True)
    )
    factors = [Factor(key=key, distribution="normal", mean=0, std=1) for key in "abcd"]
    values, confs = effects(Problem(factors, seed, pairs), lambda *x: np.tensordot(weights, x, 1))
    assert values.sum() == pytest.approx(1)
    assert np.all(np.abs(values - linear_effects(weights, correlation)) < 1.5 * confs)
    assert confs.max() < 0.035


def test_ishigamis_interaction_is_split_evenly_and_a_group_is_one_player():
    def ishigami(x, y, z):
        return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)

    factors = [Factor(key=key, low=-np.pi, high=np.pi) for key in "xyz"]
    np.testing.assert_allclose(effects(Problem(factors, 0), ishigami)[0], [0.4357, 0.4424, 0.1218], atol=0.02)
    grouped = [f if f.key == "y" else f.model_copy(update={"group": "xz"}) for f in factors]
    np.testing.assert_allclose(effects(Problem(grouped, 0), ishigami)[0], [0.5576, 0.4424], atol=0.02)


@pytest.mark.parametrize("method", ["shapley", "pawn", "delta"])
def test_samples_have_the_rank_correlation_and_keep_their_ranges(study, method):
    quick = "fluids=brine", "sensitivity.samples=1024", "sensitivity.outputs=[intercept]", "report.dpi=50"
    results = study(f"sensitivity={method}", PAIR, *quick, f"report.enabled={method == 'shapley'}")
    samples = results["samples"]
    assert spearmanr(samples["model.porosity"], samples["model.clay"])[0] == pytest.approx(-0.8, abs=0.03)
    assert abs(spearmanr(samples["model.porosity"], samples["model.thickness_m"])[0]) < 0.06
    np.testing.assert_allclose(samples["model.clay"].quantile([0.1, 0.5, 0.9]), [0.06, 0.1, 0.14], atol=3e-3)
    assert (results.folder / "figures/correlated_samples.png").exists() == (method == "shapley")


def test_correlations_reach_the_clouds(study):
    clouds = (
        "discrimination.enabled=true",
        "discrimination.snr=1000",
        "discrimination.samples=256",
        "pitfalls.enabled=false",
    )
    spreads = [
        study(*clouds, *pair)["clouds"].query("fluid == 'brine'")["intercept"].std()
        for pair in ([PAIR], [], [PAIR.replace("-", "")])
    ]
    # Both soften the sand, so where one falls as the other rises they partly cancel.
    assert spreads[0] < 0.92 * spreads[1] < 0.92**2 * spreads[2]


@pytest.mark.parametrize("method", ["sobol", "fast", "morris"])
def test_methods_for_independent_factors_point_to_shapley(study, method):
    with pytest.raises(InputError, match="sensitivity=shapley"):
        study(f"sensitivity={method}", PAIR)


@pytest.mark.parametrize(
    ("pairs", "cause"),
    [
        (
            [("porosity", "clay", 0.9), ("thickness_m", "seal.vs_m_s", 0.5), ("clay", "seal.vp_m_s", 0.9)],
            "between model.porosity, model.clay, model.seal.vp_m_s: their matrix is not positive definite",
        ),
        ([("porosity", "cly", 0.5)], "Did you mean model.clay"),
        ([("porosity", "clay", 0.5), ("clay", "porosity", 0.2)], "twice"),
        ([("porosity", "clay", 1)], "follow another"),
    ],
)
def test_bad_correlations_are_refused(study, pairs, cause):
    listed = ",".join(f"{{keys:[model.{a},model.{b}],value:{value}}}" for a, b, value in pairs)
    with pytest.raises(InputError, match=cause):
        study("sensitivity=shapley", f"sensitivity.correlations=[{listed}]")


@pytest.mark.parametrize("key", ["model", "model.well"])
def test_factors_from_a_well_have_the_scatter_of_its_logs(study, tmp_path, key):
    logs, rng = made_well(sg=0), np.random.default_rng(0)
    zone, seal = between(logs, TOP, BASE), between(logs, TOP - 20, TOP)
    logs.loc[zone, "vsh"] = clay = rng.uniform(0, 0.3, zone.sum())
    logs["porosity"] = 0.25
    logs.loc[zone, "porosity"] = 0.28 - 0.2 * clay + rng.normal(0, 0.01, zone.sum())
    logs.loc[seal, ["vp_m_s", "vs_m_s"]] *= rng.normal(1, 0.03, (seal.sum(), 1))
    logs.to_csv(path := tmp_path / "made.csv", index=False)
    well = [f"{key}.path={path}", *(limit.replace("model", key) for limit in ZONE)]
    model = ["model=well", "model.margin_m=20"] if key == "model" else []
    facts = study(*model, *well, "fluids=brine", "sensitivity=from_well", "sensitivity.samples=64").manifest[
        "facts"
    ]["sensitivity"]
    factors = {factor["key"].removeprefix(f"{key}."): factor for factor in facts["factors"]}
    pairs = {
        tuple(k.removeprefix(f"{key}.") for k in pair["keys"]): pair["value"]
        for pair in facts["correlations"]
    }
    assert factors["clay_change"]["high"] - factors["clay_change"]["low"] == pytest.approx(0.27, abs=0.02)
    assert factors["seal_vp_scale"]["high"] == pytest.approx(1.05, abs=0.015)
    logged = spearmanr(clay, logs.loc[zone, "porosity"])[0]
    assert pairs["porosity_scale", "clay_change"] == pytest.approx(logged, abs=0.06)
    assert pairs["seal_vp_scale", "seal_vs_scale"] > 0.9


def test_factors_from_a_well_need_a_well(study):
    with pytest.raises(InputError, match="needs logs"):
        study("sensitivity=from_well")
