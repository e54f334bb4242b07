"""Deghosting, in two steps: before the velocities are picked, and by angle once they are known."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._folder.recorder import Recorder
from runners._processing.layout import TraceValues, layout_of
from runners._processing.line import Line
from runners._processing.sampling import sampled_gathers
from runners._processing.step import Context, Correction
from runners._processing.steps.measured import Measured, MeasuredStep, Profile
from runners._survey.survey import Survey
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.processing import Signature, deghost, level_ghosts, seafloor_signature
from studymodels.processing._ghosts import WATER_M_S, find_notch, ghost

_ENDS = ("source", "receiver")
# Anything deeper lies on the seabed, or is no depth.
_DEEPEST_M = 60.0
_LEAST_NOTCH_DB = 3.0
_DOUBTFUL_DEPTH = 0.08
# No raw record is this near to a zero-phase peak, in degrees and in correlation.
_PROCESSED_DEG, _PROCESSED_LIKENESS = 12.0, 0.99
_SHOWN_DEG = 35.0


def towing_depths(survey: Survey) -> dict[str, Array]:
    """By trace, of each end that the headers put under the sea surface. A blank takes the usual depth."""
    headers = layout_of(survey).headers
    depth, elevation = headers.get("source_depth"), headers.get("source_elevation")
    given = {
        "source": depth if depth is not None and depth.any() else None if elevation is None else -elevation,
        "receiver": -headers["receiver_elevation"] if "receiver_elevation" in headers else None,
    }
    # A shot hole on land has a depth too, but its receivers lie above sea level.
    if given["receiver"] is not None and np.median(given["receiver"]) < 0:
        return {}
    found = {}
    for end, values in given.items():
        if values is not None and np.mean(is_sound := (values > 0) & (values <= _DEEPEST_M)) >= 0.5:
            found[end] = np.where(is_sound, values, np.median(values[is_sound]))
    return found


class _GhostStep(MeasuredStep):
    def is_idle(self, survey: Survey) -> bool:
        return super().is_idle(survey) or not (self.is_forced or towing_depths(survey))


class Deghost(_GhostStep):
    """Removes the source and receiver ghosts, at the depths in the headers, and moves both to sea level."""

    reflectivity: Annotated[float, Field(ge=-1, le=-0.1)]
    """Of the sea surface; a rough sea is nearer to 0."""
    max_gain_db: Annotated[float, Field(ge=6, le=60)]
    """No frequency is raised by more than this, beside the one that the ghosts strengthen most."""

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        if not (depths := towing_depths(line.survey)):
            run.warn(
                f"{key}.mode=always, but the headers give no depths, so no ghost is removed. Set "
                "data.geometry.source_depth_m and receiver_depth_m."
            )
            return Measured("The headers give no depths.")
        usual = {end: float(np.median(values)) for end, values in depths.items()}
        stated = " and ".join(f"the {end} at {depth:.3g} m" for end, depth in usual.items())
        sentences, seen = [f"The headers put {stated}."], False
        if wavelet := seafloor_signature(sampled_gathers(line, near=True)):
            for end, depth in usual.items():
                dip_db, implied = find_notch(*wavelet.spectrum, depth, wavelet.angle_deg)
                notch = f"The {end} ghost's notch at {WATER_M_S / (2 * depth):.0f} Hz"
                if np.isnan(dip_db):
                    sentences.append(f"{notch} lies outside the data's band.")
                elif dip_db < _LEAST_NOTCH_DB:
                    sentences.append(f"{notch} is missing from the seafloor's spectrum.")
                    depths = depths if self.is_forced else {e: z for e, z in depths.items() if e != end}
                else:
                    sentences.append(f"{notch} is {dip_db:.0f} dB deep.")
                    seen = True
                    if min(abs(implied / other - 1) for other in usual.values()) > _DOUBTFUL_DEPTH:
                        run.warn(
                            f"The headers put the {end} at {depth:.3g} m, but its ghost's notch gives about "
                            f"{implied:.1f} m, so deghosting rings. Set data.geometry.{end}_depth_m."
                        )
            if not (seen or self.is_forced) and _is_processed(wavelet, line.survey.facts.polarity):
                return Measured(" ".join([*sentences, "The seafloor is a zero-phase wavelet already."]))
        for end in usual.keys() - depths.keys():
            run.warn(
                f"The headers put the {end} at {usual[end]:.3g} m, but the data lack that ghost's notch, so "
                f"it is not removed. If the depth is wrong, set data.geometry.{end}_depth_m."
            )
        if not depths:
            return Measured(" ".join(sentences))
        for end in set(_ENDS) - usual.keys():
            run.note(
                f"The headers give no {end} depth, so that ghost stays; see data.geometry.{end}_depth_m."
            )
        source, receiver = (TraceValues.of_all(depths.get(end, np.zeros(0))) for end in _ENDS)
        correction = _Deghosted(source, receiver, self.reflectivity, self.max_gain_db)
        return Measured(" ".join(sentences), correction, [correction.responses(line, [0.0])])


def _is_processed(wavelet: Signature, polarity: int) -> bool:
    return wavelet.is_zero_phase(polarity, _PROCESSED_DEG, _PROCESSED_LIKENESS)


@dataclass(frozen=True, eq=False)
class _Ghosts(Correction):
    source_m: TraceValues
    receiver_m: TraceValues
    reflectivity: float

    def depths(self, gathers: Gathers) -> tuple[Array, Array]:
        return self.source_m.at(gathers), self.receiver_m.at(gathers)

    def response(self, frequency: Array, angle_deg: float) -> Array:
        usual = [np.median(end.values) for end in (self.source_m, self.receiver_m) if len(end.values)]
        return np.abs(
            ghost(frequency, np.array(usual), self.reflectivity, np.cos(np.radians(angle_deg)))
        ).prod(axis=0)

    def responses(self, line: Line, angles_deg: list[float]) -> Profile:
        frequency = np.linspace(0, min(0.5 / line.source.step, 250), 251)
        series = {f"at {angle:g}°": (frequency, self.response(frequency, angle)) for angle in angles_deg}
        return Profile("Frequency (Hz)", "Gain by the ghosts", series, True)


@dataclass(frozen=True, eq=False)
class _Deghosted(_Ghosts):
    max_gain_db: float

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return deghost(gathers, self.depths(gathers), self.reflectivity, self.max_gain_db)


class GhostAngles(_GhostStep):
    """Completes `deghost` for waves that arrive at an angle, whose ghosts follow sooner."""

    needs_velocities = True

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        done = next((s.correction for s in line.stages if isinstance(s.correction, _Deghosted)), None)
        if done is None:
            return Measured("No ghost was removed before it.")
        correction = _Levelled(done.source_m, done.receiver_m, done.reflectivity)
        return Measured(
            f"A ghost follows {1 - np.cos(np.radians(_SHOWN_DEG)):.0%} sooner at {_SHOWN_DEG:g}° in the "
            "water than at 0°, which would dim the far offsets.",
            correction,
            [correction.responses(line, [0.0, _SHOWN_DEG])],
        )


@dataclass(frozen=True, eq=False)
class _Levelled(_Ghosts):
    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return level_ghosts(gathers, self.depths(gathers), context.vrms(gathers.axis), self.reflectivity)


def with_vertical_ghosts(line: Line, gathers: Gathers) -> Gathers:
    """The line's gathers with deghosting completed for the seafloor, whose angles need no velocity picks."""
    done = [stage.correction for stage in line.stages if isinstance(stage.correction, _Ghosts)]
    if not done or isinstance(done[-1], _Levelled):
        return gathers
    return level_ghosts(gathers, done[-1].depths(gathers), np.array(WATER_M_S), done[-1].reflectivity)
