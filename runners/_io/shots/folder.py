"""Finding the shots in a folder or in one file, and setting aside what is damaged or is no shot."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from runners._io.remarks import Remarks
from runners._io.segd.headers import first_record_byte
from runners._io.segd.records import Record, read_records
from runners._io.segy.decoding import IEEE_FLOAT, INTEGER_FORMATS
from runners._io.segy.file import MAX_TRACES, SegyFile, inspect
from runners._io.segy.layout import TRACE_HEADER_BYTES
from runners._io.shots.joined import JoinedFiles
from runners._io.text import starts_with
from runners._settings.errors import InputError
from studymodels._arrays import Array

_SHOT_SUFFIXES = {".segd", ".sgd", ".segy", ".sgy", ".seg", ".su"}
_HEAD_BYTES, _MOST_LISTED = 160, 12
# Where more than this share of the files is damaged, the rest is hardly the line that was meant.
_MOST_DAMAGED = 0.5


@dataclass
class _Found:
    parts: list[SegyFile] = field(default_factory=list)
    columns: list[dict[str, Array]] = field(default_factory=list)
    """Of each part, if it is SEG-D."""
    records: list[Record] = field(default_factory=list)
    problems: dict[Path, str] = field(default_factory=dict)


def is_segd(path: Path) -> bool:
    return first_record_byte(starts_with(path, _HEAD_BYTES)) is not None


def files_of(path: Path) -> list[Path]:
    """A file itself, or those directly in a folder, with shot 9 before shot 10."""
    if not path.is_dir():
        return [path]
    files = [file for file in path.iterdir() if not file.name.startswith(".") and file.is_file()]
    return sorted(files, key=lambda file: (re.sub(r"\d+", lambda n: n[0].zfill(20), file.name), file.name))


def listed(names: Iterable[object]) -> str:
    names = [str(name) for name in dict.fromkeys(names)]
    more = f" and {len(names) - _MOST_LISTED:,} more" if len(names) > _MOST_LISTED else ""
    return ", ".join(names[:_MOST_LISTED]) + more


def join_shots(path: Path, key: str, remarks: Remarks) -> tuple[JoinedFiles, dict[str, Array]]:
    """The sound shots as one file, and by trace what their headers say if they are SEG-D."""
    found = _Found()
    try:
        files = files_of(path)
    except OSError as error:
        raise InputError(f"{key}: {path} cannot be read: {error.strerror}. Give a readable folder.") from None
    for file in files:
        _look_at(file, key, found)
    if found.records and found.parts:
        raise InputError(
            f"{key}: {path} holds both SEG-D ({found.records[0].sets[0].path.name}) and SEG-Y or SU "
            f"({found.parts[0].path.name}), which may be the same shots. Keep one kind in the folder."
        )
    _take_records(found, key, remarks)
    _report_problems(found, path, key, remarks)
    kept = _of_the_usual_kind(found.parts, key, remarks)
    parts = [found.parts[index] for index in kept]
    counts, traces = {part.count for part in parts}, sum(part.traces for part in parts)
    if traces > MAX_TRACES:
        raise InputError(
            f"{key}: {path} has {traces:,} traces, and the limit is {MAX_TRACES:,}. Give fewer shots."
        )
    if len(counts) > 1:
        remarks.note(
            f"{key}: traces have {min(counts):,} to {max(counts):,} samples; the shorter end in zeros."
        )
    first, from_segd = parts[0], bool(found.records)
    joined = JoinedFiles(
        path,
        key,
        first.order,
        first.is_su,
        0,
        IEEE_FLOAT if from_segd else first.sample_format,
        max(counts),
        traces,
        interval_us=first.interval_us,
        in_feet=first.in_feet,
        revision=1 if from_segd else first.revision,
        stamp=first.stamp if all(part.stamp == first.stamp for part in parts) else None,
        header_bytes=TRACE_HEADER_BYTES if from_segd else first.header_bytes,
        text=first.text,
        parts=tuple(replace(part, text="") for part in parts),
        is_segd=from_segd,
    )
    return joined, _concatenated([found.columns[index] for index in kept]) if from_segd else {}


def _look_at(file: Path, key: str, found: _Found) -> None:
    start = first_record_byte(starts_with(file, _HEAD_BYTES))
    try:
        if start is None:
            found.parts.append(inspect(file, key))
            return
        records, problem = read_records(file, key, start)
    except InputError as error:
        records, problem = [], str(error).removeprefix(f"{key}: {file} ").rstrip(".")
    except OSError as error:
        records, problem = [], f"cannot be read: {error.strerror}"
    found.records += [record for record in records if record.sets]
    if problem or not any(record.sets for record in records):
        found.problems[file] = problem or "has no seismic channels"


def _take_records(found: _Found, key: str, remarks: Remarks) -> None:
    records = [record for record in found.records if not record.header.is_test] or found.records
    if len(records) < len(found.records):
        tests = (record.header.number for record in found.records if record.header.is_test)
        remarks.note(f"{key}: test records were left out: {listed(tests)}.")
    if not records:
        return
    for record in records:
        found.parts += record.sets
        found.columns += _with_channels(record.columns, len(found.columns))
    formats = listed(sorted(record.header.sample_format for record in records))
    auxiliary = sum(record.auxiliary_traces for record in records)
    remarks.note(
        f"{key}: SEG-D records read: {len(records):,}, in format {formats}, descaled to millivolts."
        + (f" Auxiliary traces set aside: {auxiliary:,}." if auxiliary else "")
    )
    if phases := [record.header.phase_deg for record in records if record.header.phase_deg]:
        remarks.warn(
            f"{key}: the recorder's polarity test gives {listed(phases)}°, which is not undone. Check the "
            "sign of a known reflection."
        )


def _with_channels(sets: list[dict[str, Array]], first_part: int) -> list[dict[str, Array]]:
    """Most recorders number the traces of each set from 1, and the channels then run on through the sets."""
    numbers = np.concatenate([own["channel"] for own in sets])
    if numbers.min() < 1 or len(np.unique(numbers)) < len(numbers):
        numbers = 1 + np.arange(len(numbers))
    each = np.split(numbers, np.cumsum([len(own["channel"]) for own in sets])[:-1])
    return [
        own | {"channel": channel, "record_place": np.full(len(channel), first_part)}
        for own, channel in zip(sets, each, strict=True)
    ]


def _report_problems(found: _Found, path: Path, key: str, remarks: Remarks) -> None:
    sound = {part.path for part in found.parts}
    suffixes = _SHOT_SUFFIXES | {file.suffix.lower() for file in sound}
    damaged = {
        file: problem
        for file, problem in found.problems.items()
        if file == path or file.suffix.lower() in suffixes or is_segd(file) or "truncated" in problem
    }
    others = [file.name for file in found.problems if file not in damaged]
    lost = [file for file in damaged if file not in sound]
    if not sound and not damaged:
        raise InputError(
            f"{key}: {path} holds no SEG-D, SEG-Y or SU file{f', only {listed(others)}' if others else ''}. "
            "Give the folder that the shot files are directly in."
        )
    if len(lost) > _MOST_DAMAGED * (len(lost) + len(sound)):
        share = f" Of {len(lost) + len(sound):,} shot files, {len(lost):,} cannot be read." * (len(lost) > 1)
        raise InputError(f"{key}: {lost[0]} {damaged[lost[0]]}.{share}")
    if others:
        remarks.note(f"{key}: these files are not shots, and were passed over: {listed(others)}.")
    for file in list(damaged)[:_MOST_LISTED]:
        remarks.warn(
            f"{key}: {file.name} {damaged[file]}. {'That part' if file in sound else 'It'} is left out."
        )
    if rest := [file.name for file in list(damaged)[_MOST_LISTED:]]:
        remarks.warn(
            f"{key}: these files are damaged too, and what is damaged is left out: {', '.join(rest)}."
        )


def _of_the_usual_kind(parts: list[SegyFile], key: str, remarks: Remarks) -> list[int]:
    """The parts that are written as most traces are. Only those can share a time axis and a scale."""

    def kind(part: SegyFile) -> str:
        words = [f"{part.interval_us / 1e3:g} ms sampling" if part.interval_us else "no sample interval"]
        if type(part) is SegyFile:
            words += ["integer samples"] * (part.sample_format in INTEGER_FORMATS)
            words += ["lengths in feet"] * part.in_feet
            words += ["extended trace headers"] * (part.header_bytes > TRACE_HEADER_BYTES)
        return " and ".join(words)

    traces = Counter[str]()
    for part in parts:
        traces[kind(part)] += part.traces
    usual, *others = (name for name, _ in traces.most_common())
    for other in others:
        names = listed(part.path.name for part in parts if kind(part) == other)
        remarks.warn(f"{key}: the line has {usual}, so the traces with {other} are left out, in {names}.")
    return [index for index, part in enumerate(parts) if kind(part) == usual]


def _concatenated(sets: list[dict[str, Array]]) -> dict[str, Array]:
    """A header that only some sets have is NaN in the others."""
    names = dict.fromkeys(name for own in sets for name in own)
    return {
        name: np.concatenate([own.get(name, np.full(len(own["shot"]), np.nan)) for own in sets])
        for name in names
    }
