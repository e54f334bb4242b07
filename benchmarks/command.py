"""The whole command, report included, against a bruges-and-SALib script. The script takes minutes."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.harness import measure_process, measure_study, report

SAMPLES = 65_536


def main():
    measure_study("model=laminated")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        overrides = "model=laminated", f"sensitivity.samples={SAMPLES}", f"hydra.run.dir={folder / 'ours'}"
        ours = measure_process([sys.executable, "-m", "runners", *overrides])
        plain = measure_study(*overrides[:2], "report.enabled=false", "discrimination.enabled=false")
        peer = measure_process([sys.executable, "-m", "benchmarks._bruges_study", str(SAMPLES), name])
        totals = pd.read_parquet(folder / "ours" / "tables" / "sensitivity.parquet").query("index == 'ST'")
        both = totals.merge(pd.read_parquet(folder / "sensitivity.parquet"), on=["fluid", "output", "factor"])
    assert len(both) == len(totals)
    np.testing.assert_allclose(both["value"], both["ST"], atol=0.01)
    report(f"Sobol with N = {SAMPLES}", ours.seconds, "s")
    report("against bruges and SALib", peer.seconds / ours.seconds, "times", at_least=15)
    report(
        "with no report, discrimination or pitfalls, as the script",
        peer.seconds / plain.seconds,
        "times",
        at_least=30,
    )
    report("peak memory", ours.peak_mb, "MB", at_most=1000)


if __name__ == "__main__":
    main()
