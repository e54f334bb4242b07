from pathlib import Path

import numpy as np
import pytest
import segyio

from runners import InputError
from tests.configs import load_setup

SMALL = (Path(__file__).parents[2] / "small" / "bsr.txt").read_text().split()
NOTHING = "model.hydrate_saturation=0", "fluids.gas.sg=0"
FLAT = "study=bsr", "acquisition=angles", "processing=none", "model.length_m=1000", "model.traces=21"


def metrics(results):
    return results["metrics"].set_index("metric")["value"]


def criteria(results, event=1):
    return results["bsr_criteria"].query("event == @event").set_index("criterion")["met"]


def findings(results):
    html = (results.folder / "report.html").read_text(encoding="utf-8")
    return html.split('id="findings"')[1].split("<nav>")[0]


def test_the_experiment_finds_the_bsr_and_its_saturations(study):
    results = study("experiment=bsr", "seed=1")
    found = metrics(results)
    assert found["bsr_detected"] == 1
    assert found["bsr_time_error_ms"] < 4
    assert found["vrms_error_pct"] < 2
    assert found["bsr_length_m"] == pytest.approx(0.7 * 2500, rel=0.15)
    assert criteria(results).tolist() == [True] * 7
    assert set(results["avo"]["avo_class"]) == {"III"}
    fit = results["bsr_fit"].dropna()
    assert len(fit) == 9
    assert fit["true"].between(fit["p10"], fit["p90"]).all()
    assert results["bsr_events"].query("is_bsr")["event"].unique().tolist() == [1]
    (verdict,) = results["verdicts"].itertuples()
    assert (verdict.engine, verdict.intercept, verdict.avo_class) == (
        "convolution",
        found["intercept"],
        "III",
    )


@pytest.mark.parametrize("assumed", [0.18, 0.33])
def test_a_wrong_seafloor_coefficient_still_holds_the_true_gas(study, assumed):
    """The hydrate rests on the Dix velocity instead, which this sparse line gets 6% too low."""
    fit = study("experiment=bsr", *SMALL, f"study.prior.seafloor_coefficient={assumed}")["bsr_fit"]
    fit = fit.set_index("quantity").loc[["gas_saturation", "seafloor_coefficient"]]
    assert fit["true"].tolist() == pytest.approx([0.02, 0.25], rel=0.05)
    assert fit["true"].between(fit["p10"], fit["p90"]).all()


@pytest.mark.parametrize(("dip", "failed"), [(-2.5, "follows_seafloor"), (1.5, "class_iii")])
def test_a_strong_ordinary_reflector_is_tested_and_rejected(study, dip, failed):
    """At 1.5° it is a trough that follows the seafloor."""
    marker = "model.marker_porosity_change=0.25", f"model.strata_dip_deg={dip}"
    results = study("experiment=bsr", *NOTHING, *marker, "model.length_m=1000", "model.traces=41")
    assert metrics(results)["bsr_detected"] == 0
    assert results["bsr_picks"]["bsr_time_s"].isna().all()
    levels = results["bsr_events"].groupby("event")["amplitude"].median()
    assert levels.min() < -0.08
    met = criteria(results, levels.idxmin())
    assert met[["reversed_polarity", "cuts_strata", failed]].tolist() == [True, False, False]


def test_gas_finds_a_bsr_that_has_no_strata_to_cut(study):
    results = study("experiment=bsr", *SMALL, "model.strata_dip_deg=1.5")
    assert metrics(results)["bsr_detected"] == 1
    assert not criteria(results)["cuts_strata"]


def test_with_no_strata_and_no_velocities_the_verdict_is_left_open(study):
    results = study(*FLAT, "noise.snr=2")
    assert metrics(results)["bsr_detected"] == 0
    assert "may be a BSR" in (results.folder / "manifest.json").read_text(encoding="utf-8")


def test_each_fluid_has_its_own_verdict(study, tmp_path):
    path = tmp_path / "mine.yaml"
    path.write_text("fluids: {'$x_$<script>': {sg: 0}}\nmodel: {hydrate_saturation: 0}\n")
    results = study(str(path), *FLAT, "report.enabled=true", "report.dpi=50")
    detected = results["metrics"].query("metric == 'bsr_detected'").set_index("fluid")["value"]
    assert detected.to_dict() == {"gas": 1, "$x_$<script>": 0}
    assert "A BSR was found with gas" in findings(results)
    assert "No BSR was found with $x_$&lt;script&gt;" in findings(results)


def seafloor_time(x):
    return 1.6 + 0.02 * np.sin(x / 700)


@pytest.fixture(scope="module")
def shots(tmp_path_factory):
    """Hyperbolas drawn without avostudy: shot order, no CDP numbers, reversed polarity, any gain, 4 ms.

    The BSR is 0.32 s under the seafloor, in two stretches, with A = -0.12 and B = -0.15.
    """
    source, offset = (v.ravel() for v in np.meshgrid(np.arange(-1000, 2600, 100), 100 + 100 * np.arange(20)))
    order = np.argsort(source, kind="stable")
    order = order[np.abs(source + offset / 2 - 1200)[order] <= 1200]
    source, offset = source[order], offset[order]
    x, time = source + offset / 2, 1.4 + 0.004 * np.arange(330)
    floor, patchy = seafloor_time(x), (x < 1000) | (x > 1600)
    traces = 2e-3 * np.random.default_rng(0).normal(size=(len(x), len(time)))
    events = [(0 * x, 0.25, 0), (0.32 + 0 * x, -0.12 * patchy, -0.15 * patchy), (0.48 + 0 * x, 0.08, 0)]
    events += [(delay - 5e-5 * x - floor + 1.6, 0.02, 0) for delay in (0.2, 0.26)]
    for delay, intercept, gradient in events:
        t0 = floor + delay
        sums = 1500**2 * floor + 1750**2 * np.minimum(delay, 0.32) + 1400**2 * np.maximum(delay - 0.32, 0)
        vrms = np.sqrt(sums / t0)
        arrival = np.hypot(t0, offset / vrms)
        amplitude = intercept + gradient * (offset * 1750 / (vrms**2 * arrival)) ** 2
        amplitude *= np.where(delay > 0, 1 - 0.25**2, 1) * 4e6 / (vrms**2 * arrival)
        squared = (np.pi * 28 * (time - arrival[:, None])) ** 2
        traces += amplitude[:, None] * (1 - 2 * squared) * np.exp(-squared)

    path = tmp_path_factory.mktemp("bsr") / "my line.sgy"
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 1, 1e3 * time, len(x)
    with segyio.create(path, spec) as file:
        file.bin.update(hdt=4000)
        for i, trace in enumerate(traces):
            ends = {73: int(500_000 + source[i]), 81: int(500_000 + source[i] + offset[i])}
            file.header[i] = {9: int(source[i] + 2000), 37: int(offset[i]), 109: 1400, 117: 4000, **ends}
            file.trace[i] = np.float32(-3e4 * trace)
    return path


def _check_displays(folder):
    for name in ("gathers", "avo", "crossplot"):
        assert (folder / "figures" / f"bsr_{name}_recorded.png").exists()
    gathers, points, sections = (
        dict(np.load(folder / "arrays" / f"bsr_{name}0.npz")) for name in ("gathers_", "crossplot_", "")
    )
    middle = len(gathers["lag_s"]) // 2
    assert (gathers["seafloor"][:, middle] >= 0).all() and (gathers["bsr"][:, middle] <= 0).all()
    assert np.median(points["bsr"], axis=1) == pytest.approx([-0.12, -0.15], rel=0.25)
    assert np.isfinite(points["slope"])
    # The ends of the line, where few angles are left, must not outshine the reflectors.
    assert np.nanmax(np.abs(sections["sum"])) < 1


def test_a_users_own_shots(study, shots):
    keys = "processing.velocities.every_cdps=4", "processing.velocities.least_traces=18"
    results = study("study=bsr", f"data.gathers={shots}", *keys, "report.enabled=true", "report.dpi=50")
    found, picks = metrics(results), results["bsr_picks"]
    x = picks["x_m"] - 500_000
    np.testing.assert_allclose(picks["seafloor_time_s"], seafloor_time(x), atol=0.002)
    picked = picks["bsr_time_s"].notna()
    np.testing.assert_allclose(picks["bsr_time_s"][picked], seafloor_time(x[picked]) + 0.32, atol=0.004)
    assert picked[(x < 900) | (x > 1700)].mean() > 0.9
    assert not picked[x.between(1100, 1500)].any()
    assert criteria(results).tolist() == [True] * 7
    assert found["intercept"] == pytest.approx(-0.12, rel=0.05)
    assert found["gradient"] == pytest.approx(-0.15, rel=0.2)
    assert found[["vint_above_m_s", "vint_beneath_m_s"]].tolist() == pytest.approx([1750, 1400], rel=0.03)
    assert "bsr_time_error_ms" not in found
    _check_displays(results.folder)
    assert "in 2 stretches" in findings(results)
    assert "taken as 0.25 with an error of 35%" in findings(results)
    assert results["verdicts"]["engine"].tolist() == ["recorded"]


def test_saved_angle_gathers_give_the_same_bsr_and_take_given_velocities(study, tmp_path):
    modelled = study("experiment=bsr", *SMALL)
    flat = "study=bsr", "processing=none", f"data.gathers={modelled.folder}/volumes/gas_angle_gathers.sgy"
    bare = study(*flat)
    same = ["bsr_time_ms", "intercept", "gradient"]
    np.testing.assert_allclose(metrics(bare)[same], metrics(modelled)[same], rtol=1e-4)
    assert criteria(bare).isna().to_dict() == {name: name == "low_velocity" for name in criteria(bare).index}
    assert "Give data.velocities" in (bare.folder / "manifest.json").read_text(encoding="utf-8")

    modelled["velocities"][["cdp", "time_s", "vrms_m_s"]].to_csv(tmp_path / "picks.csv", index=False)
    helped = study(*flat, f"data.velocities={tmp_path / 'picks.csv'}")
    np.testing.assert_allclose(metrics(helped), metrics(modelled)[metrics(helped).index], rtol=1e-3)


def test_a_prior_that_cannot_explain_the_bsr_gives_a_warning(study):
    results = study(
        *FLAT, "study.prior.gas_saturation=[1e-5,1e-4]", "study.prior.hydrate_saturation=[0,0.05]"
    )
    assert "Few rocks in study.prior" in (results.folder / "manifest.json").read_text(encoding="utf-8")


@pytest.mark.slow
def test_morris_runs_through_the_chain(study):
    factors = "[{key: fluids.gas.sg, low: 0.003, high: 0.05}, {key: model.beneath_m, low: 240, high: 260}]"
    morris = "sensitivity=morris", "sensitivity.samples=2", "sensitivity.tornado=false"
    results = study("study=bsr", *SMALL, *morris, f"sensitivity.factors={factors}")
    effects = results["sensitivity"].query("index == 'mu_star'").set_index(["output", "factor"])["value"]
    for output in ("intercept", "gas_saturation"):
        assert effects[output, "fluids.gas.sg"] > 10 * effects[output, "model.beneath_m"]


def test_recorded_data_has_factors_of_its_own(shots):

    bsr, setup = load_setup("study=bsr", f"data.gathers='{shots}'")
    keys = [factor.key for factor in bsr.default_factors(setup)]
    assert {"study.prior.seafloor_coefficient", "processing.nmo.velocity_scale"} <= set(keys)
    assert not any(key.startswith(("model.", "wavelet.")) for key in keys)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["model=wedge"], r"model=wedge has no seafloor"),
        ([*FLAT[1:], "engine=fullwave"], r"engine=fullwave flattens only"),
        (["model.traces=5"], r"has 5 CDPs.*longer line"),
        (["acquisition.angles_deg=[5,25]"], r"gives 2 angles"),
        (["study.search_ms=[900,60]"], r"study\.search_ms.*smaller number first"),
        (["study.prior.porosity=[40,70]"], r"study\.prior\.porosity"),
    ],
)
def test_what_cannot_be_searched_is_refused(study, overrides, message):
    with pytest.raises(InputError, match=message):
        study("study=bsr", *overrides)


@pytest.mark.realdata
def test_the_viking_graben_shots_have_no_bsr(study, real_data):
    results = study("study=bsr", f"data.gathers={real_data / 'gathers/viking_small.segy'}")
    assert metrics(results)["bsr_detected"] == 0
    # The air guns' first arrival rings from 0.46 to 0.55 s. Most CDPs have only far offsets.
    seafloor = results["bsr_picks"]["seafloor_time_s"].dropna()
    assert 10 < len(seafloor) < 40
    assert seafloor.between(0.46, 0.55).all()
