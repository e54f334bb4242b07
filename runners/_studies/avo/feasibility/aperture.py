"""How well each fluid is told from the baseline, against the largest angle and offset of the survey."""

from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.picking import AvoSettings
from runners._sensitivity.settings import Problem
from runners._studies.avo.discrimination import CloudSampler
from runners._studies.avo.feasibility.offsets import rays, stretch_pct
from runners._studies.avo.judge import Judge
from runners._studies.discrimination_settings import Discrimination
from runners._studies.feasibility_settings import Aperture
from studymodels._arrays import Array
from studymodels.avo import fit_avo
from studymodels.avo._separation import separate

_MOST_APERTURES = 24


def run_aperture(
    settings: Aperture,
    telling: Discrimination,
    judge: Judge,
    picking: AvoSettings,
    problem: Problem,
    run: Recorder,
) -> None:
    """The rocks and the noise are discrimination's. Each rock is modelled once, and fitted many times."""
    sampler = CloudSampler(telling, judge, picking, problem.correlations, run)
    if not sampler.noise_rms > 0 or not (settings.enabled or sampler.is_quick(problem.factors)):
        run.note("The angle that each fluid needs was not sought, since the fluids were not told apart.")
        return
    recorded = judge.simulation.acquisition.angles
    step = np.diff(recorded).mean()
    added = recorded[-1] + step * np.arange(
        1, np.floor((settings.widest_angle_deg - recorded[-1]) / step + 1e-9) + 1
    )
    wide = judge.with_angles([*recorded.tolist(), *added.tolist()])
    simulation, baseline = wide.simulation, wide.simulation.scenarios.baseline
    # The full wave's shortcuts were checked on the run's own angles only.
    picks = sampler.picks(
        problem.factors, replace(wide, response=wide.response.holding({"engine": simulation.engine}))
    )
    if baseline not in picks or len(picks) < 2:
        run.warn("The angle that each fluid needs was not sought, since too many of the rocks drawn failed.")
        return

    operator, angles = simulation.operator(picking), simulation.acquisition.angles
    critical = {
        fluid: operator.critical_angle_deg(simulation.reference_earth(fluid)).item() for fluid in picks
    }
    ends = _ends(angles, recorded[-1])
    offsets = rays(simulation, ends)[0][0]
    scores: dict[str, list[tuple[float, str]]] = {fluid: [] for fluid in picks if fluid != baseline}
    with run.step("Fitting each aperture"):
        for end in ends:
            clouds = {
                fluid: np.column_stack(
                    fit_avo(rocks[:, :-1], angles, (angles <= end) & (angles < rocks[:, -1:])).terms
                )
                for fluid, rocks in picks.items()
            }
            errors = {
                fluid: sampler.noise.covariance_of(operator, (angles <= end) & (angles < critical[fluid]))
                for fluid in picks
            }
            noisy = sampler.with_noise(clouds, errors)
            for fluid, found in scores.items():
                found.append(
                    max((s.auc, name) for name, s in separate(noisy[baseline], noisy[fluid]).items())
                )

    for fluid, found in scores.items():
        auc, attribute = map(np.array, zip(*found, strict=True))
        reach = {"max_angle_deg": ends, "max_offset_m": offsets, "auc": auc}
        run.table(
            "aperture", {"fluid": fluid, **reach, "attribute": attribute, "stretch_pct": stretch_pct(ends)}
        )
        needed = {name: np.r_[values[auc >= telling.detect_auc], np.nan][0] for name, values in reach.items()}
        limit = min(critical[fluid], critical[baseline])
        run.table(
            "aperture_needs", {"fluid": fluid, **needed, "critical_deg": limit if limit < 90 else np.nan}
        )
    run.facts["aperture"] = {
        "snr": sampler.snr,
        "noise_rms": sampler.noise_rms,
        "engine": simulation.engine.name,
        "rocks": sampler.rocks,
        "stretch_deg": float(np.degrees(np.arccos(100 / (100 + settings.max_stretch_pct)))),
    }


def _ends(angles: Array, recorded_deg: float) -> Array:
    """The largest angles to try, with the run's own among them. A fit needs two."""
    return np.union1d(angles[:0:-1][:: -(-(len(angles) - 1) // _MOST_APERTURES)], [recorded_deg])
