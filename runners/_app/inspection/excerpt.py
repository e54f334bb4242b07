"""A small part of large seismic, which the usual reader can take whole in a time that does not grow."""

import contextlib
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from runners._io.segy.file import SegyFile, inspect
from runners._io.segy.options import SegyOptions
from runners._io.segy.sorting import line_numbers, midpoints
from runners._io.segy.traces import read_traces
from runners._io.shots.folder import files_of, is_segd
from runners._io.shots.settings import FieldGeometry
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels._streams import DesignStream, random_stream

KEY = "data.gathers"
MOST_BYTES, MOST_TRACES = 2**27, 200_000
_SPREAD_TRACES, _FEWEST_FILES = 1000, 3


class Excerpt(NamedTuple):
    path: Path
    note: str = ""
    """Empty if it is the whole."""
    traces: int | None = None
    """Of the whole, where they are known; and likewise its numbers and places."""
    extent: Mapping[str, Array] = {}


@contextlib.contextmanager
def excerpt_of(path: Path, settings: SegyOptions, geometry: FieldGeometry) -> Iterator[Excerpt]:
    if path.is_dir():
        with _middle_shots(path) as excerpt:
            yield excerpt
        return
    file = None if is_segd(path) else inspect(path, KEY)
    if file is None or file.traces <= (most := max(min(MOST_TRACES, MOST_BYTES // file.trace_bytes), 1)):
        yield Excerpt(path)
        return
    first = (file.traces - most) // 2
    # Even steps would fall on a few diagonals of a cube.
    rng = random_stream(0, DesignStream.INSPECTED_TRACES)
    inner = rng.integers(file.traces, size=max(min(_SPREAD_TRACES, most) - 2, 0))
    places = np.unique([0, *inner, file.traces - 1])
    note = f"The file is large. The excerpt is traces {first + 1:,} to {first + most:,}, numbered from 1."
    extent = {}
    if not geometry.is_given:
        note += f" The other ranges are from {len(places):,} traces spread through the file."
        with _copy_of(file, ((place, 1) for place in places)) as spread:
            extent = _extent(spread, settings)
    with _copy_of(file, [(first, most)]) as copy:
        yield Excerpt(copy, note, file.traces, extent)


@contextlib.contextmanager
def _middle_shots(folder: Path) -> Iterator[Excerpt]:
    try:
        files = files_of(folder)
        size = sum(file.stat().st_size for file in files)
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}. Give a readable folder.") from None
    if size <= MOST_BYTES or len(files) <= (count := max(len(files) * MOST_BYTES // size, _FEWEST_FILES)):
        yield Excerpt(folder)
        return
    chosen = files[(len(files) - count) // 2 :][:count]
    note = f"Of the folder's {len(files):,} files, the excerpt is {chosen[0].name} to {chosen[-1].name}."
    with _standing_in_for(folder) as links:
        links.mkdir()
        for file in chosen:
            (links / file.name).symlink_to(file.resolve())
        yield Excerpt(links, note)


@contextlib.contextmanager
def _standing_in_for(original: Path) -> Iterator[Path]:
    """A temporary path, for which messages name the original."""
    with tempfile.TemporaryDirectory(prefix="avostudy-") as folder:
        path = Path(folder, original.resolve().name)
        try:
            yield path
        except InputError as error:
            raise InputError(str(error).replace(str(path), str(original))) from None


@contextlib.contextmanager
def _copy_of(file: SegyFile, runs: Iterable[tuple[int, int]]) -> Iterator[Path]:
    """A file of some runs of its traces, each (first, count), which the usual reader can take whole."""
    with _standing_in_for(file.path) as path:
        with file.path.open("rb") as source, path.open("wb") as copy:
            copy.write(source.read(file.first_byte))
            for first, count in runs:
                source.seek(file.first_byte + int(first) * file.trace_bytes)
                for done in range(0, count, 256):
                    copy.write(source.read(min(256, count - done) * file.trace_bytes))
            source.seek(file.first_byte + file.traces * file.trace_bytes)
            copy.write(source.read(file.trailer_bytes))
        yield path


def _extent(path: Path, settings: SegyOptions) -> dict[str, Array]:
    """The numbers and places of its traces, by their names in `Seismic.headers`, and as `x` and `y`."""
    traces = read_traces(inspect(path, KEY), settings)
    extent: dict[str, Array] = {
        name: traces.numbers[name] for name in ("cdp", "shot") if name in traces.numbers
    }
    extent |= line_numbers(traces)
    if (place := traces.points.get("cdp", midpoints(traces, is_stack=True))) is not None:
        extent |= {"x": place.real, "y": place.imag}
    return extent
