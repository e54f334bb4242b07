"""Sobol by the full wave on the public QSI well 2, with the engine's shortcuts and without."""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.harness import measure_process, measure_study, report

WELL = Path(__file__).resolve().parents[2] / "shared/data/qsi/qsiwell2.csv"
STUDY = "model=well", f"model.path={WELL}", "model.top_m=2154", "model.base_m=2185", "model.in_situ=oil"


def main():
    if not WELL.exists():
        print("skipped: it needs the public QSI well")
        return
    measure_study(*STUDY, "engine=fullwave", "sensitivity.samples=8")
    seconds, samples = [], []
    for shortcuts in ("null", "false"):
        with tempfile.TemporaryDirectory() as folder:
            overrides = *STUDY, "engine=fullwave", f"engine.shortcuts={shortcuts}", f"hydra.run.dir={folder}"
            seconds.append(measure_process([sys.executable, "-m", "runners", *overrides]).seconds)
            samples.append(
                pd.read_parquet(Path(folder) / "tables/samples.parquet")[["intercept", "gradient"]]
            )
    report("the whole command", seconds[0], "s")
    report("against every layer and angle", seconds[1] / seconds[0], "times", at_least=5)
    report("the greatest change in A or B", (samples[0] - samples[1]).abs().max().max(), "", at_most=0.002)


if __name__ == "__main__":
    main()
