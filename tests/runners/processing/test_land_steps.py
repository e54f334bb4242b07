"""Raw land lines in closed form, sound and flawed, through the steps that measure them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from runners import run_study
from runners._processing.steps.statics import ResidualStatics
from tests.land_lines import GRADIENT, GROUP_M, INTERCEPT, LandLine

SMALL = LandLine(shots=18, channels=64, samples=310, noise=0.0005)
LEAN = (
    "processing.migration.aperture_m=0",
    "processing.velocities.every_cdps=40",
    "processing.velocities.trials=60",
)
STEPS = ("edit_traces", "ground_roll", "elevation_statics", "residual_statics", "deconvolution", "scaling")
TERMS = ["intercept", "gradient"]
slow = pytest.mark.slow


def without(*steps):
    return [f"processing.{step}.mode=never" for step in steps]


def only(step):
    return [*without(*(other for other in STEPS if other != step)), f"processing.{step}.mode=always"]


def applied(results):
    return list(results["field_steps"].query("applied")["step"])


@pytest.fixture
def process(study, tmp_path):
    def run(line, *overrides, headers=None):
        return study(*line.write(tmp_path / "line.sgy", headers), *LEAN, *overrides)

    return run


@pytest.fixture(scope="module")
def untouched(tmp_path_factory):
    folder = tmp_path_factory.mktemp("untouched")
    quiet = "sensitivity=none", "report.enabled=false", f"hydra.run.dir={folder / 'run'}"
    return run_study(*SMALL.write(folder / "line.sgy"), *LEAN, *without(*STEPS, "low_band"), *quiet)["avo"]


def test_a_clean_line_is_left_exactly_as_it_is(process, untouched):
    results = process(SMALL)
    assert len(results["field_steps"]) == 7 and applied(results) == []
    pd.testing.assert_frame_equal(results["avo"], untouched)
    assert SMALL.middle(untouched)[TERMS].median().tolist() == pytest.approx([INTERCEPT, GRADIENT], rel=0.04)
    assert set(SMALL.middle(untouched)["avo_class"]) == {"III"}


@pytest.mark.parametrize("step", STEPS)
def test_each_step_keeps_a_and_b_of_a_clean_line_within_3_percent(process, untouched, step):
    # Elevation statics have nothing to do without hills. Editing does nothing without a bad trace.
    changes = {"elevation_statics": {"relief_m": 12}, "edit_traces": {"reversed": (50,)}}.get(step, {})
    results = process(replace(SMALL, **changes), *only(step), "processing.elevation_statics.datum_m=300")
    assert applied(results) == [step, "low_band"][: 1 + (step == "ground_roll")]
    ratios = SMALL.middle(results["avo"])[TERMS] / SMALL.middle(untouched)[TERMS]
    assert ratios.median().tolist() == pytest.approx([1, 1], abs=0.03)
    assert (ratios - 1).abs().median().max() < 0.03
    assert not any("so short a line" in text for text in results.manifest["warnings"])


def short_waves(values):
    return values - np.convolve(np.pad(values, 3, "reflect"), np.ones(7) / 7, "valid")


@pytest.mark.parametrize("report", [False, pytest.param(True, marks=slow)])
def test_a_line_with_every_flaw_gives_its_class_and_says_what_was_wrong(process, report):
    bad = {"dead": (30,), "noisy": (40, 41), "reversed": (70,)}
    line = replace(SMALL, statics_ms=7, gain_db=3, long_waves=False, ground_roll=0.5, relief_m=8, **bad)
    results = process(line, "processing.elevation_statics.datum_m=300", f"report.enabled={report}")
    edits = (
        results["trace_edits"].groupby("fault")["receiver_m"].agg(lambda x: tuple(sorted(set(x / GROUP_M))))
    )
    assert edits.to_dict() == bad
    for step, column, true, error in (
        ("residual_statics", "delay_ms", 1000 * line.delays[1], 0.6),
        ("scaling", "gain_db", line.gains[1], 0.4),
    ):
        found = results["stations"].query(f"step == '{step}' and station == 'receiver'")[column].to_numpy()
        assert np.abs(short_waves(found[48:66] - true[48:66])).mean() < error
    rows = line.middle(results["avo"])
    assert (rows["avo_class"] == "III").mean() > 0.9
    assert (rows["gradient"] / rows["intercept"]).median() == pytest.approx(GRADIENT / INTERCEPT, rel=0.15)
    assert len(applied(results)) >= 6
    assert sum("so short a line" in text for text in results.manifest["warnings"]) == 1
    if report:
        figures = " ".join(path.name for path in (results.folder / "figures").iterdir())
        assert all(step in figures for step in [*applied(results), "avo_fitness"])


def test_gathers_with_statics_left_in_get_no_class_and_the_run_says_why(process):
    results = process(
        replace(SMALL, statics_ms=9), *without(*STEPS), "processing.trim_statics.max_shift_ms=0"
    )
    rows = SMALL.middle(results["avo"])
    assert rows["unfit"].notna().mean() > 0.9 and set(rows.dropna(subset="unfit")["avo_class"]) == {"none"}
    assert list(results["verdicts"]["avo_class"]) == ["none"]
    assert any("not fit for AVO, so it has no class" in text for text in results.manifest["warnings"])


@slow
def test_ground_roll_leaves_a_and_b_only_if_the_low_band_is_put_back(process, untouched):
    # It is 50 dB up and reaches 26 Hz, and only a few near traces lie outside it.
    def error(*overrides):
        rows = SMALL.middle(process(replace(SMALL, ground_roll=1), *overrides)["avo"])
        return (rows[TERMS] / SMALL.middle(untouched)[TERMS] - 1).abs().median().max()

    assert error() < 0.1 < 0.5 < error(*without("low_band"))


@slow
def test_deconvolution_evens_out_ringing_receivers(process):
    line = LandLine(resonance=0.5)
    after, before = (line.middle(process(line, *more)["avo"]) for more in ([], without("deconvolution")))
    assert (1 - after["coherence"]).median() < 0.5 * (1 - before["coherence"]).median()


@slow
def test_scaling_and_statics_keep_a_bright_spot_on_a_dipping_bed(process):
    def contrast(**flaws):
        line = LandLine(bright=2, dip_ms_km=20, **flaws)
        rows = process(line, "avo.pick=event")["avo"]
        away, ratio = (rows["x_m"] - line.source_x.mean()).abs(), rows["gradient"] / rows["intercept"]
        return ratio[away < 150].median() / ratio[away.between(250, 450)].median()

    assert contrast(gain_db=4, statics_ms=6) == pytest.approx(contrast(), rel=0.12)


@slow
def test_elevation_statics_that_do_not_suit_the_data_are_noticed(process):
    line = replace(SMALL, relief_m=12)
    warned = process(line, "processing.elevation_statics.velocity_m_s=3500").manifest["warnings"]
    (advice,) = (text for text in warned if "velocity_m_s=" in text)
    assert float(advice.split("=")[-1].rstrip(".")) == pytest.approx(2000, rel=0.1)
    assert "elevation_statics" not in applied(process(line, headers={103: 4}))


@slow
def test_the_size_of_a_batch_and_a_working_file_change_nothing(process, monkeypatch):
    line = replace(SMALL, statics_ms=6, gain_db=3, ground_roll=0.5, noisy=(45,))
    # A step that needs whole CDPs, ahead of one that needs shots, has the line stored.
    steps = "q_compensation,edit_traces,ground_roll,residual_statics,velocities,scaling,low_band,nmo,angles"
    chain = f"processing.steps=[{steps}]", "processing.q_compensation.q=5000"
    whole = process(line, *chain)["avo"]
    monkeypatch.setattr("runners._processing.stored._HELD_SAMPLES", 0)
    pd.testing.assert_frame_equal(process(line, *chain, "compute.chunk_size=100")["avo"], whole, rtol=1e-3)


@slow
def test_the_samples_of_a_sensitivity_run_share_the_measurements(process, monkeypatch):
    calls, measure = [], ResidualStatics.measure
    monkeypatch.setattr(ResidualStatics, "measure", lambda *given: calls.append(1) or measure(*given))
    keys = "processing.nmo.velocity_scale", "processing.angles.velocity_scale"
    factor = f"sensitivity.factors=[{','.join(f'{{key:{key},low:0.9999,high:1.0001}}' for key in keys)}]"
    results = process(replace(SMALL, statics_ms=6), "sensitivity=morris", "sensitivity.samples=4", factor)
    assert len(calls) == 1
    np.testing.assert_allclose(
        results["samples"]["gradient"], results["verdicts"]["gradient"].item(), rtol=0.02
    )


MODELLED = "acquisition=land", "processing=land", "fluids=brine", "model.thickness_m=200"


@pytest.mark.parametrize(
    ("flaw", "step"),
    [
        ("statics_ms=5", "residual_statics"),
        pytest.param("ground_roll=3", "ground_roll", marks=slow),
        pytest.param("noisy_channels_pct=10", "edit_traces", marks=slow),
    ],
)
def test_a_modelled_flaw_is_found_and_mended_by_its_step(study, flaw, step):
    def error(results):
        return np.abs(
            results["avo"][TERMS].to_numpy() - results["avo"].filter(like="ideal_").to_numpy()
        ).max()

    mended = study(*MODELLED, f"acquisition.{flaw}")
    assert step in applied(mended) and error(mended) < 0.02
