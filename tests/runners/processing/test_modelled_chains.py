"""Models shot as raw gathers, through the chains, to A and B."""

import numpy as np
import pytest
import segyio
from bruges.reflection import zoeppritz_rpp

from runners import InputError
from runners._app.options import option_names
from tests.configs import check_arguments, load_setup

MARINE = "acquisition=marine", "processing=marine"
LAND = "acquisition=land", "processing=land"
GAS = "fluids.brine=null", "fluids.oil=null"
THICK = "model.thickness_m=200"
WATER = "acquisition.water_depth_m=300", "acquisition.transmission=false"
CALM_WATER = *WATER, "acquisition.multiples=0", "acquisition.water_depth_m=500"
WEDGE = "model=wedge", "model.traces=9", "model.length_m=100", "acquisition.channels=160", *GAS


def interface_terms(results, fluid):
    """B and A of the top of the target, by bruges."""
    layers = results["elastic"].query("fluid == @fluid").reset_index()
    top = layers["in_target"].idxmax()
    rocks = layers.loc[[top - 1, top], ["vp_m_s", "vs_m_s", "rho_g_cc"]].to_numpy().ravel()
    angles = np.arange(0, 31, 2)
    return np.polyfit(np.sin(np.radians(angles)) ** 2, zoeppritz_rpp(*rocks, angles).real, 1)


def metrics(*overrides):
    """Of the last fluid, at the reference gather, without a run folder."""
    avo, setup = load_setup("sensitivity=none", *overrides)
    avo.check(setup)
    *_, outcome = avo.evaluate(setup, avo.metric_names(setup)).values()
    return {name: np.squeeze(value).item() for name, value in outcome.metrics.items()}


def said(results):
    return " ".join(results.manifest["warnings"] + results.manifest["notes"])


@pytest.mark.parametrize(
    "survey",
    [
        MARINE,
        LAND,
        (*MARINE, *WATER),
        (*MARINE, *WATER, "acquisition.water_depth_m=80", *GAS),
        (*LAND, "acquisition.q=100", "processing.q_compensation.q=100"),
        (*MARINE, *CALM_WATER, "acquisition.q=100", "processing.q_compensation.q=100", *GAS),
        (*MARINE, "wavelet.phase_deg=60", "processing.phase.rotation_deg=-60", *GAS),
    ],
    ids=["marine", "land", "multiples", "shallow water", "Q", "Q under water", "phase"],
)
def test_a_thick_bed_keeps_the_a_and_b_of_its_top(study, survey):
    results = study(THICK, *survey)
    for row in results["avo"].itertuples():
        gradient, intercept = interface_terms(results, row.fluid)
        assert row.intercept == pytest.approx(intercept, rel=0.05)
        assert row.gradient == pytest.approx(gradient, rel=0.15)
    picks = results["velocities"]
    np.testing.assert_allclose(picks["vrms_m_s"], picks["true_vrms_m_s"], rtol=0.02)


def test_trim_statics_restore_what_statics_take():
    rough = THICK, *LAND, *GAS, "acquisition.statics_ms=3"
    with_trim, without = metrics(*rough), metrics(*rough, "processing.trim_statics.max_shift_ms=0")
    assert abs(with_trim["gradient_bias"]) < 0.02 < abs(without["gradient_bias"])


def test_radon_clears_a_target_that_a_strong_multiple_crosses(study):
    def near_target(*overrides):
        results = study(THICK, *MARINE, *WATER, *GAS, "acquisition.water_depth_m=600", *overrides)
        with np.load(results.folder / "arrays" / "avo_sections_0.npz") as sections:
            return sections["gather"][:, np.abs(sections["time_s"] - sections["target_s"][0] - 0.08) < 0.12]

    clean = near_target("acquisition.multiples=0")
    without = near_target("processing.steps=[velocities, spreading, nmo, trim_statics, angles]")
    assert np.linalg.norm(near_target() - clean) < 0.25 * np.linalg.norm(without - clean)


def test_the_fit_leaves_out_the_angles_that_a_multiple_crosses(study):
    deep = THICK, *MARINE, *WATER, *GAS, "acquisition.water_depth_m=900"
    results = study(*deep)
    assert list(results["amplitudes"].query("not used_in_fit")["angle_deg"]) == [26, 28, 30]
    assert "crosses the target with gas from 26° to 30°" in " ".join(results.manifest["warnings"])
    avo = results["avo"].iloc[0]
    assert avo["gradient"] == pytest.approx(avo["interface_gradient"], rel=0.15)
    assert study(*deep, "acquisition.multiples=0")["amplitudes"]["used_in_fit"].all()


def test_straight_rays_understate_the_angles_under_water():
    curved, straight = (
        metrics(THICK, *MARINE, *CALM_WATER, *GAS, f"processing.angles.rays={rays}")
        for rays in ("curved", "straight")
    )
    assert straight["gradient"] < 1.15 * curved["gradient"] < 0


@pytest.mark.parametrize("model", option_names("model"))
def test_every_model_can_be_shot(model):
    survey = MARINE if model in ("bsr", "wedge", "layers", "carbonate_pullup") else LAND
    found = metrics(f"model={model}", *survey, *GAS)
    assert abs(found["vrms_error_pct"]) < 2.5
    assert abs(found["intercept_bias"]) < 0.3 * abs(found["intercept"])


def test_harm_and_neglect_are_named(study):
    steps = "processing.steps=[{name: agc, window_s: 0.3}, velocities, nmo, angles, stack]"
    words = said(study(THICK, *GAS, *LAND, steps, "acquisition.q=80"))
    for phrase in ("The step agc", "processing.steps.0", "no spreading step", "processing.q_compensation.q"):
        assert phrase in words
    harmless = "processing.steps=[velocities, spreading, nmo, angles, stack, agc]"
    assert "The step" not in said(study(THICK, *GAS, *LAND, harmless))


def test_what_scales_the_amplitudes_is_named_and_can_be_cured(study):
    # The land chain does not look for a seafloor.
    shallow = THICK, *GAS, "acquisition=marine", "processing=land", "acquisition.water_depth_m=40"
    words = said(study(*shallow))
    assert "pass 65% of a vertical wave" in words
    assert "processing.spreading.surface_velocity_m_s" in words
    cured = metrics(
        *shallow, "acquisition.transmission=false", "processing.spreading.surface_velocity_m_s=1500"
    )
    assert abs(cured["intercept_bias"]) < 0.05 * abs(cured["intercept"])


@pytest.mark.slow
def test_a_line_gives_volumes_and_a_figure_for_each_step_whatever_the_batch_size(study):
    line = *WEDGE, *MARINE, "noise.snr=8", "processing.save_gathers=[raw, processed]"
    whole = study(*line, "report.enabled=true", "report.dpi=50")
    pieces = study(*line, "compute.chunk_size=50")
    np.testing.assert_allclose(pieces["avo"]["gradient"], whole["avo"]["gradient"], atol=1e-5)
    for name in ("intercept", "gradient", "product", "sum", "fluid_factor", "near", "far", "stack_migration"):
        first, second = (volume(results, f"gas_{name}") for results in (whole, pieces))
        assert len(first) == 9
        np.testing.assert_allclose(first, second, atol=1e-4)
    assert len(volume(whole, "gas_raw_gathers")) == 9 * 20
    assert len(volume(whole, "gas_angle_gathers")) == 9 * 16

    facts = whole.manifest["facts"]["processing"]
    drawn = [path.stem[8:] for path in sorted((whole.folder / "figures").glob("step_*.png"))]
    assert drawn == [step["name"] for step in facts["steps"] + facts["post_stack"]]
    assert facts["idle"] == ["phase", "q_compensation"]
    assert "acquisition and processing changed A by" in (whole.folder / "report.html").read_text("utf-8")


def volume(results, name):
    with segyio.open(results.folder / "volumes" / f"{name}.sgy", ignore_geometry=True) as file:
        return file.trace.raw[:]


def test_gas_stands_out_from_the_brine_trend_in_noise(study):
    results = study(THICK, "fluids.oil=null", "processing=conditioning", "noise.snr=10")
    anomalies = []
    for number in (0, 1):
        with np.load(results.folder / "arrays" / f"avo_sections_{number}.npz") as sections:
            at_top = np.abs(sections["time_s"] - sections["target_s"][0]).argmin()
            anomalies.append(sections["departure"][0, at_top])
    assert anomalies[1] < -3 < anomalies[0] < 3


def test_processing_settings_are_factors(study):
    factors = (
        "sensitivity.factors=[{key: processing.nmo.velocity_scale, low: 0.98, high: 1.02}, "
        "{key: processing.bandpass.corners_hz.2, low: 80, high: 100}, "
        "{key: processing.angles.rays, distribution: categorical, values: [curved, straight]}]"
    )
    morris = "sensitivity=morris", "sensitivity.samples=4", "sensitivity.outputs=[gradient_bias]"
    results = study(THICK, *GAS, *MARINE, *morris, factors, "processing.trim_statics.max_shift_ms=0")
    effects = results["sensitivity"].query("index == 'mu_star'").set_index("factor")["value"]
    assert results["samples"]["gradient_bias"].notna().all()
    assert effects["processing.nmo.velocity_scale"] > 10 * effects["processing.bandpass.corners_hz.2"] > 0
    avo, setup = load_setup(*MARINE)
    assert "processing.nmo.velocity_scale" in [factor.key for factor in avo.default_factors(setup)]


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (["acquisition=marine"], "processing=marine"),
        ([*MARINE, "engine=fullwave"], "ray-traced"),
        (["processing=land"], "processing=conditioning"),
        ([*LAND, "processing.steps=[velocities, mno]"], "processing.steps.1.*Did you mean nmo"),
        ([*LAND, "processing.steps=[nmo, angles]"], "nmo needs velocities"),
        (
            [*LAND, "processing.steps=[velocities, radon, nmo, angles]"],
            "radon takes offset gathers after nmo",
        ),
        ([*LAND, "processing.steps=[velocities, nmo, stack]"], "Add the step angles"),
        ([*LAND, "processing.steps=[{name: agc, window: 1}]"], "Did you mean window_s"),
        ([*LAND, "processing.bandpass.corners_hz=[9,6,60,90]"], "must rise"),
        ([*LAND, "processing.geometry.min_offset_m=9000"], "leave no traces"),
        ([*LAND, "processing.super_gather.cdps=4"], "must be odd"),
        ([*LAND, "acquisition.interval_ms=16"], "too coarse"),
        ([*LAND, "acquisition.record_s=1"], "leaves out the target"),
        ([*LAND, "acquisition.shot_interval_m=4000"], "fold under 2"),
        ([*LAND, "acquisition.interval_ms=0.1", "acquisition.record_s=20"], "limit is 32,000"),
        ([*LAND, "study.time_shift_ms=3000"], "out of the traces"),
        ([*LAND, "study.cdp=5"], "no such gather"),
    ],
)
def test_what_cannot_work_is_refused_with_its_cure(overrides, words):
    with pytest.raises(InputError, match=words):
        check_arguments(*overrides)
