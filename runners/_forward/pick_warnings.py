"""Warnings about amplitudes that are picked on modelled gathers."""

from collections.abc import Mapping

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.measurement import Measurement
from runners._forward.operator import AvoOperator
from studymodels.earth import Earth

# Past these, the two-term fit and the horizon pick stop meaning what they usually do.
_TWO_TERM_LIMIT_DEG = 40
_WEAK_PEAK = 0.5
_NOTABLE_GAIN = 0.1
# Events more than this many periods apart are different loops.
_ONE_LOOP = 0.25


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
    if abs((gain := operator.loop_gain.item()) - 1) > _NOTABLE_GAIN:
        run.note(
            f"The event pick follows the wavelet's loop at {1000 * operator.loop[1].item():.3g} ms, which "
            f"reads {gain:.2f} for a coefficient of 1. Amplitudes are divided by that."
        )


def warn_of_events(operator: AvoOperator, columns: Mapping[str, Earth], run: Recorder) -> None:
    """Where the top has no event, or the fluids do not share one. `columns` holds one for each fluid."""
    if operator.picking.pick != "event":
        return
    lags = {fluid: operator.event_periods(column).item() for fluid, column in columns.items()}
    if missing := [fluid for fluid, lag in lags.items() if np.isnan(lag)]:
        run.warn(
            f"With {', '.join(missing)}, the top of the target has no peak or trough of its own to follow, "
            "so it is read at its own time. Its A and B may be those of a neighbouring reflection's flank."
        )
    found = sorted((lag, fluid) for fluid, lag in lags.items() if np.isfinite(lag))
    if found and (apart := found[-1][0] - found[0][0]) > _ONE_LOOP:
        run.warn(
            f"The event lies {1000 * apart * operator.period_s.item():.2g} ms later with {found[-1][1]} than "
            f"with {found[0][1]}, so they are not the same loop, and their A and B do not compare. Use "
            "avo.pick=horizon."
        )


def warn_of_an_unscaled_loop(operator: AvoOperator, run: Recorder) -> None:
    """For processed gathers, whose wavelet the pick does not know."""
    if abs((gain := operator.loop_gain.item()) - 1) > _NOTABLE_GAIN:
        run.warn(
            f"The wavelet is not zero phase: the loop that an event pick follows reads {gain:.2f} for a "
            "coefficient of 1. Unless the chain restores zero phase, that scales the processed A and B, and "
            "their class may mislead."
        )
