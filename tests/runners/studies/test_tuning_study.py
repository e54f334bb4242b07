import html

import numpy as np
import pandas as pd
import pytest

from runners import InputError, run_study
from tests.bed_overrides import GAS_SAND, SHALE, one_bed

SMALL = "study=tuning", "study.steps=21", "acquisition.angles_deg=[0,10,20,30]"


def metrics(results):
    return results["metrics"].pivot(index="fluid", columns="metric", values="value")


def report(results):
    return html.unescape((results.folder / "report.html").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def wedges(tmp_path_factory):
    """The shipped experiment at its full size, by each engine."""
    return {
        engine: run_study(
            "experiment=wedge",
            f"engine={engine}",
            "report.enabled=false",
            f"hydra.run.dir={tmp_path_factory.mktemp(engine)}",
        )
        for engine in ("convolution", "fullwave")
    }


@pytest.mark.parametrize(("engine", "hertz"), [("convolution", 30), ("fullwave", 30), ("convolution", 55)])
def test_equal_and_opposite_reflections_tune_as_a_ricker_must(study, engine, hertz):
    found = metrics(
        study(
            *SMALL, *one_bed(SHALE, GAS_SAND, SHALE, 12), f"engine={engine}", f"wavelet.frequency_hz={hertz}"
        )
    ).iloc[0]
    expected = {
        "tuning_time_ms": 1000 * np.sqrt(6) / (2 * np.pi * hertz),
        "tuning_gain": 1.446,
        "crossover_event_m": 0.182 / hertz * 2410 / 2,
        "crossover_horizon_m": 0.2251 / hertz * 2410 / 2,
    }
    assert dict(found[list(expected)]) == pytest.approx(expected, rel=0.005)


def test_the_rules_of_thumb(study):
    fast = (15_688 * 0.3048, 2500, 2.5)
    found = metrics(
        study(*SMALL, *one_bed((5500, 3000, 2.7), fast, (5500, 3000, 2.7), 50), "wavelet.frequency_hz=9.7")
    )
    feet = found[["quarter_wavelength_m", "eighth_wavelength_m"]].iloc[0] / 0.3048
    assert list(feet) == pytest.approx([404.3, 202.2], rel=1e-3)


def test_hamlyns_model(study):
    results = study(
        "study=tuning",
        *one_bed((2500, 1200, 1.95), (2600, 1300, 2.0), (2550, 1200, 1.98), 18),
        f"acquisition.angles_deg={list(range(41))}",
        "study.max_thickness_m=36",
        "study.steps=19",
        "avo.pick=horizon",
    )
    found = metrics(results).iloc[0]
    assert found["tuning_thickness_m"] == pytest.approx(17, abs=0.2)
    assert (found["thick_intercept"], found["thick_gradient"]) == pytest.approx((0.03168, -0.05671), abs=1e-5)
    bed = results["avo"].set_index("thickness_m").loc[18]
    assert (bed["intercept"], bed["gradient"]) == pytest.approx((0.0380, -0.0856), abs=0.001)
    # Its base changes sign with angle.
    assert found["detuning_error_pct"] < 5


@pytest.mark.parametrize("engine", ["convolution", "fullwave"])
def test_detuning_is_within_a_tenth_of_a_thick_bed_from_tuning_upward(wedges, study, engine):
    results, terms = wedges[engine], ["intercept", "gradient"]
    thick = study("model.thickness_m=1000")["avo"].set_index("fluid")[terms]
    for fluid, found in metrics(results).iterrows():
        tuning = found["tuning_thickness_m"]
        detuned, picked = (
            results[name].query(f"fluid == '{fluid}'").set_index("thickness_m")[terms]
            for name in ("detuning", "avo")
        )
        error, before = (
            np.abs(rows.loc[tuning:] / thick.loc[fluid] - 1).to_numpy().max() for rows in (detuned, picked)
        )
        assert error < 0.1
        assert before > 0.4
        assert found["detuning_error_pct"] == pytest.approx(100 * error, abs=0.01)
        assert tuning / 2 < found["detuning_limit_m"] < tuning
        assert detuned.loc[: 0.4 * tuning].isna().all(axis=None)


def test_apparent_thickness_is_true_in_a_thick_bed_and_has_a_floor(wedges):
    rows = wedges["convolution"]["tuning"].query("thickness_m > 0")
    thick, thin = rows.query("thickness_m > 55"), rows.query("thickness_m < 1.5")
    np.testing.assert_allclose(thick["apparent_thickness_m"], thick["thickness_m"], rtol=0.002)
    # The lobes of a Ricker wavelet's derivative.
    floor_ms = 2000 * np.sqrt((3 - np.sqrt(6)) / 2) / (np.pi * 30)
    np.testing.assert_allclose(thin["apparent_thickness_ms"], floor_ms, rtol=0.005)


def test_tuning_against_angle_frequency_and_phase(wedges):
    results = wedges["fullwave"]
    trends = results["tuning_trends"].query("fluid == 'oil'").set_index(["variable", "value"])
    normal = metrics(results).at["oil", "tuning_thickness_m"]
    by_frequency = trends.loc["frequency_hz", "tuning_thickness_m"]
    np.testing.assert_allclose(by_frequency * by_frequency.index, 30 * normal, rtol=0.005)
    # At 90° the loops of top and base that lie between them add up whole.
    assert trends.loc["phase_deg", "tuning_gain"].loc[[0, 90]].tolist() == pytest.approx(
        [1.446, 2], rel=0.005
    )


def test_a_plane_wave_tunes_at_its_own_vertical_slowness(study):
    dense = (2900, 1220, 2.4)
    trends = study(*SMALL, *one_bed(SHALE, dense, SHALE, 12), "engine=fullwave", "engine.conversions=false")[
        "tuning_trends"
    ]
    rows = trends.query("variable == 'angle_deg'")
    cosine = np.sqrt(1 - (np.sin(np.radians(rows["value"])) * 2900 / 2360) ** 2)
    np.testing.assert_allclose(
        rows["tuning_thickness_m"] * cosine, rows["tuning_thickness_m"].iloc[0], rtol=0.01
    )


@pytest.mark.parametrize("engine", ["convolution", "fullwave"])
def test_a_bed_on_each_side_of_a_class_change_has_that_class(wedges, study, engine):
    ranges = wedges[engine]["class_ranges"].query("fluid == 'gas'")
    assert list(ranges["avo_class"]) == ["II", "III"]
    for share, expected in ((0.97, "II"), (1.03, "III")):
        bed = study(
            f"engine={engine}", "avo.pick=event", f"model.thickness_m={share * ranges['from_m'].iloc[1]}"
        )
        assert bed["verdicts"].query("fluid == 'gas'")["avo_class"].item() == expected


def test_look_alikes_are_the_full_waves_by_either_engine(wedges):
    pd.testing.assert_frame_equal(wedges["convolution"]["mimics"], wedges["fullwave"]["mimics"])
    assert not wedges["convolution"].manifest["notes"]


def test_a_look_alike_does_look_alike(wedges, study):
    match = wedges["fullwave"]["mimics"].query("evidence == 'gather' and fluid == 'oil'").iloc[-1]
    one, other = (
        study("engine=fullwave", "avo.pick=event", f"model.thickness_m={match[f'{side}thickness_m']}")[
            "amplitudes"
        ]
        .set_index("fluid")
        .loc[match[f"{side}fluid"], "amplitude"]
        .to_numpy()
        for side in ("", "other_")
    )
    misfit = np.linalg.norm(one - other) / max(np.linalg.norm(one), np.linalg.norm(other))
    assert misfit == pytest.approx(match["misfit"], abs=1e-3)
    assert misfit < 0.1
    assert match["other_thickness_m"] < match["thickness_m"] / 4


@pytest.mark.slow
def test_the_backus_limit_is_a_share_of_the_wavelength(study):
    low, high = (study(*SMALL, "model=laminated", f"wavelet.frequency_hz={hertz}") for hertz in (20, 40))
    np.testing.assert_allclose(metrics(low)["backus_limit_m"], 2 * metrics(high)["backus_limit_m"], rtol=0.02)
    assert (4 * metrics(low)["quarter_wavelength_m"] / metrics(low)["backus_limit_m"]).between(10, 30).all()
    finest = low["backus"].groupby("fluid").first()
    assert (finest["normal_misfit_pct"] < 0.5).all()
    assert (finest["gather_misfit_pct"] > finest["normal_misfit_pct"]).all()


@pytest.mark.parametrize("change", ["wavelet.polarity=reverse", "wavelet.phase_deg=40", "noise.snr=5"])
def test_detunings_own_error_ignores_polarity_phase_and_noise(study, change):
    plain, changed = study(*SMALL), study(*SMALL, change)
    pd.testing.assert_frame_equal(*(metrics(r).filter(like="detuning") for r in (plain, changed)), atol=1e-3)
    assert not plain["avo"].equals(changed["avo"])


def test_post_critical_angles_change_nothing(study):
    narrow = study(*SMALL, "model.frame=stiff_sand")
    wide = study(*SMALL[:2], "model.frame=stiff_sand", "acquisition.angles_deg=[0,10,20,30,50,60]")
    for name in ("avo", "detuning"):
        np.testing.assert_allclose(wide[name]["gradient"][1:21], narrow[name]["gradient"][1:21], atol=1e-9)


@pytest.mark.parametrize("phase", [45, 90, 180])
def test_an_event_pick_reads_a_thick_bed_alike_at_any_phase(study, phase):
    picked = study("avo.pick=event", f"wavelet.phase_deg={phase}", "model.thickness_m=300")["avo"]
    exact = study("model.thickness_m=300")["avo"]
    np.testing.assert_allclose(picked[["intercept", "gradient"]], exact[["intercept", "gradient"]], atol=2e-3)


@pytest.mark.parametrize("model", ["isolated", "layers", "well", "bsr", "carbonate", "carbonate_pullup"])
def test_every_model_tunes_with_gas_near_the_wavelets_time(study, model):
    results = study(
        "study=tuning", "study.steps=5", "acquisition.angles_deg=[0,20]", f"model={model}", "engine=fullwave"
    )
    assert metrics(results).at["gas", "tuning_time_ms"] == pytest.approx(13, rel=0.15)


def test_the_report_gives_the_runs_own_numbers(study):
    results = study(
        *SMALL,
        "model=laminated",
        "noise.snr=8",
        "wavelet.frequency_hz=42",
        "report.enabled=true",
        "report.dpi=50",
    )
    text, gas = report(results), metrics(results).loc["gas"]
    assert f"With gas, the bed tunes at {gas['tuning_thickness_m']:.3g} m" in text
    assert f"up to {gas['backus_limit_m']:.2g} m (λ/" in text
    assert "It assumes one uniform bed, which this target is not. That is without noise." in text


def test_a_report_on_beds_too_thin_for_anything(study):
    thin = *one_bed(SHALE, GAS_SAND, SHALE, 1), "study.max_thickness_m=0.2"
    text = report(study(*SMALL, *thin, "report.enabled=true", "report.dpi=50"))
    assert "Convolution errs in thin beds" in text and "brine has class II throughout" in text
    assert "Detuning gives no value" in text


@pytest.mark.parametrize("output", ["tuning_thickness_m", "thick_gradient"])
def test_morris_finds_the_factor_that_matters(study, output):
    factors = (
        "[{key: wavelet.frequency_hz, low: 20, high: 40}, {key: model.seal.vs_m_s, low: 1300, high: 1500}]"
    )
    table = study(
        "study=tuning",
        "study.steps=5",
        "acquisition.angles_deg=[0,20]",
        "sensitivity=morris",
        "sensitivity.samples=4",
        f"sensitivity.factors={factors}",
        f"sensitivity.outputs=[{output}]",
    )["sensitivity"]
    frequency, shear = (
        table.query("fluid == 'gas' and index == 'mu_star'")
        .set_index("factor")["value"]
        .loc[["wavelet.frequency_hz", "model.seal.vs_m_s"]]
    )
    assert frequency > 100 * shear if output == "tuning_thickness_m" else shear > 100 * frequency


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["acquisition=marine", "processing=marine"], "use acquisition=angles"),
        (["processing=conditioning"], "use processing=none"),
        (["discrimination.enabled=true"], "use study=avo"),
        (["study.max_thickness_m=5000"], "the most is 19"),
        (["study.steps=1001", f"acquisition.angles_deg={[a / 10 for a in range(400)]}"], "fewer steps"),
        (["model=layers", "model.target=2"], "model.target"),
    ],
)
def test_what_it_cannot_do_is_refused(study, overrides, message):
    with pytest.raises(InputError, match=message):
        study("study=tuning", *overrides)
