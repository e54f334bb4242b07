"""Beds and wells as lines, and processing steps on whatever a study inverts."""

import numpy as np
import pytest

from runners.io import read_seismic
from tests.runners.test_shipped_configs import small

GAS = "fluids.brine=null", "fluids.oil=null"
INVERSION = "study=inversion", "study.tie.chance_trials=0", *GAS
LOW_PASS = "processing.steps=[bandpass]", "processing.bandpass.corners_hz=[3,6,25,35]"


def metrics(results):
    return results["metrics"].set_index("metric")["value"]


def peak_hz(results):
    wavelet = results["wavelets"].groupby("stack", sort=False).get_group(results["wavelets"]["stack"].iloc[0])
    frequency = np.fft.rfftfreq(1024, np.diff(wavelet["time_s"]).mean())
    return frequency[np.abs(np.fft.rfft(wavelet["amplitude"], 1024)).argmax()]


def test_inversion_sees_a_thick_bed_and_not_a_thin_one(study):
    thick, thin = (
        metrics(study(*INVERSION, "model=isolated", f"model.thickness_m={thickness}", "noise.snr=5"))
        for thickness in (40, 0.5)
    )
    assert thick["target_iou"] > 0.8
    assert thick["zp_error_pct"] < 0.8 * thick["zp_start_error_pct"]
    assert not thin["target_iou"] > 0.2


@pytest.mark.parametrize("model", ["laminated", "well"])
def test_a_bed_or_a_well_becomes_a_line_with_a_well_on_it(study, model):
    results = study(*INVERSION, f"model={model}", "noise.snr=10", "report.enabled=true", "report.dpi=50")
    (tie,) = results["ties"].itertuples()
    assert tie.correlation > 0.9
    assert abs(tie.shift_ms) < 2
    assert len(results["maps"]) == 41
    assert metrics(results)["zp_error_pct"] < metrics(results)["zp_start_error_pct"]


def test_a_well_s_porosity_is_that_of_its_logs(study):
    results = study("study=porosity", "model=well", *GAS, *small("study=porosity")[-3:], "noise.snr=10")
    logs = results["predicted_logs"].query("check == 'training'")
    assert logs.query("2105 < depth_m < 2123")["true"].mean() == pytest.approx(0.26, abs=0.02)
    assert logs.query("2030 < depth_m < 2080")["true"].mean() == pytest.approx(0.125, abs=0.02)


def test_wells_lie_under_the_water_that_a_survey_adds(study):
    marine = (
        "acquisition=marine",
        "processing=marine",
        "acquisition.water_depth_m=900",
        "acquisition.multiples=0",
    )
    (tie,) = study(*INVERSION, "model=wedge", "model.traces=5", *marine)["ties"].itertuples()
    assert tie.correlation > 0.9
    assert abs(tie.shift_ms) < 4


def test_a_flat_bed_is_imaged_flat(study):
    sizes = [text for text in small("study=imaging") if not text.startswith("model.")]
    results = study(
        "study=imaging",
        "model=isolated",
        "model.depth_m=700",
        "model.thickness_m=150",
        *sizes,
        "report.enabled=true",
        "report.dpi=50",
    )
    depth = results["horizons"].query("0 <= x_m <= 1000")["depth_m"]
    np.testing.assert_allclose(depth, 700, atol=20)
    assert "undefined" not in (results.folder / "report.html").read_text(encoding="utf-8").split("<nav>")[0]


def test_a_band_pass_changes_the_inversion_of_modelled_gathers(study):
    arguments = "experiment=gas_carbonate", *small("experiment=gas_carbonate")
    plain, filtered = study(*arguments), study(*arguments, *LOW_PASS, "report.enabled=true", "report.dpi=50")
    assert peak_hz(plain) > 40
    assert peak_hz(filtered) < 33
    assert metrics(filtered)["zp_error_pct"] > 1.1 * metrics(plain)["zp_error_pct"]


@pytest.mark.parametrize("name", ["inversion", "porosity"])
@pytest.mark.slow
def test_a_band_pass_changes_the_work_on_a_recorded_stack(study, name):
    made = study("experiment=gas_carbonate", *small("experiment=gas_carbonate"), "study.method=model_based")
    stack = made.folder / made.manifest["supplies"]["gas"]["stack"]
    own = ["study.method=model_based"] if name == "inversion" else small("study=porosity")[-2:]
    arguments = (
        f"study={name}",
        f"data.run={made.folder}",
        f"data.stack={stack}",
        "study.tie.chance_trials=0",
        *own,
    )
    filtered = study(
        *arguments, *LOW_PASS, "processing.steps=[bandpass,nmo]", "report.enabled=true", "report.dpi=50"
    )
    assert peak_hz(study(*arguments)) > 40
    assert peak_hz(filtered) < 33
    assert any("cannot work on a stack" in text and "nmo" in text for text in filtered.manifest["warnings"])
    assert read_seismic(stack).kind == "stack"


def test_training_survives_a_well_that_is_silent_but_for_the_hidden_block(study):
    results = study(
        "study=porosity", "model=isolated", *GAS, "study.tie.chance_trials=0", "study.operator_lengths=[17]"
    )
    assert metrics(results)["linear_training_correlation"] > 0.9
    assert any("No method reaches" in text for text in results.manifest["warnings"])
    assert any("best case" in text for text in results.manifest["notes"])
