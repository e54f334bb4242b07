"""A scenario as a later survey of another."""

import numpy as np
import pytest

from runners import InputError
from tests.configs import check_arguments, load_setup
from tests.runners.studies.test_survey_design import answers

COLUMNS = ["intercept_change", "gradient_change", "time_shift_ms", "nrms_pct", "survey_nrms_pct"]
FEW = "acquisition.angles_deg=[0,10,20,30]"
PRODUCED = (
    "fluids.gas=null",
    "timelapse.baseline=oil",
    "fluids.depleted={so: 0.8, pore_pressure_change_mpa: -12}",
)


@pytest.mark.parametrize(
    "others",
    [
        ["noise.rms=0.01", "overburden.q=100", "model.contact_m=9"],
        pytest.param(["model=well", "model.margin_m=50", "engine=fullwave"], marks=pytest.mark.slow),
        pytest.param(["model=laminated", "avo.pick=event", "model.seal.delta=0.1"], marks=pytest.mark.slow),
        pytest.param(["model=layers", "wavelet=ormsby", "errors.far_gain_pct=10"], marks=pytest.mark.slow),
        pytest.param(["model=carbonate", "model.inlines=1", "model.crosslines=5"], marks=pytest.mark.slow),
    ],
    ids=lambda texts: texts[0],
)
def test_a_scenario_that_equals_its_baseline_gives_no_difference_at_all(others, study):
    results = study(
        *others, FEW, "fluids=custom", "fluids.a.so=0.6", "fluids.b.so=0.6", "timelapse.baseline=a"
    )
    for table in ("timelapse", "timelapse_verdicts"):
        assert results[table][COLUMNS].to_numpy().tolist() == [[0] * len(COLUMNS)]
    with np.load(results.folder / "arrays" / "difference_gathers.npz") as stored:
        assert stored["baseline"].any()
        assert not stored["samples"].any()
    assert results["timelapse_limits"]["phase"].iloc[0] == "brine"


def test_the_table_is_a_plain_comparison_of_two_rickers(study):
    results = study("acquisition.angles_deg=[0,0.1]", *PRODUCED, "timelapse.margin_ms=20")
    table, stacks, layers = results["timelapse"].set_index("fluid"), {}, results["elastic"].groupby("fluid")
    base = {fluid: 2 * 25 / rows["vp_m_s"].iloc[1] for fluid, rows in layers}
    for later in ("brine", "depleted"):
        time = np.linspace(-0.02, max(base["oil"], base[later]) + 0.02, 4000)
        for fluid in ("oil", later):
            seal, sand, _ = layers.get_group(fluid).eval("vp_m_s * rho_g_cc")
            top, bottom = ((np.pi * 30 * (time - t)) ** 2 for t in (0, base[fluid]))
            pair = (1 - 2 * top) * np.exp(-top) - (1 - 2 * bottom) * np.exp(-bottom)
            stacks[fluid] = (sand - seal) / (sand + seal) * pair
        a, b, apart = (
            np.sqrt(np.mean(s**2)) for s in (stacks["oil"], stacks[later], stacks[later] - stacks["oil"])
        )
        assert table.at[later, "nrms_pct"] == pytest.approx(200 * apart / (a + b), rel=0.005)
        assert table.at[later, "time_shift_ms"] == pytest.approx(1000 * (base[later] - base["oil"]))
    metrics = results["metrics"].pivot(index="fluid", columns="metric", values="value")
    np.testing.assert_allclose(metrics.loc[table.index, COLUMNS], table[COLUMNS], rtol=1e-9)
    assert table.at["brine", "intercept_change"] == pytest.approx(
        metrics.at["brine", "intercept"] - metrics.at["oil", "intercept"]
    )


def test_the_smallest_change_seen_has_the_surveys_nrms(study):
    command = FEW, *PRODUCED, "timelapse.repeatability_pct=12"
    results = study(*command, "report.enabled=true", "report.dpi=50")
    limits = results["timelapse_limits"].set_index("path")
    assert limits["is_seen"].all()
    steps = {
        "fluids.depleted.so": 0.8 - limits["saturation_change"].to_numpy(),
        "fluids.depleted.pore_pressure_change_mpa": limits["pressure_change_mpa"].to_numpy(),
    }
    again = load_setup(*command, "engine=fullwave")[1].evaluate(steps, ["survey_nrms_pct"])
    np.testing.assert_allclose(again["depleted"]["survey_nrms_pct"], 12, rtol=0.002)
    assert set(results["timelapse_verdicts"]["engine"]) == {"fullwave"}
    first, smallest = answers(results)[:2]
    assert first.startswith("Against oil, a second survey that repeats to an NRMS of 12% would see brine (")
    assert f"a pressure fall of {-limits.at['pressure fall', 'pressure_change_mpa']:.2g} MPa" in smallest


def test_a_dim_target_does_not_make_a_small_change_visible(study):
    results = study(FEW, "model.thickness_m=1", "fluids.gas=null", "timelapse.baseline=brine")
    (row,) = results["timelapse_verdicts"].itertuples()
    assert row.survey_nrms_pct < 15 < row.nrms_pct
    assert not row.is_seen


@pytest.mark.slow
def test_a_path_stops_at_the_bubble_point(study):
    command = FEW, "fluids.gas=null", "timelapse.baseline=oil", "timelapse.pressure_range_mpa=30"
    paths = study(*command, "phases.gas_oil_ratio=80")["timelapse_paths"]["pressure_change_mpa"]
    assert -6 < paths.min() < -1
    assert 17 < paths.max() < 20


def test_a_batch_gives_what_single_cases_give():
    _, setup = load_setup(FEW, *PRODUCED, "overburden.q=150", "overburden.v0_m_s=1700")
    values = {
        "model.thickness_m": np.array([5.0, 90.0]),
        "overburden.q": np.array([80.0, 200.0]),
        "overburden.v0_m_s": np.array([1600.0, 2000.0]),
        "wavelet.frequency_hz": np.array([25.0, 40.0]),
        "fluids.depleted.pore_pressure_change_mpa": np.array([-9.0, 4.0]),
        "fluids.depleted.phases.oil_api": np.array([20.0, 40.0]),
    }
    batch = setup.evaluate(values, outputs := [*COLUMNS, "max_offset_m"])["depleted"]
    for case in range(2):
        single = setup.evaluate({key: drawn[case].item() for key, drawn in values.items()}, outputs)[
            "depleted"
        ]
        for name in outputs:
            assert np.ravel(batch[name])[case] == pytest.approx(single[name].item(), rel=1e-7), name


@pytest.mark.slow
def test_the_stress_law_is_ranked_as_what_drives_depletion(study):
    frame = "model.frame=given", "model.k_dry_gpa=6", "model.g_dry_gpa=5"
    factors = (
        "[{key: model.stress_exponent, low: 0, high: 0.33}, {key: model.seal.rho_g_cc, low: 2.2, high: 2.3}]"
    )
    sampling = "sensitivity=sobol", "sensitivity.samples=16", f"sensitivity.factors={factors}"
    indices = study(FEW, *PRODUCED, *frame, *sampling, "discrimination.enabled=false")["sensitivity"]
    total = indices.query("fluid == 'depleted' and index == 'ST'").pivot(
        index="output", columns="factor", values="value"
    )
    assert set(total.index) == set(COLUMNS[:4])
    assert (total["model.stress_exponent"] > 3 * total["model.seal.rho_g_cc"]).all()


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["timelapse.baseline=oill"], "Did you mean oil"),
        (["timelapse.baseline=brine", "fluids=brine"], "needs a second scenario"),
        (["timelapse.baseline=oil", "acquisition=marine", "processing=marine"], "acquisition=angles"),
    ],
)
def test_what_cannot_be_compared_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        check_arguments(*overrides)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "start"),
    [
        ("co2_storage", "Against brine, a second survey"),
        ("depletion", "Against oil, a second survey"),
        ("survey_design", "Oil needs"),
    ],
)
def test_an_experiment_answers_its_question_first(name, start, study):
    results = study(f"experiment={name}", "report.enabled=true", "report.dpi=50")
    assert answers(results)[0].startswith(start)
    assert not results.manifest["warnings"]
