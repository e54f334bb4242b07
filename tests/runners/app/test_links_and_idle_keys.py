import numpy as np
import pandas as pd
import pytest
import yaml

from runners import rebuild_report, run_study
from runners._app.resolving import load_request
from tests.runners.test_shipped_configs import small

LINKED = "model=wedge", "model.contact_m=${model.thickness_m}"


def test_links_move_through_chains_sections_and_text():
    links = (
        "model.floor=${model.seal}",
        "model.relief_m=${model.floor.vs_m_s}",
        "wavelet.phase_deg='-${.frequency_hz}'",
    )
    setter = load_request("model=carbonate", *links).setter
    moved = setter.set({"model.seal.vs_m_s": np.array([600.0, 700.0]), "wavelet.frequency_hz": 40}).config
    np.testing.assert_array_equal(moved.model.relief_m, [600, 700])
    assert moved.wavelet.phase_deg == -40
    assert not setter.describe("wavelet.frequency_hz").takes_arrays

    # A key that is set itself no longer follows, but still leads.
    cut = setter.set({"model.floor.vs_m_s": 800, "model.seal.vs_m_s": 650}).config.model
    assert (cut.seal.vs_m_s, cut.floor.vs_m_s, cut.relief_m) == (650, 800, 800)


def test_a_linked_value_moves_with_its_factor(study):
    factors = (
        "sensitivity.factors=[{key:model.thickness_m,low:5,high:60},{key:model.porosity,low:0.15,high:0.2}]"
    )
    sobol = (
        "sensitivity=sobol",
        "sensitivity.samples=32",
        factors,
        "discrimination.enabled=false",
        "model.thickness_m=10",
    )
    # A contact that stays at the base of the sand is no contact at all.
    linked, filled = study(*LINKED, *sobol), study("model=wedge", *sobol)
    np.testing.assert_allclose(linked["samples"]["gradient"], filled["samples"]["gradient"], atol=1e-9)


def test_links_survive_in_the_saved_config(study):
    first = study(*LINKED, "model.traces=3", "avo.near_zero=${model.clay}")
    saved = first.folder / "config.yaml"
    assert yaml.safe_load(saved.read_text(encoding="utf-8"))["model"]["contact_m"] == "${model.thickness_m}"
    assert load_request(str(saved), "model.thickness_m=33").setter.config.model.contact_m == 33
    assert rebuild_report(first.folder).exists()


@pytest.mark.parametrize(
    ("base", "idle"),
    [
        ([], ["study.time_s=1.5", "processing.agc.window_s=1", "data.offset_scale=2", "model.cement=0.05"]),
        ([], ["discrimination.snr=3", "fluids.gas.brie_exponent=2", "sensitivity.samples=8"]),
        (["model=bsr", "model.traces=3"], ["phases.temperature_c=30"]),
        (["study=tuning", *small("study=tuning")], ["discrimination.samples=99"]),
        (
            ["study=inversion", *small("study=inversion")],
            ["avo.pick=event", "study.sparse_spike.sparsity=3", "study.prestack.k=1"],
        ),
    ],
)
def test_an_idle_key_is_warned_of_and_changes_nothing(study, base, idle):
    plain, changed = study(*base), study(*base, *idle)
    said = [text for text in changed.manifest["warnings"] if text not in plain.manifest["warnings"]]
    assert not any("no effect" in text for text in plain.manifest["warnings"])
    for key in (text.partition("=")[0] for text in idle):
        assert sum(key in text and "no effect" in text for text in said) == 1, key
    for name, table in plain.items():
        pd.testing.assert_frame_equal(changed[name], table)


def test_a_model_is_idle_beside_recorded_seismic_but_the_polarity_is_not(study):
    gathers = study("processing=conditioning", "fluids=brine").folder / "volumes" / "brine_angle_gathers.sgy"
    results = study(
        f"data.gathers={gathers}", "model=wedge", "noise.snr=3", "wavelet.polarity=reverse", "model.clay=0.1"
    )
    assert results.manifest["warnings"] == [
        "model=wedge, noise.snr have no effect here: the seismic is read, not modelled."
    ]
    again = run_study(results.folder / "config.yaml", f"hydra.run.dir={results.folder}-again")
    assert again.manifest["warnings"] == results.manifest["warnings"]


def test_a_key_that_acts_through_a_link_or_a_choice_is_not_idle(study):
    assert study("model.cement=0.05", "model.clay=${model.cement}", "fluids=brine").manifest["warnings"] == []
    frames = "{key:model.frame,distribution:categorical,values:[soft_sand,constant_cement]}"
    sampled = (
        "sensitivity=morris",
        "sensitivity.samples=2",
        f"sensitivity.factors=[{frames},{{key:model.clay,low:0,high:0.2}}]",
    )
    results = study("model.cement=0.05", *sampled, "discrimination.enabled=false")
    assert not any("no effect" in text for text in results.manifest["warnings"])


def test_each_job_of_a_sweep_is_judged_with_its_study_file(study, tmp_path):
    (tmp_path / "study.yaml").write_text("model: {cement: 0.05, thickness_m: 7}")
    sweep = study("-m", tmp_path / "study.yaml", "model.frame=soft_sand,constant_cement")
    assert [text for text in sweep.manifest["warnings"] if "no effect" in text] == [
        "Job 0: model.cement has no effect here: the frame is soft_sand."
    ]
    assert set(sweep["avo"]["thickness_m"]) == {7}
