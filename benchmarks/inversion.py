"""Inversion against PyLops, on exact Zoeppritz gathers of QSI well 2: errors, and the time for 20,000 traces.

Both get the same gathers, the true wavelet and the same starting model, and run on one thread. PyLops takes
the explicit operator, which is its fast way, and for each property the damping with the least error.
"""

import warnings
from dataclasses import dataclass
from pathlib import Path

import lasio
import numpy as np
import pandas as pd
from pylops.avo.poststack import PoststackInversion
from pylops.avo.prestack import PrestackInversion

from benchmarks.harness import best_time, report
from runners._execution.local import limited_threads
from studymodels.earth import Earth
from studymodels.forward import Window, band_limited_noise, convolve, ricker
from studymodels.inversion import (
    ModelBasedInversion,
    Noise,
    Prior,
    SimultaneousInversion,
    StackWeights,
    TimeAxis,
    Trends,
    sample_logs,
)
from studymodels.inversion._operator import convolved
from studymodels.inversion._sampling import low_pass

DATA = Path(__file__).resolve().parents[2] / "shared" / "data" / "qsi"
TRACES, SCORED_TRACES = 20_000, 200
STEP_S, CUTOFF_HZ, SNR, PREWHITENING = 0.002, 8.0, 5.0, 0.001
STACKS_DEG = np.arange(1.0, 36, 2).reshape(3, -1)
DAMPINGS = np.logspace(-4, 1, 21)
PULSE = ricker(30.0)
WAVELET = PULSE.at(STEP_S * np.arange(-30, 31))
NAMES = "Zp", "Zs", "density"


@dataclass(frozen=True)
class Case:
    truth: np.ndarray
    start: np.ndarray
    clean: np.ndarray
    """By (stack, angle, sample)."""

    def gathers(self, count, seed):
        """By (trace, stack, angle, sample), each with its own noise."""
        shape = count, *self.clean.shape
        noise = band_limited_noise(PULSE, shape, STEP_S, np.random.default_rng(seed))
        return self.clean + np.sqrt(np.mean(self.clean**2)) / SNR * noise

    def errors(self, models):
        return 100 * np.sqrt(np.mean(np.expm1(models - self.truth) ** 2, axis=(0, 2)))


def in_time(depth, vp, vs, rho):
    """The logs as an earth, a time axis for them, and their model on it."""
    earth = Earth(vp, vs, rho, np.gradient(depth), target=1, target_end=2)
    time = earth.top_time[0, 0] + earth.thickness[0, 0] / vp
    axis = TimeAxis(STEP_S, STEP_S, int(time[-1] / STEP_S) - 1)
    return earth, axis, sample_logs(time, np.log([vp * rho, vs * rho, rho]), axis)


def other_well():
    """The model of well 5, whose curves are labelled km/s but hold slowness in µs/ft."""
    depth, p, s, _, rho = lasio.read(DATA / "well_5.las").data.T
    return in_time(depth, 304_800 / p, 304_800 / s, 1000 * rho)[2]


def cases():
    """Angle gathers, and a trace at normal incidence."""
    logs = pd.read_csv(DATA / "qsiwell2.csv")[["DEPTH", "VP", "VS", "RHO"]].dropna()
    earth, axis, truth = in_time(*(logs.to_numpy() * [1, 1, 1, 1000]).T)
    start = low_pass(truth, STEP_S, CUTOFF_HZ)
    window = Window(axis.start - earth.top_time[..., 1], STEP_S, axis.count)
    return [
        Case(
            truth[:rows],
            start[:rows],
            convolve(earth, PULSE, angles.ravel(), window).reshape(*angles.shape, -1),
        )
        for rows, angles in ((3, STACKS_DEG), (1, np.zeros((1, 1))))
    ]


def ours(case, stacks, start, at_well, prior_logs=None):
    """The prior and the noise are measured at one well, from its logs and its stacks, as a study does."""
    logs, prestack = case.truth[None], len(case.truth) > 1
    weights = StackWeights.of_angles(STACKS_DEG) if prestack else StackWeights.normal_incidence()
    wavelets = np.tile(WAVELET, (stacks.shape[1], 1))
    noise = Noise.fit(at_well, convolved(weights.reflectivity(logs), wavelets), wavelets, PREWHITENING)
    logs = logs if prior_logs is None else prior_logs[None, : len(case.truth)]
    prior = Prior.fit(logs - low_pass(logs, STEP_S, CUTOFF_HZ), Trends.fit(logs) if prestack else None)
    if prestack:
        return SimultaneousInversion(wavelets, weights, case.start, prior, noise)(stacks, start).model
    return ModelBasedInversion(WAVELET, stacks.shape[2], prior, noise)(stacks, start).model


def peer(case, data, start, damping):
    """Arrays are in PyLops' order, by (sample, angle or property, trace). Angles may be stacked or not."""
    if len(case.truth) == 1:
        return PoststackInversion(data[:, 0], WAVELET / 2, start[:, 0], explicit=True, epsI=damping)[0][
            :, None
        ]
    angles = STACKS_DEG.reshape(data.shape[1], -1).mean(axis=1)
    options = {"linearization": "fatti", "vsvp": np.exp(case.start[1] - case.start[0])}
    return PrestackInversion(data, angles, WAVELET, start, explicit=True, epsI=damping, **options)


def compare_errors(label, case):
    gathers, at_well = case.gathers(SCORED_TRACES, 1), case.gathers(1, 2).mean(axis=2)
    stacks, start = gathers.mean(axis=2), np.tile(case.start, (SCORED_TRACES, 1, 1))
    found = case.errors(ours(case, stacks, start, at_well))
    blind = case.errors(ours(case, stacks, start, at_well, other_well()))
    inputs = stacks, gathers.reshape(SCORED_TRACES, -1, gathers.shape[-1])
    best = np.min(
        [case.errors(peer(case, data.T, start.T, d).T) for data in inputs for d in DAMPINGS], axis=0
    )
    for name, error, other, first, borrowed in zip(
        NAMES, found, best, case.errors(start), blind, strict=False
    ):
        report(f"{label}: {name} error of the starting model", first, "%")
        report(f"{label}: {name} error of PyLops", other, "%")
        report(f"{label}: {name} error", error, "%", at_most=other)
        report(f"{label}: {name} error with the prior of another well", borrowed, "%")


def compare_speed(label, case):
    stacks = np.tile(case.gathers(SCORED_TRACES, 1).mean(axis=2), (TRACES // SCORED_TRACES, 1, 1))
    start = np.tile(case.start, (TRACES, 1, 1))
    seconds = best_time(lambda: ours(case, stacks, start, stacks[:1]))
    in_its_order = np.ascontiguousarray(stacks.T), np.ascontiguousarray(start.T)
    peer_seconds = best_time(lambda: peer(case, *in_its_order, 0.01), warm_up=False)
    report(f"{label}: speed", TRACES / seconds, "traces/s")
    report(f"{label}: speed against PyLops on the same stacks", peer_seconds / seconds, "times", at_least=5)


def main():
    if not DATA.exists():
        print(f"skipped: {DATA} is absent")
        return
    warnings.filterwarnings("ignore", "A new implementation of convmtx")
    with limited_threads(1):
        for label, case in zip(("prestack", "post-stack"), cases(), strict=True):
            compare_errors(label, case)
            compare_speed(label, case)


if __name__ == "__main__":
    main()
