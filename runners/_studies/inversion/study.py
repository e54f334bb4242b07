"""`study=inversion`."""

from collections.abc import Collection
from functools import partial
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from runners._config.base import BadValueError, Settings, choices_hint
from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._models.carbonate import Carbonate
from runners._sensitivity.factors import Factor, scaled
from runners._studies.inversion.at_wells import AtWells, match_metrics
from runners._studies.inversion.calibration import calibrate
from runners._studies.inversion.loading import check_survey, load_surveys
from runners._studies.inversion.methods import Inverter
from runners._studies.inversion.properties import properties, property_names
from runners._studies.inversion.scores import TARGET_TOP_METRICS, truth_metrics, volume_metrics
from runners._studies.inversion.settings import WellStudy
from runners._studies.inversion.survey import Survey
from runners._studies.inversion.target import Target, choose_limits, record_limits, record_ranking
from runners._studies.inversion.ties import TIE_METRICS, record_ties, stack_names
from runners._studies.inversion.volume import VolumePass, slice_words, volume_names
from studymodels.avo import avo_class
from studymodels.inversion import SimultaneousInversion

if TYPE_CHECKING:
    from runners._config.schema import Config

# Under this share, the stacks add next to nothing to what the impedances and the trend say about density.
_RESOLVED = 0.2


class PrestackSettings(Settings):
    k: Annotated[float, Field(ge=-2, le=5)] | None
    """Slope of ln Zs against ln Zp; null fits it at the wells."""
    m: Annotated[float, Field(ge=-2, le=2)] | None
    """Slope of ln ρ against ln Zp; null fits it at the wells."""
    iterations: Annotated[int, Field(ge=0, le=10)]
    """Rounds in which each trace's own Vs/Vp replaces the wells' mean, in simultaneous inversion."""
    ei_angle_deg: Annotated[float, Field(ge=0, le=60)]
    """The angle of the elastic impedance."""


class SparseSpikeSettings(Settings):
    sparsity: Annotated[float, Field(ge=0.01, le=1000)]
    """1 expects steps in impedance like the logs'; more gives fewer steps and a looser fit."""
    iterations: Annotated[int, Field(ge=1, le=10_000)]
    """Rounds of the solver."""


class Inversion(WellStudy):
    method: Literal["simultaneous", "separate", "model_based", "sparse_spike", "recursive"]
    """The first two are prestack, and the others post-stack."""
    prestack: PrestackSettings
    sparse_spike: SparseSpikeSettings
    blind_wells: Annotated[int, Field(ge=0, le=200)]
    """The most wells to leave out, one at a time, as blind checks."""
    target: Target
    slice_ms: (
        Annotated[list[Annotated[float, Field(ge=-5000, le=5000)]], Field(min_length=2, max_length=2)] | None
    )
    """Horizon slices average these times after the top of the zone; null averages the whole zone."""
    volumes: list[str] | None
    """The volumes to write as SEG-Y; null for all."""

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if self.slice_ms and self.slice_ms[0] > self.slice_ms[1]:
            raise BadValueError("slice_ms", self.slice_ms, "give the earlier time first")
        for name in (name for name in self.target.limits if name not in self.property_names):
            problem = f"study.method={self.method} gives only {', '.join(self.property_names)}"
            raise BadValueError(f"target.limits.{name}", self.target.limits[name], problem)
        return self

    @property
    def is_prestack(self) -> bool:
        return self.unknowns > 1

    @property
    def unknowns(self) -> int:
        """How many of Zp, Zs and density the method estimates."""
        return {"simultaneous": 3, "separate": 2}.get(self.method, 1)

    @property
    def has_spread(self) -> bool:
        return self.method not in ("sparse_spike", "recursive")

    @property
    def property_names(self) -> list[str]:
        return property_names(self.unknowns)

    def check(self, config: "Config") -> None:
        layout = check_survey(config, self)
        self.target.check(layout.wells)
        known = volume_names(
            self.property_names, self.unknowns, len(layout.angles_deg), has_spread=self.has_spread
        )
        for name in (name for name in self.volumes or () if name not in known):
            raise InputError(
                f"study.volumes has {name}, which study.method={self.method} does not make. "
                f"{choices_hint(name, known)}"
            )

    def run(self, config: "Config", run: Recorder) -> None:
        for number, (fluid, survey) in enumerate(load_surveys(config, self, run)):
            self._invert(config, run, fluid, number, survey)
        run.section("inversion")

    def metric_names(self, config: "Config") -> Collection[str]:
        return [*TIE_METRICS, *match_metrics(self.unknowns), *self._metric_units(config)]

    def headline(self, config: "Config") -> list[str]:
        wanted = ["tie_correlation", "seismic_correlation"]
        if config.data.given:
            wanted += match_metrics(self.unknowns)[: self.unknowns]
        else:
            wanted += [
                "zp_error_pct",
                "zp_start_error_pct",
                "zs_error_pct",
                "interval_coverage",
                "target_iou",
            ]
        return [name for name in wanted if name in self.metric_names(config)]

    def default_outputs(self, config: "Config") -> list[str]:
        wanted = (
            ["tie_correlation", "well_zp_error_pct"]
            if config.data.given
            else ["zp_error_pct", "zs_error_pct", "target_iou"]
        )
        return [name for name in wanted if name in self.metric_names(config)]

    def default_factors(self, config: "Config") -> list[Factor]:
        own = (
            scaled("study.prewhitening_pct", self.prewhitening_pct, 0.9) if self.prewhitening_pct < 50 else []
        )
        if config.data.given:
            return [*own, *scaled("study.tie.wavelet_length_ms", self.tie.wavelet_length_ms, 0.3)]
        return [*super().default_factors(config), *scaled("noise.snr", config.noise.snr or 0, 0.5)]

    def _metric_units(self, config: "Config") -> dict[str, str]:
        units = {"seismic_correlation": ""}
        if self.method == "simultaneous":
            units["density_resolution"] = ""
        if self.target.marks_logs or self.target.limits or not config.data.given:
            units |= {"target_thickness_ms": "ms"} | (TARGET_TOP_METRICS if self.is_prestack else {})
        return (
            units if config.data.given else units | truth_metrics(self.unknowns, has_spread=self.has_spread)
        )

    def _invert(self, config: "Config", run: Recorder, fluid: str, number: int, survey: Survey) -> None:
        layout, wavelet = survey.layout, config.wavelet.build()
        with run.step("Tying the wells"):
            inverter = Inverter(self, calibrate(survey, self, wavelet))
        record_ties(run, fluid, layout, inverter.calibration, config.seed)

        with run.step("Inverting at the wells"):
            at_wells = AtWells.of(survey, inverter, wavelet)
            typical = np.nanmean(at_wells.logs, axis=(0, 2))
            derive = partial(properties, ei_angle_deg=self.prestack.ei_angle_deg, typical=typical)
            target = self.target
            if not config.data.given and isinstance(config.model, Carbonate):
                target = target.for_model(config.model, config.fluids[fluid])
            marks = np.array([target.in_well(well, layout.axis.times) for well in inverter.calibration.wells])
            searched = layout.searched(inverter.calibration.traces)
            usable = [n for n in self.property_names if n != "rho_g_cc" or _resolves_density(inverter)]
            examples = [derive(model) for model in at_wells.examples()]
            sources = [{name: example[name] for name in usable} for example in examples]
            limits = choose_limits(target, sources, np.where(searched, marks, np.nan))
            record_limits(run, fluid, target, limits)
            record_ranking(run, fluid, derive(at_wells.logs), marks, searched)
            at_wells.record_match(run, fluid)
            at_wells.record_logs(run, fluid, derive, marks, searched)
            if self.is_prestack:
                at_wells.record_trends(run, fluid)

        sums = VolumePass(survey, inverter, derive, limits).run(run, fluid, number, config.compute.chunk_size)
        metrics = volume_metrics(sums, layout.axis.step)
        if isinstance(inverter.method, SimultaneousInversion):
            metrics["density_resolution"] = inverter.method.density_resolution
        for name, unit in self._metric_units(config).items():
            run.metric(fluid, name, metrics.get(name, np.nan), unit)
        self._warn(run, inverter, layout.ranges_deg)
        intercept, gradient = (metrics.get(f"target_{name}", np.nan) for name in ("intercept", "gradient"))
        run.facts.setdefault("inversion", {})[fluid] = {
            "arrays": f"inversion_{number}",
            "stacks": stack_names(layout),
            "low_frequency_hz": inverter.calibration.low_frequency.cutoff_hz,
            "slice": slice_words(layout, self.slice_ms),
            "resolves_density": _resolves_density(inverter),
            "target_class": str(avo_class(intercept, gradient, config.avo.near_zero)),
        }

    def _warn(self, run: Recorder, inverter: Inverter, ranges_deg: list[list[float]]) -> None:
        if self.method == "simultaneous" and not _resolves_density(inverter):
            run.warn(
                f"{len(ranges_deg)} stacks reaching {np.max(ranges_deg):g}° do not resolve density at this "
                "noise: it follows from Zp, Zs and the wells. Wider angles, more stacks and less noise "
                "would help."
            )
        critical_deg = inverter.calibration.critical_angle_deg
        if ranges_deg and np.max(ranges_deg) >= critical_deg:
            run.warn(
                f"The stacks reach {np.max(ranges_deg):g}°, and the wells have a critical angle near "
                f"{critical_deg:.0f}°, where linear reflectivity fails. Lower study.stacks_deg."
            )
        if self.is_prestack and not inverter.has_shear_log.any():
            run.warn(
                "No well has a shear log over most of the window. Zs is tied to predicted Vs, so it will "
                "show little that Zp does not, and its intervals are too narrow."
            )


def _resolves_density(inverter: Inverter) -> bool:
    return (
        isinstance(inverter.method, SimultaneousInversion) and inverter.method.density_resolution >= _RESOLVED
    )
