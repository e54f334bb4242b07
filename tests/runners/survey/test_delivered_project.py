import json

import numpy as np
import pytest

from runners import InputError, run_study
from runners._processing.velocity_checks import doubts_of_picks, is_flat
from runners.io import read_seismic, write_segy
from studymodels.forward import Gathers
from studymodels.processing import VelocityFunction, rotate_phase
from tests.made_project import DIP_S, RANGES, TIMES, TOP_S, stack, write_project

INVERSION = {"name": "inversion", "window_s": [1.04, 1.56], "blind_wells": 0, "tie": {"chance_trials": 0}}
HARD = {"x": "intercept", "y": "gradient", "points": [[0.005, -1], [1, -1], [1, 1], [0.005, 1]]}
FAST = {"x": "zp_m_s_g_cc", "y": "vp_vs", "points": [[6850, 1], [9000, 1], [9000, 1.93], [6850, 1.93]]}


@pytest.fixture
def project(study, tmp_path):
    def run(settings, *overrides, **options):
        data, wells = write_project(tmp_path / f"project{len(list(tmp_path.iterdir()))}", **options)
        settings = settings | (
            {"wells": wells} if settings["name"] != "avo" and "wells" not in settings else {}
        )
        return study({"data": data, "study": settings}, *overrides)

    return run


@pytest.fixture(scope="module")
def delivered(tmp_path_factory):
    """The far stack is late and loud, muted in a corner, and well C is deviated."""

    def spoiled(name, traces):
        traces[-1, 40:100] = 0
        return traces * (3 if name == "far" else 1)

    folder = tmp_path_factory.mktemp("delivered")
    data, wells = write_project(folder, spoiled, (0, 0, 0.008), deviated=True)
    settings = {"data": data, "study": INVERSION | {"wells": wells, "crossplot_zones": {"sand <1>": FAST}}}
    return run_study(settings, "report.dpi=50", f"hydra.run.dir={folder / 'run'}")


def volume(results, name):
    return read_seismic(results.folder / f"volumes/recorded_{name}.sgy")


def true_terms():
    sin2 = [np.mean(np.sin(np.radians(np.linspace(*angles, 25))) ** 2) for angles in RANGES.values()]
    amplitudes = [np.interp(TOP_S + DIP_S, TIMES, stack(name, [1])[0]) for name in RANGES]
    return np.polynomial.polynomial.polyfit(sin2, amplitudes, 1)


@pytest.mark.parametrize(
    ("options", "column", "value", "within"),
    [
        ({}, "scale", 1, 0),
        ({"shifts_s": (0, 0, 0.009)}, "shift_ms", -9, 0.7),
        ({"change": lambda name, traces: rotate_phase(traces, 50.0 * (name == "far"))}, "phase_deg", -50, 8),
        ({"change": lambda name, traces: traces * (20 if name == "far" else 1)}, "scale", 0.05, 0.008),
    ],
    ids=["sound", "late", "rotated", "loud"],
)
def test_stacks_are_matched_and_keep_their_avo(project, options, column, value, within):
    results = project({"name": "avo", "horizon": "top", "crossplot_zones": {"hard": HARD}}, **options)
    assert results["stacks"][column].iloc[2] == pytest.approx(value, abs=within)
    a, b = results["avo"][["intercept", "gradient"]].median()
    assert a == pytest.approx(true_terms()[0], abs=0.004) and b == pytest.approx(true_terms()[1], abs=0.03)
    assert (results["avo"]["zone"] == "hard").all()
    if not options:
        assert results.manifest["warnings"] == []
        a, b, product, total, zones = (
            volume(results, n).samples for n in ("intercept", "gradient", "product", "sum", "crossplot_zones")
        )
        assert a.shape == volume(results, "fluid_factor").samples.shape == (72, 1, len(TIMES))
        np.testing.assert_allclose([product, total], [a * b, a + b], atol=1e-6)
        np.testing.assert_array_equal(zones == 1, a >= 0.005)


def test_a_stack_of_noise_is_named_and_has_no_weight(project):
    def noise(name, traces):
        return np.random.default_rng(5).normal(0, traces.std(), traces.shape) if name == "far" else traces

    results = project({"name": "avo", "horizon": "top"}, change=noise)
    assert results["stacks"]["weight"].iloc[2] == 0 and "far.sgy" in results.manifest["warnings"][0]
    assert results["avo"]["intercept"].median() == pytest.approx(true_terms()[0], abs=0.004)
    inverted = project(INVERSION, change=noise)
    assert any("Stack 3, of 26–36°, ties the wells at only" in text for text in inverted.manifest["warnings"])
    assert inverted["well_match"].query("property == 'zp'")["error_pct"].max() < 3.2


def test_a_deviated_well_ties_along_its_path(delivered):
    ties = delivered["ties"].set_index("well")
    assert ties.at["C", "correlation_shifted"] > 0.9 and abs(ties.at["C", "shift_ms"]) < 2.5
    assert delivered["well_match"].query("property == 'zp'")["error_pct"].max() < 3


def test_intervals_widen_in_muted_data_and_away_from_wells(delivered):
    spread = volume(delivered, "zp_sd_pct").samples[:, 0, 35:45].mean(axis=1)
    assert spread[-1] > 1.3 * spread[-2]
    at_a, beside, between = spread[[2, 3, 6]]
    assert at_a < beside < between


def test_avo_at_the_wells_is_brines_and_not_gass(delivered):
    curves = delivered["well_avo"].pivot_table("amplitude", ["well", "angle_deg"], "source")
    misses = curves.sub(curves["seismic"], axis=0).abs().mean()
    assert max(misses["brine"], misses["logs as they are"]) < 0.01 < 0.04 < misses["gas"]


def test_maps_zones_and_the_pictures_of_a_project(delivered):
    maps = delivered["maps"]
    np.testing.assert_allclose(maps["structure_s"], TOP_S + DIP_S * (maps["crossline"] - 1))
    assert maps["near_amplitude"].median() == pytest.approx(true_terms()[0], rel=0.25)
    assert delivered["zone_maps"]["thickness_ms"].median() > 30
    frame = np.load(delivered.folder / "arrays/inversion_0.npz")
    assert "through the wells" in str(frame["along_label"]) and np.ptp(frame["well_paths"][2]) > 250
    figures = {path.stem for path in (delivered.folder / "figures").iterdir()}
    assert figures >= {"base_map", "structure", "well_avo", "trends", "porosity_crossplots", "zone_maps"}


def test_a_later_run_takes_the_stacks_of_this_one(study, delivered):
    child = study(
        f"data.run={delivered.folder}",
        "study.horizon=top",
        "report.enabled=true",
        "report.dpi=50",
        {"study": {"crossplot_zones": {"hard": HARD}}},
    )
    assert len(child["avo"]) == 72 and (child.folder / "figures/crossplot_zones_recorded.png").exists()


@pytest.mark.parametrize(
    ("zone", "cause"),
    [
        (HARD | {"y": "gradent"}, "Did you mean gradient"),
        (HARD | {"points": [[0, 0], [1, 1], [2, 2]]}, "one line"),
    ],
)
def test_a_bad_zone_is_refused(project, zone, cause):
    with pytest.raises(InputError, match=cause):
        project({"name": "avo", "crossplot_zones": {"z": zone}})


def test_a_transform_notices_the_opposite_polarity(project):
    quick = {
        "name": "porosity",
        "tie": {"chance_trials": 0},
        "operator_lengths": [1],
        "most_attributes": 2,
        "zone_margin_ms": 60,
    }
    trained = project(quick, deviated=True)
    path = trained.folder / "transforms/recorded.json"
    assert abs(json.loads(path.read_text())["phase_deg"]) < 20
    applied = quick | {"transform": str(path)}
    same, opposite = (
        project(applied, deviated=True, change=lambda _, traces, s=sign: s * traces) for sign in (1, -1)
    )
    assert not any("polarity" in text for text in same.manifest["warnings"])
    assert any("polarity is reversed" in text for text in opposite.manifest["warnings"])
    np.testing.assert_allclose(opposite["maps"]["linear"], same["maps"]["linear"], atol=1e-3)


def test_avo_passes_on_a_horizons_warnings(study, tmp_path):
    data, _ = write_project(tmp_path)
    rows = (tmp_path / "top.csv").read_text().splitlines()
    (tmp_path / "top.csv").write_text("\n".join([*rows[:-1], rows[-1].rpartition(",")[0] + ",-1"]))
    assert "Picks left out" in study({"data": data, "study": {"horizon": "top"}}).manifest["warnings"][0]


def offset_gather(velocity, seed):
    rng, offsets, times = np.random.default_rng(seed), np.arange(100, 2500, 100.0), 0.004 * np.arange(600)
    events = rng.uniform(0.4, 2.0, rng.integers(2, 30))
    arrivals = np.hypot(events, offsets[:, None] / (velocity * (1 + 0.3 * events)))
    squared = (np.pi * 25 * (times[:, None] - arrivals[:, None])) ** 2
    traces = ((1 - 2 * squared) * np.exp(-squared)) @ rng.normal(size=len(events))
    traces += 0.5 * traces.std() * rng.normal(size=traces.shape)
    return Gathers(traces[None].astype(np.float32), 0.0, 0.004, "offset", offsets, np.zeros(1))


def test_flat_gathers_are_told_from_raw_ones(study, tmp_path):
    for seed in range(12):
        assert is_flat(offset_gather(1e9, seed)) and not is_flat(offset_gather(1500 + 250 * seed, seed))
    write_segy(tmp_path / "flat.sgy", offset_gather(1e9, 0))
    with pytest.raises(InputError, match=r"already flat.*processing=conditioning"):
        study(f"data.gathers={tmp_path / 'flat.sgy'}", "processing=land")


def test_picks_that_no_rock_gives_are_doubted():
    def doubts(*speeds):
        picks = VelocityFunction(np.array([0.5, 1, 2]), np.array(speeds, float), np.ones(3))
        return " ".join(doubts_of_picks([picks], (1400, 6000), "v"))

    assert doubts(1500, 3200, 4600) == ""
    assert "sedimentary rock" in doubts(5600, 5700, 5750) and "v.max_m_s" in doubts(3000, 5950, 5990)
