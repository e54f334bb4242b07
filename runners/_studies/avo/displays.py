"""The gathers, sections and curves that the figures of a modelled AVO study show."""

from collections.abc import Mapping

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.avo_tables import line_through
from runners._forward.operator import AvoOperator
from runners._settings.units import G_CC
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import Window, aki_richards, fatti, ruger, shuey, zoeppritz_pp

_SAMPLES_PER_PERIOD = 24
_MARGIN_PERIODS = 2
_MOST_SAMPLES = 1200
_MOST_SECTION_COLUMNS = 300
_TRACES_AT_ONCE = 4096


def column_batches(columns: int, angles: int) -> list[Array]:
    """The numbers of the columns, in runs whose gathers take little memory."""
    return np.array_split(np.arange(columns), -(-columns * angles // _TRACES_AT_ONCE))


def noise_numbers(columns: Array, reference: int) -> list[int]:
    """Columns numbered from the reference, so that it meets the same noise alone as among the others."""
    return (2 * np.abs(columns - reference) - (columns < reference)).tolist()


def record_gathers(
    operator: AvoOperator, earths: Mapping[str, Earth], reference: int, delay_s: float, run: Recorder
) -> None:
    """The gather at the reference column for each fluid; and the stack along the line through it, if any.

    `delay_s` is what the overburden adds to the model's own times.
    """
    first = next(iter(earths.values()))
    columns = [earth.columns([reference]) for earth in earths.values()]
    durations = [column.target_duration.item() for column in columns]
    window = gather_window(operator, 0, max(durations))
    lag = window.lags_s[0, 0]
    run.arrays(
        "gathers",
        samples=np.array([operator.traces(column, window)[0, 0] for column in columns], np.float32),
        angle_deg=operator.angles_deg,
        lag_s=lag,
        top_time_s=[column.top_time[0, 0, column.target] + delay_s for column in columns],
        duration_s=durations,
        **_logs_in_time(columns, lag),
    )
    wavelet_time = np.linspace(-2, 2, 201) * operator.period_s.item()
    run.arrays("wavelet", time_s=wavelet_time, amplitude=operator.wavelet.at(wavelet_time))
    if first.shape[1] > 1:
        _record_section(operator, earths, reference, delay_s, run)


def _logs_in_time(columns: list[Earth], lag_s: Array) -> dict[str, Array]:
    """The layers at fine steps of vertical time after the target's top, by (fluid, step)."""
    fine = np.linspace(lag_s[0], lag_s[-1], _MOST_SAMPLES)
    logs = []
    for column in columns:
        tops = column.top_time[0, 0]
        layer = np.maximum(np.searchsorted(tops, tops[column.target] + fine, "right") - 1, 0)
        logs.append([values[0, 0, layer] for values in (column.vp, column.vs, column.rho / G_CC)])
    vp, vs, rho = np.array(logs, np.float32).swapaxes(0, 1)
    return {"log_lag_s": fine, "vp_m_s": vp, "vs_m_s": vs, "rho_g_cc": rho}


def _record_section(
    operator: AvoOperator, earths: Mapping[str, Earth], reference: int, delay_s: float, run: Recorder
) -> None:
    first = next(iter(earths.values()))
    row = line_through(first, reference, _MOST_SECTION_COLUMNS)
    lines = [earth.columns(row) for earth in earths.values()]
    tops = np.array([line.top_time[0, :, line.target] for line in lines])
    bases = tops + [line.target_duration[0] for line in lines]
    window = gather_window(operator, tops.min(), bases.max())
    stacks = np.empty((len(lines), len(row), window.count), np.float32)
    for line, top, stack in zip(lines, tops, stacks, strict=True):
        for part in column_batches(len(row), len(operator.angles_deg)):
            lags = Window(window.start_s - top[None, part], window.step_s, window.count)
            numbers = noise_numbers(row[part], reference)
            stack[part] = operator.traces(line.columns(part), lags, numbers)[0].mean(axis=1)
    run.arrays(
        "section",
        samples=stacks,
        x_m=first.x[row],
        time_s=window.lags_s[0, 0] + delay_s,
        top_s=tops + delay_s,
        base_s=bases + delay_s,
    )


def gather_window(operator: AvoOperator, first_s: float, last_s: float) -> Window:
    period = operator.period_s.item()
    start, end = first_s - _MARGIN_PERIODS * period, last_s + _MARGIN_PERIODS * period
    step = max(period / _SAMPLES_PER_PERIOD, (end - start) / _MOST_SAMPLES)
    return Window(start, step, int((end - start) / step) + 1)


def record_interface_curves(angles_deg: Array, fluid: str, column: Earth, run: Recorder) -> None:
    """The coefficient of the top interface alone, exact and approximate."""
    rocks = column.top_interface()
    exact = zoeppritz_pp(*rocks, angles_deg).ravel()
    forms = aki_richards, shuey, fatti, *([ruger] if column.thomsen else [])
    curves = {form.__name__: form(*rocks, angles_deg).ravel() for form in forms}
    exact_parts = {"zoeppritz": exact.real, "zoeppritz_magnitude": np.abs(exact)}
    run.table("reflectivity", {"fluid": fluid, "angle_deg": angles_deg, **exact_parts, **curves})
