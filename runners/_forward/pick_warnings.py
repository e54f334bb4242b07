"""Warnings about amplitudes that are picked on modelled gathers."""

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.measurement import Measurement
from runners._forward.operator import AvoOperator
from studymodels.avo import nearest_extremum

# Past these, the two-term fit and the horizon pick stop meaning what they usually do.
_TWO_TERM_LIMIT_DEG = 40
_WEAK_PEAK = 0.5


def warn_of_critical_angles(fluid: str, measured: Measurement, run: Recorder) -> None:
    if not measured.usable.all():
        fewest = measured.usable.sum(axis=-1).min()
        outcome = (
            "which leaves too few for A and B"
            if fewest < 2
            else f"which keep {fewest} of {measured.usable.shape[-1]} angles"
        )
        run.warn(
            f"With {fluid}, the top of the target is post-critical from {measured.critical_deg.min():.1f}°, "
            "at its own or another interface. Angles past that are left out of the fits and stacks, "
            f"{outcome}."
        )


def warn_of_settings(operator: AvoOperator, run: Recorder) -> None:
    steepest = operator.angles_deg[-1]
    if steepest > _TWO_TERM_LIMIT_DEG:
        run.warn(
            f"The angles reach {steepest:g}°. A two-term fit holds to about 30°, so its gradient takes in "
            "curvature; see the three-term columns of the avo table."
        )
    at_top = operator.wavelet.at(np.zeros(1)).item() * operator.sign
    if operator.picking.pick == "horizon" and at_top < _WEAK_PEAK:
        run.warn(
            f"The wavelet is {at_top:.2f} at time zero, not 1, so a horizon pick does not read the top's "
            "coefficient and the classes may mislead. Use avo.pick=event, or a zero-phase wavelet."
        )
    if operator.picking.pick == "event" and not _has_a_clear_first_loop(operator):
        run.warn(
            "The wavelet has no one loop at time zero with the sign of the reflection, so an event pick may "
            "take either a peak or a trough, and the classes may mislead. Use a wavelet nearer zero phase."
        )


def _has_a_clear_first_loop(operator: AvoOperator) -> bool:
    """Whether a pick begun a sixteenth of a period early or late still finds a loop of the right sign."""
    pulse = operator.wavelet.at(np.linspace(-1, 1, 97) * operator.period_s.item()) * operator.sign
    return all(nearest_extremum(pulse, start)[0] > 0 for start in (45, 51))
