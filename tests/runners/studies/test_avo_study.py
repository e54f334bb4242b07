import numpy as np
import pandas as pd
import pytest

from studymodels.avo import fluid_probabilities

FLUIDS = ["brine", "oil", "gas"]
GAS_SAND_LAYERS = (
    "model=layers",
    "model.layers=[{vp_m_s: 2360, vs_m_s: 1220, rho_g_cc: 2.2},"
    "{thickness_m: 12, vp_m_s: 2410, vs_m_s: 1540, rho_g_cc: 2.02}, "
    "{vp_m_s: 2360, vs_m_s: 1220, rho_g_cc: 2.2}]",
)


def terms(results):
    return results["avo"].set_index("fluid")[["intercept", "gradient"]]


def test_thin_beds_gives_the_case_figures_and_their_orderings(study):
    results = study(
        "experiment=thin_beds",
        "engine=convolution",
        "sensitivity=sobol",
        "sensitivity.samples=16",
        "discrimination.enabled=false",
    )
    assert results["sensitivity"].groupby("job")["value"].count().gt(0).sum() == 4
    table = results["avo"].set_index(["model", "model.thickness_tuning", "fluid"])
    a, b = (table[name].unstack()[FLUIDS] for name in ("intercept", "gradient"))
    assert list(a.loc["isolated", 4]) == pytest.approx([0.0934, 0.0562, -0.0324], abs=0.008)
    assert list(b.loc["isolated", 4]) == pytest.approx([-0.0804, -0.1206, -0.2205], abs=0.008)
    assert a.eval("brine > oil > 0 > gas").all()
    assert b.eval("0 > brine > oil > gas").all()
    for size in (a.abs(), b.abs()):
        assert (size.loc["laminated"] < size.loc["isolated"]).all(axis=None)
        assert (size.xs(0.35, level=1) < size.xs(4, level=1)).all(axis=None)


def test_given_layers_give_the_reference_values_and_class(study):
    row = study(*GAS_SAND_LAYERS)["avo"].iloc[0]
    assert (row["intercept"], row["gradient"]) == pytest.approx((-0.04238, -0.30221), abs=1e-4)
    assert row["avo_class"] == "III"


def test_reversed_polarity_flips_the_terms_but_not_the_class(study):
    normal, reverse = study(), study("wavelet.polarity=reverse")
    pd.testing.assert_frame_equal(terms(normal), -terms(reverse))
    assert list(reverse["avo"]["avo_class"]) == list(normal["avo"]["avo_class"]) == ["I", "I", "III"]


@pytest.mark.parametrize("wavelet", ["ormsby", "butterworth"])
def test_every_wavelet_reads_a_lone_interface_as_its_coefficient(study, wavelet):
    results = study(f"wavelet={wavelet}", "model.thickness_m=5000")
    np.testing.assert_allclose(
        results["amplitudes"]["amplitude"], results["reflectivity"]["zoeppritz"], atol=1e-5
    )


@pytest.mark.parametrize(
    ("override", "direction"),
    [
        ("model.porosity=0.25", -1),
        ("model.clay=0.3", -1),
        ("model.effective_pressure_mpa=30", 1),
        ("model.frame=stiff_sand", 1),
        ("model.frame=constant_cement", 1),
        ("phases.temperature_c=120", -1),
        ("phases.pressure_mpa=40", 1),
        ("phases.gas_oil_ratio=60", -1),
        ("fluids.oil.so=0.4", 1),
        ("fluids.oil.mixing=patchy", 1),
    ],
)
def test_each_key_moves_the_oil_sand_the_right_way(study, override, direction):
    before, after = (
        study(*extra)["elastic"].query("fluid == 'oil' and in_target")["vp_m_s"].item()
        for extra in ([], [override])
    )
    assert direction * (after - before) > 5


def test_fizz_looks_like_gas_unless_it_is_patchy(study):
    a = terms(study("fluids=gas_series"))["intercept"]
    assert a["brine"] - a["fizz"] > 0.6 * (a["brine"] - a["gas"])
    a = terms(study("fluids=patchy"))["intercept"]
    assert a["brine"] > a["patchy"] > a["brie"] > a["uniform"]


def test_thickness_in_tuning_units_is_brightest_at_one(study):
    sizes = [study(f"model.thickness_tuning={t}")["amplitudes"]["amplitude"][0] for t in (0.9, 1, 1.1, 50)]
    assert np.argmax(sizes) == 1
    assert sizes[1] / sizes[3] == pytest.approx(1.446, abs=1e-3)


def test_a_wedges_columns_are_isolated_beds_and_its_water_leg_is_brine(study):
    wedge = study("model=wedge", "model.thickness_m=50", "model.traces=3")["avo"].query("x_m == 500")
    np.testing.assert_allclose(wedge[["intercept", "gradient"]], terms(study("model.thickness_m=25")))
    layers = study("model=wedge", "model.contact_m=10")["elastic"].query("in_target")
    gas, brine = (layers.query("fluid == @name")["vp_m_s"].tolist() for name in ("gas", "brine"))
    assert gas[0] < gas[1] == brine[0]


def test_angles_past_critical_are_left_out_with_a_warning(study):
    results = study("model.frame=stiff_sand", "acquisition.angles_deg=[0,10,20,30,50,60]")
    assert list(results["amplitudes"].query("fluid == 'brine'")["used_in_fit"]) == [True] * 4 + [False] * 2
    assert any("critical" in text for text in results.manifest["warnings"])


def test_fluid_sensitivity_is_null_where_the_baseline_is_near_zero(study):
    table = study("model.seal.vp_m_s=3060", "model.seal.rho_g_cc=2.346")["fluid_sensitivity"]
    near_zero, usual = (table.query("attribute == @name") for name in ("intercept", "gradient"))
    assert near_zero["relative_change"].isna().all()
    assert near_zero["reason"].str.contains("near zero").all()
    np.testing.assert_allclose(usual["relative_change"], 1 - usual["value"] / usual["baseline"])


def test_noise_has_the_stated_ratio_and_follows_the_seed(study):
    line = "model=wedge", "model.traces=200"
    clean, noisy, other = (study(*line, *extra) for extra in ([], ["noise.snr=4"], ["noise.snr=4", "seed=1"]))
    noise = noisy["amplitudes"]["amplitude"] - clean["amplitudes"]["amplitude"]
    signal = clean["reflectivity"].groupby("fluid")["zoeppritz"].agg(lambda r: np.sqrt(np.mean(r**2))).max()
    assert signal / noise.std() == pytest.approx(4, rel=0.05)
    assert not noisy["amplitudes"].equals(other["amplitudes"])


def test_more_noise_needs_a_thicker_bed(study):
    small = "discrimination.enabled=true", "discrimination.samples=512"
    quiet, loud = (study(*small, f"discrimination.snr={snr}") for snr in (4, 1.5))
    thinnest = [
        r["detection"].query("fluid == 'gas' and attribute == 'chi'")["thinnest_m"].item()
        for r in (quiet, loud)
    ]
    assert thinnest[0] < thinnest[1] < 20
    scores = loud["discrimination"].set_index(["fluid", "attribute"])
    assert scores.at[("gas", "intercept"), "auc"] > scores.at[("oil", "intercept"), "auc"] > 0.5
    assert (scores["hits"] + scores["misses"] == 256).all()


@pytest.mark.parametrize("fluid", FLUIDS)
def test_an_observation_points_to_the_fluid_that_made_it(study, fluid):
    a, b = terms(study()).loc[fluid]
    observed = f"discrimination.observed={{intercept: {a}, gradient: {b}}}"
    table = study(observed, "discrimination.samples=256")["fluid_probability"].set_index("fluid")
    assert table["probability"].idxmax() == fluid
    assert table["probability"].sum() == pytest.approx(1)


def test_an_observation_that_nothing_explains_gets_a_warning(study):
    results = study("discrimination.observed={intercept: -0.3, gradient: 0.6}", "discrimination.samples=256")
    assert results["fluid_probability"]["probability"].isna().all()
    assert any("No scenario explains" in text for text in results.manifest["warnings"])


@pytest.mark.parametrize("errors", [pytest.param((0.002, 0.005), marks=pytest.mark.slow), (0.02, 0.08)])
def test_fluid_probabilities_are_calibrated_on_fresh_samples(study, errors):
    training = study("discrimination.enabled=true", "discrimination.snr=1e9")["clouds"]
    fresh = study("sensitivity=pawn", "sensitivity.samples=4096", "seed=7", "discrimination.enabled=false")[
        "samples"
    ]
    rng, priors, columns = np.random.default_rng(0), np.array([0.5, 0.3, 0.2]), ["intercept", "gradient"]
    truth = rng.choice(3, 4096, p=priors)
    observed = fresh[columns].to_numpy().reshape(4096, 3, 2)[np.arange(4096), truth]
    observed += rng.normal(size=observed.shape) * errors
    clouds = [training.loc[training["fluid"] == fluid, columns].to_numpy() for fluid in FLUIDS]
    probability = fluid_probabilities(clouds, observed, np.diag(errors) ** 2, priors)
    confidence, right = probability.max(axis=1), probability.argmax(axis=1) == truth
    calibration_error = np.abs(np.bincount((confidence * 10).astype(int), confidence - right)).sum() / 4096
    assert calibration_error < 0.03


def test_a_vanishing_bed_is_not_detectable_by_convolutions_own_error(study):
    small = "discrimination.enabled=true", "discrimination.samples=256", "fluids.oil=null"
    convolved, full = (study(*small, f"engine={engine}") for engine in ("convolution", "fullwave"))
    pd.testing.assert_frame_equal(convolved["detection"], full["detection"])
    thinnest = convolved["discrimination_thickness"].query("thickness_m == thickness_m.min()")
    assert thinnest["auc"].max() < 0.75
