"""What changes between two surveys of one column, without noise, for one case or a batch."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from runners._forward.operator import AvoOperator
from runners._studies.feasibility_settings import TimeLapse
from studymodels._arrays import Array, Values
from studymodels.avo import nrms
from studymodels.earth import Earth
from studymodels.earth._earth import per_case
from studymodels.forward import Window

TIME_LAPSE_UNITS = {"time_shift_ms": "ms", "nrms_pct": "%", "survey_nrms_pct": "%"}
_SAMPLES_PER_PERIOD = 10
_MOST_SAMPLES = 4096


def time_shift_ms(first: Earth, later: Earth) -> Array:
    """By (case, 1), the vertical two-way delay under the target."""
    under = min(first.target_end, first.shape[2] - 1)
    return 1000 * (later.top_time[..., under] - first.top_time[..., under])


def margin_s(operator: AvoOperator, margin_ms: Values | None) -> Array:
    return per_case(operator.period_s if margin_ms is None else margin_ms / 1000)


def on_the_same_clock(operator: AvoOperator, first: Earth, earth: Earth, window: Window) -> Array:
    """Noise-free traces, at times after the top of the target as the first survey had it."""
    delay = earth.top_time[..., earth.target] - first.top_time[..., first.target]
    return replace(operator, noise_rms=None).traces(
        earth, replace(window, start_s=per_case(window.start_s) - delay)
    )


def stack_nrms(
    operator: AvoOperator, first: Earth, later: Mapping[str, Earth], settings: TimeLapse
) -> dict[str, dict[str, Array]]:
    """By later survey and metric, for the stacks of the angles that are under the critical one in both.

    The window runs from a margin above the target to a margin under the later of its two bases.
    """
    margin, step = margin_s(operator, settings.margin_ms), per_case(operator.period_s) / _SAMPLES_PER_PERIOD
    lengths = {
        name: (2 * margin + first.target_duration + np.maximum(time_shift_ms(first, earth), 0) / 1000) / step
        for name, earth in later.items()
    }
    longest = max(np.max(length, initial=1, where=np.isfinite(length)) for length in lengths.values())
    thinning = int(longest // _MOST_SAMPLES) + 1
    window = Window(step * thinning / 2 - margin, step * thinning, int(longest / thinning) + 1)
    before, critical = on_the_same_clock(operator, first, first, window), operator.critical_angle_deg(first)
    found = {}
    for name, earth in later.items():
        usable = operator.angles_deg < np.minimum(critical, operator.critical_angle_deg(earth))[..., None]
        pair = before, on_the_same_clock(operator, first, earth, window)
        fold = np.where(usable.any(axis=-1), usable.sum(axis=-1), np.nan)[..., None]
        a, b = (np.where(usable[..., None], traces, 0).sum(axis=-2) / fold for traces in pair)
        inside = np.clip(lengths[name][..., None] / thinning - np.arange(window.count), 0, 1)
        found[name] = {
            "nrms_pct": nrms(a, b, inside),
            "survey_nrms_pct": nrms(a, b, inside, per_case(settings.background_rms)),
        }
    return found


def changes(operator: AvoOperator, first: Earth, later: Earth, settings: TimeLapse) -> dict[str, Array]:
    """The columns of the `timelapse` table, by case."""
    before, after = (replace(operator, noise_rms=None).measure(earth) for earth in (first, later))
    found = {
        f"{name}_change": after.attribute(name) - before.attribute(name) for name in ("intercept", "gradient")
    }
    found["time_shift_ms"] = time_shift_ms(first, later)
    found |= stack_nrms(operator, first, {"": later}, settings)[""]
    return {name: values[:, 0] for name, values in found.items()}
