import numpy as np
import pytest

from runners import InputError
from studymodels.forward import zoeppritz_pp
from studymodels.rock import Material

SEAL = "model.seal.epsilon=0.2", "model.seal.delta=0.1"
ANGLES = np.arange(0, 31, 2.0)
FARNESS = (np.sin(np.radians(ANGLES)) / 0.5) ** 2
INTERFACE = (
    "model=layers",
    "model.layers=[{vp_m_s:2360,vs_m_s:1220,rho_g_cc:2.2},{vp_m_s:2410,vs_m_s:1540,rho_g_cc:2.02}]",
    "model.target=1",
    "fluids=brine",
)


def gradient(results, fluid="brine"):
    return results["avo"].query(f"fluid == '{fluid}'")["gradient"].iloc[-1]


def test_an_anisotropic_seal_moves_brine_further_than_oil_does(study):
    results = study("engine=fullwave", *SEAL, "report.enabled=true", "report.dpi=50")
    assert gradient(results) == pytest.approx(-0.226, abs=1e-3)
    assert results["elastic"].query("fluid == 'brine'")["delta"].tolist() == [0.1, 0, 0.1]
    curves = results["reflectivity"]
    assert (curves["ruger"] - curves["zoeppritz"]).abs().mean() < (
        curves["fatti"] - curves["zoeppritz"]
    ).abs().mean() / 2


@pytest.mark.parametrize(
    ("model", "key"),
    [
        (["model=wedge", "model.traces=3"], "seal."),
        (["model=carbonate_pullup", "model.spacing_m=1000"], "seal."),
        (["model=carbonate", "model.inlines=1", "model.crosslines=5", "model.wells=1"], "seal."),
        (["model=well"], "shale_"),
        (["experiment=bed_from_well", "hydra.mode=RUN"], "seal."),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_a_seals_delta_lowers_b_by_about_half_of_itself(study, model, key):
    plain, layered = (study(*model, f"model.{key}epsilon={v}", f"model.{key}delta={v}") for v in (0, 0.1))
    assert -0.13 < gradient(layered) - gradient(plain) < -0.03


def test_tuning_keeps_the_anisotropy_and_gives_it_to_the_backus_bed(study):
    small = "study=tuning", "model=laminated", "fluids=brine", "study.steps=6", "engine=fullwave"
    plain, layered = study(*small), study(*small, *SEAL, "report.enabled=true", "report.dpi=50")
    assert gradient(layered) < gradient(plain) - 0.03
    finest = layered["backus"].sort_values("lamina_m").iloc[0]
    assert finest["anisotropic_misfit_pct"] < finest["gather_misfit_pct"] / 5


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        (["model.seal.delta=0.9"], "epsilon and delta make the rock unstable"),
        (["model.seal.epsilon=20"], "model.seal.epsilon=20"),
        ([*SEAL, "acquisition=marine", "processing=marine"], "model.seal.epsilon.*acquisition=marine"),
        (["study=imaging", "model.seal.delta=0.1"], "model.seal.delta.*isotropic rock only"),
        (
            [
                "acquisition=land",
                "processing=land",
                "sensitivity=sobol",
                "sensitivity.factors=[{key:model.seal.delta,low:-0.1,high:0.1}]",
            ],
            "model.seal.delta.*isotropic rock only",
        ),
    ],
)
def test_what_cannot_be_modelled_is_refused(study, overrides, cause):
    with pytest.raises(InputError, match=cause):
        study(*overrides)


def test_an_inversion_says_that_it_takes_the_earth_as_isotropic(study):
    results = study("study=inversion", "model=isolated", "fluids=brine", "study.tie.chance_trials=0", *SEAL)
    assert any("takes the earth as isotropic" in text for text in results.manifest["warnings"])


@pytest.mark.parametrize("engine", ["convolution", "fullwave"])
def test_flawed_amplitudes_are_those_of_the_definitions(study, engine):
    flaws = {"residual_moveout_ms": 3, "far_gain_pct": 20, "scale_pct": -15, "angle_pct": 8}
    results = study(*INTERFACE, f"engine={engine}", *(f"errors.{k}={v}" for k, v in flaws.items()))
    rocks = Material.from_velocities(2360, 1220, 2200), Material.from_velocities(2410, 1540, 2020)
    late = (np.pi * 30 * 0.003 * FARNESS) ** 2
    expected = (
        zoeppritz_pp(*rocks, 1.08 * ANGLES).real * (1 - 2 * late) * np.exp(-late) * 0.85 * (1 + 0.2 * FARNESS)
    )
    np.testing.assert_allclose(results["amplitudes"]["amplitude"], expected, atol=2e-6)


@pytest.mark.parametrize("engine", ["convolution", "fullwave"])
def test_flaws_and_anisotropy_are_factors_whose_samples_can_be_rerun(study, engine):
    ranges = {
        "errors.residual_moveout_ms": (-2, 2),
        "errors.far_gain_pct": (-20, 20),
        "errors.scale_pct": (-15, 15),
        "errors.angle_pct": (-8, 8),
        "model.seal.epsilon": (0, 0.3),
        "model.seal.delta": (-0.05, 0.2),
    }
    factors = ",".join(f"{{key:{key},low:{low},high:{high}}}" for key, (low, high) in ranges.items())
    base = f"engine={engine}", "fluids=brine"
    sample = study(*base, "sensitivity=sobol", "sensitivity.samples=8", f"sensitivity.factors=[{factors}]")[
        "samples"
    ].iloc[11]
    assert gradient(study(*base, *(f"{key}={sample[key]}" for key in ranges))) == pytest.approx(
        sample["gradient"]
    )


def test_a_factor_that_has_no_effect_is_named(study):
    factors = "sensitivity.factors=[{key:model.cement,low:0.01,high:0.03},{key:model.clay,low:0,high:0.2}]"
    results = study("fluids=brine", "sensitivity=sobol", "sensitivity.samples=8", factors)
    assert (
        "The factor model.cement has no effect here: the frame is soft_sand." in results.manifest["warnings"]
    )


def test_residual_moveout_delays_the_far_trace(study):
    plain, late = (
        np.load(study(*INTERFACE, f"errors.residual_moveout_ms={ms}").folder / "arrays/gathers.npz")
        for ms in (0, 7)
    )
    times = [gathers["lag_s"][gathers["samples"][0].argmin(axis=1)] for gathers in (plain, late)]
    np.testing.assert_allclose(times[1] - times[0], 0.007 * FARNESS, atol=1.4e-3)


def test_flaws_reach_gathers_that_are_processed_and_are_idle_in_ray_traced_ones(study):
    steps = *INTERFACE, "processing.steps=[super_gather]"
    assert gradient(study(*steps, "errors.scale_pct=-50")) == pytest.approx(
        gradient(study(*steps)) / 2, rel=1e-3
    )
    shot = study("fluids=brine", "acquisition=marine", "processing=marine", "errors.scale_pct=10")
    assert any("errors.scale_pct has no effect" in text for text in shot.manifest["warnings"])
