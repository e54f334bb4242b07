import numpy as np
import pytest
from scipy import stats

from runners._settings.factors import Factor

SHARES = np.linspace(0.001, 0.999, 201)


@pytest.mark.parametrize(
    ("settings", "peer"),
    [
        ({"low": 2, "high": 40}, stats.uniform(2, 38)),
        ({"distribution": "normal", "mean": 5, "std": 2}, stats.norm(5, 2)),
        ({"distribution": "triangular", "low": 2, "mode": 4, "high": 10}, stats.triang(0.25, 2, 8)),
        ({"distribution": "integer", "low": 2, "high": 8}, stats.randint(2, 9)),
        (
            {"distribution": "truncated_normal", "mean": 5, "std": 2, "low": 3, "high": 11},
            stats.truncnorm(-1, 3, 5, 2),
        ),
    ],
)
def test_quantiles_match_scipy(settings, peer):
    np.testing.assert_allclose(Factor(key="k", **settings).quantile(SHARES), peer.ppf(SHARES))


def test_a_lognormal_is_given_by_the_mean_and_spread_of_its_values():
    values = Factor(key="k", distribution="log-normal", mean=20, std=8).quantile(np.arange(0.5, 1e5) / 1e5)
    assert (values.mean(), values.std()) == pytest.approx((20, 8), rel=1e-3)


MIXED_FACTORS = """sensitivity.factors=[
    {key: model.thickness_m, distribution: lognormal, mean: 20, std: 6},
    {key: model.sands, low: 2, high: 6},
    {key: model.frame, distribution: categorical, values: [soft_sand, stiff_sand]},
    {key: phases.temperature_c, distribution: normal, mean: 70, std: 5}]""".replace("\n", "")


@pytest.mark.parametrize("method", ["sobol", "morris"])
@pytest.mark.parametrize(
    "overrides",
    [
        ["model=laminated"],
        ["model=laminated", MIXED_FACTORS],
        ["model=wedge", "noise.snr=3", "avo.pick=event"],
    ],
)
def test_a_sample_run_again_as_a_single_case_gives_the_same_outputs(study, method, overrides):
    small = f"sensitivity={method}", "sensitivity.samples=8", "discrimination.enabled=false"
    results = study(*overrides, *small)
    samples, keys = results["samples"], results["sensitivity"]["factor"].unique()
    assert samples["failure"].isna().all()
    rows = samples[samples["sample"] == 13]
    single = study(*overrides, *(f"{key}={rows[key].iloc[0]}" for key in keys))["avo"].groupby("fluid").last()
    for name in ("intercept", "gradient"):
        np.testing.assert_allclose(single.loc[rows["fluid"], name], rows[name], atol=1e-12)
        np.testing.assert_allclose(
            rows[f"{name}_change"][1:], rows[name][1:] - rows[name].iloc[0], atol=1e-14
        )


def test_unphysical_samples_are_explained(study):
    factors = "[{key: model.porosity, low: 0.1, high: 0.43}, {key: model.clay, low: 0, high: 0.3}]"
    results = study("sensitivity=sobol", "sensitivity.samples=128", f"sensitivity.factors={factors}")
    samples = results["samples"]
    assert samples["intercept"].isna().equals(samples["model.porosity"] > 0.4)
    assert results["failures"]["reason"].str.contains("no solution").all()
    assert results["sensitivity"]["value"].notna().all()


def test_a_key_that_cannot_be_batched_runs_sample_by_sample_after_an_estimate(study, capsys):
    factors = "[{key: acquisition.angles_deg.15, low: 29, high: 40}, {key: model.clay, low: 0, high: 0.3}]"
    results = study(
        "sensitivity=morris", "sensitivity.samples=4", f"sensitivity.factors={factors}", progress=True
    )
    assert "12 samples at" in " ".join(capsys.readouterr().err.split())
    assert (results["sensitivity"].query("index == 'mu_star'")["value"] > 0).all()
