"""The search for each hydrocarbon's look-alikes, and what would tell them apart."""

import shlex
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import chdtri

from runners._folder.recorder import Recorder
from runners._forward.picking import AvoSettings
from runners._sensitivity.evaluation import Evaluator
from runners._sensitivity.search import Target
from runners._settings.causes import Cause
from runners._studies.avo.fit_noise import NO_NOISE, FitNoise
from runners._studies.avo.judge import Judge
from runners._studies.avo.pitfalls.brine_cases import BrineCases
from runners._studies.avo.pitfalls.causes import listed_causes
from runners._studies.pitfall_settings import Pitfalls
from studymodels._arrays import Array

# Noise leaves this share of a case's fits beyond the limit of likeness.
_OUTSIDE = 0.05
# Four times less noise takes sixteen times the fold, and no survey is expected to do better.
_MOST_NOISE_CUT = 4.0
_PAIRS_REFINED = 2


class _Gathers:
    """The noise-free fits of one set of angles: each hydrocarbon's, and those of any cause."""

    def __init__(self, judge: Judge, picking: AvoSettings, noise: FitNoise, terms: int) -> None:
        simulation, self._outputs = judge.simulation, ("intercept", "gradient", "curvature")[:terms]
        fluids, self._brine = simulation.scenarios.fluids, simulation.scenarios.baseline
        response = judge.response.holding(NO_NOISE)
        # What is reported is what the same command would give, so it takes no shortcut of the sampling's.
        exact = {"engine": simulation.engine}
        self._response = response.holding({"fluids": {self._brine: fluids[self._brine]}})
        self._exact = self._response.holding(exact)
        columns = [(fluid, name) for fluid in fluids for name in self._outputs]
        fits = Evaluator(response.holding(exact), [], columns)(np.empty((1, 0)))["values"].reshape(
            len(fluids), terms
        )
        self.fits = dict(zip(fluids, fits, strict=True))
        self.limit = float(np.sqrt(chdtri(terms, _OUTSIDE)))
        operator = simulation.operator(picking)
        self.covariance = {
            fluid: noise.covariance(operator, simulation.reference_earth(fluid), with_curvature=terms == 3)
            for fluid, scenario in fluids.items()
            if not scenario.is_brine and np.isfinite(self.fits[fluid]).all()
        }
        self.targets = {f: Target.within(self.fits[f], errors) for f, errors in self.covariance.items()}

    def cases(self, cause: Cause) -> BrineCases:
        return BrineCases(cause, self._response, self._exact, self._brine, self._outputs)


@dataclass(frozen=True)
class _Nearest:
    cases: BrineCases
    point: Array
    fit: Array
    distance: float

    @classmethod
    def search(cls, cases: BrineCases, target: Target, start: Array | None = None) -> "_Nearest":
        point = cases.closest_to(target, start)
        fit = cases.exactly_at(point)
        return cls(cases, point, fit, float(target.distance(fit)))


def run_pitfalls(
    settings: Pitfalls, judge: Judge, picking: AvoSettings, noise: FitNoise, run: Recorder
) -> None:
    scenarios = judge.simulation.scenarios
    if not scenarios.fluids[scenarios.baseline].is_brine or not noise.rms > 0:
        lacking = "no scenario is brine" if noise.rms > 0 else "the target has no top reflection"
        run.note(f"No brine case was sought that looks like a hydrocarbon, since {lacking}.")
        return
    recorded = _Gathers(judge, picking, noise, terms=2)
    causes = [recorded.cases(cause) for cause in listed_causes(settings, judge.simulation, judge.response)]
    if not recorded.targets or not causes:
        return
    wider = judge.with_wider_angles(settings.widest_angle_deg)
    widened = _Gathers(wider, picking, noise, terms=3) if wider else None
    keys = ["noise.snr"] if judge.simulation.noise_rms is None else NO_NOISE
    quiet = [f"{key}=null" for key in keys if judge.simulation.is_noisy]
    facts: dict[str, dict] = {}
    with run.step("Searching for brine cases that look like hydrocarbon"):
        for fluid, target in recorded.targets.items():
            rivals = [cases for cases in causes if not _is_the_fluid_itself(cases.cause, judge, fluid)]
            found = [_Nearest.search(cases, target) for cases in rivals]
            found = [nearest for nearest in found if np.isfinite(nearest.distance)]
            found += _best_pair(found, recorded, recorded.fits[scenarios.baseline], target)
            for nearest in sorted(found, key=lambda one: one.distance):
                where = {"fluid": fluid, "cause": nearest.cases.cause.name}
                case = {
                    "overrides": shlex.join([*nearest.cases.overrides(nearest.point), *quiet]),
                    "engine": judge.simulation.engine.name,
                    "intercept": nearest.fit[0],
                    "gradient": nearest.fit[1],
                }
                run.table("pitfalls", where | case | _verdict(nearest, fluid, recorded.limit, widened, noise))
                run.table("pitfall_paths", where | nearest.cases.path(nearest.point))
            facts[fluid] = {
                "fit": target.outputs.tolist(),
                "covariance": recorded.covariance[fluid].tolist(),
                "brine_distance": float(target.distance(recorded.fits[scenarios.baseline])),
            }
        for cases in causes:
            _record_ranges(cases, run)
    run.facts["pitfalls"] = {
        "snr": noise.snr,
        "limit": recorded.limit,
        "most_noise_cut": _MOST_NOISE_CUT,
        "wider_deg": float(wider.simulation.acquisition.angles[-1]) if wider else None,
        "brine": recorded.fits[scenarios.baseline].tolist(),
        "fluids": facts,
    }
    run.section("pitfalls", first=True)


def _record_ranges(cases: BrineCases, run: Recorder) -> None:
    cause = cases.cause
    ends = {name: [getattr(factor, name) for factor in cause.ranges] for name in ("key", "low", "high")}
    run.table("pitfall_ranges", {"cause": cause.name, "family": cause.family} | ends)
    (least_a, least_b), (most_a, most_b) = (
        extreme.reduce(cases.sampled[1]) for extreme in (np.fmin, np.fmax)
    )
    reach = {"least_intercept": least_a, "greatest_intercept": most_a, "least_gradient": least_b}
    run.table("pitfall_reach", {"cause": cause.name, **reach, "greatest_gradient": most_b})


def _is_the_fluid_itself(cause: Cause, judge: Judge, fluid: str) -> bool:
    scenario = judge.simulation.scenarios.fluids[fluid]
    return (
        cause.family == "gas"
        and not scenario.so + scenario.sco2
        and scenario.sg <= (cause.ranges[0].high or 0)
    )


def _best_pair(singles: list[_Nearest], gathers: _Gathers, brine: Array, target: Target) -> list[_Nearest]:
    """Of the causes that do not suffice alone. Pairs are screened as if their effects added, and then run."""
    screened = []
    for one, other in combinations([s for s in singles if s.distance > gathers.limit], 2):
        if one.cases.cause.goes_with(other.cases.cause):
            (points, fits), (other_points, other_fits) = (_with_nearest(single) for single in (one, other))
            distances = target.distance(fits[:, None] + other_fits - brine)
            i, j = np.unravel_index(distances.argmin(), distances.shape)
            start = np.r_[points[i], other_points[j]]
            screened.append((distances[i, j], one.cases.cause.joined(other.cases.cause), start))
    screened.sort(key=lambda entry: entry[0])
    pairs = [
        _Nearest.search(gathers.cases(pair), target, start) for _, pair, start in screened[:_PAIRS_REFINED]
    ]
    return sorted((pair for pair in pairs if np.isfinite(pair.distance)), key=lambda pair: pair.distance)[:1]


def _with_nearest(single: _Nearest) -> tuple[Array, Array]:
    points, fits = single.cases.sampled
    return np.vstack([points, single.point]), np.vstack([fits, single.fit])


def _verdict(nearest: _Nearest, fluid: str, limit: float, widened: _Gathers | None, noise: FitNoise) -> dict:
    """A cause may find another look-alike at wider angles, so there it is searched again."""
    mimics, cure, snr = nearest.distance <= limit, "", np.nan
    if mimics:
        # By how much the noise must fall, with the recorded angles and with wider ones.
        cuts = {"less noise": limit / max(nearest.distance, 1e-9)}
        if widened and fluid in widened.targets:
            again = _Nearest.search(widened.cases(nearest.cases.cause), widened.targets[fluid], nearest.point)
            if np.isfinite(again.distance):
                cuts["wider angles and less noise"] = widened.limit / max(again.distance, 1e-9)
        enough = [name for name, cut in cuts.items() if cut <= _MOST_NOISE_CUT]
        if min(cuts.values()) < 1:
            cure = "wider angles"
        elif enough:
            cure, snr = enough[0], noise.snr * cuts[enough[0]]
        else:
            cure = "nothing"
    return {"mimics": mimics, "distance": nearest.distance, "settled_by": cure, "snr_needed": snr}
