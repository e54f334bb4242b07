"""The fit on random earths, from exact curves. `benchmarks.bsr_coverage` starts from raw gathers."""

import numpy as np
import pytest

from studymodels.forward import zoeppritz_pp
from studymodels.hydrate import _saturation
from studymodels.hydrate._saturation import Evidence, Prior, fit_saturations, seafloor_coefficient
from studymodels.rock import Material
from tests.configs import load_setup

EARTHS, ANGLES = 100, np.arange(1.0, 36, 2)
RANGES = {
    "water_depth_m": (900, 2400),
    "bsr_depth_m": (200, 500),
    "seafloor_porosity": (0.48, 0.78),
    "compaction_m": (1000, 3000),
    "clay": (0.3, 0.95),
    "friction": (0.2, 1),
    "hydrate_saturation": (0.02, 0.6),
}


def test_the_default_prior_holds_the_truth_in_about_four_earths_of_five(monkeypatch):
    monkeypatch.setattr(_saturation, "_DRAWS", 2**12)
    bsr, setup = load_setup("study=bsr")
    given, simulation, random = bsr.prior, setup.origin.simulation, np.random.default_rng(0)
    ranges = given.porosity, given.clay, given.hydrate_saturation, given.gas_saturation
    prior, assumed = Prior(*ranges, given.hydrate_habit, given.gas_mixing), given.seafloor_coefficient
    held = []
    for seed in range(EARTHS):
        values = {key: random.uniform(*limits) for key, limits in RANGES.items()}
        habit, gas = random.choice(["load_bearing", "pore_filling"]), 0.001 * 300 ** random.uniform()
        conditions = simulation.scenarios["gas"]
        conditions.scenario, conditions.seed = conditions.scenario.model_copy(update={"sg": gas}), seed
        earth = simulation.model.model_copy(update=values | {"hydrate_habit": habit}).reference_earth(
            conditions
        )
        above, below = (Material(*map(np.squeeze, vars(rock).values())) for rock in earth.top_interface())
        sea, mud = (earth.vp * earth.rho)[earth.present][:2]
        true = (mud - sea) / (mud + sea)
        gain = assumed / (1 - assumed**2) * (1 - true**2) / true
        curve = gain * zoeppritz_pp(above, below, ANGLES).real + random.normal(0, 0.004, len(ANGLES))
        velocities = np.array([above.vp, 1.05 * below.vp]) * random.normal(1, 0.03, 2)
        place = values["water_depth_m"], values["bsr_depth_m"]
        evidence = Evidence(
            ANGLES, curve, 0.004 + 0 * curve, given.seafloor_error_pct / 100, *place, *velocities
        )
        fit = fit_saturations(evidence, prior, seed)
        draws = fit.hydrate, fit.gas, seafloor_coefficient(assumed, fit.gain)
        truths = values["hydrate_saturation"], gas, true
        held.append(
            [0.1 <= fit.weight @ (drawn < truth) <= 0.9 for drawn, truth in zip(draws, truths, strict=True)]
        )
    assert np.mean(held, axis=0) == pytest.approx([0.8] * 3, abs=0.1)
