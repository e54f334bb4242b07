"""From the source's signature to a zero-phase wavelet with no bubble."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field, field_serializer

from runners._folder.recorder import Recorder
from runners._io.tables.wavelets import read_wavelet
from runners._processing.line import Line
from runners._processing.sampling import sampled_gathers
from runners._processing.step import Context, Correction
from runners._processing.steps.ghosts import with_vertical_ghosts
from runners._processing.steps.measured import Measured, MeasuredStep, Profile
from runners._processing.steps.traces import Phase
from runners._settings.base import InputFile
from runners._settings.errors import InputError
from runners._survey.survey import Survey
from studymodels.forward import Gathers
from studymodels.processing import Signature, designature, given_signature, seafloor_signature

_LONGEST_SIGNATURE_S = 4.0
# A pulse that is less like both a constant-phase and a minimum-phase wavelet holds several reflections.
_ONE_PULSE = 0.85


class Designature(MeasuredStep):
    """Turns the source's signature into a zero-phase wavelet of the same band, and removes its bubble."""

    scalar_keys = frozenset({"dt_s"})

    signature: InputFile | None
    """A file of the far-field signature without its ghost, in which time zero is when the source fires; null
    takes the signature from the seafloor's reflection."""
    dt_s: Annotated[float, Field(gt=0, le=0.1)] | None
    """The file's sample interval, if it has no time column."""
    length_s: Annotated[float, Field(ge=0.1, le=2)]
    """How long after the seafloor's reflection its bubbles are sought."""

    @field_serializer("signature")
    def _as_text(self, path: Path | None) -> str | None:
        """A step's settings are listed in the manifest."""
        return None if path is None else str(path)

    def _idle_keys(self) -> dict[str, str]:
        if self.signature:
            return {"length_s": "the signature is given"}
        return {"dt_s": "no signature is given"}

    def check(self, survey: Survey, key: str) -> None:
        if self.signature:
            self._given(survey.traces.step, key)

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        if self.signature:
            return _applied("The given signature", self._given(line.source.step, key), 1)
        if run.is_sample and "seafloor" in line.survey.facts.lacks:
            return Measured("No seafloor was modelled.")
        polarity, cure = line.survey.facts.polarity, f"Give the source's signature as {key}.signature."
        found = seafloor_signature(
            with_vertical_ghosts(line, sampled_gathers(line, near=True)), self.length_s
        )
        if found is None:
            if self.is_forced or line.survey.facts.has_raw_source or _is_raw(line):
                run.warn(
                    f"The seafloor{line.label('')} is not seen at enough near angles to give the signature, "
                    "so the wavelet keeps its phase and any bubble, and A and B may have the wrong sign. "
                    f"{cure}"
                )
            return Measured("No seafloor is seen at enough near angles to give the signature.")
        phase_deg, _, likeness = found.closest_rotation
        if not self.is_forced:
            if found.is_zero_phase(polarity):
                if line.survey.facts.has_raw_source:
                    run.warn(
                        f"The seafloor{line.label('')} does not show the source's bubble, which stays. {cure}"
                    )
                return Measured(
                    f"The seafloor's wavelet has a phase of {_signed(phase_deg)}°, and no bubble."
                )
            if not (found.bubble_s or found.is_causal or _is_raw(line)):
                if not any(isinstance(link.step, Phase) for link in line.links):
                    run.note(
                        f"The seafloor's wavelet{line.label('')} has a phase of {_signed(phase_deg)}°. "
                        "Shallow beds or the data's polarity can cause that, so it is kept; "
                        f"{key}.mode=always makes it zero-phase."
                    )
                return Measured(
                    f"The seafloor's wavelet has a constant phase of {_signed(phase_deg)}°, and neither the "
                    "bubble nor the shape of a raw source."
                )
            if max(likeness, found.causal_likeness) < _ONE_PULSE:
                run.warn(
                    f"The seafloor{line.label('')} is no single reflection, so it does not give the "
                    f"signature, and the wavelet keeps its phase and any bubble. {cure}"
                )
                return Measured("The seafloor is no single reflection, so it does not give the signature.")
        return _applied("The seafloor's wavelet", found, polarity)

    def _given(self, step_s: float, key: str) -> Signature:
        assert self.signature is not None
        samples, interval, start = read_wavelet(self.signature, f"{key}.signature", self.dt_s, is_causal=True)
        if max(abs(start), len(samples) * interval) > _LONGEST_SIGNATURE_S:
            raise InputError(
                f"{key}.signature={self.signature} runs from {start:g} to "
                f"{start + len(samples) * interval:g} s, and a signature lasts under "
                f"{_LONGEST_SIGNATURE_S:g} s from when the source fires. Check its times"
            )
        return given_signature(samples, start, interval, step_s)


def _is_raw(line: Line) -> bool:
    """Whether an earlier step met what only a field record has."""
    return any(stage.link.name in ("direct_wave", "deghost") for stage in line.stages)


def _applied(what: str, signature: Signature, polarity: int) -> Measured:
    bubble = (
        f"a bubble of {signature.bubble_ratio:.0%} after {1000 * signature.bubble_s:.0f} ms"
        if signature.bubble_s
        else "no bubble"
    )
    phase_deg, centre_s, _ = signature.closest_rotation
    correction = _Shaped(signature, polarity)
    margin = round(0.1 / signature.step_s)
    # A sample of exactly 0 would be a mute.
    before = np.pad(signature.samples, margin) + 1e-9 * np.abs(signature.samples).max()
    start = signature.start_s - margin * signature.step_s
    trace = Gathers(before[None, None], start, signature.step_s, "offset", np.zeros(1), np.zeros(1))
    after, shown = designature(trace, signature).samples[0, 0], trace.axis > -0.08
    curves = {
        name: (1000 * trace.axis[shown], values[shown] / np.abs(before).max())
        for name, values in (("signature", before), ("shaped", after))
    }
    return Measured(
        f"{what} peaks {1000 * centre_s:.0f} ms late with a phase of {_signed(phase_deg)}°, and has "
        f"{bubble}.",
        correction,
        [Profile("Time (ms)", "Amplitude", curves, True)],
    )


def _signed(degrees: float) -> str:
    return str(round(degrees)).replace("-", "−")


@dataclass(frozen=True, eq=False)
class _Shaped(Correction):
    signature: Signature
    polarity: int

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        shaped = designature(gathers, self.signature)
        return replace(shaped, samples=self.polarity * shaped.samples)
