"""How much of the target's relief is false: against the true earth if there is one, else the last model."""

from dataclasses import dataclass

import numpy as np

from runners._studies.imaging.depth_imaging import DepthImaging
from runners._studies.imaging.time_imaging import TimeImaging
from runners._studies.imaging.truth import TrueLayers
from studymodels._arrays import Array
from studymodels.imaging._interpretation import closure

UNITS = {
    "pullup_time_ms": "ms",
    "pullup_implied_m": "m",
    "pullup_start_m": "m",
    "rmo_start_m": "m",
    "rmo_final_m": "m",
    "iterations": "",
    "closure_time_ms": "ms",
    "closure_start_m": "m",
    "closure_final_m": "m",
    "aperture_m": "m",
}
TRUTH_UNITS = {
    "pullup_final_m": "m",
    "carbonate_velocity_error_pct": "%",
    "pullup_formula_ms": "ms",
    "closure_true_m": "m",
}
# The crest and the regional level are where the pull-up is within this share of its range from either end.
_LEVEL_SHARE = 0.05


@dataclass(frozen=True, eq=False)
class Reference:
    """What the images are measured against."""

    depth: Array
    """By (horizon, column)."""
    target: int
    target_time: Array
    """Vertical and two-way, by column."""
    host_velocity: float
    """Of the layer on the target."""
    scored: Array
    """By column: whether it counts."""
    truth: TrueLayers | None

    @classmethod
    def of(cls, time: TimeImaging, depth: DepthImaging, target: int, truth: TrueLayers | None) -> "Reference":
        x = time.in_time.x
        if truth is None:
            last = depth.rounds[-1]
            vertical = 2 * (last.model.thickness / last.model.velocity)[: target + 1].sum(axis=0)
            host = float(last.model.velocity[target].mean())
            vertical += 2 * (last.horizons - last.model.depth)[target] / host
            return cls(last.horizons, target, vertical, host, np.ones(len(x), bool), None)
        layers = [truth.nearest_layer(x, horizon) for horizon in time.horizons]
        return cls(
            np.array([truth.depth(layer, x) for layer in layers]),
            target,
            truth.time(layers[target], x),
            truth.velocity_above(layers[target]),
            (x >= truth.earth.x[0]) & (x <= truth.earth.x[-1]),
            truth,
        )

    def false_relief(self, horizons: Array) -> float:
        """From the highest to the lowest of the target's errors in depth."""
        return float(np.ptp((horizons - self.depth)[self.target, self.scored]))

    def closure(self, horizons: Array) -> float:
        return closure(horizons[self.target, self.scored])[0]

    def pullup_s(self, target_time: Array) -> float:
        """How much earlier the target is under the fastest cover than under the slowest, beyond its dip."""
        structure = 2 * self.depth[self.target] / self.host_velocity
        delay, seen = ((time - structure)[self.scored] for time in (self.target_time, target_time))
        margin = _LEVEL_SHARE * np.ptp(delay) + 1e-9
        return float(
            np.median(seen[delay > delay.max() - margin]) - np.median(seen[delay < delay.min() + margin])
        )


def measure(time: TimeImaging, depth: DepthImaging, reference: Reference | None) -> dict[str, float]:
    """The metrics that can be had. There is no `reference` if there is no horizon."""
    first, last = depth.rounds[0], depth.rounds[-1]
    metrics = {"iterations": len(depth.rounds) - 1.0, "aperture_m": time.in_depth.aperture.width}
    if reference is None:
        return metrics
    metrics |= {
        "rmo_start_m": first.rmo,
        "rmo_final_m": last.rmo,
        "closure_time_ms": 1000 * reference.closure(time.horizons),
        "closure_start_m": reference.closure(first.horizons),
        "closure_final_m": reference.closure(last.horizons),
    }
    if reference.truth or last is not first:
        pullup = reference.pullup_s(time.horizons[reference.target])
        metrics |= {
            "pullup_time_ms": 1000 * pullup,
            "pullup_implied_m": pullup * reference.host_velocity / 2,
            "pullup_start_m": reference.false_relief(first.horizons),
        }
    if reference.truth:
        error = reference.truth.carbonate_error(last.velocity, time.in_depth.x, time.in_depth.step)
        metrics |= {
            "pullup_final_m": reference.false_relief(last.horizons),
            "carbonate_velocity_error_pct": 100 * error,
            "pullup_formula_ms": 1000 * reference.pullup_s(reference.target_time),
            "closure_true_m": reference.closure(reference.depth),
        }
    return metrics
