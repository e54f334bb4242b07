"""The frames of a DLIS file as tables, through dlisio."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from runners._io.tables.parts import named_parts
from runners._io.tables.table import Column, Table, check_size
from runners._io.tables.units import find_unit
from runners._io.tables.well_header import HeaderItem, well_header
from runners._io.text import check_file, starts_with
from runners._settings.errors import InputError

# Waveforms and images make these files far larger than their curves.
_MAX_BYTES = 2**31


def is_dlis(path: Path) -> bool:
    """The storage label may follow a tape mark."""
    return b"V1.00RECORD" in starts_with(path, 32)


def parse_dlis(path: Path, source: str, section: str, wanted: Sequence[str], code_page: str) -> list[Table]:
    """The frames that `wanted` names; or else all that go by depth, the longest first."""
    try:
        from dlisio import common, dlis
    except ImportError:
        raise InputError(
            f"{source} is a DLIS file, which needs dlisio; install the dlis extra: pip install '.[dlis]'"
        ) from None
    check_file(path, source, _MAX_BYTES)
    encodings = common.get_encodings()
    common.set_encodings([code_page, "latin1"])
    try:
        with dlis.load(str(path)) as files:
            frames = [(file, frame) for file in files for frame in file.frames]
            names = [_text(frame.name) for _, frame in frames]
            by_depth = [index for index, (_, frame) in enumerate(frames) if _goes_by_depth(frame)]
            chosen = named_parts(names, wanted, source, f"{section}.sheet") if wanted else by_depth
            tables: list[Table] = []
            for index in chosen:
                part = f"frame {index + 1} ({names[index]})"
                if table := _table(*frames[index], source, section, part):
                    tables.append(table)
                check_size(source, sum(len(table.lines) * len(table.columns) for table in tables), 1)
    except InputError:
        raise
    except (RuntimeError, ValueError, EOFError, OSError, KeyError, IndexError) as error:
        problem = " ".join(str(error).split())[:200]
        raise InputError(f"{source} starts as DLIS, but is damaged or cut short ({problem}).") from None
    finally:
        common.set_encodings(encodings)
    if not tables:
        raise InputError(f"{source} has no frame of curves against depth. Export the logs by depth.")
    if wanted:
        return tables
    if others := [name for index, name in enumerate(names) if index not in by_depth]:
        tables[0].notes.append(f"Frames that do not go by depth are left out: {', '.join(others[:40])}.")
    # The main pass then stands wherever a repeat pass overlaps it.
    return sorted(tables, key=lambda table: -round(_span_m(table)))


def _goes_by_depth(frame: Any) -> bool:
    if frame.index_type is not None:
        return "DEPTH" in _text(frame.index_type).upper()
    unit = find_unit(_text(frame.channels[0].units)) if frame.channels else None
    return unit is not None and unit.quantity == "length"


def _table(file: Any, frame: Any, source: str, section: str, part: str) -> Table | None:
    """Only the channels that have one number at each depth: no waveforms or images."""
    rows = frame.curves(strict=False)
    # The first field counts the rows.
    fields = zip(frame.channels, rows.dtype.names[1:], strict=True)
    curves = [(channel, rows[field]) for channel, field in fields]
    curves = [
        (channel, values) for channel, values in curves if values.ndim == 1 and values.dtype.kind in "fiu"
    ]
    if len(rows) < 2 or not curves:
        return None
    check_size(f"{source}, {part},", len(rows), len(curves))
    columns = [
        Column(
            number, _text(channel.name), _text(channel.units), values.astype(str).tolist(), _about(channel)
        )
        for number, (channel, values) in enumerate(curves, 1)
    ]
    return Table(
        f"{source}, {part}",
        section,
        columns,
        range(1, len(rows) + 1),
        decimal="point",
        well_name=next((_text(origin.well_name) for origin in file.origins if origin.well_name), ""),
        header=well_header(_header_items(file), "" if "in" in columns[0].unit else columns[0].unit),
        is_las=True,
        part=part,
    )


def _header_items(file: Any) -> list[HeaderItem]:
    items = []
    for parameter in file.parameters:
        try:
            values, unit = np.ravel(parameter.values), parameter.attic["VALUES"].units
        except (KeyError, ValueError):  # It has no value, or not the shape that it declares.
            continue
        if len(values) == 1:
            items.append(HeaderItem(_text(parameter.name).upper(), _text(unit), _text(values[0])))
    return items


def _span_m(table: Table) -> float:
    unit, depth = find_unit(table.columns[0].unit), table.positions(table.columns[0])
    depth = depth[np.isfinite(depth)]
    return float(np.ptp(depth)) * (unit.factor if unit else 1.0) if len(depth) else 0.0


def _about(channel: Any) -> str:
    """A long name is text, or an object that lists its parts."""
    name = channel.long_name
    return _text(name if isinstance(name, str | None) else getattr(name, "quantity", None))


def _text(value: object) -> str:
    return "" if value is None else str(value).strip()
