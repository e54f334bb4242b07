"""One study's folder as the input of another."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from runners import InputError, load_run, run_study
from runners.io import read_checkshots, read_horizon, read_logs, read_seismic, read_tops, read_wavelet
from tests.runners.test_shipped_configs import small

QUIET = "sensitivity=none", "report.enabled=false"
QUICK_TIE = "study.tie.chance_trials=0"
QUICK_TRAINING = QUICK_TIE, "study.operator_lengths=[1,3]", "study.most_attributes=3"
CARBONATE = (
    "model.crosslines=9",
    "model.inlines=3",
    "model.layers=30",
    "model.burden_layers=30",
    "model.burden_m=150",
)
LINE = "model=wedge", "model.traces=9", "model.length_m=400", "acquisition=marine", "processing=marine"


def metrics(results):
    return results["metrics"].set_index("metric")["value"]


@pytest.fixture(scope="module")
def inversion(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inversion")
    return run_study("experiment=gas_carbonate", *CARBONATE, QUICK_TIE, *QUIET, f"hydra.run.dir={folder}")


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    folder = tmp_path_factory.mktemp("line")
    return run_study(*LINE, "wavelet.polarity=reverse", *QUIET, f"hydra.run.dir={folder}")


def test_porosity_from_an_inversion(study, inversion):
    child = study(
        "study=porosity",
        f"data.run={inversion.folder}",
        *QUICK_TRAINING,
        "report.enabled=true",
        "report.dpi=50",
    )
    given, used = (
        read_seismic(run.folder / "volumes" / "gas_zp_m_s_g_cc.sgy").samples for run in (inversion, child)
    )
    np.testing.assert_array_equal(used, given)
    assert metrics(child)["linear_validation_correlation"] > 0.7
    assert child["ties"]["shift_ms"].abs().max() < 1

    parent = json.loads((child.folder / "manifest.json").read_text())["parent"]
    assert (parent["path"], parent["study"], parent["fluid"]) == (str(inversion.folder), "inversion", "gas")
    assert parent["sha256"] == child.manifest["inputs"]["data.run"]["sha256"]
    assert "earlier run inverted without that well" in (child.folder / "report.html").read_text(
        encoding="utf-8"
    )

    # A hidden well is predicted from the impedance that never saw its logs.
    hidden = child["predicted_logs"].query("check == 'validation'")
    both = hidden.assign(time_s=hidden["time_s"].round(6)).merge(
        inversion["well_inversion"].query("source == 'blind'").round({"time_s": 6}), on=["well", "time_s"]
    )
    assert len(both) == len(hidden)
    np.testing.assert_allclose(both["zp_m_s_g_cc_x"], both["zp_m_s_g_cc_y"], rtol=1e-6)


def test_an_impedance_that_saw_the_hidden_wells_is_warned_of(study):
    parent = study("experiment=gas_carbonate", *CARBONATE, QUICK_TIE, "study.blind_wells=1")
    child = study("study=porosity", f"data.run={parent.folder}", *QUICK_TRAINING)
    assert any("W2, W3" in text and "too high" in text for text in child.manifest["warnings"])


def test_an_inversion_of_an_inversion_s_stacks_is_the_same(study, inversion):
    child = study("study=inversion", f"data.run={inversion.folder}", QUICK_TIE)
    assert list(child["wavelets"]["stack"].unique()) == ["0–14°", "16–30°"]
    for name in ("blind_zp_error_pct", "blind_zs_error_pct", "target_thickness_ms"):
        assert metrics(child)[name] == pytest.approx(metrics(inversion)[name], rel=0.05)
    with pytest.raises(InputError, match="holds only the partial stacks"):
        study("study=inversion", f"data.run={inversion.folder}", "study.stacks_deg=[[0,10],[20,30]]")


@pytest.mark.parametrize("fluid", ["brine", None])
def test_avo_on_a_processed_line_gives_its_a_b_and_class(study, line, fluid):
    child = study(f"data.run={line.folder}", *([f"data.fluid={fluid}"] if fluid else []))
    columns = ["fluid", "cdp", "time_s", "intercept", "gradient", "avo_class"]
    expected = line["avo"].query(f"fluid == '{fluid or 'gas'}'")[columns].reset_index(drop=True)
    pd.testing.assert_frame_equal(child["avo"][columns], expected, atol=1e-6)
    assert any("stands in for the interpreter" in note for note in child.manifest["notes"])


def test_inversion_on_a_processed_line_finds_the_gas_sand(study, line):
    child = study("study=inversion", f"data.run={line.folder}", QUICK_TIE)
    assert abs(metrics(child)["tie_phase_deg"]) > 160
    assert metrics(child)["tie_correlation"] > 0.9
    thickness = child["maps"]["target_ms"]
    assert thickness.iloc[0] == 0
    assert thickness.iloc[-1] == pytest.approx(
        2000 * 80 / line["elastic"].query("in_target")["vp_m_s"].iloc[-1], rel=0.2
    )


def test_other_data_keys_take_the_place_of_its_parts(study, line, tmp_path):
    (tmp_path / "later.csv").write_text("cdp,twt_ms\n1,1540\n9,1540\n")
    child = study(f"data.run={line.folder}", f"data.horizons.later={tmp_path / 'later.csv'}")
    np.testing.assert_allclose(child["avo"]["time_s"], 1.54)
    assert not any("stands in" in note for note in child.manifest["notes"])


def test_a_parent_s_warnings_are_passed_on(study):
    parent = study("processing.steps=[agc]", "fluids=brine", "model.cement=0.05")
    (warning,) = study(f"data.run={parent.folder}").manifest["warnings"]
    assert "The step agc" in warning


def test_what_a_run_leaves_is_read_as_anyone_s_files(inversion):
    folder, supplies = inversion.folder, inversion.manifest["supplies"]["gas"]
    las = folder / supplies["wells"][0]["logs"]
    depth = inversion["time_depth"].query("well == 'W1'")
    shots = read_checkshots(las)
    np.testing.assert_allclose(
        np.interp(depth["depth_m"], shots["md_m"], shots["time_s"]), depth["time_s"], atol=1e-6
    )
    assert {"vp_m_s", "vs_m_s", "rho_g_cc", "porosity", "sw"} <= set(read_logs(las, spike_limit=None))
    assert list(read_tops(las.with_name("gas_well_1_tops.csv"))["name"]) == ["top", "base"]
    assert len(read_horizon(folder / supplies["horizons"]["top"])) == 27
    tied = inversion["wavelets"].query("stack == '0–15°'")
    np.testing.assert_allclose(
        read_wavelet(folder / supplies["wavelets"][0]), tied[["time_s", "amplitude"]], atol=1e-9
    )


def test_the_velocities_table_is_read_for_one_fluid(study, line):
    table = line.folder / "tables" / "velocities.parquet"
    again = study(*LINE, "fluids=brine", f"data.velocities={table}", "data.fluid=brine")
    picked = line["velocities"].query("fluid == 'brine'")
    np.testing.assert_allclose(
        again["velocities"][["cdp", "time_s", "vrms_m_s"]], picked[["cdp", "time_s", "vrms_m_s"]]
    )


def test_imaging_from_a_processed_line_s_velocities(study):
    sizes = small("study=imaging")
    own = [text for text in sizes if text.startswith("study.")]
    shot = study("study=imaging", *sizes, "processing.save_gathers=[raw]", "study.tomography.rounds=0")
    steps = (
        "processing.steps=[geometry,velocities,dix,spreading,nmo,angles]",
        "processing.velocities.every_cdps=40",
    )
    shots = shot.folder / "volumes" / "brine_shots.sgy"
    processed = study(
        f"data.gathers={shots}", *steps, "processing.velocities.least_traces=96", "study.time_s=0.6"
    )

    imaged = study("study=imaging", *own, f"data.run={processed.folder}")
    columns = ["cdp", "time_s", "vrms_m_s"]
    pd.testing.assert_frame_equal(imaged["velocities"][columns], processed["velocities"][columns])
    assert (imaged.folder / "volumes" / "recorded_depth_image.sgy").exists()

    # An imaging run's own folder also gives its tracked horizons.
    again = study("study=imaging", *own, f"data.run={shot.folder}", "study.tomography.rounds=0")
    np.testing.assert_allclose(again["horizons"]["time_s"], shot["horizons"]["time_s"], atol=0.01)


def test_a_ray_traced_line_lends_its_velocities_to_shots_over_the_same_model(study):
    sizes = small("study=imaging")
    shared = [text for text in sizes if not text.startswith("study.")]
    processed = study(
        "model=carbonate_pullup",
        "acquisition=marine",
        "processing=marine",
        "fluids=brine",
        *shared,
        "processing.velocities.every_cdps=20",
    )
    imaged = study("study=imaging", *sizes, f"data.run={processed.folder}", "study.tomography.rounds=0")
    np.testing.assert_allclose(imaged["velocities"]["vrms_m_s"], processed["velocities"]["vrms_m_s"])
    np.testing.assert_allclose(imaged["velocities"]["x_m"], processed["velocities"]["x_m"], atol=13)
    with pytest.raises(InputError, match="holds no raw gathers"):
        study("study=imaging", f"data.run={processed.folder}")


def test_a_folder_that_cannot_serve_is_refused(study, line, tmp_path):
    for arguments, words in (
        ([f"data.run={tmp_path}"], "is not a run folder"),
        ([f"data.run={line.folder}", "data.fluid=gaz"], "Did you mean gas"),
        ([f"data.run={study().folder}"], "holds no gathers"),
        ([f"data.run={study('-m', 'seed=1,2').folder}"], "is a sweep"),
        ([f"data.run={line.folder}", "study=tuning"], "models its own traces"),
    ):
        with pytest.raises(InputError, match=words):
            study(*arguments)
    with pytest.raises(InputError, match="also where this run would be written"):
        run_study(f"data.run={line.folder}", f"hydra.run.dir={line.folder}")
    damaged = shutil.copytree(line.folder, tmp_path / "damaged")
    (damaged / "volumes" / "gas_angle_gathers.sgy").unlink()
    with pytest.raises(InputError, match="has lost volumes/gas_angle_gathers"):
        study(f"data.run={damaged}")


def test_a_project_that_was_moved_runs_again(line, tmp_path):
    project = tmp_path / "project"
    shutil.copytree(line.folder, project / "line")
    shutil.copy(line.folder / "volumes" / "oil_angle_gathers.sgy", project / "gathers.sgy")
    inputs = f"data.run={project / 'line'}", f"data.gathers={project / 'gathers.sgy'}"
    first = run_study(*inputs, *QUIET, f"hydra.run.dir={project / 'runs' / 'a'}")
    moved = project.rename(tmp_path / "sent")

    again = run_study(moved / "runs" / "a" / "config.yaml", f"hydra.run.dir={tmp_path / 'again'}")
    pd.testing.assert_frame_equal(again["avo"], first["avo"])
    run_study(moved / "runs" / "a" / "config.yaml", f"hydra.run.dir={moved / 'runs' / 'a'}")
    assert load_run(moved / "runs" / "a").manifest["started"] == first.manifest["started"]

    # A later run finds the file that this one read, but only as it was.
    later = f"data.run={moved / 'runs' / 'a'}", *QUIET
    pd.testing.assert_frame_equal(run_study(*later, f"hydra.run.dir={tmp_path / 'b'}")["avo"], first["avo"])
    shutil.copy(line.folder / "volumes" / "gas_angle_gathers.sgy", moved / "gathers.sgy")
    with pytest.raises(InputError, match="changed since"):
        run_study(*later, f"hydra.run.dir={tmp_path / 'c'}")
