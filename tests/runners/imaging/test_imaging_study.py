from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import segyio

from runners._io.segy.writing import write_segy
from tests.configs import conditions_of, load_config, planned_shots, traces_of


def metrics(results):
    return results["metrics"].set_index("metric")["value"]


def test_the_pullup_is_the_formulas_and_only_the_true_anticline_is_left(folded):
    value = metrics(folded)
    assert value["pullup_time_ms"] == pytest.approx(2000 * 150 * (1 / 2800 - 1 / 4200), rel=0.15)
    assert value["closure_start_m"] > 60
    assert value["closure_true_m"] == pytest.approx(30)
    assert value["closure_final_m"] == pytest.approx(30, abs=7)
    assert value["pullup_final_m"] < 0.25 * value["pullup_start_m"]
    assert abs(value["carbonate_velocity_error_pct"]) < 5
    assert value["rmo_final_m"] < 0.3 * value["rmo_start_m"]
    assert value["iterations"] == folded["rounds"]["round"].max() < 6


@pytest.mark.slow
def test_a_body_that_pinches_out_leaves_no_layer_beside_it(study, small):
    body = "model.carbonate.platform_m=0", "model.buildups.0.height_m=300"
    results = study(*small, *body, "study.tomography.rounds=4")
    depth = results["horizons"].pivot(index="x_m", columns="horizon", values="depth_m")
    thickness = depth["carbonate base"] - depth["carbonate top"]
    assert thickness.loc[:0].max() == thickness.loc[2000:].max() == 0
    assert thickness.loc[1000] == pytest.approx(300, abs=15)
    assert metrics(results)["pullup_final_m"] < 0.2 * metrics(results)["pullup_implied_m"]


def test_the_volumes_hold_the_last_image_and_model_in_depth(folded):
    def read(name):
        with segyio.open(folded.folder / "volumes" / f"brine_{name}.sgy", ignore_geometry=True) as file:
            crest = np.abs(file.attributes(segyio.su.cdpx)[:] / 100 - 1000).argmin()
            return file.samples, file.trace[int(crest)]

    depth, velocity = read("depth_velocity")
    np.testing.assert_allclose(np.interp([100, 500, 750], depth, velocity), [2500, 4200, 2800], rtol=0.05)
    depth, image = read("depth_image")
    assert depth[depth > 780][image[depth > 780].argmax()] == pytest.approx(870, abs=depth[1])


def test_a_users_line_on_a_map_with_seeds_a_horizon_file_and_a_well(study, recorded, tmp_path):
    gathers = traces_of(*recorded)["recorded"].read()
    numbers = {"cdp": gathers.headers["cdp"] + 1000}
    on_map = replace(gathers, x=5e5 + 0.6 * gathers.x, y=7e6 + 0.8 * gathers.x, headers=numbers)
    write_segy(tmp_path / "line.sgy", [on_map], "A line")
    picks = zip(np.interp([200, 1000, 1800], gathers.x, numbers["cdp"]), [628, 571, 628], strict=True)
    (tmp_path / "sand.csv").write_text("CDP;TWT (ms)\n" + "".join(f"{c:.0f};{t}\n" for c, t in picks))
    # Distances now start at the first CDP.
    shift = -gathers.x[0]
    seeds = {
        "cover": [[200, 0.2], [1800, 0.2]],
        "<b>$x_$": [[200, 0.38], [750, 0.27], [1250, 0.27], [1800, 0.38]],
        "base": [[200, 0.45], [1000, 0.415], [1800, 0.45]],
    }
    lines = "".join(
        f"    '{name}': {np.add(points, [shift, 0]).tolist()}\n" for name, points in seeds.items()
    )
    (tmp_path / "mine.yaml").write_text(f"study:\n  name: imaging\n  horizons:\n{lines}")
    results = study(
        tmp_path / "mine.yaml",
        *recorded,
        f"data.gathers={tmp_path / 'line.sgy'}",
        f"data.horizons.sand.path={tmp_path / 'sand.csv'}",
        f"study.well_tops=[{{horizon:sand,x_m:{200 + shift},depth_m:900}}]",
        "processing=marine",
        "report.enabled=true",
    )
    sand = results["horizons"].query("horizon == 'sand'")
    found = np.interp(np.add([200, 1000, 1800], shift), sand["x_m"], sand["depth_m"])
    np.testing.assert_allclose(found, [900, 870, 900], atol=10)
    assert abs(results["well_tops"]["misfit_m"].item()) < 3
    assert metrics(results)["pullup_time_ms"] == pytest.approx(35.7, rel=0.2)
    assert "pullup_final_m" not in metrics(results)
    html = (results.folder / "report.html").read_text(encoding="utf-8")
    assert "&lt;b&gt;$x_$" in html
    assert "left out: nmo" in html


def test_with_no_horizon_the_images_are_made_for_picking_seeds(study, recorded, tmp_path):
    (tmp_path / "vrms.txt").write_text("time_s vrms_m_s\n0.2 2500\n0.63 2900\n")
    results = study(
        *recorded,
        f"data.velocities.path={tmp_path / 'vrms.txt'}",
        "study.migration.time_rays=straight",
        "study.migration.aperture_m=50",
        "report.enabled=true",
    )
    assert metrics(results)["iterations"] == 0
    assert list(results["velocities"]["vrms_m_s"]) == [2500, 2900]
    html = (results.folder / "report.html").read_text(encoding="utf-8")
    assert "run again with them in study.horizons" in html
    assert "steep dips are lost" in html


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_result(study, tiny):
    land = *tiny, "acquisition=land"
    here, there = study(*land), study(*land, "compute=dask", "compute.workers=1")
    pd.testing.assert_frame_equal(here["horizons"], there["horizons"], check_exact=True)


def test_morris_finds_that_a_higher_body_pulls_up_more(study, tiny):
    factor = "sensitivity.factors=[{key:model.buildups.0.height_m,low:80,high:200}]"
    options = "sensitivity=morris", "sensitivity.samples=2", "sensitivity.tornado=false", factor
    effects = study(*tiny, "study.tomography.rounds=0", "study.migration.aperture_m=400", *options)[
        "sensitivity"
    ]
    effect = effects.query("output == 'pullup_time_ms' and index == 'mu'")["value"].item()
    assert effect == pytest.approx(2000 * 120 * (1 / 2800 - 1 / 4200), rel=0.35)


def test_the_noise_is_set_against_the_targets_reflection(small):
    """Nothing over the target reflects here, so its peak is its coefficient after spreading."""
    plain = (
        "model.cover=[]",
        "model.carbonate={vp_m_s:2800,vs_m_s:1500,rho_g_cc:2.25}",
        "acquisition.start_s=0",
        "engine.points_per_wavelength=6",
    )

    def near_traces(*overrides):
        shooting = planned_shots(*small, *plain, *overrides)
        return shooting.records(np.array([10]))["samples"][0]

    clean = near_traces("noise.snr=null")
    noise = near_traces("acquisition.noise_reflectivity=0.05") - clean
    config = load_config(*small, *plain)
    above, below = config.model.reference_earth(conditions_of(config, "brine")).top_interface()
    coefficient = (below.vp * below.rho - above.vp * above.rho) / (
        below.vp * below.rho + above.vp * above.rho
    )
    assert noise.std() / clean[0, 150:170].max() == pytest.approx(0.05 / coefficient.item(), rel=0.15)
