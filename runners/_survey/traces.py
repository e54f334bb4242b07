"""What a survey's traces offer, whether they are in a file or are modelled when they are read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Protocol

from runners._io.segy.options import SegyOptions
from runners._io.segy.reading import Sorting
from runners._io.segy.seismic import Index, Kind, Seismic
from runners._io.shots.opening import open_recorded, version_of
from runners._io.shots.settings import FieldGeometry
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels.forward import Gathers


class TraceSource(Protocol):
    """A sequence of gathers. `Seismic` documents each member."""

    @property
    def kind(self) -> Kind: ...
    @property
    def start(self) -> float: ...
    @property
    def step(self) -> float: ...
    @property
    def count(self) -> int: ...
    @property
    def axis(self) -> Array: ...
    @property
    def x(self) -> Array: ...
    @property
    def y(self) -> Array | None: ...
    @property
    def distance(self) -> Array: ...
    @property
    def headers(self) -> Mapping[str, Array]: ...
    @property
    def is_3d(self) -> bool: ...
    @property
    def fold(self) -> Array: ...
    @property
    def width(self) -> int: ...
    @property
    def coordinates(self) -> Array: ...
    @property
    def coordinate_range(self) -> tuple[float, float]: ...
    def __len__(self) -> int: ...
    def subset(self, index: Index) -> "TraceSource": ...
    def read(self, index: Index = ...) -> Gathers: ...


@dataclass(frozen=True)
class SeismicFile:
    """A file of traces or a folder of shots, with the config key that names it and how it is read."""

    path: Path
    key: str
    options: SegyOptions
    geometry: FieldGeometry = field(default_factory=FieldGeometry)

    def open(self, by: Sorting) -> Seismic:
        seismic = _indexed(self, by, version_of(self.path, self.geometry))
        if seismic.domain != "time":
            raise InputError(f"{self.key}: {self.path} is sampled in depth. Give seismic in two-way time.")
        return seismic


@lru_cache(maxsize=8)
def _indexed(file: SeismicFile, by: Sorting, version: object) -> Seismic:
    """A study opens a file to check it and again to run. `version` keeps a changed file from being reused."""
    return open_recorded(file.path, file.key, file.options, file.geometry, by)
