"""`study=inversion`."""

from collections.abc import Collection
from functools import partial

import numpy as np

from runners._folder.recorder import Recorder
from runners._settings.base import choices_hint
from runners._settings.crossplot_zones import check_zones
from runners._settings.errors import InputError
from runners._settings.factors import Factor, scaled
from runners._studies.base import IdleKeys, StudyBase
from runners._studies.inversion.at_wells import AtWells, match_metrics
from runners._studies.inversion.methods import Inverter
from runners._studies.inversion.properties import properties
from runners._studies.inversion.scores import TARGET_TOP_METRICS, truth_metrics, volume_metrics
from runners._studies.inversion.settings import InversionSettings
from runners._studies.inversion.target import choose_limits, record_limits, record_ranking
from runners._studies.inversion.volume import InvertedVolumes, slice_words, volume_names
from runners._studies.inversion.well_avo import record_well_avo
from runners._studies.setup import Setup
from runners._survey.origin import Origin
from runners._survey.truth import Truth
from runners._wellties.calibration import calibrate
from runners._wellties.loading import load_stacks, preview_stacks
from runners._wellties.stacks import Stacks
from runners._wellties.ties import TIE_METRICS, record_ties, stack_names
from studymodels.avo import avo_class
from studymodels.inversion import SimultaneousInversion

# Under this share, the stacks add next to nothing to what the impedances and the trend say about density.
_RESOLVED = 0.2


class Inversion(InversionSettings, StudyBase):
    _isotropic_estimate = "the inversion"

    def check(self, setup: Setup) -> None:
        _, layout = preview_stacks(setup.origin, self, setup.processing)
        self.target.check(layout.wells)
        check_zones(self.crossplot_zones, self.property_names)
        known = volume_names(
            self.property_names, self.unknowns, len(layout.angles_deg), has_spread=self.has_spread
        )
        for name in (name for name in self.volumes or () if name not in known):
            raise InputError(
                f"study.volumes has {name}, which study.method={self.method} does not make. "
                f"{choices_hint(name, known)}"
            )

    def run(self, setup: Setup, run: Recorder) -> None:
        surveys = load_stacks(setup.origin, self, setup.processing, setup.chunk_size, run)
        for number, (stacks, truth) in enumerate(surveys):
            self._invert(setup, stacks, truth, f"inversion_{number}", run)
        run.section("inversion")

    def metric_names(self, setup: Setup) -> Collection[str]:
        return [*TIE_METRICS, *match_metrics(self.unknowns), *self._metric_units(setup.origin)]

    def headline(self, setup: Setup) -> list[str]:
        wanted = ["tie_correlation", "seismic_correlation"]
        if not setup.origin.has_truth:
            wanted += match_metrics(self.unknowns)[: self.unknowns]
        else:
            wanted += [
                "zp_error_pct",
                "zp_start_error_pct",
                "zs_error_pct",
                "interval_coverage",
                "target_iou",
            ]
        return [name for name in wanted if name in self.metric_names(setup)]

    def default_outputs(self, setup: Setup) -> list[str]:
        wanted = (
            ["tie_correlation", "well_zp_error_pct"]
            if not setup.origin.has_truth
            else ["zp_error_pct", "zs_error_pct", "target_iou"]
        )
        return [name for name in wanted if name in self.metric_names(setup)]

    def default_factors(self, setup: Setup) -> list[Factor]:
        own = (
            scaled("study.prewhitening_pct", self.prewhitening_pct, 0.9) if self.prewhitening_pct < 50 else []
        )
        if simulation := setup.origin.simulation:
            return [*simulation.default_factors(), *scaled("noise.snr", simulation.snr or 0, 0.5)]
        return [*own, *scaled("study.tie.wavelet_length_ms", self.tie.wavelet_length_ms, 0.3)]

    def idle_keys(self, setup: Setup) -> IdleKeys:
        used = dict.fromkeys(["avo.near_zero", *(["fluids", "phases"] if self.is_prestack else [])])
        return super().idle_keys(setup) | used | self.idle_tie_keys(setup.origin)

    def _metric_units(self, origin: Origin) -> dict[str, str]:
        units = {"seismic_correlation": ""}
        if self.method == "simultaneous":
            units["density_resolution"] = ""
        if self.target.marks_logs or self.target.limits or origin.marks_target:
            units |= {"target_thickness_ms": "ms"} | (TARGET_TOP_METRICS if self.is_prestack else {})
        return units | truth_metrics(self.unknowns, has_spread=self.has_spread) if origin.has_truth else units

    def _invert(self, setup: Setup, stacks: Stacks, truth: Truth | None, arrays: str, run: Recorder) -> None:
        fluid, layout, wavelet = stacks.survey.name, stacks.layout, setup.wavelet.build()
        with run.step("Tying the wells"):
            inverter = Inverter(self, calibrate(stacks, self, wavelet))
        record_ties(run, fluid, layout, inverter.calibration, setup.seed)

        with run.step("Inverting at the wells"):
            at_wells = AtWells.of(stacks, inverter, wavelet)
            typical = np.nanmean(at_wells.logs, axis=(0, 2))
            derive = partial(properties, ei_angle_deg=self.prestack.ei_angle_deg, typical=typical)
            target = self.target.completed_by(stacks.survey.interpretation.marks)
            marks = np.array([target.in_well(well, layout.axis.times) for well in inverter.calibration.wells])
            searched = layout.searched(inverter.calibration.places)
            usable = [n for n in self.property_names if n != "rho_g_cc" or _resolves_density(inverter)]
            examples = [derive(model) for model in at_wells.examples()]
            sources = [{name: example[name] for name in usable} for example in examples]
            start = derive(at_wells.inverted["start"]) if len(layout.wells) == 1 else None
            limits = choose_limits(target, sources, np.where(searched, marks, np.nan), start)
            record_limits(run, fluid, target, limits)
            record_ranking(run, fluid, derive(at_wells.logs), marks, searched)
            at_wells.record_match(run, fluid)
            at_wells.supply_blind_impedance(layout, fluid, run)
            at_wells.record_logs(run, fluid, derive, marks, searched)
            if self.is_prestack:
                at_wells.record_trends(run, fluid)
                record_well_avo(inverter.calibration, layout, setup.scenarios, fluid, run)

        sums = InvertedVolumes(stacks, inverter, derive, limits, truth).record(arrays, setup.chunk_size, run)
        metrics = volume_metrics(sums, layout.axis.step)
        if isinstance(inverter.method, SimultaneousInversion):
            metrics["density_resolution"] = inverter.method.density_resolution
        for name, unit in self._metric_units(setup.origin).items():
            run.metric(fluid, name, metrics.get(name, np.nan), unit)
        self._warn(run, inverter, layout.ranges_deg)
        intercept, gradient = (metrics.get(f"target_{name}", np.nan) for name in ("intercept", "gradient"))
        run.facts.setdefault("inversion", {})[fluid] = {
            "arrays": arrays,
            "stacks": stack_names(layout),
            "low_frequency_hz": inverter.calibration.low_frequency.cutoff_hz,
            "horizon": next(iter(layout.zone or layout.horizons), None),
            "slice": slice_words(layout, self.slice_ms),
            "resolves_density": _resolves_density(inverter),
            "target_class": str(avo_class(intercept, gradient, setup.avo.near_zero)),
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
