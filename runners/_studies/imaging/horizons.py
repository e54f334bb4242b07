"""An interpreter's points on the time image, and the horizons that are tracked from them."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import minimum_filter1d

from runners._io.remarks import Remarks
from runners._settings.base import choices_hint
from runners._settings.errors import InputError
from runners._studies.imaging.settings import MOST_HORIZONS, ImagingSettings
from runners._survey.placing import horizon_along_line
from runners._survey.survey import Survey
from studymodels._arrays import Array
from studymodels.imaging import track_horizon
from studymodels.imaging._interpretation import joined
from studymodels.processing._resampling import resample

_SIGNS = {"peak": 1, "trough": -1, None: 0}
# How far, in periods, a horizon may stray from the straight lines between its seeds.
_REACH = 1.5
# A layer pinches out where the lines between the seeds of its top and its base are this close.
MEETING_PERIODS = 0.25
_TOE_M = 200


@dataclass(frozen=True, eq=False)
class SeedPicks:
    """The seeds of one horizon, in order along the line."""

    name: str
    x: Array
    time: Array
    sign: int = 0
    """1 for a peak, −1 for a trough, and 0 if the image is to say."""

    def at(self, x: Array) -> Array:
        return np.interp(x, self.x, self.time)


def given_seeds(settings: ImagingSettings, survey: Survey, x: Array, remarks: Remarks) -> list[SeedPicks]:
    """From `study.horizons` and the survey's own horizons, top down."""
    picks, last_s, seed_picks = survey.interpretation, survey.traces.axis[-1], []
    files = (
        {}
        if picks.is_by_model and settings.horizons
        else {name: picks.horizons[name] for name in picks.framework}
    )
    if picks.is_by_model and files:
        remarks.note(
            "No horizon is given, so the model supplies a few seed points for each, with small errors, "
            "as an interpreter would. They only choose the event on the time image."
        )
    for name in {**settings.horizons, **files}:
        own, file = settings.horizons.get(name), files.get(name)
        key = f"data.horizons.{name}" if file else f"study.horizons.{name}.seeds"
        points = np.reshape(own.seeds if own else [], (-1, 2))
        if file:
            points = np.r_[points, horizon_along_line(file, key, survey.geometry)]
            remarks.take(file)
        if not len(points):
            raise InputError(
                f"{key} is empty. Give points as [[x_m, time_s], ...], or a file as data.horizons.{name}"
            )
        inside = (points[:, 0] >= x[0]) & (points[:, 0] <= x[-1])
        if not inside.any():
            raise InputError(
                f"{key} lies from {points[:, 0].min():g} to {points[:, 0].max():g} m, and the image from "
                f"{x[0]:g} to {x[-1]:g} m. Give distances along the line as the report's images show them"
            )
        if (wrong := points[inside & ((points[:, 1] <= 0) | (points[:, 1] >= last_s)), 1]).size:
            raise InputError(
                f"{key} has a time of {wrong[0]:g} s, and the record ends at {last_s:g} s. Give two-way "
                "times "
                "within it" + ("" if file else ", in seconds")
            )
        place, time = points[np.argsort(points[:, 0], kind="stable")].T
        seed_picks.append(SeedPicks(name, place, time, _SIGNS[own.event if own else None]))
    if len(seed_picks) > MOST_HORIZONS:
        raise InputError(
            f"data.horizons: {len(seed_picks)} horizons are given, and the limit is {MOST_HORIZONS}"
        )
    return sorted(seed_picks, key=lambda seeds: seeds.at(x).mean())


def check_names(settings: ImagingSettings, names: list[str], x: Array) -> None:
    """The horizons of `study.target` and `study.well_tops` must exist, and the wells be on the line."""
    named = {f"study.well_tops.{index}.horizon": top.horizon for index, top in enumerate(settings.well_tops)}
    for key, name in {"study.target": settings.target, **named}.items():
        if name is not None and name not in names:
            raise InputError(f"{key}={name}: there is no such horizon. {choices_hint(name, names)}")
    for index, top in enumerate(settings.well_tops):
        if not x[0] <= top.x_m <= x[-1]:
            raise InputError(
                f"study.well_tops.{index}.x_m={top.x_m:g} is off the image, which runs from {x[0]:g} to "
                f"{x[-1]:g} m. Give the distance along the line"
            )


def track_in_time(
    image: Array, x: Array, step_s: float, period_s: float, seed_picks: list[SeedPicks]
) -> tuple[Array, list[int]]:
    """Two-way times by (horizon, column), and each horizon's sign."""
    times, signs, period = [], [], period_s / step_s
    for seeds in seed_picks:
        inside = (seeds.x >= x[0]) & (seeds.x <= x[-1])
        columns = np.unique(np.rint((seeds.x[inside] - x[0]) / (x[1] - x[0])).astype(int))
        line = seeds.at(x) / step_s
        around = resample(image[columns], line[columns, None] + period * np.linspace(-0.3, 0.3, 13))
        sign = seeds.sign or (1 if around.max(axis=1).sum() >= -around.min(axis=1).sum() else -1)
        times.append(step_s * track_horizon(sign * image, line, period, _REACH * period, columns))
        signs.append(sign)
    gaps = np.diff([seeds.at(x) for seeds in seed_picks], axis=0)
    # Seeds cannot show the thin toe of a wedge, so it is left for the tomography to find.
    toe = 2 * round(_TOE_M / (x[1] - x[0])) + 1
    absent = minimum_filter1d(gaps < MEETING_PERIODS * period_s, toe, axis=1, mode="nearest")
    return joined(np.array(times), absent), signs
