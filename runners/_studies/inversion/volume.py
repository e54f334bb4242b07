"""One pass through the survey: invert each chunk, write it out, and keep its maps, section and scores."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._io.segy_writing import SegyWriter
from runners._studies.inversion.at_wells import spread_columns
from runners._studies.inversion.methods import Inverter
from runners._studies.inversion.properties import UNKNOWNS
from runners._studies.inversion.scores import sums_against_truth, target_top_sums
from runners._studies.inversion.survey import Layout, Survey, zone_mask
from runners._studies.inversion.truth import true_model_and_target
from runners._studies.inversion.views import section_frame, section_traces, trace_columns
from studymodels._arrays import Array
from studymodels.inversion._gaussian import BLOCK
from studymodels.inversion._target import Limits, inside_limits

_CHUNK_SAMPLES = 2**18
_SLICE_REACH_MS = 10


@dataclass(frozen=True, eq=False)
class VolumePass:
    survey: Survey
    inverter: Inverter
    derive: Callable[[Array], dict[str, Array]]
    limits: Limits | None

    def run(self, run: Recorder, fluid: str, number: int, chunk_size: int | None) -> dict[str, Array]:
        """Returns the sums by trace from which the metrics are made. `number` names the fluid's section."""
        layout, study = self.survey.layout, self.inverter.study
        count = len(layout.geometry)
        size = BLOCK * -(-(chunk_size or _CHUNK_SAMPLES // layout.axis.count) // BLOCK)
        parts = [slice(first, min(first + size, count)) for first in range(0, count, size)]
        tasks = ((np.arange(part.start, part.stop), np.array(self.survey.stacks[part])) for part in parts)
        on_section = section_traces(layout)
        sums: dict[str, list[Array]] = defaultdict(list)
        section: dict[str, Array] = {}

        with contextlib.ExitStack() as files:
            writers: dict[str, SegyWriter] = {}
            for result, part in zip(
                run.map(self.inverter, tasks, "Inverting", len(parts)), parts, strict=True
            ):
                volumes, shown, by_trace = self._digest(part, result)
                for name, values in by_trace.items():
                    sums[name].append(values)
                if run.is_sample:
                    continue
                run.table(
                    "maps",
                    {"fluid": fluid}
                    | trace_columns(layout, part)
                    | self._maps(part, volumes, shown, by_trace),
                )
                here = (on_section >= part.start) & (on_section < part.stop)
                for name, values in (volumes | shown).items():
                    empty = np.zeros((len(on_section), layout.axis.count), np.float32)
                    section.setdefault(name, empty)[here] = values[on_section[here] - part.start]
                for name in (name for name in volumes if study.volumes is None or name in study.volumes):
                    if name not in writers:
                        path = files.enter_context(run.volume(f"{fluid}_{name}"))
                        writers[name] = files.enter_context(
                            SegyWriter(path, f"{name}, by {study.method} inversion")
                        )
                    writers[name].write(layout.as_gathers(volumes[name], part))
        run.arrays(f"inversion_{number}", **section_frame(layout, on_section), **section)
        return {name: np.concatenate(values) for name, values in sums.items()}

    def _digest(
        self, part: slice, result: Chunk
    ) -> tuple[dict[str, Array], dict[str, Array], dict[str, Array]]:
        """The chunk's volumes, what only its section shows, and its sums by trace."""
        layout, study = self.survey.layout, self.inverter.study
        stacks, synthetics = np.array(self.survey.stacks[part], float), result["synthetics"]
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
        if self.survey.earth is not None:
            truth, pay = true_model_and_target(self.survey.earth.columns(part), layout.axis)
            true_values = self.derive(truth)
            shown |= {f"true_{name}": true_values[name] for name in study.property_names} | {
                "true_target": pay
            }
            sums |= sums_against_truth(result, truth[:, : study.unknowns], pay, searched, *mapped)
        return volumes, shown, sums

    def _maps(
        self, part: slice, volumes: Mapping[str, Array], shown: Mapping[str, Array], sums: Mapping[str, Array]
    ) -> dict[str, Array]:
        layout, study = self.survey.layout, self.inverter.study
        with np.errstate(invalid="ignore"):
            maps = {"seismic_correlation": sums["product"] / np.sqrt(sums["seismic"] * sums["synthetic"])}
            for name, source in (("target", volumes), ("true_target", shown)):
                if name in source:
                    maps[f"{name}_ms"] = 1000 * layout.axis.step * source[name].sum(axis=1)
            if layout.horizons:
                inside = self._slice(part)
                maps |= {
                    name: (volumes[name] * inside).sum(axis=1) / inside.sum(axis=1)
                    for name in study.property_names
                }
        return maps

    def _slice(self, part: slice) -> Array:
        """By (trace, sample), the samples that a horizon slice averages."""
        layout, window_ms = self.survey.layout, self.inverter.study.slice_ms
        if window_ms is None and layout.zone_samples is not None:
            return zone_mask(layout.zone_samples[part], layout.axis.count)
        horizon = layout.horizons[(layout.zone or list(layout.horizons))[0]][part]
        times = horizon[:, None] + np.array(window_ms or [-_SLICE_REACH_MS, _SLICE_REACH_MS]) / 1000
        return zone_mask(
            np.rint((times - layout.axis.start) / layout.axis.step) + np.array([0, 1]), layout.axis.count
        )


def slice_words(layout: Layout, window_ms: list[float] | None) -> str:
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
