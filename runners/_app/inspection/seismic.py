"""Recorded seismic: its geometry, how it would be sorted, and some of its traces.

Of a large file only an excerpt and a spread of single traces are read, so the time does not grow with it.
"""

import contextlib
import re
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from runners._app.inspection.found import (
    Found,
    Options,
    Panel,
    aligned,
    command,
    counted,
    overrides,
    path_word,
    span,
)
from runners._io.segy.file import SegyFile, inspect
from runners._io.segy.options import SegyOptions
from runners._io.segy.reading import open_seismic
from runners._io.segy.seismic import Seismic
from runners._io.segy.sorting import line_numbers, midpoints
from runners._io.segy.stamp import CARD_WIDTH
from runners._io.segy.traces import read_traces
from runners._settings.errors import InputError
from runners._settings.messages import explain
from studymodels._arrays import Array

_KEY = "data.gathers"
_SUFFIXES = (".sgy", ".segy", ".seg", ".su", ".sgd", ".segd")
MOST_BYTES, MOST_TRACES = 2**27, 200_000
_SPREAD_TRACES, _MOST_SHOWN, _GATHERS_SHOWN, _MOST_CARDS = 1000, 800, 3, 12
_FORMATS = {1: "IBM floats", 5: "IEEE floats", 6: "IEEE doubles"}
_KINDS = {"stack": "a stack", "angle": "angle gathers", "offset": "CDP gathers", "shot": "shot records"}
_NUMBERS = {"inline": "Inline", "crossline": "Crossline", "cdp": "CDP", "shot": "Shot"}


def is_seismic(path: Path) -> bool:
    if path.is_dir() or path.suffix.lower() in _SUFFIXES:
        return True
    with contextlib.suppress(InputError):
        return bool(inspect(path, _KEY))
    return False


def inspect_seismic(path: Path, given: Options) -> Found:
    options = {key: value for key, value in given.items() if key != "by"}
    if (by := given.get("by")) not in (None, "cdp", "shot", "stack"):
        raise InputError(f"by={by}: give cdp, shot or stack")
    try:
        settings = SegyOptions.usual(**options)
    except ValidationError as error:
        raise InputError(explain(error)) from None
    file = inspect(path, _KEY)
    most = max(min(MOST_TRACES, MOST_BYTES // file.trace_bytes), 1)
    if file.traces <= most:
        found, kind = _inspected(path, file, settings, by)
    else:
        first = (file.traces - most) // 2
        places = np.unique(np.linspace(0, file.traces - 1, min(_SPREAD_TRACES, most)).astype(int))
        with _copy_of(file, ((place, 1) for place in places)) as spread:
            extent = _extent(spread, settings)
        with _copy_of(file, [(first, most)]) as excerpt:
            found, kind = _inspected(excerpt, file, settings, by, extent)
        found.remarks.notes.insert(
            0,
            f"The file is large, so its ranges are from {len(places):,} traces spread through it. The rest "
            f"is from traces {first + 1:,} to {first + most:,}, which the notes count from 1.",
        )
    key, own = ("data.stack" if kind == "stack" else _KEY), overrides("data", options)
    start = [f"{key}={path_word([path])}", *own]
    if kind == "stack":
        well = "study.wells=[{logs:LOGS.las,checkshots:SHOTS.txt,x_m:X,y_m:Y}]"
        found.uses = [command("study=inversion", "study.method=model_based", *start, well)]
    elif kind == "angle":
        found.uses = [command(*start, "sensitivity=none")]
    else:
        chains = {"marine": "raw, at sea", "land": "raw, on land"}
        found.uses = [
            f"{command(*start, f'processing={name}', 'sensitivity=none')}   # if {when}"
            for name, when in chains.items()
        ]
    return found


@contextlib.contextmanager
def _copy_of(file: SegyFile, runs: Iterable[tuple[int, int]]) -> Iterator[Path]:
    """A file of some runs of its traces, each (first, count), which the usual reader can take whole."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, file.path.name)
        with file.path.open("rb") as source, path.open("wb") as copy:
            copy.write(source.read(file.first_byte))
            for first, count in runs:
                source.seek(file.first_byte + int(first) * file.trace_bytes)
                for done in range(0, count, 256):
                    copy.write(source.read(min(256, count - done) * file.trace_bytes))
            source.seek(file.first_byte + file.traces * file.trace_bytes)
            copy.write(source.read(file.trailer_bytes))
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), str(file.path))) from None


def _extent(path: Path, settings: SegyOptions) -> dict[str, Array]:
    """The numbers and places of its traces, by their names in `Seismic.headers`, and as `x` and `y`."""
    traces = read_traces(inspect(path, _KEY), settings)
    extent: dict[str, Array] = {
        name: traces.numbers[name] for name in ("cdp", "shot") if name in traces.numbers
    }
    extent |= line_numbers(traces)
    if (place := traces.points.get("cdp", midpoints(traces, is_stack=True))) is not None:
        extent |= {"x": place.real, "y": place.imag}
    return extent


def _inspected(
    path: Path, file: SegyFile, settings: SegyOptions, by: Any, extent: dict[str, Array] | None = None
) -> tuple[Found, str]:
    seismic = open_seismic(path, _KEY, settings, by)
    sorted_lines = []
    if by is None and _is_in_shot_order(seismic):
        sorted_lines = [("Sorted by CDP", _folds(seismic))]
        remarks, seismic = seismic, open_seismic(path, _KEY, settings, "shot")
    else:
        remarks = seismic
    places = dict(seismic.headers)
    if (
        seismic.x.any()
        and not any("no coordinates" in note for note in seismic.notes)
        and not settings.spacing_m
    ):
        places |= {"x": seismic.x, "y": np.zeros(len(seismic)) if seismic.y is None else seismic.y}
    # Numbers that the reader made up, or found in other bytes, are known only in the excerpt.
    whole = {name: (extent or {}).get(name, values) for name, values in places.items()}
    part = " (in the excerpt)" * (extent is not None)
    rows = [("Format", _format(file)), ("Traces", f"{file.traces:,}"), ("Samples", _axis(seismic))]
    for name, title in (_NUMBERS | {"x": "X (m)", "y": "Y (m)"}).items():
        if name in whole and (name != "y" or whole[name].any()):
            rows.append(
                (title, span(np.round(whole[name], 1), digits=9) + part * (name not in (extent or {})))
            )
    if seismic.kind != "stack":
        name, unit = ("Angles", "°") if seismic.kind == "angle" else ("Offsets", "m")
        rows += [(name, span(seismic.coordinates, unit, 5) + part), ("Gathers", _folds(seismic) + part)]
    shown, panels = _sections(seismic)
    samples = np.concatenate([panel["samples"] for panel in panels])
    rows += [(name, text + part) for name, text in sorted_lines]
    rows.append(("Amplitudes shown", span(samples, digits=4)))
    panels += _side_panels(seismic, samples, places, whole if extent else places, shown)
    shape = " of a 3-D survey" * seismic.is_3d
    found = Found(_KINDS[seismic.kind] + shape, [*aligned(rows), *_cards(file)], panels)
    for read in (remarks, seismic):
        found.remarks.notes += map(_as_sentence, read.notes)
        found.remarks.warnings += map(_as_sentence, read.warnings)
    return found, seismic.kind


def _as_sentence(remark: str) -> str:
    text = remark.removeprefix(f"{_KEY}: ")
    return text if text.startswith("data.") else text[:1].upper() + text[1:]


def _is_in_shot_order(seismic: Seismic) -> bool:
    """Whether, along the file, the shot changes far less often than the CDP."""
    if seismic.kind != "offset" or "shot" not in seismic.by_trace:
        return False
    order = np.argsort(seismic.by_trace["place"])
    gather = np.repeat(np.arange(len(seismic)), seismic.fold)
    shots, cdps = (np.count_nonzero(np.diff(values[order])) for values in (seismic.by_trace["shot"], gather))
    return bool(2 * (shots + 1) < cdps and (shots or seismic.width == 1))


def _format(file: SegyFile) -> str:
    kind = "SU" if file.is_su else f"SEG-Y revision {file.revision}"
    order = "big-endian" if file.order == ">" else "little-endian"
    return f"{kind}, {order}, {_FORMATS.get(file.sample_format, f'integers (format {file.sample_format})')}"


def _axis(seismic: Seismic) -> str:
    step, unit = (
        (f"{1e3 * seismic.step:.6g} ms", "s") if seismic.domain == "time" else (f"{seismic.step:g} m", "m")
    )
    return f"{seismic.count:,}, {step} apart, from {span(seismic.axis, unit)}"


def _folds(seismic: Seismic) -> str:
    return f"{counted(len(seismic), 'gather')} of {span(seismic.fold)} trace{'s' * (seismic.width > 1)}"


def _cards(file: SegyFile) -> list[str]:
    cards = (file.text[start : start + CARD_WIDTH] for start in range(0, len(file.text), CARD_WIDTH))
    plain = (re.sub(r"[^ -~]", " ", card).rstrip() for card in cards)
    filled = [card for card in plain if re.search(r"[A-Za-z]{2}", card[1:])]
    more = [f"  and {len(filled) - _MOST_CARDS} more lines"] if len(filled) > _MOST_CARDS else []
    return (
        ["", "Its textual header:", *(f"  {card}" for card in filled[:_MOST_CARDS]), *more] if filled else []
    )


def _sections(seismic: Seismic) -> tuple[Array, list[Panel]]:
    """The gathers that are shown, and a panel of each; of a stack, one line."""
    vertical = "Two-way time (s)" if seismic.domain == "time" else "Depth (m)"
    shared = {"kind": "traces", "axis": seismic.axis}
    headers = seismic.headers
    if seismic.kind == "stack":
        shown, title, along = np.arange(len(seismic)), "", "cdp"
        if seismic.is_3d:
            # An excerpt may hold only a few whole lines, in either direction.
            counts = {name: np.unique(headers[name], return_counts=True) for name in ("inline", "crossline")}
            fixed, along = "inline", "crossline"
            if counts["crossline"][1].max() > 3 * counts["inline"][1].max():
                fixed, along = along, fixed
            numbers, sizes = counts[fixed]
            longest = numbers[sizes == sizes.max()]
            line = longest[len(longest) // 2]
            shown, title = np.flatnonzero(headers[fixed] == line), f"{_NUMBERS[fixed]} {line}"
        elif "inline" in headers and len(seismic) > 1:
            along = max(("crossline", "inline"), key=lambda name: np.ptp(headers[name]))
        shown = shown[:: -(-len(shown) // _MOST_SHOWN)]
        label = _NUMBERS[along] if len(shown) > 1 else "Amplitude"
        panel = {
            "samples": seismic.read(shown).samples[:, 0],
            "labels": headers[along][shown],
            "title": title,
        }
        return shown, [shared | panel | {"x_label": label, "y_label": vertical}]
    full = np.flatnonzero(seismic.fold >= 0.8 * seismic.width)
    shown = full[np.unique(((np.arange(_GATHERS_SHOWN) + 0.5) * len(full) / _GATHERS_SHOWN).astype(int))]
    names = ["shot"] if seismic.kind == "shot" else ["inline", "crossline"] if seismic.is_3d else ["cdp"]
    panels: list[Panel] = []
    for index in shown:
        gather = seismic.read([index])
        order = np.argsort(gather.coordinate[0])[: seismic.fold[index]]
        order = order[:: -(-len(order) // _MOST_SHOWN)]
        panel = {
            "samples": gather.samples[0, order],
            "labels": gather.coordinate[0, order],
            "title": ", ".join(f"{_NUMBERS[name]} {headers[name][index]}" for name in names),
            "x_label": "Amplitude"
            if len(order) == 1
            else "Angle (°)"
            if seismic.kind == "angle"
            else "Offset (m)",
            "y_label": "" if panels else vertical,
        }
        panels.append(shared | panel)
    return shown, panels


def _side_panels(
    seismic: Seismic, samples: Array, places: dict[str, Array], whole: dict[str, Array], shown: Array
) -> list[Panel]:
    """The spectrum of the traces shown, and a map or the fold."""
    panels: list[Panel] = []
    spectrum = np.sqrt(
        np.mean(np.abs(np.fft.rfft(samples[:: len(samples) // 200 + 1].astype(float))) ** 2, axis=0)
    )
    if seismic.domain == "time" and seismic.count > 3 and spectrum.any():
        decibels = 20 * np.log10(np.maximum(spectrum / spectrum.max(), 1e-4))
        line = "", np.fft.rfftfreq(seismic.count, seismic.step), decibels
        panels.append(
            {"kind": "curve", "lines": [line], "x_label": "Frequency (Hz)", "y_label": "Amplitude (dB)"}
        )
    if "y" in whole and np.ptp(whole["y"]) and np.ptp(whole["x"]):
        x, y, more = "x", "y", {"x_label": "X (m)", "y_label": "Y (m)", "to_scale": True}
    elif seismic.is_3d and len(whole["inline"]) == len(whole["crossline"]):
        x, y, more = "crossline", "inline", {"x_label": "Crossline", "y_label": "Inline"}
    elif seismic.kind != "stack" and np.ptp(seismic.fold):
        name = "shot" if seismic.kind == "shot" else "cdp"
        line = "", places[name], seismic.fold
        return [
            *panels,
            {"kind": "curve", "lines": [line], "x_label": _NUMBERS[name], "y_label": "Traces in the gather"},
        ]
    else:
        return panels
    marked = places[x][shown], places[y][shown]
    return [*panels, {"kind": "map", "x": whole[x], "y": whole[y], "marked": marked, **more}]
