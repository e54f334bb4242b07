"""Warnings about an imaging run, from its own numbers."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._studies.imaging.horizons import MEETING_PERIODS
from runners._studies.imaging.records import ImagedLine
from runners._studies.imaging.settings import ImagingSettings
from runners._studies.imaging.time_imaging import ENOUGH_KEPT

# Gathers count as flat while their moveout is under this share of the wavelet's length in depth.
_FLAT_PERIODS = 0.15
_LEAST_PICKED = 0.15


def warn_of_poor_imaging(found: ImagedLine, settings: ImagingSettings, run: Recorder) -> None:
    label, time, last = found.prestack.label, found.time, found.depth.rounds[-1]
    width = time.in_depth.aperture.width
    if time.test and (kept := time.test.kept[time.test.widths == width].item()) < ENOUGH_KEPT:
        run.warn(
            f"study.migration.aperture_m={width:g} keeps only {kept:.0%} of the strong reflections in "
            f"{label('the image')}, so steep dips are lost. Widen it, or set it to null."
        )
    if not found.seed_picks:
        run.warn(
            "No horizon is given, so the velocities are Dix's and any pull-up remains. Read a few points of "
            "each layer's base from the time image, and run again with them in study.horizons."
        )
        return
    for index, seeds in enumerate(found.seed_picks):
        name, moveout = label(f"The horizon {seeds.name}"), last.moveout[index]
        picked = np.isfinite(moveout)
        gap = np.abs(time.horizons[index] - time.horizons[index - 1]) if index else np.inf
        if np.mean(gap < MEETING_PERIODS * time.period_s) > 0.9:
            run.warn(
                f"{name} follows the same event as {found.seed_picks[index - 1].name}. Check their seeds."
            )
        elif picked.mean() < _LEAST_PICKED:
            run.warn(
                f"{name} has its moveout picked on only {picked.mean():.0%} of the line, so the velocity "
                "above it is poorly known. It may be too shallow for the offsets, too faint, or absent there."
            )
        elif len(found.depth.rounds) > 1:
            rmo = np.sqrt(np.mean(moveout[picked] ** 2))
            if rmo > _FLAT_PERIODS * last.model.velocity[index].mean() * time.period_s / 2:
                run.warn(
                    f"{name} still has {rmo:.0f} m of residual moveout, so its depth cannot be trusted. "
                    "Check that it follows one event, add a horizon above it, or raise "
                    "study.tomography.lateral_change_pct_km."
                )
    if 0 < settings.tomography.rounds < len(found.depth.rounds) and not found.depth.is_settled:
        run.warn(
            f"{label('The model')} was still changing when study.tomography.rounds="
            f"{settings.tomography.rounds} ended the updates. Allow more rounds."
        )
