"""How well `experiment=pullup` removes false relief, on eight earths, and how long it takes."""

import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.graded_lines import LINES
from benchmarks.harness import report
from runners import run_study
from runners._io.segy.writing import write_segy
from studymodels.forward import Gathers
from tests.configs import planned_shots

TWO_BODIES = "[{x_m:2000,height_m:300,width_m:2200},{x_m:5000,height_m:450,width_m:2800,crest_share:0.2}]"
GEOMETRIES = {
    "one body": [],
    "two bodies": [f"model.buildups={TWO_BODIES}"],
    "anticline": ["model.fold.height_m=60"],
    "no platform": ["model.carbonate.platform_m=0"],
}
# Distance and two-way time, as they would be read from the time image of the last earth.
SEEDS = {
    "a": [[500, 0.4], [6500, 0.4]],
    "b": [[500, 0.73], [6500, 0.73]],
    "top": [[500, 1.18], [2100, 1.16], [2950, 0.88], [4050, 0.87], [4900, 1.14], [6500, 1.15]],
    "base": [[500, 1.23], [2000, 1.22], [3500, 1.11], [5000, 1.2], [6500, 1.2]],
    "target": [[500, 1.59], [2000, 1.58], [3500, 1.47], [5000, 1.56], [6500, 1.55]],
}


def run(folder, *overrides):
    results = run_study("experiment=pullup", *overrides, f"hydra.run.dir={folder}")
    return results, results["metrics"].set_index("metric")["value"]


def geometry(name, overrides, folder):
    start = time.perf_counter()
    _, value = run(folder, *overrides)
    report(f"{name}, time", time.perf_counter() - start, "s", at_most=300)
    report(f"{name}, pull-up", value["pullup_time_ms"], "ms")
    miss = abs(value["pullup_time_ms"] / value["pullup_formula_ms"] - 1)
    report(f"{name}, pull-up off the formula", 100 * miss, "%", at_most=15)
    report(f"{name}, rounds", value["iterations"], "", at_most=6)
    report(f"{name}, false relief with Dix", value["pullup_start_m"], "m")
    report(f"{name}, false relief left", value["pullup_final_m"], "m", at_most=15)
    share = value["pullup_final_m"] / value["pullup_implied_m"]
    report(f"{name}, of what the time image implies", 100 * share, "%", at_most=15)
    report(f"{name}, carbonate velocity error", abs(value["carbonate_velocity_error_pct"]), "%", at_most=5)
    error = abs(value["closure_final_m"] - value["closure_true_m"])
    report(f"{name}, error in a closure of {value['closure_true_m']:.0f} m", error, "m", at_most=15)


def changing_velocities(folder):
    """The shale gains 6% along the line, and the carbonate 5% into the body. The study gets only SEG-Y."""
    shooting = planned_shots("experiment=pullup")
    earth = shooting.modeller.earth
    x, names = earth.x[:, None], np.array(earth.names)
    scale = 1 + 0.06 * (x / 7000 - 0.5) * np.isin(names, ["shale", "seal"])
    scale += 0.05 * (np.exp(-(((x - 3500) / 1500) ** 2)) - 1) * (names == "carbonate")
    shooting = replace(
        shooting, modeller=replace(shooting.modeller, earth=replace(earth, vp=earth.vp * scale))
    )
    samples, step = shooting.records(np.arange(len(shooting.source_x)))["samples"], shooting.modeller.step_s
    shots = Gathers(
        samples, shooting.first_sample * step, step, "shot", shooting.modeller.offsets, shooting.source_x
    )
    write_segy(folder / "shots.sgy", [shots], "Shots")

    seeds = [f"study.horizons.{name}={points}".replace(" ", "") for name, points in SEEDS.items()]
    for name, tops in (("no well", "[]"), ("one well top", "[{horizon:target,x_m:6500,depth_m:2000}]")):
        given = f"data.gathers={folder / 'shots.sgy'}", f"study.well_tops={tops}", *seeds
        results, value = run(folder / name.replace(" ", "_"), *given)
        rows = results["horizons"].query("0 <= x_m <= 7000").set_index("horizon")
        crest = rows.loc["base"].query("3250 <= x_m <= 3750")["velocity_m_s"].mean()
        label = f"changing velocities, {name}"
        report(f"{label}, rounds", value["iterations"], "")
        report(f"{label}, false relief left", np.ptp(rows.loc["target", "depth_m"]), "m")
        report(f"{label}, carbonate velocity error", 100 * abs(crest / 4200 - 1), "%")


def graded(name, line, folder):
    """The study gets only SEG-Y and seeds. The last 800 m at each end lack the far offsets."""
    line.shoot(folder / "graded.sgy")
    seeds = [
        f"study.horizons.{horizon}={points}".replace(" ", "") for horizon, points in line.seeds().items()
    ]
    given = "study=imaging", f"data.gathers={folder / 'graded.sgy'}", "processing.steps=[bandpass]", *seeds
    results = run_study(*given, f"hydra.run.dir={folder / name.replace(',', '').replace(' ', '_')}")
    rows = results["horizons"].query(f"800 <= x_m <= {line.length - 800}").set_index("horizon")
    error = rows.loc["target", "depth_m"] - line.layers[-1].base(rows.loc["target", "x_m"])
    report(f"{name}, false relief left", np.ptp(error), "m", at_most=15)
    report(f"{name}, median error in depth", np.median(error), "m")
    report(
        f"{name}, gradient of the second layer",
        rows.loc[line.layers[1].base_name, "velocity_gradient_1_s"].mean(),
        "1/s",
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        for name, overrides in GEOMETRIES.items():
            geometry(name, overrides, Path(folder) / name.replace(" ", "_"))
        changing_velocities(Path(folder))
        for name, line in LINES.items():
            graded(name, line, Path(folder))


if __name__ == "__main__":
    main()
