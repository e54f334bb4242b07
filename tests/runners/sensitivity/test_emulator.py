import time
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

from runners._execution import progress
from runners._execution.local import Executor
from runners._folder.recorder import Recorder
from runners._sensitivity.response import Outcome
from runners._sensitivity.run import run_sensitivity
from runners._sensitivity.settings import Problem
from runners._settings.factors import Factor
from runners._settings.keys import KeyInfo
from tests.configs import load_config

ISHIGAMI_ST = {"x": 0.5576, "y": 0.4424, "z": 0.2437}


@dataclass
class OneAtATime:
    function: object

    def describe(self, key):
        return KeyInfo(0.0, float, {}, False)

    def evaluate(self, values, outputs):
        return {"brine": Outcome({"out": self.function(**values)})}


def ishigami(x, y, z):
    return np.sin(x) + 7 * np.sin(y) ** 2 + 0.1 * z**4 * np.sin(x)


def sampled(folder, function, *overrides):
    run = Recorder(folder, Executor(), progress.Progress(shown=False))
    run.metric("brine", "out", 0)
    method = load_config("sensitivity.samples=64", "sensitivity.tornado=false", *overrides).sensitivity
    factors = [Factor(key=key, low=-np.pi, high=np.pi) for key in "xyz"]
    run_sensitivity(method, Problem(factors, 0), ["out"], OneAtATime(function), run)
    run.write_tables()
    return run, pd.read_parquet(folder / "tables/sensitivity.parquet").query("index == 'ST'").set_index(
        "factor"
    )


def test_it_narrows_the_intervals_with_fewer_cases_and_they_hold_the_truth(tmp_path):
    run, emulated = sampled(tmp_path / "emulated", ishigami)
    plain, direct = sampled(tmp_path / "direct", ishigami, "sensitivity.emulator=false")
    assert run.facts["sensitivity"]["cases"] < 0.6 * plain.facts["sensitivity"]["cases"]
    assert emulated["conf"].max() < 0.7 * direct["conf"].max()
    assert ((emulated["value"] - pd.Series(ISHIGAMI_ST)).abs() < emulated["conf"]).all()
    samples = pd.read_parquet(tmp_path / "emulated/tables/samples.parquet")
    np.testing.assert_allclose(samples["out"], ishigami(samples["x"], samples["y"], samples["z"]))


def test_what_it_cannot_learn_widens_the_intervals(tmp_path):
    def rough(x, y, z):
        return x + 0.7 * np.sin(1e4 * z)

    _, found = sampled(tmp_path, rough)
    hidden = 0.245 / (0.245 + np.pi**2 / 3)
    assert found.at["z", "value"] < hidden / 2 and found.at["z", "value"] + found.at["z", "conf"] > hidden
    assert pd.read_parquet(tmp_path / "tables/emulator.parquet")["held_out_error"].item() == pytest.approx(
        hidden, rel=0.5
    )


@pytest.mark.parametrize(
    ("function", "reason"),
    [
        (lambda x, y, z: np.sin(1e4 * x) + y / 9, "misses"),
        (lambda x, y, z: x + y if z < 2 else np.nan, "have no out"),
    ],
)
def test_where_it_fits_badly_the_run_says_so_and_falls_back(tmp_path, function, reason):
    run, found = sampled(tmp_path / "tried", function)
    assert reason in run.notes[0] and not (tmp_path / "tried/tables/emulator.parquet").exists()
    pd.testing.assert_frame_equal(
        found, sampled(tmp_path / "direct", function, "sensitivity.emulator=false")[1]
    )


def test_on_a_bed_it_agrees_with_a_long_direct_run(study):
    bed = "sensitivity=sobol", "fluids=brine", "sensitivity.outputs=[gradient]"
    emulated = study(
        *bed, "sensitivity.samples=32", "sensitivity.emulator=true", "report.enabled=true", "report.dpi=50"
    )
    direct = study(*bed, "sensitivity.samples=8192")["sensitivity"]
    both = np.hypot(emulated["sensitivity"]["conf"], direct["conf"])
    assert ((emulated["sensitivity"]["value"] - direct["value"]).abs() < both).all()
    assert emulated["sensitivity"]["conf"].max() < 0.05
    assert "run on a Gaussian process" in (emulated.folder / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("parts", "said"), [(100, "will take about 3 minutes"), (5, None)])
def test_a_long_stage_gives_its_estimate_after_its_first_part(monkeypatch, capsys, parts, said):
    clock = [0.0]
    monkeypatch.setattr(time, "monotonic", lambda: clock[0])
    with progress.Progress(shown=True, live=False).stage("Work", parts) as advance:
        clock[0] += 2
        advance()
    text = capsys.readouterr().err
    assert said in text if said else "will take" not in text
