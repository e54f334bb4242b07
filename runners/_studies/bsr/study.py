"""`study=bsr`."""

from collections.abc import Collection, Sequence

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.simulation import Simulation
from runners._forward.spreads import is_under_water
from runners._io.tables.horizons import Horizon
from runners._processing.chain import Chain
from runners._processing.line import Line
from runners._settings.errors import InputError
from runners._settings.factors import Factor, around
from runners._studies.base import IdleKeys, StudyBase
from runners._studies.bsr.displays import record_displays
from runners._studies.bsr.records import (
    SHARES,
    record_amplitudes,
    record_fit,
    record_picks,
    record_verdict,
)
from runners._studies.bsr.scoring import SCORE_UNITS, score, true_rock
from runners._studies.bsr.search import (
    FEWEST_ANGLES,
    SIGNS_OF_GAS,
    Candidate,
    SeafloorLine,
    bsr_stretches,
    find_candidates,
    pick_line_seafloor,
)
from runners._studies.bsr.settings import BsrSettings
from runners._studies.setup import Setup
from runners._survey.origin import Needs, Origin
from runners._survey.supplies import supply, supply_horizons
from runners._survey.truth import Truth
from studymodels.hydrate._tracking import Event

_UNITS = {
    "bsr_detected": "",
    "bsr_time_ms": "ms",
    "bsr_depth_m": "m",
    "bsr_length_m": "m",
    "intercept": "",
    "gradient": "",
    "vint_above_m_s": "m/s",
    "vint_beneath_m_s": "m/s",
    **{f"{phase}_saturation{end}": "" for phase in ("hydrate", "gas") for end in ("", "_p10", "_p90")},
}
_NEEDS = Needs(line=True)
_FEWEST_CDPS = 9
_MOST_SECTION_SAMPLES = 200_000_000
# A fit is poor past this many standard errors, and its spread is rough with fewer draws than this.
_POOR_MISFIT, _FEW_DRAWS = 3, 30


class Bsr(BsrSettings, StudyBase):
    _isotropic_estimate = "the fit of the BSR"

    def check(self, setup: Setup) -> None:
        if simulation := setup.origin.simulation:
            _check_simulation(simulation)
        for line in Chain(setup.processing).previews(setup.origin, _NEEDS):
            self._check_line(line)

    def run(self, setup: Setup, run: Recorder) -> None:
        run.section("bsr")
        lines = Chain(setup.processing, setup.chunk_size).lines(setup.origin, _NEEDS, run)
        engine = setup.origin.simulation.engine.name if setup.origin.simulation else "recorded"
        for number, (line, truth) in enumerate(lines):
            fluid, marine = line.fluid, pick_line_seafloor(self, setup.avo, setup.seed, line, run)
            with run.step(line.label("Looking for a BSR")):
                candidates = find_candidates(marine)
                stretches = bsr_stretches(candidates)
                metrics = {
                    "bsr_detected": float(bool(stretches)),
                    "bsr_length_m": sum(np.ptp(marine.section.distance[part.rows]) for part in stretches),
                }
                metrics |= _measure(candidates[0], truth, engine, run) if stretches else {}
                if not stretches and candidates and candidates[0].could_be_bsr:
                    run.warn(
                        f"{line.label('Event 1')} may be a BSR: it follows the seafloor with reversed "
                        "polarity, but the strata or the velocities that would decide are not seen."
                    )
                if truth:
                    metrics |= score(marine, truth, stretches, run)
                for name, unit in self._units(setup.origin).items():
                    run.metric(fluid, name, metrics.get(name, np.nan), unit)
                if not run.is_sample:
                    record_picks(marine, candidates, run)
                    record_displays(marine, candidates, number, run)
                    _record_facts(marine, len(stretches), run)
                    _supply_picks(marine, stretches, run)

    def metric_names(self, setup: Setup) -> Collection[str]:
        return self._units(setup.origin)

    def headline(self, setup: Setup) -> list[str]:
        scores = list(SCORE_UNITS) if setup.origin.has_truth else ["bsr_depth_m"]
        return ["bsr_detected", "bsr_time_ms", *scores, "hydrate_saturation", "gas_saturation"]

    def default_outputs(self, setup: Setup) -> list[str]:
        return ["intercept", "gradient", "hydrate_saturation", "gas_saturation"]

    def default_factors(self, setup: Setup) -> list[Factor]:
        """Where there is no rock to vary, they are the choices made in reading the line."""
        if factors := setup.origin.earth_factors():
            return factors
        chain, coefficient = Chain(setup.processing), self.prior.seafloor_coefficient
        spread = coefficient * self.prior.seafloor_error_pct / 100
        return [
            *around("study.prior.seafloor_coefficient", coefficient, spread, 0.02, 0.7),
            *around("study.interval_ms", self.interval_ms, self.interval_ms / 4, 20, 1000),
            *chain.default_factors(next(chain.previews(setup.origin, _NEEDS)).survey),
        ]

    def idle_keys(self, setup: Setup) -> IdleKeys:
        unused = dict.fromkeys(
            ["discrimination", "pitfalls", "avo.pick", "avo.vs_vp"], "study=bsr does not use it"
        )
        return {**unused, "acquisition.angles_deg": None}

    def _units(self, origin: Origin) -> dict[str, str]:
        return _UNITS | SCORE_UNITS if origin.has_truth else _UNITS

    def _check_line(self, line: Line) -> None:
        source, what = line.source, line.survey.title
        if source.is_3d:
            raise InputError(f"{what} is a 3-D marine, and study=bsr takes a 2-D line. Export one inline")
        length = np.ptp(source.distance)
        if len(source) < _FEWEST_CDPS or length < self.least_length_m:
            raise InputError(
                f"{what} has {len(source)} CDPs over {length:.0f} m, and study=bsr needs {_FEWEST_CDPS} or "
                f"more over at least study.least_length_m={self.least_length_m:g}. Give a longer line"
            )
        if (size := len(source) * source.count) > _MOST_SECTION_SAMPLES:
            raise InputError(
                f"{what} would give a stack of {size:,} samples, and study=bsr holds up to "
                f"{_MOST_SECTION_SAMPLES:,} in memory. Split the line, or shorten its traces"
            )
        if len(line.angles_deg) < FEWEST_ANGLES:
            raise InputError(
                f"{what} gives {len(line.angles_deg)} angles, and study=bsr needs {FEWEST_ANGLES}. Add to "
                "acquisition.angles_deg, or give gathers with more"
            )


def _check_simulation(simulation: Simulation) -> None:
    simulation.check_model()
    if not is_under_water(simulation.surveyed(simulation.reference_earth())):
        raise InputError(
            f"model={simulation.model.name} has no seafloor for study=bsr. Use model=bsr, lay water over it "
            "with acquisition.water_depth_m, or give data.gathers"
        )
    if simulation.engine.name == "fullwave":
        raise InputError(
            "engine=fullwave flattens only the top of the target, and study=bsr needs a flat "
            "seafloor too. Use engine=convolution, or study=avo model=bsr"
        )


def _measure(bsr: Candidate, truth: Truth | None, engine: str, run: Recorder) -> dict[str, float]:
    line = bsr.marine.line
    metrics = {
        "bsr_time_ms": 1e3 * float(np.median(bsr.event.time)),
        "bsr_depth_m": bsr.depth,
        **dict(zip(("intercept", "gradient"), bsr.avo, strict=True)),
        **dict(zip(("vint_above_m_s", "vint_beneath_m_s"), bsr.velocities[1:], strict=True)),
    }
    record_amplitudes(bsr, run)
    if np.isnan(bsr.velocities[0]):
        cure = (
            " Give data.velocities." if line.source.kind != "angle" or not line.survey.facts.wavelet else ""
        )
        run.warn(
            f"{line.label('The BSR')} has no velocity picks, so its depth and hydrate saturation rest on "
            f"assumed velocities, and a low-velocity zone cannot be tested.{cure}"
        )
    if not bsr.met & SIGNS_OF_GAS:
        run.warn(
            f"{line.label('The BSR')} is not class III, and no low velocity is seen beneath it. It may be "
            "hydrate alone, or a bubble pulse of the seafloor's reflection."
        )
    posterior = bsr.fit()
    if np.isfinite(bsr.avo).all():
        record_verdict(bsr, posterior, engine, run)
    if posterior is None:
        run.warn(f"{line.label('The BSR')} is muted at nearly all angles, so no rock is fitted to it.")
        return metrics
    if posterior.misfit > _POOR_MISFIT or posterior.effective_draws < _FEW_DRAWS:
        run.warn(
            f"Few rocks in study.prior explain the amplitudes and velocities of {line.label('the BSR')}: the "
            f"best is {posterior.misfit:.1f} standard errors off, and {posterior.effective_draws:.0f} draws "
            "count. The saturations and their spread cannot be trusted; review the prior and the processing."
        )
    for phase, draws in (("hydrate", posterior.hydrate), ("gas", posterior.gas)):
        names = (f"{phase}_saturation{end}" for end in ("_p10", "", "_p90"))
        metrics |= dict(zip(names, posterior.quantiles(draws, SHARES), strict=True))
    if not run.is_sample:
        record_fit(bsr, posterior, true_rock(truth, bsr) if truth else {}, run)
    return metrics


def _record_facts(marine: SeafloorLine, stretches: int, run: Recorder) -> None:
    angles = marine.line.angles_deg
    facts = run.facts.setdefault("bsr", {"phase_deg": {}, "stretches": {}})
    facts["stacks_deg"] = marine.picking.stack_ranges(angles[0], angles[-1])
    facts["stretches"][marine.line.fluid] = stretches
    facts["phase_deg"][marine.line.fluid] = marine.seafloor.phase_deg


def _supply_picks(marine: SeafloorLine, stretches: Sequence[Event], run: Recorder) -> None:
    """The seafloor and the BSR as they were found, in place of any horizons that the line came with."""
    line, seen = marine.line, np.flatnonzero(marine.seafloor.is_seen)
    found = {"seafloor": (seen, marine.seafloor.time[seen])}
    if stretches:
        found["bsr"] = (
            np.concatenate([part.rows for part in stretches]),
            np.concatenate([part.time for part in stretches]),
        )
    horizons = {
        name: Horizon((), (), time, cdp=line.source.headers["cdp"][rows])
        for name, (rows, time) in found.items()
        if len(rows)
    }
    supply_horizons(run, line.fluid, horizons, list(horizons), is_by_model=False)
    supply(run, line.fluid, target="bsr" if stretches else None, target_s=None)
