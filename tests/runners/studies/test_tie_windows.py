"""What a tie uses of logs with gaps, and the figures of its logs."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from runners._io.segy.writing import write_segy
from runners._settings.errors import InputError
from studymodels.forward import Gathers, Window, band_limited_noise, convolve
from tests.layered_well import PULSE, LayeredWell

STEP_S, SAMPLES, SHIFT_MS = 0.004, 330, 8
EARTH = LayeredWell.random(5).earth
EARTH = replace(EARTH, thickness=1.9 * EARTH.thickness)
TOPS_M, TOPS_S = EARTH.top_depth[0, 0], EARTH.top_time[0, 0]
DEPTH = np.arange(0.25, TOPS_M.max(), 0.5)
TIME = np.interp(DEPTH, TOPS_M, TOPS_S)


@pytest.fixture
def tie(study, tmp_path):
    """Each well is a mapping, whose `vp` and `rho` give the times at which those logs are missing."""
    window = Window(0.1 - EARTH.top_time[..., 1], STEP_S, SAMPLES)
    trace = convolve(EARTH, PULSE, np.zeros(1), window)[0, 0]
    trace = trace + band_limited_noise(PULSE, trace.shape, STEP_S, np.random.default_rng(0)) * trace.std() / 8
    line = Gathers(
        np.array([trace] * 3),
        0.1,
        STEP_S,
        "stack",
        np.zeros(1),
        25.0 * np.arange(3),
        headers={"cdp": np.arange(1, 4)},
    )
    write_segy(tmp_path / "stack.sgy", [line], "a test line")
    shots = {"MD (m)": TOPS_M[5::5], "TWT (ms)": 1000 * TOPS_S[5::5] - SHIFT_MS}
    pd.DataFrame(shots).to_csv(tmp_path / "shots.csv", index=False)

    def written(number, vp=(), rho=(), tops=None, cdp=1):
        bed = np.searchsorted(TOPS_M, DEPTH) - 1
        logs = pd.DataFrame(
            {"DEPTH (m)": DEPTH, "VP (m/s)": EARTH.vp[0, 0, bed], "RHOB (kg/m3)": EARTH.rho[0, 0, bed]}
        )
        # No real log is flat within a bed.
        logs.iloc[:, 1:] *= 1 + 0.005 * np.random.default_rng(number).standard_normal((len(DEPTH), 2))
        for column, gaps in (("VP (m/s)", vp), ("RHOB (kg/m3)", rho)):
            for start, end in gaps:
                logs.loc[(start < TIME) & (end > TIME), column] = np.nan
        logs.dropna(axis=1, how="all").to_csv(tmp_path / f"{number}.csv", index=False)
        well = {"name": f"W{number}", "logs": str(tmp_path / f"{number}.csv"), "cdp": cdp}
        if tops:
            pd.DataFrame(tops.items(), columns=["name", "MD (m)"]).to_csv(
                tmp_path / f"tops{number}.csv", index=False
            )
            well["tops"] = str(tmp_path / f"tops{number}.csv")
        return well | {"checkshots": str(tmp_path / "shots.csv")}

    def run(wells, *overrides):
        keys = {
            "study.wells": [written(n, **well) for n, well in enumerate(wells)],
            "data.stack": str(tmp_path / "stack.sgy"),
        }
        return study(
            "study=inversion", "study.method=model_based", "study.tie.chance_trials=0", keys, *overrides
        )

    return run


def remarks(results, kind):
    return " ".join(results.manifest[kind])


def test_long_filled_gaps_are_left_out_unless_the_window_is_given(tie):
    well = {"vp": [(0.3, 0.6), (0.9, 1.1)], "rho": [(0.3, 0.6), (0.9, 1.1)]}
    default, whole = tie([well]), tie([well], "study.tie.window_s=[0.1,1.4]")
    assert default["ties"]["correlation"].item() > 0.95 > 0.85 > whole["ties"]["correlation"].item()
    assert default["ties"]["shift_ms"].item() == pytest.approx(SHIFT_MS, abs=2)
    assert whole["ties"]["tied_s"].item() - default["ties"]["tied_s"].item() == pytest.approx(0.5, abs=0.04)
    assert not default["tie_traces"]["time_s"].between(0.31, 0.59).any()
    assert "leaves out the depths at which its Vp was" in remarks(default, "notes")
    assert "of the Vp in the tie's window was predicted" in remarks(whole, "warnings")
    assert "tie's window" not in remarks(default, "warnings")
    logs = default["tie_logs"]
    assert logs["vp_predicted"][logs["time_s"].between(0.32, 0.58)].all()


def test_the_window_starts_where_density_does(tie):
    results = tie([{"rho": [(0, 0.95)]}])
    assert results["ties"]["window_start_s"].item() == pytest.approx(0.95, abs=0.012)
    assert "narrow study.window_s" in remarks(results, "warnings")


def test_short_gaps_cut_nothing_and_too_little_density_does_not_shrink_the_window(tie):
    results = tie([{}, {"vp": [(0.5, 0.508)], "cdp": 2}, {"rho": [(0, 0.7), (0.8, 9)], "cdp": 3}])
    assert np.ptp(results["ties"]["tied_s"]) <= STEP_S * 1.01
    assert "leaves out" not in remarks(results, "notes")
    assert [text[:3] for text in results.manifest["warnings"] if "tie's window" in text] == ["W2:"]


WITH_TOPS = [
    {"tops": {"Chalk": 400, "$x_$": 900, "Base": 1300}, "cdp": 3, "vp": [(0.4, 0.6)]},
    {"tops": {"$x_$": 1000, "Base": 1350}, "cdp": 1},
    {"tops": {"Chalk": 450, "$x_$": 950}, "cdp": 2},
]


def test_wells_are_hung_on_the_top_that_most_have(tie):
    results = tie(WITH_TOPS, "report.enabled=true", "report.dpi=50")
    html = (results.folder / "report.html").read_text(encoding="utf-8")
    assert "hung on “$x_$”, which lies from 900 to 1000 m" in html
    assert "blank where the tie leaves the logs out" in html
    assert (results.folder / "figures" / "correlation.png").exists()


def test_a_top_that_no_well_has_is_refused(tie):
    with pytest.raises(InputError, match=r"datum_top=Chlk: no well has this top.*Chalk"):
        tie(WITH_TOPS, "study.tie.datum_top=Chlk")
