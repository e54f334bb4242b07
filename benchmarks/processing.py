"""The chain's accuracy on a thick bed, semblance against NumPy, and how a line's length scales."""

import tempfile
from pathlib import Path

import numba
import numpy as np

from benchmarks.harness import best_time, measure_study, report
from runners import run_study
from runners._io.segy.writing import write_segy
from studymodels.processing import semblance
from tests.configs import traces_of
from tests.hyperbolas import STEP, gather, plain_semblance

LEAN = "sensitivity=none", "report.enabled=false"
MARINE = "acquisition=marine", "processing=marine"
# Even the short line is longer than the migration aperture, or its traces would be cheaper to migrate.
SHORT_LINE_CDPS, CDP_SPACING_M = 500, 12.5


def main():
    accuracy()
    semblance_speed()
    scaling()


def accuracy():
    """The worst of the three fluids, against the exact coefficient of the top interface."""

    def errors_pct(*overrides):
        with tempfile.TemporaryDirectory() as folder:
            avo = run_study("model.thickness_m=200", *LEAN, *overrides, f"hydra.run.dir={folder}")["avo"]
        return [100 * (avo[n] / avo[f"interface_{n}"] - 1).abs().max() for n in ("intercept", "gradient")]

    land = "acquisition=land", "processing=land"
    with_q = *land, "acquisition.q=100", "processing.q_compensation.q=100"
    for name, overrides in (("marine", MARINE), ("land", land), ("land with Q", with_q)):
        intercept, gradient = errors_pct(*overrides)
        report(f"{name}, error in A", intercept, "%", at_most=5)
        report(f"{name}, error in B", gradient, "%", at_most=15)
    for depth in range(100, 1501, 50):
        errors = errors_pct(*MARINE, f"acquisition.water_depth_m={depth}", "acquisition.transmission=false")
        for term, error in zip("AB", errors, strict=True):
            report(f"under {depth} m of water, with multiples, error in {term}", error, "%")


def semblance_speed():
    """Both work in single precision, with linear interpolation and the same mute."""
    offsets, velocities = np.linspace(100, 3000, 60), np.linspace(1400, 5000, 150)
    traces = np.random.default_rng(0).normal(size=(len(offsets), 2001)).astype(np.float32)
    gathers = gather(traces, offsets)

    def ours():
        return semblance(gathers, velocities, 10 * STEP, 0.5, avo=False)[0]

    def peer():
        return plain_semblance(traces, offsets, velocities, 5, 0.5)

    assert np.quantile(np.abs(ours() - peer()), 0.999) < 1e-3
    baseline = best_time(peer)
    report("semblance against NumPy", baseline / best_time(ours, 10), "times", at_least=5)
    numba.set_num_threads(1)
    report("the same on one thread", baseline / best_time(ours, 10), "times")


def scaling():
    """The whole command on a SEG-Y file of raw gathers, with every step and volume of the marine chain."""

    def run(cdps):
        size = f"model.traces={cdps}", f"model.length_m={(cdps - 1) * CDP_SPACING_M}"
        survey = traces_of("model=wedge", *size, *MARINE, "noise.snr=5")["gas"]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "line.sgy"
            write_segy(path, (survey.read(slice(k, k + 50)) for k in range(0, cdps, 50)), "raw gathers")
            return measure_study(f"data.gathers={path}", "processing=marine", *LEAN)

    run(10)
    start, short, long = run(10), run(SHORT_LINE_CDPS), run(10 * SHORT_LINE_CDPS)
    report(f"{SHORT_LINE_CDPS} CDPs", short.seconds, "s")
    report(f"{10 * SHORT_LINE_CDPS} CDPs", long.seconds, "s")
    ratio = (long.seconds - start.seconds) / (short.seconds - start.seconds)
    report("their ratio, less start-up", ratio, "times", at_most=12)
    report("peak memory of the longer", long.peak_mb, "MB")
    report("its ratio to the shorter's", long.peak_mb / short.peak_mb, "times", at_most=1.2)


if __name__ == "__main__":
    main()
