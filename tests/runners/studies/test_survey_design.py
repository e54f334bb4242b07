"""The overburden, the absolute noise, and the spread that a fluid needs."""

import html
import re

import numpy as np
import pandas as pd
import pytest

from runners import InputError
from runners._forward.burden import own_legs
from runners._studies.avo.feasibility.offsets import rays
from runners._studies.avo.fit_noise import FitNoise
from runners._survey.origin import Needs
from tests.configs import check_arguments, load_setup
from tests.made_well import TOP, ZONE, made_well
from tests.plain_rays import plain_ray

SEAL, WATER, V0, GRADIENT = 2654, 300, 1700, 0.6
TREND = f"overburden.water_m={WATER}", f"overburden.v0_m_s={V0}", f"overburden.gradient_1_s={GRADIENT}"
DEPTH = np.arange(0.0, 2400, 1)
VELOCITY = np.where(DEPTH < WATER, 1500, V0 + GRADIENT * (DEPTH + 0.5 - WATER))
TIME = np.r_[0, np.cumsum(2 / VELOCITY)][:-1]
ANGLES = np.array([0.0, 10, 30, 40])


def plain_rays(depth_m, seal=SEAL, angles=ANGLES):
    return np.transpose(
        [plain_ray(np.ones(depth_m), VELOCITY[:depth_m], np.sin(a) / seal) for a in np.radians(angles)]
    )


def traced(*overrides):
    return np.array(rays(load_setup(*overrides)[1].origin.simulation, ANGLES))[:, 0]


def answers(results):
    text = (results.folder / "report.html").read_text(encoding="utf-8").split('id="answer"')[1]
    return [html.unescape(item) for item in re.findall("<p>(.*?)</p>", text.split("</div>")[0])]


@pytest.mark.parametrize("source", ["trend", "checkshots", "velocities"])
def test_each_source_gives_the_same_earths_rays(source, tmp_path):
    path, picks = tmp_path / "picks.csv", np.s_[100::100]
    rms = np.sqrt(np.cumsum(2 * VELOCITY)[:-1] / TIME[1:])
    columns = {"TVDSS (ft)": -DEPTH[picks] / 0.3048, "OWT (ms)": 500 * TIME[picks]}
    if source == "velocities":
        columns = {"TWT (s)": TIME[picks], "Vrms (m/s)": rms[99::100]}
    pd.DataFrame(columns).to_csv(path, index=False)
    found = traced(*(TREND if source == "trend" else [f"overburden.{source}={path}"]))
    np.testing.assert_allclose(found, plain_rays(2000), rtol=1e-5 if source == "trend" else 1e-3, atol=1e-9)


@pytest.mark.parametrize(
    "columns",
    [["TVD", "TVDSS"], *(pytest.param(c, marks=pytest.mark.slow) for c in (["TVD"], ["MD", "TVDSS"]))],
)
def test_a_wells_depths_are_taken_from_under_its_rig(columns, tmp_path):
    made_well().to_csv(logs := tmp_path / "logs.csv", index=False)
    depths = {f"{name} (m)": DEPTH[::50] + 40 * (name != "TVDSS") for name in columns}
    pd.DataFrame(depths | {"TWT (ms)": 1000 * TIME[::50]}).to_csv(
        shots := tmp_path / "shots.csv", index=False
    )
    well = "model=well", f"model.path={logs}", *ZONE, "model.in_situ=gas", "model.margin_m=10"
    found = traced(*well, f"overburden.checkshots={shots}")
    np.testing.assert_allclose(found, plain_rays(int(TOP) - 40, 2800), rtol=0.008, atol=1e-9)


@pytest.mark.realdata
def test_volve_is_a_plain_ray_trace_of_its_checkshots(real_data, study):
    folder = real_data / "volve"
    shots = folder / "volve_checkshot_15_9_19A.txt"
    results = study(
        "model=well",
        f"model.path={folder / '15_9-19.csv'}",
        f"model.deviation={folder / 'volve_path_15_9-19_A.txt'}",
        *("model.top_m=3821", "model.base_m=3920", "model.in_situ=oil", "fluids=brine"),
        *("acquisition=marine", "processing=marine", f"overburden.checkshots={shots}"),
        "acquisition.angles_deg=[0,5,10,15,20,25,30,35,40]",
    )
    logs = results["in_situ_logs"]
    tvd, time = np.unique(np.loadtxt(shots, skiprows=1, usecols=(2, 4)), axis=0).T
    thickness = np.diff(np.minimum(tvd, np.interp(3821, logs["depth_m"], logs["tvd_m"])))
    velocity, seal = 2000 * np.diff(tvd) / np.diff(time), results["elastic"]["vp_m_s"].iloc[0]
    for row in results["offsets"].itertuples():
        plain = plain_ray(
            thickness[thickness > 0], velocity[thickness > 0], np.sin(np.radians(row.angle_deg)) / seal
        )
        assert (row.offset_m, row.time_s) == pytest.approx(plain, rel=0.02)
    assert results.manifest["facts"]["offsets"]["far_angle_deg"] > 40
    assert not any(
        "reach only" in warning or "No overburden" in warning for warning in results.manifest["warnings"]
    )


def test_offset_gathers_cross_the_same_overburden():
    _, setup = load_setup(*TREND, "acquisition=marine", "processing=marine", "fluids=brine", "noise.rms=0.01")
    ((survey, truth),) = setup.origin.surveys(Needs(), None)
    earth = truth.earth
    assert (earth.top_depth[0, 0, earth.target], earth.vs[0, 0, 0]) == pytest.approx((2000, 0))
    np.testing.assert_allclose(
        np.array(own_legs(earth).rays(earth, ANGLES))[:, 0], plain_rays(2000), rtol=0.005
    )
    # The traces of 2° of angle stack to noise.rms, once their spreading is undone.
    in_a_bin = np.sum(survey.traces.coordinates <= plain_rays(2000)[0, 2]) / 15
    spreading_km = np.sum(2 * VELOCITY[:2000]) / 1500 / 1000
    assert survey.traces.noise_rms * spreading_km / np.sqrt(in_a_bin) == pytest.approx(0.01, rel=0.05)


@pytest.mark.slow
def test_a_line_under_an_overburden_is_processed_to_its_rock_and_keeps_its_verdict(study):
    bed = *TREND, "fluids=brine", "fluids.gas.sg=0.9", "model.thickness_m=12"
    line, flat = study(*bed, "acquisition=land", "processing=land", "overburden.water_m=0"), study(*bed)
    pd.testing.assert_frame_equal(line["verdicts"], flat["verdicts"])
    assert line["metrics"].query("metric == 'vrms_error_pct'")["value"].abs().max() < 1


def test_an_assumed_overburden_is_named_and_its_rays_are_straight(study):
    results = study("fluids=brine", "noise.snr=5")
    rows = results["offsets"]
    np.testing.assert_allclose(rows["offset_m"], 4000 * np.tan(np.radians(rows["angle_deg"])))
    notes = " ".join(results.manifest["notes"])
    assert "assume 2,654 m/s" in notes
    assert "noise.snr=5 is the RMS of the top's coefficient" in notes


@pytest.mark.slow
def test_angles_that_no_ray_reaches_and_picks_that_end_early_are_warned_of(study, tmp_path):
    (path := tmp_path / "shots.csv").write_text("TVDSS (m),TWT (ms)\n500,500\n800,600\n1000,760\n")
    results = study("fluids=brine", f"overburden.checkshots={path}")
    assert results["offsets"].dropna()["angle_deg"].max() == 26
    warned = " ".join(results.manifest["warnings"])
    assert "at 28° or more" in warned
    assert "For the next 1000 m" in warned


def test_absolute_noise_does_not_change_with_the_angle_step():
    _, setup = load_setup("noise.rms=0.02", "fluids=brine")
    for step in (1, 2, 5):
        binned = setup.varied({"acquisition.angles_deg": np.arange(step / 2, 30, step).tolist()})
        simulation = binned.origin.simulation
        operator, earth = simulation.operator(setup.avo), simulation.reference_earth()
        errors = np.sqrt(np.diag(FitNoise.of(setup.discrimination, simulation).covariance(operator, earth)))
        sin2 = np.sin(np.radians(np.linspace(0, 30, 1000))) ** 2
        assert errors[1] == pytest.approx(0.02 / np.sqrt(15 * sin2.var()), rel=0.03)
        noisy = simulation.operator(setup.avo, [earth]).measure(earth.columns([0] * 200), range(200))
        assert noisy.two_term.gradient.std() == pytest.approx(errors[1], rel=0.15)


def test_a_deep_bed_tunes_thicker_and_is_noisier():
    _, setup = load_setup(*TREND, "overburden.q=120", "noise.rms=0.002", "fluids=brine")
    depths, f = np.array([800.0, 2000.0]), np.linspace(0, 150, 3000)
    source = f**2 * np.exp(-((f / 30) ** 2))
    left = source * np.exp(-np.pi * np.outer(TIME[depths.astype(int)] - 2 * WATER / 1500, f) / 120)
    lags = np.linspace(0, 0.04, 401)
    tuning_s = lags[(left @ np.cos(2 * np.pi * np.outer(f, lags))).argmin(axis=1)]
    found = setup.evaluate({"model.depth_m": depths}, ["tuning_thickness_m"])["brine"]
    np.testing.assert_allclose(
        np.ravel(2 * found["tuning_thickness_m"] / found["vp_m_s"]), tuning_s, rtol=0.01
    )
    noise = setup.varied({"model.depth_m": depths}).origin.simulation.absolute_noise
    np.testing.assert_allclose(noise[:, 0], 0.002 * source.sum() / left.sum(axis=1), rtol=0.002)
    assert tuning_s[1] > 1.1 * tuning_s[0]


def test_the_aperture_is_what_a_run_with_those_angles_finds(study):
    command = *TREND, "noise.rms=0.03", "discrimination.enabled=true", "discrimination.samples=256"
    steps = "acquisition.angles_deg=[0,6,12,18,24,30]", "fluids.oil.so=0.1"
    results = study(*command, *steps, "model.porosity=0.25", "report.enabled=true", "report.dpi=50")
    curve = results["aperture"].query("fluid == 'gas'").set_index("max_angle_deg")
    short = study(
        *command, "acquisition.angles_deg=[0,6,12]", steps[1], "model.porosity=0.25", "aperture.enabled=false"
    )
    for end, run in ((30, results), (12, short)):
        assert curve.at[end, "auc"] == pytest.approx(
            run["discrimination"].query("fluid == 'gas'")["auc"].max(), abs=1e-3
        )
    assert "aperture" not in short
    np.testing.assert_allclose(curve["max_offset_m"], plain_rays(2000, angles=curve.index)[0], rtol=1e-5)
    needed = curve[curve["auc"] >= 0.9].iloc[0]
    oil, gas, reach = answers(results)[:3]
    assert oil.startswith("No spread to 42° tells oil from brine")
    assert f"{needed.name:g}°, which takes offsets to {round(needed['max_offset_m'], -1):,.0f} m" in gas
    assert reach.startswith("Through a trend from 1,700 to 2,720 m/s")


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["overburden.water_m=2500"], "rock starts at 2000 m"),
        (["overburden.gradient_1_s=2"], "gives -1,346 m/s at 0 m"),
        (["overburden.q=5", "model.depth_m=6000"], "leaves under 0.1%"),
        ([*TREND, "model=bsr"], "own layers up to the surface"),
        (
            [*TREND, "acquisition=marine", "processing=marine", "acquisition.water_depth_m=90"],
            "overburden.water_m",
        ),
        (["overburden.q=90", "acquisition=land", "processing=land", "acquisition.q=90"], "twice"),
        ([f"overburden.checkshots={__file__}", "overburden.v0_m_s=1600"], "keep one"),
    ],
)
def test_an_impossible_overburden_is_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        check_arguments(*overrides)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tuning", "inversion"])
def test_other_studies_take_the_wavelet_and_the_noise_and_name_what_they_leave(name, study):
    command = f"study={name}", "model=isolated", "fluids=brine", "noise.rms=0.005", "timelapse.baseline=brine"
    plain, lossy = (study(*command, "overburden.v0_m_s=1700", *q) for q in ([], ["overburden.q=100"]))
    assert "overburden.v0_m_s has no effect" in " ".join(plain.manifest["warnings"])
    assert "timelapse.baseline has no effect" in " ".join(lossy.manifest["warnings"])
    assert "overburden" not in " ".join(lossy.manifest["idle_key_warnings"])
    assert not plain["metrics"].equals(lossy["metrics"])
