"""Each method, from overrides to the table, with the study's physics replaced by a known function."""

import numpy as np
import pandas as pd
import pytest
from SALib.analyze import sobol

from runners._sensitivity.response import Outcome
from runners._studies.avo.study import Avo

X1, X2, X3 = "model.clay", "model.friction", "fluids.brine.so"
ONE_FLUID = ("fluids.oil=null", "fluids.gas=null", "sensitivity.outputs=[intercept]")
ISHIGAMI = {"S1": [0.3139, 0.4424, 0.0], "ST": [0.5576, 0.4424, 0.2437]}


def ishigami(*shares):
    x1, x2, x3 = (np.pi * (2 * share - 1) for share in shares)
    return np.sin(x1) + 7 * np.sin(x2) ** 2 + 0.1 * x3**4 * np.sin(x1)


def sobol_g(*shares):
    return np.prod(
        [(abs(4 * x - 2) + a) / (1 + a) for x, a in zip(shares, (1.5, 0, 20), strict=True)], axis=0
    )


@pytest.fixture
def analyse(study, monkeypatch):
    def run(function, method, *overrides, groups=(None, None, None)):
        def evaluate(self, setup, outputs):
            model, fluids = setup.origin.simulation.model, setup.origin.simulation.scenarios.fluids
            value = function(model.clay, model.friction, fluids["brine"].so)
            return {"brine": Outcome({"intercept": value})}

        monkeypatch.setattr(Avo, "evaluate", evaluate)
        factors = [
            f"{{key: {key}, low: 0, high: 1, group: {group or 'null'}}}"
            for key, group in zip((X1, X2, X3), groups, strict=True)
        ]
        return study(
            f"sensitivity={method}", f"sensitivity.factors=[{','.join(factors)}]", *ONE_FLUID, *overrides
        )

    return run


def indices(results, name):
    table = results["sensitivity"]
    return table[table["index"] == name].set_index("factor")


def test_sobol_matches_ishigami_within_its_intervals(analyse):
    results = analyse(ishigami, "sobol", "sensitivity.samples=8192", "sensitivity.second_order=true")
    for name, exact in ISHIGAMI.items():
        found = indices(results, name).loc[[X1, X2, X3]]
        assert (abs(found["value"] - exact) <= found["conf"]).all()
        assert found["conf"].max() < 0.04
    pairs = indices(results, "S2").set_index("other_factor", append=True)["value"]
    assert pairs.to_dict() == pytest.approx({(X1, X2): 0, (X1, X3): 0.2437, (X2, X3): 0}, abs=0.02)


def test_sobol_values_and_intervals_are_salibs(analyse):
    results = analyse(ishigami, "sobol")
    problem = {"num_vars": 3, "names": [X1, X2, X3], "bounds": [[0, 1]] * 3}
    outputs = results["samples"]["intercept"].to_numpy()
    theirs = sobol.analyze(problem, outputs, calc_second_order=False, num_resamples=500, seed=1)
    for name in ("S1", "ST"):
        np.testing.assert_allclose(indices(results, name)["value"], theirs[name], atol=1e-12)
        np.testing.assert_allclose(indices(results, name)["conf"], theirs[f"{name}_conf"], rtol=0.25)


def test_a_group_takes_in_the_interaction_of_its_members(analyse):
    found = indices(
        analyse(ishigami, "sobol", "sensitivity.samples=4096", groups=("pair", None, "pair")), "S1"
    )
    assert found["value"].to_dict() == pytest.approx({"pair": 0.5576, X2: 0.4424}, abs=0.02)


def test_fast_matches_ishigami(analyse):
    results = analyse(ishigami, "fast")
    np.testing.assert_allclose(indices(results, "S1")["value"], ISHIGAMI["S1"], atol=0.03)
    # FAST counts the other factors' high harmonics as interaction; this is the bias that SALib's tests allow.
    np.testing.assert_allclose(indices(results, "ST")["value"], ISHIGAMI["ST"], atol=0.05)


@pytest.mark.parametrize(
    ("method", "index"),
    [("sobol", "ST"), ("morris", "mu_star"), ("fast", "ST"), ("pawn", "pawn_median"), ("delta", "delta")],
)
def test_each_method_ranks_the_g_function(analyse, method, index):
    found = indices(analyse(sobol_g, method), index).sort_values("value", ascending=False)
    assert list(found.index) == [X2, X1, X3]
    assert (found["conf"] > 0).all()


def test_tolerance_doubles_n_and_keeps_the_earlier_rows(analyse):
    start = analyse(ishigami, "sobol", "sensitivity.samples=64")
    grown = analyse(ishigami, "sobol", "sensitivity.samples=64", "sensitivity.tolerance=0.1")
    samples = grown.manifest["facts"]["sensitivity"]["samples"]
    widest = grown["convergence"].groupby("samples")["conf"].max()
    assert widest[samples] <= 0.1 < widest[samples // 2]
    assert len(grown["samples"]) == samples * 5
    pd.testing.assert_frame_equal(grown["samples"].head(64 * 5), start["samples"])


def test_a_tolerance_out_of_reach_is_a_warning(analyse):
    limits = "sensitivity.samples=64", "sensitivity.tolerance=0.001", "sensitivity.max_samples=128"
    assert "sensitivity.max_samples" in analyse(ishigami, "sobol", *limits).manifest["warnings"][0]


def test_round_off_is_a_constant_and_has_no_indices(analyse):
    table = analyse(lambda a, b, c: (a + b + 0.3) - a - b, "sobol")["sensitivity"]
    assert table["value"].isna().all()
    assert table["reason"].str.contains("constant").all()


@pytest.mark.parametrize("method", ["sobol", "morris", "pawn", "delta"])
def test_failed_samples_are_counted_and_never_zero(analyse, method):
    results = analyse(lambda a, b, c: np.where((c > 0.97) & (b > 0.9), np.nan, 3 * a + b), method)
    failed = results["samples"]["intercept"].isna()
    assert results["failures"]["count"].sum() == failed.sum() > 0
    assert results["samples"]["failure"].notna().equals(failed)
    table = results["sensitivity"]
    assert table.loc[table["value"].idxmax(), "factor"] == X1
    assert "failed" in results.manifest["warnings"][0]


def test_main_effects_and_tornado_of_a_plane(analyse):
    results = analyse(lambda a, b, c: 3 * a - b + 0 * c, "sobol")
    effect = results["main_effects"].query("factor == @X1")
    assert np.polyfit(effect["factor_value"], effect["mean"], 1) == pytest.approx([3, -0.5], abs=0.02)
    assert list(results["tornado"].eval("at_high - at_low")) == pytest.approx([3, -1, 0])


def test_the_tornado_finds_the_category_that_matters_and_keeps_off_far_cut_offs(study):
    factors = (
        "{key:model.porosity,distribution:categorical,values:[0.2,0.1,0.3,0.21]},"
        "{key:model.thickness_m,distribution:truncated_normal,mean:20,std:1,low:18,high:90}"
    )
    results = study(
        "sensitivity=sobol", "sensitivity.samples=8", f"sensitivity.factors=[{factors}]", *ONE_FLUID
    )
    ends = results["tornado"][["low", "high"]].astype(float)
    np.testing.assert_allclose(ends, [[0.1, 0.3], [18, 21.66]])


def test_a_doubt_about_the_indices_is_a_warning(analyse):
    (warning,) = analyse(lambda a, b, c: 1 / (a + b + 1e-3) ** 3, "sobol").manifest["warnings"]
    assert "intercept with brine, a few extreme samples" in warning
