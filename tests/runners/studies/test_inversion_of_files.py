"""A user's own wells and seismic."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import segyio
import yaml

from runners._io.segy.writing import write_segy
from runners._settings.errors import InputError
from studymodels.forward import Gathers
from tests.layered_well import AXIS, LayeredWell

EXAMPLES = Path(__file__).parents[3] / "docs" / "examples"
WELL = LayeredWell.random(3)
ANGLES = np.arange(2.0, 33, 6)
DELAYS = np.array([0, 2, 4, 6, 8])  # of each trace, in samples


@pytest.fixture
def survey(tmp_path):
    """Writes a dipping line whose last trace is dead, with a well at the first, and gives a study file."""

    def write(scale=1.0, shear=True, stack=False, well=(), **keys):
        depth = np.arange(0.25, WELL.earth.top_depth.max(), 0.5)
        tops, times = WELL.earth.top_depth[0, 0], WELL.earth.top_time[0, 0]
        bed = np.searchsorted(tops, depth) - 1
        logs = {
            "DEPTH (m)": depth,
            "VP (m/s)": WELL.earth.vp[0, 0, bed],
            "RHOB (kg/m3)": WELL.earth.rho[0, 0, bed],
        }
        logs |= {"VS (m/s)": WELL.earth.vs[0, 0, bed]} if shear else {}
        pd.DataFrame(logs).to_csv(tmp_path / "logs.csv", index=False)
        shots = {"MD (m)": tops[5::10], "TWT (ms)": 1000 * times[5::10] - 7}
        pd.DataFrame(shots).to_csv(tmp_path / "shots.csv", index=False)
        (tmp_path / "tops.csv").write_text("name,MD (m)\n$x_$,400\nbase,520\n")
        picks = {"cdp": np.arange(1, 6), "TWT (ms)": 300 + 4 * DELAYS}
        pd.DataFrame(picks).to_csv(tmp_path / "horizon.csv", index=False)

        angles = np.zeros(1) if stack else ANGLES
        gather = scale * WELL.stacks(angles[:, None], phase_deg=-50, snr=8)
        samples = np.array([np.roll(gather, delay, axis=1) for delay in DELAYS])
        samples[-1] = 0
        kind = "stack" if stack else "angle"
        line = Gathers(
            samples, AXIS.start, AXIS.step, kind, angles, 25.0 * np.arange(5), headers={"cdp": picks["cdp"]}
        )
        write_segy(tmp_path / "seismic.sgy", [line], "a test line")
        files = {"logs": "logs.csv", "checkshots": "shots.csv", "tops": "tops.csv", "cdp": 1} | dict(well)
        settings = {"name": "inversion", "wells": [files], "tie": {"chance_trials": 3}} | keys
        data = {"stack" if stack else "gathers": "seismic.sgy", "horizons": {"<b>": "horizon.csv"}}
        (tmp_path / "mine.yaml").write_text(yaml.safe_dump({"study": settings, "data": data}))
        return tmp_path / "mine.yaml"

    return write


def volume(results, name="zp_m_s_g_cc"):
    with segyio.open(results.folder / "volumes" / f"recorded_{name}.sgy", ignore_geometry=True) as file:
        assert file.samples[0] == pytest.approx(1000 * AXIS.start)
        return file.trace.raw[:]


def test_gathers_of_any_scale_are_tied_and_inverted_along_a_horizon(study, survey):
    plain, scaled = study(survey()), study(survey(scale=3e7))
    tie = scaled["ties"].iloc[0]
    assert (tie.shift_ms, tie.phase_deg / 2.5) == pytest.approx((7, -20), abs=2)
    zp, start = volume(scaled), volume(scaled, "start_zp_m_s_g_cc")
    assert zp == pytest.approx(volume(plain), rel=1e-3)
    truth = np.exp(WELL.model()[0, 20:-30]) / 1000
    moved = np.s_[3, 20 + DELAYS[3] : DELAYS[3] - 30]
    assert np.linalg.norm(zp[moved] - truth) < 0.7 * np.linalg.norm(start[moved] - truth)
    assert zp[-1] == pytest.approx(start[-1])


def test_the_report_flags_predicted_shear_and_keeps_names_as_text(study, survey):
    name = "../<script>$y_$"
    path = survey(
        shear=False, well={"name": name, "lithology": "limestone"}, target={"tops": ["$x_$", "base"]}
    )
    results = study(path, "report.enabled=true", "report.dpi=50")
    html = (results.folder / "report.html").read_text(encoding="utf-8")
    assert "../&lt;script&gt;$y_$ ties at" in html
    assert name not in html
    assert "No well has a shear log" in html
    assert results["tied_logs"]["vs_predicted"].all()
    assert len(results["separation"]) == 9


def test_a_stack_is_inverted_and_given_limits_map_a_target(study, survey):
    results = study(
        survey(stack=True, method="model_based", target={"limits": {"zp_m_s_g_cc": [None, 6600]}})
    )
    assert results["ties"]["correlation"].item() > 0.9
    assert np.array_equal(volume(results, "target") == 1, volume(results) <= 6600)
    assert 0 < volume(results, "target").mean() < 0.5


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"stack": True}, "has no angles"),
        ({"wells": []}, "needs at least one well"),
        ({"well": {"cdp": None}}, "has no position"),
        ({"well": {"cdp": 9}}, "no such trace"),
        ({"well": {"cdp": 5}}, "dead or muted"),
        ({"well": {"cdp": None, "x_m": 4e5}}, "km from the nearest trace"),
        ({"target": {"tops": ["Top", "base"]}}, "has no top Top"),
    ],
)
def test_a_survey_that_cannot_be_tied_is_refused_with_the_cause(study, survey, keys, words):
    with pytest.raises(InputError, match=words):
        study(survey(**keys))


@pytest.mark.realdata
@pytest.mark.parametrize("name", ["torosa", "penobscot", "volve"])
def test_the_examples_tie_and_improve_on_their_starting_models(study, name):
    results = study(
        EXAMPLES / f"{name}.yaml", "study.tie.chance_trials=5", "report.enabled=true", "report.dpi=50"
    )
    tie, match = results["ties"].iloc[0], results["well_match"]
    assert tie.correlation >= 0.7
    assert tie.correlation > tie.chance_median + 0.1
    assert (match["error_pct"] < match["start_error_pct"]).all()
