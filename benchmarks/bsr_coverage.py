"""How often the BSR fit's P10 to P90 holds the truth, on random earths that its prior knows nothing of."""

import sys
import tempfile

import numpy as np
import pandas as pd

from benchmarks.harness import report
from runners import run_study

EARTHS = 60
# The porosities give seafloor coefficients from 0.13 to 0.37, while the fit always assumes its default.
RANGES = {
    "model.water_depth_m": (900, 2400),
    "model.gradient_c_km": (32, 55),
    "model.seafloor_porosity": (0.48, 0.78),
    "model.compaction_m": (1000, 3000),
    "model.clay": (0.3, 0.95),
    "model.friction": (0.2, 1),
    "model.hydrate_saturation": (0.02, 0.6),
    "model.hydrate_thickness_m": (80, 300),
    "model.thickness_m": (40, 160),
    "wavelet.frequency_hz": (30, 50),
}
GAS_SATURATIONS = 0.001, 0.3
SHORT_LINE = "model.length_m=1000", "model.traces=41", "processing.velocities.every_cdps=8"


def random_earth(seed: int) -> list[str]:
    random = np.random.default_rng(seed)
    values = {key: random.uniform(*limits) for key, limits in RANGES.items()}
    values["fluids.gas.sg"] = np.exp(random.uniform(*np.log(GAS_SATURATIONS)))
    # The fit always assumes load-bearing hydrate, and grains that do not slip.
    habit = random.choice(["load_bearing", "pore_filling"])
    return [
        f"seed={seed}",
        f"model.hydrate_habit={habit}",
        *(f"{key}={value:.4g}" for key, value in values.items()),
    ]


def fit_of(seed: int) -> pd.DataFrame | None:
    """From noisy raw gathers. None if no BSR is found."""
    with tempfile.TemporaryDirectory() as folder:
        keys = *SHORT_LINE, *random_earth(seed), "report.enabled=false", f"hydra.run.dir={folder}"
        return dict(run_study("experiment=bsr", *keys)).get("bsr_fit")


def main(first_seed: int = 1000) -> None:
    fits = [fit for seed in range(first_seed, first_seed + EARTHS) if (fit := fit_of(seed)) is not None]
    report(f"random earths of {EARTHS} whose BSR is found and fitted", len(fits), "", at_least=40)
    rows = pd.concat(fits).dropna()
    for name, held in rows.eval("p10 <= true <= p90").groupby(rows["quantity"], sort=False):
        target = {"at_least": 70, "at_most": 90} if name.endswith("_saturation") else {}
        report(f"P10 to P90 holds the true {name}", 100 * held.mean(), "%", **target)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
