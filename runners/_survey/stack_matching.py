"""`data.stacks`: opening the files, measuring how they differ, and saying what was done about it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from runners._folder.recorder import Recorder
from runners._io.remarks import Remarks
from runners._io.segy.seismic import Seismic
from runners._settings.errors import InputError
from runners._survey.partial_stacks import Correction, PartialStacks, StackFile, stack_label
from studymodels._arrays import Array
from studymodels.avo._stack_matching import MOST_SHIFT_S, StackMatch, match_stacks
from studymodels.processing._filters import mean_period

_MEASURED_SAMPLES = 2**17
_MOST_TRACES = 256
# Shorter windows hold too few reflections to tell a shift from AVO.
_SHORTEST_WINDOW_S = 1.2
# As a share of the dominant period, the change of shift that spoils a gradient.
_HARMFUL_DRIFT = 0.125
# Real stacks do not have the same RMS as nearly as this.
_SAME_RMS = 0.02
_WELLS_CURE = "study=inversion measures it at wells, and can be this study's data.run"


@dataclass(frozen=True, eq=False)
class MatchedStacks:
    """Everything is in order of angle."""

    traces: PartialStacks
    settings: Sequence[StackFile]
    keys: Sequence[str]
    match: StackMatch
    remarks: Remarks
    scale_warnings: Sequence[str]
    """Those that wells make needless, since a tie gives each stack a scale of its own."""

    @property
    def titles(self) -> list[str]:
        return [
            f"{key} ({stack.path.name}, {stack.angles_deg[0]:g}–{stack.angles_deg[1]:g}°)"
            for key, stack in zip(self.keys, self.settings, strict=True)
        ]

    @property
    def weights(self) -> Array:
        return self.match.weights(np.array([correction.scale for correction in self.traces.corrections]))

    def record(self, fluid: str, run: Recorder) -> None:
        match, (shifts_s, phases_deg, scales) = self.match, np.transpose(self.traces.corrections)
        compared = {stack: abs(offset.raw_correlation) for stack, (_, offset) in match.offsets.items()}
        rows = {
            "fluid": fluid,
            "file": [stack.path.name for stack in self.settings],
            "min_angle_deg": [stack.angles_deg[0] for stack in self.settings],
            "max_angle_deg": [stack.angles_deg[1] for stack in self.settings],
            "traces": (self.traces.rows >= 0).sum(axis=0),
            "shift_ms": 1000 * shifts_s,
            "phase_deg": phases_deg,
            "scale": scales,
            "correlation": [compared.get(stack, np.nan) for stack in range(len(scales))],
            "noise_pct": 100 * np.sqrt(1 - match.signal_shares),
            "weight": self.weights,
        }
        run.table("stacks", rows)
        run.section("stacks")


def open_stacks(
    stacks: Sequence[StackFile], files: Sequence[Seismic], around_s: tuple[float, float] | None
) -> MatchedStacks:
    """They are compared around those two times, or over their whole length."""
    given = tuple(stack.model_dump_json() for stack in stacks)
    return _matched(given, tuple(files), around_s)


@lru_cache(maxsize=2)
def _matched(
    given: tuple[str, ...], files: tuple[Seismic, ...], around_s: tuple[float, float] | None
) -> MatchedStacks:
    """A study opens its stacks to check them, again to run, and for each sample of a sensitivity run."""
    stacks, remarks = [StackFile.model_validate_json(text) for text in given], Remarks()
    labels = np.array([stack_label(stack.angles) for stack in stacks])
    order = np.argsort(labels).tolist()
    stacks = [stacks[number] for number in order]
    for file in files:
        remarks.take(file)
    traces = PartialStacks.of([files[number] for number in order], labels[order], remarks)
    samples, neighbours = _sampled(traces, around_s)
    if not samples.any():
        raise InputError("data.stacks are dead or muted at all the traces and times that were looked at")
    match = match_stacks(samples, neighbours, traces.step, [stack.angles for stack in stacks])
    corrections = [
        Correction(
            shift_s if stack.shift_ms is None else stack.shift_ms / 1000,
            phase_deg if stack.phase_deg is None else stack.phase_deg,
            # A phase that is given settles the polarity too.
            stack.scale or (scale if stack.phase_deg is None else abs(scale)),
        )
        for stack, shift_s, phase_deg, scale in zip(
            stacks, match.shifts_s.tolist(), match.phases_deg.tolist(), match.scales.tolist(), strict=True
        )
    ]
    keys = [f"data.stacks.{number}" for number in order]
    found = MatchedStacks(replace(traces, corrections=corrections), stacks, keys, match, remarks, ())
    _state_timing(found, mean_period(samples[match.signal_shares.argmax()], traces.step))
    return replace(found, scale_warnings=_scale_warnings(found))


def _sampled(traces: PartialStacks, around_s: tuple[float, float] | None) -> tuple[Array, Array | None]:
    """By (stack, trace, sample): traces spread through the survey, and the next trace to each."""
    window = slice(0, traces.count)
    if around_s:
        room = max(_SHORTEST_WINDOW_S - (around_s[1] - around_s[0]), 0) / 2
        near = traces.times.between(around_s[0] - room, around_s[1] + room)
        window = near if (near.stop - near.start) * traces.step > _SHORTEST_WINDOW_S / 4 else window
    # A stack may cover a small part of the survey, and each must be seen.
    lives = [np.flatnonzero(rows >= 0) for rows in (traces.rows.min(axis=1), *traces.rows.T)]
    wanted = int(np.clip(_MEASURED_SAMPLES // (window.stop - window.start), 16, _MOST_TRACES))
    spread = [live[np.linspace(0, len(live) - 1, wanted).astype(int)] for live in lives if len(live)]
    chosen = np.unique(spread[0] if len(lives[0]) else spread)

    def read(index: Array) -> Array:
        return traces.read(index).samples[..., window].swapaxes(0, 1).astype(float)

    if len(traces) == 1:
        return read(chosen), None
    grid = traces.geometry.grid
    after, before = np.minimum(chosen + 1, len(traces) - 1), np.where(chosen > 0, chosen - 1, 1)
    is_adjacent = np.abs(grid[after] - grid[chosen]).sum(axis=1) == 1
    return read(chosen), read(np.where(is_adjacent, after, before))


def _state_timing(found: MatchedStacks, period_s: float) -> None:
    match, remarks, titles = found.match, found.remarks, found.titles
    for stack, (title, key, given) in enumerate(zip(titles, found.keys, found.settings, strict=True)):
        if match.is_noise[stack]:
            fault = "is dead" if not match.rms[stack] else "is mostly noise"
            fate = (
                "It has no weight" if not found.weights[stack] else "Too few others are left to do without it"
            )
            remarks.warn(
                f"{title} {fault}: it matches neither its own neighbouring traces nor another stack. {fate}."
            )
        shift_s, phase_deg, _ = found.traces.corrections[stack]
        done = [f"shifted by {1000 * shift_s:.1f} ms"] if shift_s and given.shift_ms is None else []
        done += [f"rotated by {phase_deg:.0f}°"] if phase_deg and given.phase_deg is None else []
        if done:
            remarks.note(
                f"{title} is {' and '.join(done)}, to match the other stacks. {key}.shift_ms and "
                f"{key}.phase_deg set these."
            )
        if stack not in match.offsets or given.shift_ms is not None:
            continue
        other, offset = match.offsets[stack]
        if not offset.is_related:
            remarks.warn(
                f"{title} does not match {titles[other]} at any shift of up to {1000 * MOST_SHIFT_S:g} ms, "
                f"and is used as it is. Unless its AVO is that strong, check the file, or set {key}.shift_ms."
            )
        elif not offset.is_firm and (offset.shift_s or offset.phase_deg):
            remarks.warn(
                f"A shift of {1000 * offset.shift_s:.1f} ms and a rotation of {offset.phase_deg:.0f}° would "
                f"match {title} to {titles[other]}. They share too few reflections to tell that from the AVO "
                f"of a thin bed, so it is left. To correct it, set {key}.shift_ms and {key}.phase_deg."
            )
        elif match.drifts_s[stack] > _HARMFUL_DRIFT * period_s:
            remarks.warn(
                f"The shift of {title} changes by {1000 * match.drifts_s[stack]:.0f} ms with time or across "
                "the survey, and only its mean is removed. What is left distorts the AVO."
            )


def _scale_warnings(found: MatchedStacks) -> list[str]:
    match, warnings = found.match, []
    basis = "the usual fall of amplitude with angle" if match.is_scale_assumed else "the other stacks' AVO"
    for title, key, given, (_, _, scale) in zip(
        found.titles, found.keys, found.settings, found.traces.corrections, strict=True
    ):
        if given.scale is None and scale == -1:
            warnings.append(
                f"{title} is opposite in polarity to the other stacks throughout, and is reversed. If that "
                f"is its AVO, set {key}.scale=1."
            )
        elif given.scale is None and scale != 1:
            warnings.append(
                f"{title} has a scale of its own, and is multiplied by {scale:.3g} to suit {basis}. The "
                f"gradient rests on that estimate. {key}.scale sets it; {_WELLS_CURE}."
            )
    levels = match.rms[~match.is_noise]
    is_given = any(stack.scale is not None for stack in found.settings)
    if len(levels) > 2 and np.ptp(levels) < _SAME_RMS * levels.max() and not is_given:
        warnings.append(
            "data.stacks all have the same RMS, as if each had been scaled by itself, which changes the "
            f"gradient. Set each one's scale; {_WELLS_CURE}."
        )
    return warnings
