"""`study=bsr`."""

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np

from runners._acquisition.base import Acquisition
from runners._acquisition.synthetic import Synthetic
from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._processing.line import Line
from runners._processing.lines import chain_factors, check_lines, processed_lines
from runners._sensitivity.factors import Factor, around
from runners._studies.base import Study
from runners._studies.bsr.records import SHARES, record_amplitudes, record_fit, record_picks, record_sections
from runners._studies.bsr.scoring import SCORE_UNITS, score, true_rock
from runners._studies.bsr.search import (
    FEWEST_ANGLES,
    SIGNS_OF_GAS,
    Candidate,
    Survey,
    bsr_stretches,
    find_candidates,
    load_survey,
)
from runners._studies.bsr.settings import BsrSettings

if TYPE_CHECKING:
    from runners._config.schema import Config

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
_FEWEST_CDPS = 9
_MOST_SECTION_SAMPLES = 200_000_000
# A fit is poor past this many standard errors, and its spread is rough with fewer draws than this.
_POOR_MISFIT, _FEW_DRAWS = 3, 30


class Bsr(BsrSettings, Study):
    def check(self, config: "Config") -> None:
        if not config.data.given:
            if config.model.name != "bsr":
                raise InputError(
                    f"model={config.model.name} has no seafloor or hydrate for study=bsr. Use model=bsr, or "
                    "give data.gathers"
                )
            if config.engine.name == "fullwave":
                raise InputError(
                    "engine=fullwave flattens only the top of the target, and study=bsr needs a flat "
                    "seafloor too. Use engine=convolution, or study=avo model=bsr"
                )
            super().check(config)
        for line in check_lines(_as_surveyed(config)).values():
            self._check_line(config, line)

    def run(self, config: "Config", run: Recorder) -> None:
        run.section("bsr")
        if not config.data.given:
            config.model.record(config, run)
        for number, (fluid, line) in enumerate(processed_lines(_as_surveyed(config), run).items()):
            survey = load_survey(config, self, line, run)
            with run.step(line.label("Looking for a BSR")):
                candidates = find_candidates(survey)
                stretches = bsr_stretches(candidates)
                metrics = {
                    "bsr_detected": float(bool(stretches)),
                    "bsr_length_m": sum(np.ptp(survey.section.distance[part.rows]) for part in stretches),
                }
                metrics |= _measure(candidates[0], run) if stretches else {}
                if not stretches and candidates and candidates[0].could_be_bsr:
                    run.warn(
                        f"{line.label('Event 1')} may be a BSR: it follows the seafloor with reversed "
                        "polarity, but the strata or the velocities that would decide are not seen."
                    )
                if isinstance(line.source, Synthetic):
                    metrics |= score(survey, line.source, stretches, run)
                for name, unit in self._units(config).items():
                    run.metric(fluid, name, metrics.get(name, np.nan), unit)
                if not run.is_sample:
                    record_picks(survey, candidates, run)
                    record_sections(survey, candidates, number, run)
                    _record_facts(survey, len(stretches), run)

    def metric_names(self, config: "Config") -> Collection[str]:
        return self._units(config)

    def headline(self, config: "Config") -> list[str]:
        scores = ["bsr_depth_m"] if config.data.given else list(SCORE_UNITS)
        return ["bsr_detected", "bsr_time_ms", *scores, "hydrate_saturation", "gas_saturation"]

    def default_outputs(self, config: "Config") -> list[str]:
        return ["intercept", "gradient", "hydrate_saturation", "gas_saturation"]

    def default_factors(self, config: "Config") -> list[Factor]:
        """With recorded data there is no rock to vary, so they are the choices made in reading it."""
        if not config.data.given:
            return super().default_factors(config)
        (line,) = check_lines(_as_surveyed(config)).values()
        coefficient = self.prior.seafloor_coefficient
        return [
            *around("study.prior.seafloor_coefficient", coefficient, coefficient / 5, 0.02, 0.7),
            *around("study.interval_ms", self.interval_ms, self.interval_ms / 4, 20, 1000),
            *chain_factors(config, line),
        ]

    def _units(self, config: "Config") -> dict[str, str]:
        return _UNITS if config.data.given else _UNITS | SCORE_UNITS

    def _check_line(self, config: "Config", line: Line) -> None:
        source = line.source
        what = f"data.gathers={config.data.gathers}" if config.data.given else "model=bsr"
        if source.is_3d:
            raise InputError(f"{what} is a 3-D survey, and study=bsr takes a 2-D line. Export one inline")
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


def _as_surveyed(config: "Config") -> "Config":
    """The study shoots a marine survey by default. Recorded gathers need only its angles."""
    if not config.data.given:
        return config
    angles = Acquisition(name="angles", angles_deg=config.acquisition.angles_deg)
    return config.model_copy(update={"acquisition": angles})


def _measure(bsr: Candidate, run: Recorder) -> dict[str, float]:
    line = bsr.survey.line
    metrics = {
        "bsr_time_ms": 1e3 * float(np.median(bsr.event.time)),
        "bsr_depth_m": bsr.depth,
        **dict(zip(("intercept", "gradient"), bsr.avo, strict=True)),
        **dict(zip(("vint_above_m_s", "vint_beneath_m_s"), bsr.velocities[1:], strict=True)),
    }
    record_amplitudes(bsr, run)
    if np.isnan(bsr.velocities[0]):
        cure = " Give data.velocities." if bsr.survey.config.data.given else ""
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
        truth = true_rock(bsr.survey.config, line.source, bsr) if isinstance(line.source, Synthetic) else {}
        record_fit(bsr, posterior, truth, run)
    return metrics


def _record_facts(survey: Survey, stretches: int, run: Recorder) -> None:
    angles = survey.line.angles_deg
    facts = run.facts.setdefault("bsr", {"phase_deg": {}, "stretches": {}})
    facts["stacks_deg"] = survey.config.avo.stack_ranges(angles[0], angles[-1])
    facts["stretches"][survey.line.fluid] = stretches
    facts["phase_deg"][survey.line.fluid] = survey.seafloor.phase_deg
