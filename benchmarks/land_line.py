"""A raw land line of 500 shots, 240 channels and 3,000 samples, with every flaw, through the land chain."""

import resource
import sys
import tempfile
from pathlib import Path

from benchmarks.harness import measure_study, report
from tests.land_lines import EVENTS, LandLine

CHANNELS, SAMPLES = 240, 3000
DEEPER = tuple((time, 0.08, -0.1) for time in (1.6, 2.2, 2.9, 3.7, 4.6, 5.4))
FLAWS = {"statics_ms": 8, "gain_db": 3, "resonance": 0.3, "ground_roll": 0.3, "relief_m": 10, "noise": 0.001}


def main(counts=(125, 500)):
    costs = [cost(shots) for shots in counts]
    report("cost of a shot, longest line over shortest", costs[-1] / costs[0], "times", at_most=1.2)


def cost(shots):
    """Processor seconds for each shot."""
    line = LandLine(
        shots, CHANNELS, SAMPLES, 0.002, events=EVENTS + DEEPER, noisy=(150,), reversed=(200,), **FLAWS
    )
    with tempfile.TemporaryDirectory() as folder:
        overrides = line.write(Path(folder, "line.sgy"))
        before = _processor_seconds()
        usage = measure_study(*overrides, "sensitivity=none")
    seconds = _processor_seconds() - before
    report(f"{shots} shots", usage.seconds, "s")
    report(f"{shots} shots, processor time", seconds, "s")
    report(f"{shots} shots, rate", shots * CHANNELS / seconds, "traces a second on each core")
    report(f"{shots} shots, peak memory", usage.peak_mb, "MB", at_most=2048)
    return seconds / shots


def _processor_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


if __name__ == "__main__":
    main([int(count) for count in sys.argv[1:]] or (125, 500))
