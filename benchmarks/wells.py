"""Conditioning a well of 100,000 samples and one of a million, with faults all along them."""

import time
import tracemalloc

import numpy as np

from benchmarks.harness import Usage, report
from runners._io.wells.logs import WellLogs
from runners._wells.conditioner import condition_logs, examine_logs
from runners._wells.pore_fluid import pay_along
from runners._wells.rock_logs import RockOptions

STEP_M = 0.1


def faulty_logs(samples):
    """Each 200 m has a gas sand that alone has shear, a washout, a stuck sonic and a cycle skip."""
    depth, random = STEP_M * np.arange(samples), np.random.default_rng(0)

    def between(top, base):
        return (depth % 200 > top) & (depth % 200 < base)

    sand, cave = between(100, 130), between(90, 99)
    curves = {
        "vp": np.where(sand, 2900, 2800) / (1 + 0.4 * between(20, 21)),
        "vs": np.where(sand, 1800, np.nan),
        "rho": np.where(sand, 2050, 2300) - 400 * cave,
        "gr": np.where(sand, 20, 110),
        "caliper": 0.22 + 0.15 * cave,
        "pef": np.where(sand, 1.8, 3.3),
        "nphi": np.where(sand, 0.08, 0.38),
        "resistivity": np.where(sand, 60, 1.5),
    }
    curves = {name: log * random.normal(1, 0.005, samples) for name, log in curves.items()}
    curves["vp"][between(50, 60)] = 2800
    return WellLogs("long", depth, curves, {}, None, None, (), ())


def conditioning_cost(samples):
    """CPU time, and the memory beyond that of the logs as they were read."""
    logs = faulty_logs(samples)
    tracemalloc.start()
    start = time.process_time()
    examined = examine_logs(logs, RockOptions(), None, None, 3.0, "well", "well.logs")
    condition_logs(examined, pay_along(examined))
    used = Usage(time.process_time() - start, tracemalloc.get_traced_memory()[1] / 2**20)
    tracemalloc.stop()
    return used


def main():
    conditioning_cost(10**4)
    small, large = conditioning_cost(10**5), conditioning_cost(10**6)
    report("a million samples", large.seconds, "s")
    report("their memory", large.peak_mb, "MB")
    report("time against 100,000 samples", large.seconds / small.seconds, "times", at_most=15)
    report("memory against 100,000 samples", large.peak_mb / small.peak_mb, "times", at_most=11)


if __name__ == "__main__":
    main()
