"""The marine steps: their accuracy on raw lines from another solver, and their rate on a long line."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.harness import measure_study, report
from runners import run_study
from tests.raw_streamer import CLEAN, RAW

LEAN = "processing=marine", "sensitivity=none", "report.enabled=false"
STEPS = "swell", "direct_wave", "deghost", "designature"
LINES, SHOTS = 12, (50, 500)


def main():
    accuracy()
    rate()


def ratio(line, *overrides):
    """B/A of the trough 0.33 s under the seafloor; NaN if it is not read as a trough."""
    read = f"study.time_s={line.water_s + 0.33}", "avo.pick=event", "processing.migration.aperture_m=0"
    with tempfile.TemporaryDirectory() as folder:
        path = line.write(Path(folder) / "line.sgy")
        avo = run_study(f"data.gathers={path}", *LEAN, *read, *overrides, f"hydra.run.dir={folder}/run")[
            "avo"
        ]
    a, b = avo[["intercept", "gradient"]].median()
    return b / a if a < 0 else np.nan


def accuracy():
    """Each raw line against the same earth and noise with none of the sea's flaws."""
    errors = {"with every step": [], "without ghost_angles": [], "with no marine step": []}
    changes = (), ("processing.ghost_angles.mode=never",), [f"processing.{step}.mode=never" for step in STEPS]
    for seed in range(LINES):
        rng = np.random.default_rng(seed)
        earth = {"water_s": rng.uniform(0.6, 2), "frequency": rng.uniform(25, 45), "seed": seed, "cdps": 16}
        tow = {"source_m": rng.uniform(4, 8), "receiver_m": rng.uniform(6, 15)}
        raw = RAW.but(**earth, **tow, bubble=rng.uniform(0.1, 0.5), bubble_s=rng.uniform(0.08, 0.18))
        clean = ratio(CLEAN.but(**earth))
        for found, overrides in zip(errors.values(), changes, strict=True):
            found.append(100 * abs(ratio(raw, *overrides) / clean - 1))
    for name, found in errors.items():
        report(f"{name}, lines with the wrong sign", np.isnan(found).sum(), f"of {LINES}")
        report(f"{name}, median error in B/A", np.nanmedian(found), "%")
        report(f"{name}, worst error in B/A", np.nanmax(found), "%")


def write_shots(path, shots):
    """Of 240 channels and 3,000 samples at 2 ms, 25 m apart over flat layers, with every flaw."""
    line = RAW.but(step=0.002, record_s=6.0, channels=240, cdps=1, noise=0, swell=0)
    signal, (offsets,), rng = line.gathers().samples[0], line.offsets, np.random.default_rng(0)
    fields = {"shot": 9, "offset": 37, "receiver": 41, "source": 49, "source_x": 73, "receiver_x": 81}
    layout = {
        "names": [*fields, "scalar", "samples"],
        "offsets": [*(byte - 1 for byte in fields.values()), 70, 240],
        "formats": [*[">i4"] * len(fields), ">i2", (">f4", signal.shape[1:])],
    }
    block, header = np.zeros(len(offsets), layout), np.zeros(1800, ">i2")
    header[[1608, 1610, 1612]] = 2000, signal.shape[1], 5
    block["offset"], block["receiver"], block["source"], block["scalar"] = -offsets, -8, 6, -10
    with path.open("wb") as file:
        file.write(header.data)
        for shot in range(1, shots + 1):
            block["shot"], block["source_x"] = shot, 50_000 + 250 * shot
            block["receiver_x"] = block["source_x"] - 10 * offsets
            swell = np.cos(2 * np.pi * rng.uniform(1, 11, (len(offsets), 1)) * (line.time + 9))
            swell *= rng.random((len(offsets), 1)) < 0.1
            block["samples"] = signal + swell + 0.001 * rng.standard_normal(signal.shape, np.float32)
            file.write(block.tobytes())


def rate():
    def run(shots):
        with tempfile.TemporaryDirectory() as folder:
            write_shots(path := Path(folder) / "shots.sgy", shots)
            return measure_study(f"data.gathers={path}", "study.time_s=1.53", *LEAN)

    run(8)
    short, long = map(run, SHOTS)
    report(f"{SHOTS[0]} shots", short.seconds, "s")
    report(f"{SHOTS[1]} shots", long.seconds, "s")
    report("their ratio", long.seconds / short.seconds, "times", at_most=12)
    report("rate", 240 * SHOTS[1] / long.seconds, "traces a second")
    report("peak memory", long.peak_mb, "MB", at_most=2000)


if __name__ == "__main__":
    main()
