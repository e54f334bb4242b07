"""An interpreter's points on the time image, and the horizons that are tracked from them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.ndimage import minimum_filter1d

from runners._config.base import choices_hint
from runners._errors import InputError
from runners._io.horizons import Horizon
from runners._io.seismic import Seismic
from runners._processing.layout import search_tree
from runners._studies.imaging.settings import MOST_HORIZONS, ImagingSettings
from studymodels._arrays import Array
from studymodels.imaging import track_horizon
from studymodels.imaging._interpretation import joined
from studymodels.processing._resampling import resample

if TYPE_CHECKING:
    from runners._config.schema import Config

_SIGNS = {"peak": 1, "trough": -1, None: 0}
# How far, in periods, a horizon may stray from the straight lines between its seeds.
_REACH = 1.5
# A layer pinches out where the lines between the seeds of its top and its base are this close.
MEETING_PERIODS = 0.25
_TOE_M = 200


@dataclass(frozen=True, eq=False)
class Guide:
    """The seeds of one horizon, in order along the line."""

    name: str
    x: Array
    time: Array
    sign: int = 0
    """1 for a peak, −1 for a trough, and 0 if the image is to say."""
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def at(self, x: Array) -> Array:
        return np.interp(x, self.x, self.time)


def given_guides(
    config: "Config", settings: ImagingSettings, source: Seismic | None, x: Array, last_s: float
) -> list[Guide]:
    """From `study.horizons` and `data.horizons`, top down. `source` is None for a line yet to be shot."""
    files, guides = config.data.read_horizons(), []
    for name in {**settings.horizons, **files}:
        own, file = settings.horizons.get(name), files.get(name)
        key = f"data.horizons.{name}" if file else f"study.horizons.{name}.seeds"
        points = np.reshape(own.seeds if own else [], (-1, 2))
        if file:
            points = np.r_[points, _file_points(file, key, source, x)]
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
        remarks = (file.notes, file.warnings) if file else ((), ())
        place, time = points[np.argsort(points[:, 0], kind="stable")].T
        guides.append(Guide(name, place, time, _SIGNS[own.event if own else None], *remarks))
    if len(guides) > MOST_HORIZONS:
        raise InputError(f"data.horizons: {len(guides)} horizons are given, and the limit is {MOST_HORIZONS}")
    return sorted(guides, key=lambda guide: guide.at(x).mean())


def _file_points(file: Horizon, key: str, source: Seismic | None, x: Array) -> Array:
    """Rows of distance along the line and time."""
    if file.time is None:
        raise InputError(
            f"{key} is in depth, but horizons are tracked from the time image. Give it in two-way time; "
            "known depths go in study.well_tops"
        )
    if file.x is not None and (file.y is None or source is None or source.y is None):
        return np.column_stack([file.x, file.time])
    if source is None:
        raise InputError(
            f"{key} has no x column, and a modelled line has no CDP numbers yet. Give x in metres"
        )
    known = {**source.headers, "x": source.x} | ({} if source.y is None else {"y": source.y})
    for names in (("cdp",), ("inline", "crossline"), ("x", "y")):
        if all(getattr(file, name) is not None and name in known for name in names):
            places = np.column_stack([known[name] for name in names]).astype(float)
            gap, nearest = search_tree(places).query(np.column_stack([getattr(file, name) for name in names]))
            near = gap <= 2 * np.median(np.linalg.norm(np.diff(places, axis=0), axis=1))
            if near.any():
                return np.column_stack([source.distance[nearest], file.time])[near]
    cdps = source.headers["cdp"]
    raise InputError(
        f"{key} has no pick on the line, whose CDPs run from {cdps.min()} to {cdps.max()}, over {x[0]:g} to "
        f"{x[-1]:g} m. Check {key}.columns"
    )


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
    image: Array, x: Array, step_s: float, period_s: float, guides: list[Guide]
) -> tuple[Array, list[int]]:
    """Two-way times by (horizon, column), and each horizon's sign."""
    times, signs, period = [], [], period_s / step_s
    for guide in guides:
        inside = (guide.x >= x[0]) & (guide.x <= x[-1])
        seeds = np.unique(np.rint((guide.x[inside] - x[0]) / (x[1] - x[0])).astype(int))
        line = guide.at(x) / step_s
        around = resample(image[seeds], line[seeds, None] + period * np.linspace(-0.3, 0.3, 13))
        sign = guide.sign or (1 if around.max(axis=1).sum() >= -around.min(axis=1).sum() else -1)
        times.append(step_s * track_horizon(sign * image, line, period, _REACH * period, seeds))
        signs.append(sign)
    gaps = np.diff([guide.at(x) for guide in guides], axis=0)
    # Seeds cannot show the thin toe of a wedge, so it is left for the tomography to find.
    toe = 2 * round(_TOE_M / (x[1] - x[0])) + 1
    absent = minimum_filter1d(gaps < MEETING_PERIODS * period_s, toe, axis=1, mode="nearest")
    return joined(np.array(times), absent), signs
