"""Ground roll: its removal, and the return of the reflections' low frequencies that went with it."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from runners._folder.recorder import Recorder
from runners._processing.field_records import FieldRecords
from runners._processing.layout import TraceValues
from runners._processing.line import Line
from runners._processing.step import Context, Correction
from runners._processing.steps.measured import Measured, MeasuredStep, Profile
from runners._processing.steps.statics import Delays
from studymodels.forward import Gathers
from studymodels.processing._ground_roll import (
    Fan,
    excess_power,
    find_fan,
    with_low_band,
    without_ground_roll,
)

_SAMPLED_RECORDS = 12
# With mode=always, on a line that shows none.
_USUAL_FAN = Fan(250.0, 700.0, 10.0, 15.0, 0.0)


class GroundRoll(MeasuredStep):
    """Finds the fan of slow, low-frequency energy in the records, and removes those frequencies from it."""

    reads_records = True

    max_m_s: Annotated[float, Field(ge=150, le=3000)]
    """The fastest that ground roll is taken to travel. Keep it under the speed of the first arrivals."""
    max_hz: Annotated[float, Field(ge=5, le=100)]
    """The highest frequency that may be removed."""
    least_db: Annotated[float, Field(ge=3, le=60)]
    """The step is needed if a fan stands this far above the other traces."""

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        records = FieldRecords(line)
        read = [records.read([index]) for index in records.sampled(_SAMPLED_RECORDS)]
        velocity, frequency, excess = excess_power(read, self.max_m_s, self.max_hz)
        fan = find_fan(velocity, frequency, excess, self.least_db)
        if fan is None:
            sentence = f"No fan under {self.max_m_s:,.0f} m/s stands {self.least_db:g} dB above the rest."
            if not self.is_forced:
                return Measured(sentence)
            fan = _USUAL_FAN
        else:
            sentence = f"Ground roll stands up to {fan.excess_db:.0f} dB above the rest."
        if fan.highest_hz >= frequency[-1]:
            run.warn(
                f"The ground roll{line.label('')} reaches past {key}.max_hz={self.max_hz:g}, and what "
                "lies above that stays in the near traces. Raise it, or study.min_angle_deg."
            )
        if not any(isinstance(link.step, LowBand) for link in line.links):
            run.warn(
                f"The step ground_roll takes the reflections' frequencies under {fan.highest_hz:.0f} Hz "
                "from the near traces, which biases A and B. List low_band after velocities, to restore them."
            )
        decibels = 10 * np.log10(np.maximum(excess.max(axis=1), 1))
        return Measured(
            f"{sentence} Frequencies up to {fan.highest_hz:.0f} Hz are removed between "
            f"{fan.slowest:,.0f} and {fan.fastest:,.0f} m/s.",
            _Removal(fan),
            [
                Profile(
                    "Offset over time (m/s)", "Excess (dB)", {"before": (velocity, decibels)}, is_curve=True
                )
            ],
        )


@dataclass(frozen=True, eq=False)
class _Removal(Correction):
    fan: Fan

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return without_ground_roll(gathers, self.fan)


def whole_above_hz(line: Line) -> float:
    """Under this frequency, only some of its traces have their reflections at present."""
    lowest = 0.0
    for stage in line.stages:
        if isinstance(stage.correction, _Removal | _Refill):
            lowest = stage.correction.fan.whole_above_hz if isinstance(stage.correction, _Removal) else 0.0
    return lowest


class LowBand(MeasuredStep):
    """Gives the fan of `ground_roll` its reflections' low frequencies back, from the traces outside it."""

    needs_velocities = True

    def measure(self, line: Line, key: str, run: Recorder) -> Measured:
        fan, statics = None, np.zeros(len(line.layout))
        for stage in line.stages:
            if isinstance(stage.correction, _Removal):
                fan = stage.correction.fan
            elif fan and isinstance(stage.correction, Delays):
                statics += stage.correction.delay_s.values
        if fan is None:
            return Measured("No ground roll was removed, so nothing is missing.")
        return Measured(
            f"In the fan, frequencies up to {fan.highest_hz:.0f} Hz are those of A + B·sin²θ, fitted "
            "at each time to the CDP's other traces.",
            _Refill(fan, TraceValues.of_all(statics)),
            # Without their low band reflections ring, and the ringing may have been picked.
            picks_again=True,
        )


@dataclass(frozen=True, eq=False)
class _Refill(Correction):
    domain = "cdp"

    fan: Fan
    statics_s: TraceValues

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return with_low_band(gathers, self.fan, context.vrms(gathers.axis), self.statics_s.at(gathers))
