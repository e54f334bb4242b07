"""Opening any recorded seismic: a SEG-Y, SU or SEG-D file, or a folder of shots with its geometry."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from runners._io.remarks import Remarks
from runners._io.segy.decoding import HEADER_TYPES
from runners._io.segy.layout import TRACE_HEADER_BYTES
from runners._io.segy.options import SegyOptions
from runners._io.segy.reading import Sorting, index_seismic, open_seismic
from runners._io.segy.seismic import Seismic
from runners._io.segy.usual_fields import USUAL_FIELDS
from runners._io.shots.first_arrivals import arrivals_contradict_offsets
from runners._io.shots.folder import files_of, is_segd, join_shots
from runners._io.shots.joined import JoinedFiles
from runners._io.shots.placing import (
    GEOMETRY_KEY,
    HEIGHTS,
    POSITIONS,
    Columns,
    drop_repeats,
    drop_unplaced,
    live_traces,
    number_records,
    place_traces,
    with_depths,
)
from runners._io.shots.settings import FieldGeometry
from runners._io.tables.units import FOOT, unit_named

# With new positions, whatever the headers made of the old ones is void.
_OUTDATED = ("cdp", "x", "y", "inline", "crossline", "scalar", "coordinate_unit")
_KEPT_OPTIONS = ("component", "interval_ms", "start_ms", "bin_m", "spacing_m")


def open_recorded(
    path: Path, key: str, options: SegyOptions, geometry: FieldGeometry, by: Sorting | None
) -> Seismic:
    """As `open_seismic`. Only the headers are read, and nothing is copied."""
    if not (path.is_dir() or geometry.is_given or is_segd(path)):
        return open_seismic(path, key, options, by)
    remarks = Remarks()
    file, columns = join_shots(path, key, remarks)
    if by == "stack" and (file.is_segd or geometry.is_given):
        raise file.error("holds field records, not a stack. Give it as data.gathers.")
    own = columns or _segy_headers(file, options)
    columns = {
        name: values for name, values in own.items() if file.is_segd or name not in (*POSITIONS, *HEIGHTS)
    }
    if by != "stack":
        number_records(file, columns, remarks)
    has_positions = geometry.gives_positions or (file.is_segd and _are_surveyed(own))
    if file.is_segd or geometry.gives_positions:
        drop_repeats(file, columns, [columns["shot"], columns["channel"]], remarks)
    elif by != "stack" and np.ptp(own["channel"]):
        drop_repeats(
            file, columns, [columns["shot"], own["channel"], *(own[name] for name in POSITIONS)], remarks
        )
    if file.is_segd and not live_traces(columns).any():
        raise file.error("has only channels that the recorder zeroed. Give other shots.")

    metres = _metres(file, options)
    if file.is_segd:
        columns |= {name: own[name] * metres for name in (*POSITIONS, *HEIGHTS) if name in own}
    placed = place_traces(file, columns, geometry, remarks) if geometry.gives_positions else {}
    placed = with_depths(placed, geometry, own.get("receiver_elevation", np.zeros(1)) * metres)
    if geometry.is_given and not file.is_segd:
        # The heights stay in the unit of the positions, which are metres if the geometry gives them.
        to_metres, to_file = (metres, 1) if geometry.gives_positions else (1, 1 / metres)
        columns |= {name: own[name] * to_metres for name in HEIGHTS} | {"elevation_scalar": np.array(1)}
        placed = {name: values * to_file for name, values in placed.items()}
    columns |= placed
    if has_positions:
        drop_unplaced(file, columns, GEOMETRY_KEY if geometry.gives_positions else "the headers", remarks)
    elif file.is_segd:
        by = _without_positions(file, columns, by, remarks)

    if file.is_segd or has_positions:
        columns |= dict.fromkeys(_OUTDATED, np.array(0))
        file = replace(file, in_feet=False, stamp=None, text="", header_bytes=TRACE_HEADER_BYTES)
        options = SegyOptions.usual(
            gather_kind="offset", **{name: getattr(options, name) for name in _KEPT_OPTIONS}
        )
    bytes_of = {name: byte for name, (byte, _) in USUAL_FIELDS.items()} | {"shot": options.header_bytes.shot}
    file = replace(
        file, columns={bytes_of[name]: values for name, values in columns.items() if name in bytes_of}
    )
    seismic = index_seismic(file, options, by)
    if geometry.gives_positions and arrivals_contradict_offsets(seismic):
        cure = (
            "If the first channel is at the tail, give its distance as "
            f"{GEOMETRY_KEY}.first_channel_behind_m, and a negative group_interval_m."
            if geometry.is_towed
            else "Check the order of the receivers in the relation records."
        )
        remarks.warn(
            f"{key}: the far offsets have the earliest arrivals, so the geometry looks reversed. {cure}"
        )
    return replace(
        seismic, notes=(*remarks.notes, *seismic.notes), warnings=(*remarks.warnings, *seismic.warnings)
    )


def version_of(path: Path, geometry: FieldGeometry) -> object:
    """Changes whenever one of the files does."""
    try:
        states = [(file, file.stat()) for file in (*files_of(path), *geometry.files)]
    except OSError:
        return None
    return tuple((file.name, state.st_size, state.st_mtime_ns) for file, state in states)


def _segy_headers(file: JoinedFiles, options: SegyOptions) -> Columns:
    """With the heights scaled, in the file's own unit."""
    names = ("channel", "trace_code", "elevation_scalar", *HEIGHTS, *POSITIONS)
    shot = options.header_bytes.shot, HEADER_TYPES[options.header_types.shot or "int32"]
    if shot[0] + int(shot[1][1]) > TRACE_HEADER_BYTES + 1:
        raise file.error(
            f"has no four bytes at data.header_bytes.shot={shot[0]}. Set data.header_types.shot=int16."
        )
    columns = file.headers({name: USUAL_FIELDS[name] for name in names} | {"shot": shot})
    scalar = columns.pop("elevation_scalar").astype(float)
    scale = np.maximum(np.abs(scalar), 1) ** np.sign(scalar)
    return columns | {name: columns[name] * scale for name in HEIGHTS}


def _metres(file: JoinedFiles, options: SegyOptions) -> float:
    return unit_named(options.length_unit).factor if options.length_unit else FOOT if file.in_feet else 1.0


def _are_surveyed(columns: Columns) -> bool:
    """Whether the recorder had the survey. One that had none leaves zeros."""
    if "source_x" not in columns:
        return False
    for end in ("source", "receiver"):
        is_blank = (columns[f"{end}_x"] == 0) & (columns[f"{end}_y"] == 0)
        columns[f"{end}_x"] = np.where(is_blank, np.nan, columns[f"{end}_x"])
    return bool(np.isfinite([columns[name] for name in POSITIONS]).all(axis=0).any())


def _without_positions(file: JoinedFiles, columns: Columns, by: Sorting | None, remarks: Remarks) -> Sorting:
    """Such records can still be looked at, by shot."""
    cure = f"Give {GEOMETRY_KEY}: a streamer's navigation and layout, or SPS files."
    if by == "cdp" or not np.ptp(columns["channel"]):
        raise file.error(f"is SEG-D with no coordinates. {cure}")
    remarks.warn(f"{file.key}: the records have no coordinates, so channel numbers stand for offsets. {cure}")
    for name in (*POSITIONS, *HEIGHTS):
        columns.pop(name, None)
    columns["offset"] = columns["channel"]
    return "shot"
