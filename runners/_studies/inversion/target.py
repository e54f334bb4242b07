"""The target: where the wells have it, which properties separate it, and the limits that map it."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from runners._folder.recorder import Recorder
from runners._settings.base import BadValueError, Settings, choices_hint
from runners._settings.errors import InputError
from runners._settings.units import Fraction
from runners._studies.inversion.properties import Property
from runners._wells.loaded import LoadedWell, TargetMarks
from studymodels._arrays import Array
from studymodels.avo._separation import auc
from studymodels.inversion._target import Limits, best_limits, inside_limits, overlap

_FEWEST_SAMPLES = 3


class Target(Settings):
    tops: Annotated[list[str], Field(min_length=2, max_length=2)] | None
    """The wells' tops that bound the target; null for any depth, or for a model's target."""
    porosity_above: Fraction | None
    """The least porosity of the target in the logs; null for any, or for a model's `porosity_cutoff`."""
    sw_below: Fraction | None
    """Its greatest water saturation; null for any, or for half way to a model's hydrocarbon."""
    limits: dict[Property, Annotated[list[float | None], Field(min_length=2, max_length=2)]]
    """[low, high] of properties in the target, null for an open side; empty takes them from the wells."""

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        for name, (low, high) in self.given_limits.items():
            if low >= high:
                raise BadValueError(f"limits.{name}", [low, high], "give the smaller number first")
        return self

    @property
    def given_limits(self) -> Limits:
        return {
            name: (-np.inf if low is None else low, np.inf if high is None else high)
            for name, (low, high) in self.limits.items()
        }

    @property
    def marks_logs(self) -> bool:
        return self.tops is not None or self.porosity_above is not None or self.sw_below is not None

    def completed_by(self, marks: TargetMarks) -> Self:
        """With the survey's own definition of its target in place of each null."""
        return self.model_copy(
            update={key: value for key, value in marks._asdict().items() if getattr(self, key) is None}
        )

    def check(self, wells: list[LoadedWell]) -> None:
        """At least one well must have all that marks the target."""
        lacks = [self._lack(well) for well in wells]
        if all(lacks):
            raise InputError(f"{lacks[0]}. Give it in study.wells, or change that key")

    def in_well(self, well: LoadedWell, times: Array) -> Array:
        """1 in the target and 0 outside it; NaN where the well cannot tell."""
        if not self.marks_logs or self._lack(well):
            return np.full(len(times), np.nan)
        top, base = sorted(well.tops[name] for name in self.tops) if self.tops else (-np.inf, np.inf)
        marked = ((well.md >= top) & (well.md <= base)).astype(float)
        for name, limit, sign in (("porosity", self.porosity_above, 1), ("sw", self.sw_below, -1)):
            if limit is not None:
                marked = np.where(
                    marked == 0, 0, marked * np.heaviside(sign * (well.curves[name] - limit), 1)
                )
        return np.round(well.in_time(marked, times))

    def _lack(self, well: LoadedWell) -> str | None:
        for name in (name for name in self.tops or () if name not in well.tops):
            hint = choices_hint(name, well.tops)
            return f"study.target.tops={self.tops}: {well.name} has no top {name}. {hint}"
        for key, curve in (("porosity_above", "porosity"), ("sw_below", "sw")):
            if getattr(self, key) is not None and curve not in well.curves:
                return f"study.target.{key}={getattr(self, key):g}: {well.name} has no {curve} log"
        return None


def choose_limits(
    target: Target,
    sources: Sequence[Mapping[str, Array]],
    marks: Array,
    start: Mapping[str, Array] | None = None,
) -> Limits | None:
    """The given limits, or those that best pick out the marked samples in all the sources together.

    `marks` is NaN outside the interval that is searched. None if the wells have no target, or nothing else.
    `start` is the starting model at the wells, where it is the same across the survey.
    """
    if target.limits:
        return target.given_limits
    known = np.isfinite(marks) & np.isfinite(sum(values for source in sources for values in source.values()))
    if not _has_both(marks[known]):
        return None
    pooled = {name: np.concatenate([source[name][known] for source in sources]) for name in sources[0]}
    in_target = {name: start[name][known & (marks == 1)] for name in pooled} if start else None
    return best_limits(pooled, np.tile(marks[known] == 1, len(sources)), in_target)


def record_limits(run: Recorder, fluid: str, target: Target, limits: Limits | None) -> None:
    for name, (low, high) in (limits or {}).items():
        run.table("target_limits", {"fluid": fluid, "property": name, "low": low, "high": high})
    if limits is None and target.marks_logs:
        run.warn(
            f"The wells ({fluid}) meet too little of the target, or too little else, to set limits, so none "
            "is mapped. Give study.target.limits."
        )


def record_ranking(
    run: Recorder, fluid: str, logs: Mapping[str, Array], marks: Array, searched: Array
) -> None:
    """How well each log property tells the target from the rest of its interval, and from other rock."""
    known = np.isfinite(marks + sum(logs.values()))
    if run.is_sample or not _has_both(marks[known]):
        return
    is_target = known & (marks == 1)
    rest = known & (marks == 0) & searched
    rest = rest if rest.sum() >= _FEWEST_SAMPLES else known & (marks == 0)
    outside, compared = known & (marks == 0) & ~rest, is_target | rest
    rows = []
    for name, values in logs.items():
        higher = auc(values[rest], values[is_target])
        one = {name: values[compared]}
        rows.append(
            {
                "fluid": fluid,
                "property": name,
                "auc": max(higher, 1 - higher),
                "target_is": "higher" if higher > 0.5 else "lower",
                "best_cut_iou": overlap(
                    inside_limits(one, best_limits(one, is_target[compared])), is_target[compared]
                ),
                "target_mean": values[is_target].mean(),
                "rest_mean": values[rest].mean(),
                "outside_mean": values[outside].mean() if outside.any() else np.nan,
                "outside_auc": 0.5 + abs(auc(values[outside], values[is_target]) - 0.5)
                if outside.any()
                else np.nan,
            }
        )
    for rank, row in enumerate(sorted(rows, key=lambda row: (-row["auc"], -row["best_cut_iou"])), 1):
        run.table("separation", row | {"rank": rank})


def _has_both(marks: Array) -> bool:
    return min((marks == 1).sum(), (marks == 0).sum()) >= _FEWEST_SAMPLES
