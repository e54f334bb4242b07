"""The `data` section: recorded seismic to use in place of a model's, and the picks that go with it."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import Field

from runners._config.base import InputFile
from runners._errors import InputError
from runners._io.horizons import Horizon, HorizonFile, read_horizon
from runners._io.segy_options import SegyOptions
from runners._io.velocities import VelocityFile, VelocityPicks, read_velocities

if TYPE_CHECKING:
    from runners._io.segy_reading import Sorting
    from runners._io.seismic import Seismic


class Data(SegyOptions):
    gathers: InputFile | None
    """A SEG-Y or SU file of shot, CDP or angle gathers, in any trace order."""
    stack: InputFile | None
    """A SEG-Y or SU file of a 2-D or 3-D stack."""
    velocities: VelocityFile | None
    """A text file of RMS velocity picks for the gathers."""
    horizons: Annotated[dict[str, HorizonFile], Field(max_length=200)]
    """Text files of picked horizons, by name."""

    @property
    def given(self) -> bool:
        return self.gathers is not None or self.stack is not None

    def open_gathers(self, by: Literal["cdp", "shot"] = "cdp") -> "Seismic":
        if self.gathers is None:
            raise InputError("data.gathers: this study needs gathers. Give the path of a SEG-Y or SU file.")
        return self._open(self.gathers, "data.gathers", by)

    def open_stack(self) -> "Seismic":
        if self.stack is None:
            raise InputError("data.stack: this study needs a stack. Give the path of a SEG-Y or SU file.")
        return self.open_volume(self.stack, "data.stack")

    def open_volume(self, path: Path, key: str) -> "Seismic":
        """A stack or attribute volume that another config key names, read with this section's options."""
        return self._open(path, key, "stack")

    def read_velocities(self) -> VelocityPicks | None:
        return read_velocities(self.velocities, "data.velocities") if self.velocities else None

    def read_horizons(self) -> dict[str, Horizon]:
        return {name: read_horizon(file, f"data.horizons.{name}") for name, file in self.horizons.items()}

    def _open(self, path: Path, key: str, by: "Sorting") -> "Seismic":
        options = SegyOptions(**{name: getattr(self, name) for name in SegyOptions.model_fields})
        status = path.stat() if path.exists() else None
        seismic = _indexed(path, key, options, by, status and (status.st_size, status.st_mtime_ns))
        if seismic.domain != "time":
            raise InputError(f"{key}: {path} is sampled in depth. Give seismic in two-way time.")
        return seismic


@functools.lru_cache(maxsize=4)
def _indexed(path: Path, key: str, options: SegyOptions, by: "Sorting", version: object) -> "Seismic":
    """A study opens a file to check it and again to run. `version` keeps a changed file from being reused."""
    from runners._io.segy_reading import open_seismic

    return open_seismic(path, key, options, by)
