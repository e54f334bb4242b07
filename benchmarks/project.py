"""Three partial stacks of 300 × 300 × 1,000 samples through AVO and inversion, and a tenth of them."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import measure_process, report
from runners.io import write_segy
from studymodels.forward import Gathers, zoeppritz_pp
from studymodels.rock import Material

CROSSLINES, SAMPLES, STEP_S, BIN_M = 300, 1000, 0.004, 25.0
RANGES = {"near": [4, 14], "mid": [15, 25], "far": [26, 36]}
TOP_S, BASE_S, RELIEF = 2.0, 2.06, 10


def write_project(folder, inlines):
    """Beds that step down by whole samples along the crosslines. Returns the `data` section and the wells."""
    rng, times = np.random.default_rng(0), STEP_S * np.arange(SAMPLES)
    vp = (2200 + 300 * times) * np.exp(rng.normal(0, 0.04, SAMPLES))
    rock = vp, vp * rng.normal(0.5, 0.015, SAMPLES), 2300 * np.exp(rng.normal(0, 0.015, SAMPLES))
    sides = [Material.from_velocities(*(log[part, None] for log in rock)) for part in (np.s_[:-1], np.s_[1:])]
    squared = (np.pi * 28 * (times[:, None] - times[1:])) ** 2
    crossline = np.arange(CROSSLINES)
    sunk = crossline * RELIEF // CROSSLINES
    for name, angles in RANGES.items():
        trace = ((1 - 2 * squared) * np.exp(-squared)) @ zoeppritz_pp(
            *sides, np.linspace(*angles, 6)
        ).real.mean(1)
        line = np.array([np.roll(trace, shift) for shift in sunk])[:, None]
        write_segy(
            folder / f"{name}.sgy",
            (_inline(line + rng.normal(0, 0.005, line.shape), n) for n in range(inlines)),
        )
    for name, time in (("top", TOP_S), ("base", BASE_S)):
        picks = {
            "inline": np.repeat(np.arange(inlines), CROSSLINES) + 1,
            "crossline": np.tile(crossline, inlines) + 1,
        }
        pd.DataFrame(picks | {"twt_s": np.tile(time + STEP_S * sunk, inlines)}).to_csv(
            folder / f"{name}.csv", index=False
        )

    tops = np.r_[0, np.cumsum(vp * STEP_S / 2)]
    depth = np.arange(1, tops[-1], 0.5)
    logs = [log[np.searchsorted(tops, depth) - 1] * rng.normal(1, 0.003, len(depth)) for log in rock]
    columns = {"depth_m": depth, "vp_m_s": logs[0], "vs_m_s": logs[1], "rho_g_cc": logs[2] / 1000}
    pd.DataFrame(columns).to_csv(folder / "logs.csv", index=False)
    wells = []
    for number, place in enumerate((40, 150, 260)):
        shots = {"md_m": tops[1:-1:20], "twt_s": times[1::20] + STEP_S * sunk[place]}
        pd.DataFrame(shots).to_csv(folder / f"shots{number}.csv", index=False)
        files = {"logs": str(folder / "logs.csv"), "checkshots": str(folder / f"shots{number}.csv")}
        wells.append({"name": f"W{number}", "inline": 5 + 10 * number, "crossline": place + 1, **files})
    stacks = [{"path": str(folder / f"{name}.sgy"), "angles_deg": angles} for name, angles in RANGES.items()]
    return {
        "stacks": stacks,
        "horizons": {name: str(folder / f"{name}.csv") for name in ("top", "base")},
    }, wells


def _inline(samples, number):
    crossline = np.arange(CROSSLINES)
    headers = {
        "inline": 0 * crossline + number + 1,
        "crossline": crossline + 1,
        "cdp": number * CROSSLINES + crossline + 1,
    }
    x, y = BIN_M * crossline, np.full(CROSSLINES, BIN_M * number)
    return Gathers(samples.astype(np.float32), 0.0, STEP_S, "stack", np.zeros(1), x, y, headers=headers)


def measure(inlines):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        data, wells = write_project(folder, inlines)
        inversion = {"name": "inversion", "wells": wells, "blind_wells": 0, "tie": {"chance_trials": 0}}
        inversion["volumes"] = ["zp_m_s_g_cc", "zs_m_s_g_cc", "zp_sd_pct"]
        used = {}
        for study in ({"name": "avo", "horizon": "top"}, inversion):
            (folder / "study.yaml").write_text(json.dumps({"data": data, "study": study}))
            command = [sys.executable, "-m", "runners", str(folder / "study.yaml"), "sensitivity=none"]
            used[study["name"]] = measure_process([*command, f"hydra.run.dir={folder / study['name']}"])
        return used


def main():
    tenth, whole = measure(30), measure(300)
    for name, used in whole.items():
        report(f"{name} of 90,000 traces", used.seconds, "s")
        report("against a tenth of them", used.seconds / tenth[name].seconds, "times", at_most=11)
        report("peak memory", used.peak_mb, "MB", at_most=2000)


if __name__ == "__main__":
    main()
