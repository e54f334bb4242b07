"""The inversion of a whole survey: its volumes, maps, section and scores."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._settings.crossplot_zones import zone_numbers
from runners._studies.inversion.at_wells import spread_columns
from runners._studies.inversion.methods import Inverter
from runners._studies.inversion.properties import UNKNOWNS
from runners._studies.inversion.scores import sums_against_truth, target_top_sums
from runners._studies.inversion.truth import true_model_and_target
from runners._survey.truth import Truth
from runners._wellties.stacks import StackLayout, Stacks, zone_mask
from runners._wellties.views import section_frame, section_traces, trace_columns
from runners._wellties.volume_pass import Digest, Volume, chunks_of, stream_volumes
from studymodels._arrays import Array
from studymodels.inversion._target import Limits, inside_limits

_CHUNK_SAMPLES = 2**18
_SLICE_REACH_MS = 10
_ZONES = "crossplot_zones"


@dataclass(frozen=True, eq=False)
class InvertedVolumes:
    stacks: Stacks
    inverter: Inverter
    derive: Callable[[Array], dict[str, Array]]
    limits: Limits | None
    truth: Truth | None
    """Only to score the result."""

    def record(self, arrays: str, chunk_size: int | None, run: Recorder) -> dict[str, Array]:
        """Returns the sums by trace from which the metrics are made. `arrays` names the report's section."""
        layout, study = self.stacks.layout, self.inverter.study

        def task_of(part: slice) -> tuple[Array, Array]:
            return np.arange(part.start, part.stop), self.stacks.read(part)

        def digest(part: slice, result: Chunk) -> Digest:
            volumes, shown, sums = self._derived(part, result)
            if run.is_sample:
                return Digest({}, {}, {}, sums)
            written = {
                name: Volume(
                    values,
                    f"{name}, by {study.method} inversion",
                    "impedance" if name == "zp_m_s_g_cc" else "",
                )
                for name, values in volumes.items()
                if study.volumes is None or name in (*study.volumes, _ZONES)
            }
            return Digest(written, volumes | shown, self._maps(part, volumes, shown, sums), sums)

        parts = chunks_of(layout, chunk_size, _CHUNK_SAMPLES)
        section, maps, sums = stream_volumes(
            self.stacks, parts, task_of, self.inverter, digest, run, "Inverting"
        )
        places = {"fluid": self.stacks.survey.name} | trace_columns(layout, slice(None))
        for number, name in enumerate(() if run.is_sample else study.crossplot_zones, 1):
            run.table("zone_maps", places | {"zone": name, "thickness_ms": maps.pop(f"zone_{number}")})
        run.table("maps", places | maps)
        run.arrays(arrays, **section_frame(layout, section_traces(layout)), **section)
        return sums

    def _derived(
        self, part: slice, result: Chunk
    ) -> tuple[dict[str, Array], dict[str, Array], dict[str, Array]]:
        """The chunk's volumes, what only its section shows, and its sums by trace."""
        layout, study = self.stacks.layout, self.inverter.study
        stacks, synthetics = self.stacks.read(part).astype(float), result["synthetics"]
        synthetics = synthetics * (stacks != 0)
        found, at_start = self.derive(result["model"]), self.derive(result["start"])
        volumes = {name: found[name] for name in study.property_names}
        volumes |= {f"start_{name}": at_start[name] for name in study.property_names[: study.unknowns]}
        volumes |= spread_columns(result["spread"]) if "spread" in result else {}
        volumes |= {
            f"residual_{s + 1}": residual for s, residual in enumerate((stacks - synthetics).swapaxes(0, 1))
        }
        shown = {f"stack_{s + 1}": stack for s, stack in enumerate(stacks.swapaxes(0, 1))}
        products = {"product": stacks * synthetics, "seismic": stacks**2, "synthetic": synthetics**2}
        sums = {name: values.sum(axis=(1, 2)) for name, values in products.items()}

        if study.crossplot_zones:
            volumes[_ZONES] = zone_numbers(study.crossplot_zones, found)
        searched = layout.searched(part)
        mapped = [
            searched & (inside_limits(each, self.limits) if self.limits else False)
            for each in (found, at_start)
        ]
        if self.limits:
            volumes["target"] = mapped[0].astype(float)
            sums["target"] = mapped[0].sum(axis=1)
            if study.is_prestack:
                sums |= target_top_sums(
                    result["model"], mapped[0], self.inverter.calibration.resolution_samples
                )
        if self.truth:
            truth, pay = true_model_and_target(self.truth.earth.columns(part), layout.axis)
            true_values = self.derive(truth)
            shown |= {f"true_{name}": true_values[name] for name in study.property_names} | {
                "true_target": pay
            }
            sums |= sums_against_truth(result, truth[:, : study.unknowns], pay, searched, *mapped)
        return volumes, shown, sums

    def _maps(
        self, part: slice, volumes: Mapping[str, Array], shown: Mapping[str, Array], sums: Mapping[str, Array]
    ) -> dict[str, Array]:
        layout, study = self.stacks.layout, self.inverter.study
        with np.errstate(invalid="ignore"):
            maps = {"seismic_correlation": sums["product"] / np.sqrt(sums["seismic"] * sums["synthetic"])}
            for name, source in (("target", volumes), ("true_target", shown)):
                if name in source:
                    maps[f"{name}_ms"] = 1000 * layout.axis.step * source[name].sum(axis=1)
            for number in range(1, len(study.crossplot_zones) + 1):
                held = (volumes[_ZONES] == number) & layout.searched(part)
                maps[f"zone_{number}"] = 1000 * layout.axis.step * held.sum(axis=1)
            if layout.horizons:
                maps |= self._on_the_horizon(part, shown)
                inside = self._slice(part)
                maps |= {
                    name: (volumes[name] * inside).sum(axis=1) / inside.sum(axis=1)
                    for name in study.property_names
                }
        return maps

    def _on_the_horizon(self, part: slice, shown: Mapping[str, Array]) -> dict[str, Array]:
        layout = self.stacks.layout
        times, last = layout.horizons[(layout.zone or list(layout.horizons))[0]][part], len(layout.angles_deg)
        maps = {"structure_s": times}
        for name, number in {"near_amplitude": 1, **({"far_amplitude": last} if last > 1 else {})}.items():
            pairs = zip(times, shown[f"stack_{number}"], strict=True)
            maps[name] = np.array(
                [np.interp(time, layout.axis.times, trace, np.nan, np.nan) for time, trace in pairs]
            )
        return maps

    def _slice(self, part: slice) -> Array:
        """By (trace, sample), the samples that a horizon slice averages."""
        layout, window_ms = self.stacks.layout, self.inverter.study.slice_ms
        if window_ms is None and layout.zone_samples is not None:
            return zone_mask(layout.zone_samples[part], layout.axis.count)
        horizon = layout.horizons[(layout.zone or list(layout.horizons))[0]][part]
        times = horizon[:, None] + np.array(window_ms or [-_SLICE_REACH_MS, _SLICE_REACH_MS]) / 1000
        return zone_mask(
            np.rint((times - layout.axis.start) / layout.axis.step) + np.array([0, 1]), layout.axis.count
        )


def slice_words(layout: StackLayout, window_ms: list[float] | None) -> str:
    """What horizon slices average, for a caption; empty with no horizons."""
    if window_ms is None and layout.zone:
        return f"between the horizons {' and '.join(layout.zone)}"
    first, last = window_ms or [-_SLICE_REACH_MS, _SLICE_REACH_MS]
    names = layout.zone or list(layout.horizons)
    return f"from {first:g} to {last:g} ms after the horizon {names[0]}" if names else ""


def volume_names(study_properties: list[str], unknowns: int, stacks: int, *, has_spread: bool) -> list[str]:
    """Every volume that a run can write."""
    spreads = [f"{name}_sd_pct" for name in UNKNOWNS[:unknowns]] if has_spread else []
    starts = [f"start_{name}" for name in study_properties[:unknowns]]
    return [*study_properties, *starts, *spreads, *(f"residual_{s + 1}" for s in range(stacks)), "target"]
