"""A well's logs from one file or several, in SI units, checked, spliced and cleaned."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import Field, TypeAdapter, WrapValidator

from runners._io.remarks import Remarks
from runners._io.tables.table import Table
from runners._io.tables.table_file import PathAlone, read_tables, well_key
from runners._io.tables.well_header import WellHeader
from runners._io.wells.curve_choice import UNUSED, has_column
from runners._io.wells.log_cleaning import bridged
from runners._io.wells.log_curves import CURVES
from runners._io.wells.log_options import LogOptions
from runners._io.wells.log_run import MAX_SAMPLES, DepthKind, LogRun, read_run
from runners._io.wells.splicing import common_depths, spliced
from runners._settings.base import InputFile
from runners._settings.errors import InputError
from studymodels._arrays import Array

_ONE_FILE: TypeAdapter[Path] = TypeAdapter(InputFile)
_FILES: TypeAdapter[list[Path]] = TypeAdapter(Annotated[list[InputFile], Field(min_length=1, max_length=50)])


def _existing_files(value: Any, _: Any) -> Path | list[Path]:
    """A union would report the faults of both its forms."""
    return (_FILES if isinstance(value, list | tuple) else _ONE_FILE).validate_python(value)


LogPaths = Annotated[Path | list[Path], WrapValidator(_existing_files)]


def log_paths(path: Path | list[Path] | None) -> list[Path]:
    return [] if path is None else list(dict.fromkeys(path)) if isinstance(path, list) else [path]


class LogFile(LogOptions, PathAlone):
    """A well's logs: LAS 1.2, 2.0 or 3.0, DLIS, a workbook or delimited text."""

    path: LogPaths
    """The file, or a list of the well's files. Where they overlap, the earlier in the list is used."""


@dataclass(frozen=True, eq=False)
class WellLogs:
    """Logs against ascending measured depth in metres. Curves are in SI units, with NaN where unknown."""

    name: str
    depth: Array
    curves: Mapping[str, Array]
    """Those that the file has of `vp`, `vs`, `rho`, `gr`, `vsh`, `porosity` and `sw`; of `caliper`,
    `bit_size`, `drho`, `pef`, `nphi` and `resistivity`; and `tvd` or `tvdss`."""
    origins: Mapping[str, str]
    """For each curve, the file's name for it and the unit in which it was read."""
    elevation_m: float | None
    """Height of depth 0 above sea level, if the file gives it."""
    ground_m: float | None
    """Height of the ground above sea level, negative at sea, if the file gives it."""
    notes: tuple[str, ...]
    """Sentences on what was inferred from good evidence."""
    warnings: tuple[str, ...]
    """Sentences on what was changed, left out or assumed."""
    depth_kind: DepthKind = "md"
    """Logs may come already made vertical, and `depth` is then not measured depth."""
    header: WellHeader = field(default_factory=WellHeader)

    def rows(self, rows: slice) -> "WellLogs":
        """An interval of the logs, without the curves that are empty there."""
        curves = {
            name: values[rows] for name, values in self.curves.items() if np.isfinite(values[rows]).any()
        }
        return replace(self, depth=self.depth[rows], curves=curves)


def read_logs(file: LogFile, key: str, required: Sequence[str] = ("vp",)) -> WellLogs:
    """Read the logs that `file` describes. `key` is its place in the config, such as `model`."""
    paths = log_paths(file.path)
    fits = partial(holds_logs, options=file)
    tables = [(path, table) for path in paths for table in read_tables(path, file, key, fits=fits)]
    runs = []
    for path, table in tables:
        origin = " ".join(filter(None, [path.name if len(paths) > 1 else "", table.part]))
        options = _options_for(table, [other for _, other in tables], file)
        runs.append(read_run(table, options, origin if len(tables) > 1 else ""))
    for name in required:
        if not any(name in run.pieces for run in runs):
            raise runs[0].table.error(_missing_curve(runs, name))
    remarks = Remarks()
    for run in runs:
        remarks.take(run.table, f"file {run.origin}" if len(paths) > 1 else run.origin)
    _check_one_well(runs, key, remarks)

    # A file that holds nothing of use must not set the sampling.
    depth = common_depths([run.depth for run in runs if run.pieces] or [runs[0].depth])
    if len(depth) > MAX_SAMPLES:
        raise InputError(
            f"{key}.path: the files have {len(depth):,} depths together, and the limit is {MAX_SAMPLES:,}. "
            "Export a shorter interval, or a coarser step."
        )
    raw, labels, origins = {}, {}, {}
    for name in [*CURVES, "tvd", "tvdss"]:
        if pieces := [piece for run in runs for piece in run.pieces.get(name, [])]:
            raw[name], used = spliced(name, pieces, depth, remarks)
            labels[name] = " and ".join(piece.label for piece in used)
            origins[name] = ", ".join(f"{piece.label} ({piece.unit})" for piece in used)
    depth, curves = bridged(depth, raw, labels, file.max_gap_m, remarks)
    for name in [name for name, values in curves.items() if np.isnan(values).all()]:
        if name in CURVES and (name in required or getattr(file.curves, name)):
            run = next(run for run in runs if name in run.pieces)
            raise run.table.error(
                f"read in {run.pieces[name][0].unit}, no value of {labels[name]} is a possible "
                f"{CURVES[name].kind.title}. Check {key}.curves.{name} and {key}.units.{name}."
            )
        del curves[name], origins[name]
    header, depth_kind = _joint_header(runs), runs[0].depth_kind
    return WellLogs(
        name=next((run.table.well_name for run in runs if run.table.well_name), paths[0].stem),
        depth=depth,
        curves=curves,
        origins=origins,
        elevation_m=0.0 if depth_kind == "tvdss" else header.elevation_m,
        ground_m=header.ground_m,
        notes=tuple(remarks.notes),
        warnings=tuple(remarks.warnings),
        depth_kind=depth_kind,
        header=header,
    )


def holds_logs(table: Table, options: LogOptions) -> bool:
    chosen = options.curves.model_dump(exclude_none=True)
    return any(
        has_column(table, name, choice)
        for name, curve in CURVES.items()
        for choice in ([chosen[name]] if name in chosen else curve.names.split())
    )


def _options_for(table: Table, tables: Sequence[Table], file: LogFile) -> LogOptions:
    """A curve that the user named need not be in every file. Each file has its own depth, though."""
    elsewhere = {
        name: None if name == "depth" else UNUSED
        for name, choice in file.curves.model_dump(exclude_none=True).items()
        if not has_column(table, name, choice) and any(has_column(other, name, choice) for other in tables)
    }
    return file.model_copy(update={"curves": file.curves.model_copy(update=elsewhere)})


def _check_one_well(runs: Sequence[LogRun], key: str, remarks: Remarks) -> None:
    if other := next((run for run in runs if run.depth_kind != runs[0].depth_kind), None):
        raise InputError(
            f"{key}.path: the depths of {runs[0].origin} are {runs[0].depth_kind.upper()}, and those of "
            f"{other.origin} are {other.depth_kind.upper()}. Give files that have one kind of depth."
        )
    names = {well_key(run.table.well_name): run.table.well_name for run in runs if run.table.well_name}
    if len(names) > 1:
        remarks.warn(f"The files name different wells ({', '.join(names.values())}), but are merged as one.")
    heights = [run.table.header.elevation_m for run in runs if run.table.header.elevation_m]
    if heights and max(heights) - min(heights) > 0.5:
        remarks.warn(
            f"The files put depth 0 from {min(heights):.1f} to {max(heights):.1f} m above sea level. Their "
            "depths are merged unshifted, so check that they are measured from one datum."
        )


def _joint_header(runs: Sequence[LogRun]) -> WellHeader:
    """Each item from the first file that has it; the temperature from the deepest; the shallowest shoe."""
    headers = [run.header for run in runs]
    items: dict[str, Any] = {
        name: value for header in headers[::-1] for name, value in vars(header).items() if value is not None
    }
    if measured := [header for header in headers if header.bottom_temperature_c is not None]:
        deepest = max(measured, key=lambda header: header.bottom_m or 0.0)
        items |= {"bottom_temperature_c": deepest.bottom_temperature_c, "bottom_m": deepest.bottom_m}
    # A string that was set after an upper run was logged does not spoil that run.
    top = min(run.depth[0] for run in runs)
    items["casing_m"] = min(
        (shoe for run in runs if (shoe := run.header.casing_m) and (run.depth[0] <= top or shoe <= top)),
        default=None,
    )
    return WellHeader(**items)


def _missing_curve(runs: Sequence[LogRun], name: str) -> str:
    usual = ", ".join(mnemonic.upper() for mnemonic in CURVES[name].names.split() if len(mnemonic) <= 4)
    table = runs[0].table
    others = "".join(f" Nor has {run.origin}, with {run.table.listing}." for run in runs[1:])
    return (
        f"it has no {CURVES[name].kind.title} log with values under a usual name ({usual}). "
        f"Its curves are {table.listing}.{others} If one of them is it, set {table.section}.curves.{name}."
    )
