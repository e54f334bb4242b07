"""The readers as `runners.io` offers them: a path and options go in, and plain tables and gathers come
out."""

import contextlib
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np
import pandas as pd
from pydantic import ValidationError

from runners._folder.atomic import replacing
from runners._io.remarks import Remarked
from runners._io.segy import writing
from runners._io.segy.options import SegyOptions
from runners._io.segy.reading import Sorting
from runners._io.segy.seismic import Seismic
from runners._io.shots.opening import open_recorded
from runners._io.shots.settings import FieldGeometry
from runners._io.tables import horizons, table_file, velocities, wavelets
from runners._io.wells import checkshots, deviation, logs, tops
from runners._settings.errors import InputError
from runners._settings.messages import explain
from runners._settings.units import G_CC
from studymodels.forward import Gathers

_PathLike = str | os.PathLike[str]
_File = TypeVar("_File", bound=table_file.PathAlone)
_Read = TypeVar("_Read", bound=Remarked)
# The readers' messages name config keys. Here those are options, so this stand-in section is dropped from
# them.
_SECTION = "\x01"
_LOG_COLUMNS = {
    "vp": "vp_m_s",
    "vs": "vs_m_s",
    "rho": "rho_g_cc",
    "gr": "gr_api",
    "caliper": "caliper_m",
    "bit_size": "bit_size_m",
    "drho": "drho_g_cc",
    "resistivity": "resistivity_ohm_m",
    "tvd": "tvd_m",
    "tvdss": "tvdss_m",
}


class InputWarning(UserWarning):
    """A reader changed, left out or assumed something that may make a result wrong."""


def read_logs(path: _PathLike | Sequence[_PathLike], **options: Any) -> pd.DataFrame:
    """Read a well's logs, spliced, converted and cleaned as a study would do it.

    Parameters
    ----------
    path : str, path or sequence of them
        One or more LAS, DLIS, delimited text, workbook or Parquet files of one well.
    **options
        The keys of `study.wells.N.logs`, as in `curves={"vs": "DTS2"}` or `units={"depth": "ft"}`.

    Returns
    -------
    DataFrame
        `depth_m`, and those that the files have of `vp_m_s`, `vs_m_s`, `rho_g_cc`, `gr_api`, `vsh`,
        `porosity`, `sw`, `caliper_m`, `bit_size_m`, `drho_g_cc`, `pef`, `nphi`, `resistivity_ohm_m`, and
        `tvd_m` or `tvdss_m`. Its `attrs` hold the `well` and the `notes` on what was inferred.

    Raises
    ------
    InputError
        If a file cannot be read, or an option is wrong. So do all these readers.

    Warns
    -----
    InputWarning
        For what was changed, left out or assumed. So do all these readers.

    Examples
    --------
    >>> from pathlib import Path
    >>> from runners.io import read_logs
    >>> _ = Path("well.csv").write_text("DEPTH (ft),DT (us/ft)\\n5000,100\\n5001,101\\n5002,102\\n")
    >>> read_logs("well.csv").iloc[0].round().to_dict()
    {'depth_m': 1524.0, 'vp_m_s': 3048.0}
    """
    read = _read(lambda file, key: logs.read_logs(file, key, required=()), logs.LogFile, path, options)
    curves = {
        _LOG_COLUMNS.get(name, name): values / (G_CC if name in ("rho", "drho") else 1)
        for name, values in read.curves.items()
    }
    return _frame({"depth_m": read.depth, **curves}, read, well=read.name)


def read_table(path: _PathLike, **options: Any) -> pd.DataFrame:
    """Read every column of any table, with no conversion.

    Parameters
    ----------
    path : str or path
        A LAS, DLIS, delimited text, workbook or Parquet file.
    **options
        `null_value`, `decimal`, `code_page` and `sheet`.

    Returns
    -------
    DataFrame
        In the file's own units, with NaN for nulls. Its `attrs` hold the `units` by column, and the `notes`.
    """
    table = _read(table_file.read_table, table_file.TableFile, path, options)
    with _plain_messages():
        values = [
            table.measurements(column) if column.is_numeric else list(column.cells)
            for column in table.columns
        ]
    names = [column.label for column in table.columns]
    names = [f"{name} ({number})" if names.count(name) > 1 else name for number, name in enumerate(names, 1)]
    units = {name: column.unit for name, column in zip(names, table.columns, strict=True)}
    return _frame(dict(zip(names, values, strict=True)), table, units=units)


def read_horizon(path: _PathLike, **options: Any) -> pd.DataFrame:
    """Read a picked horizon.

    Parameters
    ----------
    path : str or path
        A table, or an export from an interpretation package.
    **options
        The keys of `data.horizons.NAME`, such as `name` and `time_unit`.

    Returns
    -------
    DataFrame
        Two-way `time_s` or `depth_m`, with whichever the file has of `inline`, `crossline`, `cdp`, `x_m` and
        `y_m`.
    """
    read = _read(horizons.read_horizon, horizons.HorizonFile, path, options)
    places = {
        "inline": read.inline,
        "crossline": read.crossline,
        "cdp": read.cdp,
        "x_m": read.x,
        "y_m": read.y,
    }
    return _frame(places | {"time_s": read.time, "depth_m": read.depth}, read)


def read_velocities(path: _PathLike, **options: Any) -> pd.DataFrame:
    """Read RMS velocity picks.

    Parameters
    ----------
    path : str or path
        A table of CDP, time and velocity, or of time and velocity alone.
    **options
        The keys of `data.velocities`, such as `columns` and `velocity_unit`.

    Returns
    -------
    DataFrame
        `cdp`, two-way `time_s` and `vrms_m_s`. `cdp` is 0 throughout if the file has none.
    """
    read = _read(velocities.read_velocities, velocities.VelocityFile, path, options)
    return _frame({"cdp": read.cdp, "time_s": read.time, "vrms_m_s": read.vrms}, read)


def read_checkshots(path: _PathLike, **options: Any) -> pd.DataFrame:
    """Read a well's checkshots, or another time-depth table.

    Parameters
    ----------
    path : str or path
        A table of depths and one-way or two-way times.
    **options
        The keys of `study.wells.N.checkshots`, such as `travel` and `depth_unit`.

    Returns
    -------
    DataFrame
        Two-way `time_s`, rising, with whichever the file has of `md_m`, `tvd_m` and `tvdss_m`.
    """
    read = _read(checkshots.read_checkshots, checkshots.CheckshotFile, path, options)
    return _frame({"md_m": read.md, "tvd_m": read.tvd, "tvdss_m": read.tvdss, "time_s": read.time}, read)


def read_deviation(path: _PathLike, **options: Any) -> pd.DataFrame:
    """Read a well's deviation survey.

    Parameters
    ----------
    path : str or path
        A table of measured depths with angles, or with coordinates.
    **options
        The keys of `study.wells.N.deviation`, such as `columns` and `depth_unit`.

    Returns
    -------
    DataFrame
        `md_m`, with whichever are known of `inclination_deg`, `azimuth_deg`, `tvd_m`, `tvdss_m`, `east_m` and
        `north_m`.
    """
    read = _read(deviation.read_deviation, deviation.DeviationFile, path, options)
    angles = {"inclination_deg": read.inclination_deg, "azimuth_deg": read.azimuth_deg}
    places = {"tvd_m": read.tvd, "tvdss_m": read.tvdss, "east_m": read.east, "north_m": read.north}
    return _frame({"md_m": read.md, **angles, **places}, read)


def read_tops(path: _PathLike, **options: Any) -> pd.DataFrame:
    """Read a well's formation tops.

    Parameters
    ----------
    path : str or path
        A table of names and measured depths.
    **options
        The keys of `study.wells.N.tops`, such as `well` and `depth_unit`.

    Returns
    -------
    DataFrame
        `name` and `md_m`, in order of depth.
    """
    read = _read(tops.read_tops, tops.TopsFile, path, options)
    return _frame({"name": read.names, "md_m": read.md}, read)


def read_wavelet(path: _PathLike, dt_s: float | None = None) -> pd.DataFrame:
    """Read a wavelet.

    Parameters
    ----------
    path : str or path
        A table of times and amplitudes, or of amplitudes alone.
    dt_s : float, optional
        The sample interval in seconds, for a file that has no times.

    Returns
    -------
    DataFrame
        `time_s` and `amplitude`.
    """
    with _plain_messages():
        samples, step, start = wavelets.read_wavelet(Path(path).expanduser(), f"{_SECTION}.path", dt_s)
    return pd.DataFrame({"time_s": start + step * np.arange(len(samples)), "amplitude": samples})


def read_seismic(
    path: _PathLike, by: Literal["cdp", "shot", "stack"] | None = None, **options: Any
) -> Gathers:
    """Read a whole seismic file into memory, sorted into gathers.

    Parameters
    ----------
    path : str or path
        A SEG-Y, SU or SEG-D file, or a folder of shots.
    by : {"cdp", "shot", "stack"}, optional
        How to sort it. By default it is a stack if all its traces have one offset, and else CDP gathers.
        SEG-D with no coordinates and no `geometry` comes by shot, with channel numbers for offsets.
    **options
        The keys of `data` that say how a file is read, as in `header_bytes={"inline": 9}` or
        `geometry={"sps": [s, r, x]}`.

    Returns
    -------
    Gathers
        In seconds and metres, with samples of shape (gather, trace, sample).
    """
    return _open(path, by, options).read()


def iter_seismic(
    path: _PathLike,
    by: Literal["cdp", "shot", "stack"] | None = None,
    gathers: int | None = None,
    **options: Any,
) -> Iterator[Gathers]:
    """Read a seismic file a batch at a time, so that it may be larger than memory.

    Parameters
    ----------
    path, by
        As for `read_seismic`.
    gathers : int, optional
        The number of gathers in a batch; by default, as many as fill about 64 MB.
    **options
        As for `read_seismic`.

    Returns
    -------
    iterator of Gathers
        The batches, in order.
    """
    return _open(path, by, options).batches(gathers)


def write_segy(path: _PathLike, gathers: Gathers | Iterable[Gathers], description: str = "") -> None:
    """Write gathers or a stack as SEG-Y revision 1. The file appears whole or not at all.

    Parameters
    ----------
    path : str or path
        A file that is there already is replaced.
    gathers : Gathers or iterable of Gathers
        One batch, or many with the same samples. A trace can have up to 65,535 samples.
    description : str
        Text for the textual header.

    Examples
    --------
    >>> import numpy as np
    >>> from runners.io import read_seismic, write_segy
    >>> from studymodels.forward import Gathers
    >>> angles, x = np.array([5, 15, 25]), np.array([0.0, 25.0])
    >>> write_segy("line.sgy", Gathers(np.ones((2, 3, 50)), 1.0, 0.004, "angle", angles, x))
    >>> line = read_seismic("line.sgy")
    >>> line.kind, line.samples.shape
    ('angle', (2, 3, 50))
    """
    with replacing(Path(path).expanduser()) as partial:
        writing.write_segy(partial, [gathers] if isinstance(gathers, Gathers) else gathers, description)


def _read(
    reader: Callable[[_File, str], _Read],
    kind: type[_File],
    path: _PathLike | Sequence[_PathLike],
    options: Mapping[str, Any],
) -> _Read:
    paths = os.fspath(path) if isinstance(path, str | os.PathLike) else [os.fspath(one) for one in path]
    with _plain_messages():
        return reader(kind.model_validate({**options, "path": paths}), _SECTION)


def _open(path: _PathLike, by: Sorting | None, options: Mapping[str, Any]) -> Seismic:
    if by not in (None, "cdp", "shot", "stack"):
        raise InputError(f"by={by}: give cdp, shot or stack")
    with _plain_messages():
        geometry = FieldGeometry.model_validate(options.get("geometry") or {})
        reading = SegyOptions.usual(**{name: value for name, value in options.items() if name != "geometry"})
        seismic = open_recorded(Path(path).expanduser(), "path", reading, geometry, by)
    _warn(seismic, 4)
    return seismic


def _frame(columns: Mapping[str, Any], read: Remarked, **attributes: Any) -> pd.DataFrame:
    _warn(read, 4)
    frame = pd.DataFrame({name: values for name, values in columns.items() if values is not None})
    frame.attrs = {"notes": [_plain(note) for note in read.notes], **attributes}
    return frame


def _warn(read: Remarked, depth: int) -> None:
    for sentence in read.warnings:
        warnings.warn(_plain(sentence), InputWarning, stacklevel=depth)


@contextlib.contextmanager
def _plain_messages() -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        raise InputError(explain(error)) from None
    except InputError as error:
        raise InputError(_plain(str(error))) from None


def _plain(message: str) -> str:
    keys = "|".join([*SegyOptions.model_fields, "geometry"])
    return re.sub(rf"{_SECTION}\.?|(?<= )data\.(?={keys})", "", message)
