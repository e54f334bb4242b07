"""A wavelet from a text file or a workbook: time and amplitude, or amplitude alone."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from runners._io.tables.delimited import parse_delimited
from runners._io.tables.exports import without_wavelet_header
from runners._io.tables.parts import having, only_part
from runners._io.tables.table import Column, Table
from runners._io.tables.units import find_unit
from runners._io.tables.workbook import is_workbook, parse_workbook
from runners._io.text import read_text
from studymodels._arrays import Array
from studymodels._peaks import vertex

MAX_SAMPLES = 20_000
_TIME_NAMES = ("time", "t", "twt", "lag")
AMPLITUDE_NAMES = ("amplitude", "amp", "ampl", "wavelet", "value", "w")
# Sample intervals in use. The range is narrower than 1000 to 1, so it tells seconds from milliseconds.
_SHORTEST_DT_S, _LONGEST_DT_S = 2e-5, 0.0199


def read_wavelet(
    path: Path, key: str, dt_s: float | None, *, is_causal: bool = False
) -> tuple[Array, float, float]:
    """The samples as written, their interval, and the time of the first, both in seconds.

    Time zero is the envelope's peak, unless the file's header gives it or its times start before zero: times
    that start at zero or later only count the samples. Those of a causal wavelet are kept as they are.
    """
    source, stated_dt, stated_start = f"{key}: {path}", None, None
    if is_workbook(path):
        sheets = [replace(sheet, section=None) for sheet in parse_workbook(path, source, "wavelet", ())]
        table = only_part(sheets, having(AMPLITUDE_NAMES), source, "Save the wavelet's sheet on its own.")
    else:
        text, stated_dt, stated_start = without_wavelet_header(read_text(path, key))
        table = parse_delimited(text, source, None, may_be_one_column=True)
    dt_key = f"{key.rpartition('.')[0] or 'wavelet'}.dt_s"
    if stated_dt and dt_s and not np.isclose(stated_dt, dt_s, rtol=1e-3):
        raise table.error(
            f"its header gives an interval of {stated_dt:g} s, but {dt_key} is {dt_s:g}. Set it to null, so "
            "that the file decides."
        )
    samples, dt, start = _samples(table, dt_s, stated_dt, dt_key)
    if start >= 0:
        own = start if is_causal else -_envelope_peak(samples) * dt
        start = own if stated_start is None else stated_start
    if abs(start) > MAX_SAMPLES * dt:
        raise table.error(
            f"its first sample is at {start:g} s, over {MAX_SAMPLES:,} samples from time zero. Give times "
            "from the wavelet's centre."
        )
    return samples, dt, start


def _samples(
    table: Table, dt_s: float | None, stated_dt: float | None, dt_key: str
) -> tuple[Array, float, float]:
    """The samples in order, their interval, and the time that the first is given; 0 if there are no times."""
    time_column, amplitude_column = _columns(table)
    samples = _complete(table, amplitude_column)
    if not 3 <= len(samples) <= MAX_SAMPLES:
        raise table.error(f"the wavelet has {len(samples):,} samples. Give from 3 to {MAX_SAMPLES:,}.")
    if np.ptp(samples) == 0:
        raise table.error(f"every amplitude is {samples[0] + 0.0:g}. Give a wavelet that has a peak.")
    if time_column is None:
        if (dt := dt_s or stated_dt) is None:
            raise table.error(f"the file has amplitudes but no times. Set {dt_key}, such as 0.002 for 2 ms.")
        return samples, dt, 0.0

    times = _complete(table, time_column)
    order = np.unique(times, return_index=True)[1]
    if len(order) < 3 or np.any(samples != samples[order][np.searchsorted(times[order], times)]):
        raise table.error(
            f"{time_column.label} repeats a time with another amplitude. Give one wavelet only."
        )
    times, samples = times[order], samples[order]
    step = (times[-1] - times[0]) / (len(times) - 1)
    uneven = np.abs(np.diff(times) - np.median(np.diff(times))) > 0.1 * step
    if uneven.any():
        raise table.error(
            f"{time_column.label} is not evenly spaced. Give time, then amplitude, at one interval.",
            int(order[uneven.argmax() + 1]),
        )
    to_seconds = _seconds_per_unit(table, time_column, step, dt_s, dt_key)
    return samples, float(f"{step * to_seconds:.12g}"), float(times[0] * to_seconds)


def _columns(table: Table) -> tuple[Column | None, Column]:
    numeric = [column for column in table.columns if column.is_numeric]
    times, amplitudes = table.matching(_TIME_NAMES, "time"), table.matching(AMPLITUDE_NAMES)
    if times and amplitudes:
        return times[0], amplitudes[0]
    if len(numeric) == 1 and not times:
        return None, numeric[0]
    if len(numeric) == 2:
        return (numeric[1], numeric[0]) if numeric[1] in times else (numeric[0], numeric[1])
    raise table.error(
        f"its columns are {table.listing}. Give time and amplitude only, or head those two with these names."
    )


def _complete(table: Table, column: Column) -> Array:
    values = table.numbers(column)
    missing = ~np.isfinite(values) | (values == -999.25)
    if missing.any():
        raise table.error(
            f"{column.label} has no value. A wavelet needs every sample.", int(missing.argmax())
        )
    return values


def _seconds_per_unit(table: Table, column: Column, step: float, dt_s: float | None, dt_key: str) -> float:
    unit = find_unit(column.unit_label("time"))
    factors = [unit.factor] if unit and unit.quantity == "time" else [1.0, 1e-3]
    if dt_s is not None and not unit and step == 1:  # The column counts samples.
        return dt_s
    for factor in factors:
        if dt_s is None and _SHORTEST_DT_S <= step * factor <= _LONGEST_DT_S:
            return factor
        if dt_s is not None and np.isclose(step * factor, dt_s, rtol=1e-3):
            return factor
    stated = f"{column.label} advances by {step:g} {unit.name if unit else '(s or ms)'}"
    if dt_s is not None:
        raise table.error(f"{stated}, but {dt_key} is {dt_s:g}. Set it to null, so that the file decides.")
    raise table.error(f"{stated}, which is no seismic sample interval. Correct the unit, or set {dt_key}.")


def _envelope_peak(samples: Array) -> float:
    """The nearest sample; or midway between two, where a wavelet of even length is centred there."""
    from scipy.signal import hilbert

    # Padding keeps the ends from wrapping round, so the answer does not depend on the file's length.
    envelope = np.abs(hilbert(samples, 8 * len(samples)))[: len(samples)]
    peak = int(envelope.argmax())
    if not 0 < peak < len(samples) - 1:
        return peak
    offset, _ = vertex(*envelope[peak - 1 : peak + 2])
    return peak + (float(np.sign(offset)) / 2 if abs(offset) > 0.45 else 0.0)
