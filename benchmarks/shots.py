"""Opening a folder of SEG-D shots of 240 channels and 3,000 samples, and reading it as CDP gathers."""

import resource
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.harness import report
from runners.io import iter_seismic
from tests.segd_writer import Set, record

TOWED = {"shot_interval_m": 50, "source_behind_m": 0, "first_channel_behind_m": 100, "group_interval_m": 12.5}


def main():
    samples = np.random.default_rng(0).normal(size=(240, 3000))
    with tempfile.TemporaryDirectory() as folder:
        written = 0
        for shots in (125, 500):
            for number in range(written + 1, shots + 1):
                Path(folder, f"{number}.segd").write_bytes(record(number, [Set(samples)]))
            written, start = shots, time.process_time()
            batches = iter_seismic(folder, geometry=TOWED)
            report(f"{shots} shots, opening", time.process_time() - start, "s of processor time")
            traces = sum(int(gathers.live.sum()) for gathers in batches)
            report(
                f"{shots} shots, {traces:,} traces, in all",
                time.process_time() - start,
                "s of processor time",
            )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 1024)
    report("peak memory", peak, "MB", at_most=2000)


if __name__ == "__main__":
    main()
