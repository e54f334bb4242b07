"""Recorded seismic: its geometry, how it would be sorted, and some of its traces."""

import contextlib
import re
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from runners._app.inspection.excerpt import KEY, Excerpt, excerpt_of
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
from runners._io.segy.seismic import Seismic
from runners._io.segy.stamp import CARD_WIDTH
from runners._io.shots.folder import is_segd
from runners._io.shots.joined import JoinedFiles
from runners._io.shots.opening import open_recorded
from runners._io.shots.settings import FieldGeometry
from runners._settings.errors import InputError
from runners._settings.messages import explain
from studymodels._arrays import Array

_SUFFIXES = (".sgy", ".segy", ".seg", ".su", ".sgd", ".segd")
_MOST_SHOWN, _GATHERS_SHOWN, _MOST_CARDS = 800, 3, 12
_FORMATS = {1: "IBM floats", 5: "IEEE floats", 6: "IEEE doubles"}
_KINDS = {"stack": "a stack", "angle": "angle gathers", "offset": "CDP gathers", "shot": "shot records"}
_NUMBERS = {"inline": "Inline", "crossline": "Crossline", "cdp": "CDP", "shot": "Shot"}


def is_seismic(path: Path) -> bool:
    if path.is_dir() or path.suffix.lower() in _SUFFIXES or is_segd(path):
        return True
    with contextlib.suppress(InputError):
        return bool(inspect(path, KEY))
    return False


def inspect_seismic(path: Path, given: Options) -> Found:
    options = {key: value for key, value in given.items() if key != "by"}
    if (by := given.get("by")) not in (None, "cdp", "shot", "stack"):
        raise InputError(f"by={by}: give cdp, shot or stack")
    try:
        settings = SegyOptions.usual(**{key: value for key, value in options.items() if key != "geometry"})
        geometry = FieldGeometry.model_validate(options.get("geometry") or {})
    except ValidationError as error:
        raise InputError(explain(error)) from None
    with excerpt_of(path, settings, geometry) as excerpt:
        found, seismic = _inspected(excerpt, settings, geometry, by)
    found.uses = _uses(path, options, seismic)
    return found


def _uses(path: Path, options: Options, seismic: Seismic) -> list[str]:
    key = "data.stack" if seismic.kind == "stack" else KEY
    start = [f"{key}={path_word([path])}", *overrides("data", options)]
    if seismic.kind == "stack":
        well = "study.wells=[{logs:LOGS.las,checkshots:SHOTS.txt,x_m:X,y_m:Y}]"
        return [command("study=inversion", "study.method=model_based", *start, well)]
    if seismic.kind == "angle":
        return [command(*start, "sensitivity=none")]
    first = [f"{command('help', 'data.geometry')}   # the positions come first"] * _has_only_channels(seismic)
    return first + [
        f"{command(*start, f'processing={name}', 'sensitivity=none')}   # if raw, {where}"
        for name, where in (("marine", "at sea"), ("land", "on land"))
    ]


def _has_only_channels(seismic: Seismic) -> bool:
    return any("channel numbers stand for offsets" in warning for warning in seismic.warnings)


def _inspected(
    excerpt: Excerpt, settings: SegyOptions, geometry: FieldGeometry, by: Any
) -> tuple[Found, Seismic]:
    seismic = open_recorded(excerpt.path, KEY, settings, geometry, by)
    file, extent = seismic.file, excerpt.extent
    sorted_lines = []
    if by is None and _is_in_shot_order(seismic):
        sorted_lines = [("Sorted by CDP", _folds(seismic))]
        remarks, seismic = seismic, open_recorded(excerpt.path, KEY, settings, geometry, "shot")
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
    whole = {name: extent.get(name, values) for name, values in places.items()}
    part = " (in the excerpt)" * bool(excerpt.note)
    rows = [
        ("Format", _format(file)),
        ("Traces", f"{excerpt.traces:,}" if excerpt.traces else f"{file.traces:,}{part}"),
        ("Samples", _axis(seismic)),
    ]
    for name, title in (_NUMBERS | {"x": "X (m)", "y": "Y (m)"}).items():
        if name in whole and (name != "y" or whole[name].any()):
            rows.append((title, span(np.round(whole[name], 1), digits=9) + part * (name not in extent)))
    if seismic.kind != "stack":
        name, unit = _coordinate(seismic)
        rows += [(f"{name}s", span(seismic.coordinates, unit, 5) + part), ("Gathers", _folds(seismic) + part)]
    shown, panels = _sections(seismic)
    samples = np.concatenate([panel["samples"] for panel in panels])
    rows += [(name, text + part) for name, text in sorted_lines]
    rows.append(("Amplitudes shown", span(samples, digits=4)))
    panels += _side_panels(seismic, samples, places, whole if extent else places, shown)
    shape = " of a 3-D survey" * seismic.is_3d
    found = Found(_KINDS[seismic.kind] + shape, [*aligned(rows), *_cards(file)], panels)
    found.remarks.notes += [excerpt.note] * bool(excerpt.note)
    for read in (remarks, seismic):
        found.remarks.notes += map(_as_sentence, read.notes)
        found.remarks.warnings += map(_as_sentence, read.warnings)
    return found, seismic


def _coordinate(seismic: Seismic) -> tuple[str, str]:
    """What tells a gather's traces apart, and its unit."""
    if _has_only_channels(seismic):
        return "Channel", ""
    return ("Angle", "°") if seismic.kind == "angle" else ("Offset", "m")


def _as_sentence(remark: str) -> str:
    text = remark.removeprefix(f"{KEY}: ")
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
    if isinstance(file, JoinedFiles) and file.is_segd:
        return f"SEG-D, in {counted(len({part.path for part in file.parts}), 'file')}"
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
    name, unit = _coordinate(seismic)
    for index in shown:
        gather = seismic.read([index])
        order = np.argsort(gather.coordinate[0])[: seismic.fold[index]]
        order = order[:: -(-len(order) // _MOST_SHOWN)]
        panel = {
            "samples": gather.samples[0, order],
            "labels": gather.coordinate[0, order],
            "title": ", ".join(f"{_NUMBERS[name]} {headers[name][index]}" for name in names),
            "x_label": "Amplitude" if len(order) == 1 else name + f" ({unit})" * bool(unit),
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
