"""Whether seismic has the phase on which a saved transform was trained."""

from typing import NamedTuple

import numpy as np

from runners._folder.recorder import Recorder
from runners._studies.porosity.inputs import AttributeSource
from runners._wellties.calibration import Calibration
from studymodels.processing._filters import analytic_signal

_HARMFUL_DEG, _REVERSED_DEG = 35, 135
_OPPOSITE = -0.5


class Signature(NamedTuple):
    """Of the seismic as the attributes see it, after `study.amplitude_scale`."""

    phase_deg: float | None
    """Of the wells' wavelet."""
    top_waveform: list[float] | None

    @classmethod
    def of(cls, source: AttributeSource, calibration: Calibration | None, scale: float) -> "Signature":
        phase, waveform = None, source.top_waveform()
        if calibration:
            wavelet = analytic_signal(np.sign(scale) * calibration.tie.wavelets[0])
            # The envelope's weight keeps the phase from hanging on one sample.
            phase = float(np.angle(np.sum(wavelet * np.abs(wavelet) ** 8), deg=True))
        return cls(phase, None if waveform is None else (np.sign(scale) * waveform).tolist())


def is_reversed(trained: Signature, found: Signature, scale: float, run: Recorder) -> bool:
    """True only where wells prove it. What is in doubt, or is not mended by a change of sign, gets a
    warning."""
    if trained.phase_deg is not None and found.phase_deg is not None:
        turn = (found.phase_deg - trained.phase_deg + 180) % 360 - 180
        if abs(turn) > _REVERSED_DEG:
            run.warn(
                f"By the wells, this seismic is {abs(turn):.0f}° from the phase on which study.transform was "
                "trained, so its polarity is reversed before the transform reads it."
            )
        elif abs(turn) > _HARMFUL_DEG:
            run.warn(
                f"By the wells, this seismic's phase is {turn:.0f}° from that on which study.transform was "
                "trained, which spoils the prediction. Rotate it with the processing step phase, or train "
                "again."
            )
        return abs(turn) > _REVERSED_DEG
    if not (trained.top_waveform and found.top_waveform):
        lacking = (
            "it was saved without its phase"
            if trained.phase_deg is None
            else "there are no wells or horizons"
        )
        run.warn(
            f"The seismic's polarity cannot be checked against that of study.transform, since {lacking}."
        )
    elif (likeness := np.dot(trained.top_waveform, found.top_waveform)) < _OPPOSITE:
        run.warn(
            "About the top of the zone, this seismic is the opposite of that on which study.transform was "
            f"trained (correlation {likeness:.2f}). Unless the rock differs that much, its polarity is "
            f"reversed: set study.amplitude_scale={-scale:g}."
        )
    return False
