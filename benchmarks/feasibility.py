"""CO₂ beside the other phases, and the three feasibility experiments as whole commands."""

import numpy as np

from benchmarks.harness import best_time, measure_study, report
from studymodels import rock

CASES = 8192


def main():
    rng = np.random.default_rng(0)
    # Around the critical point.
    at = rng.uniform(28, 36, CASES), rng.uniform(6.5e6, 8.5e6, CASES)
    with np.errstate(invalid="ignore"):
        co2 = best_time(lambda: rock.co2(*at), 20)
        others = best_time(lambda: (rock.brine(*at, 35_000), rock.oil(*at, 30), rock.gas(*at, 0.6)), 20) / 3
    report("a state of CO₂", 1e9 * co2 / CASES, "ns")
    report("its time against the mean of brine, oil and gas", co2 / others, "times", at_most=2)
    for name in ("co2_storage", "depletion", "survey_design"):
        seconds = min(measure_study(f"experiment={name}").seconds for _ in range(2))
        report(f"experiment={name}", seconds, "s", at_most=30)


if __name__ == "__main__":
    main()
