"""The `data` section: seismic to use in place of a model's, and the picks that go with it."""

from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from runners._io.segy.options import SegyOptions
from runners._io.shots.settings import FieldGeometry
from runners._io.tables.horizons import Horizon, HorizonFile, read_horizon
from runners._io.tables.velocities import VelocityFile, VelocityPicks, read_velocities
from runners._settings.base import BadValueError, InputFile, InputFileOrFolder, InputFolder
from runners._survey.partial_stacks import StackFile, stack_label
from runners._survey.traces import SeismicFile


class Data(SegyOptions):
    gathers: InputFileOrFolder | None
    """A SEG-Y or SU file of shot, CDP or angle gathers, in any trace order; or the shots of one line, as a
    SEG-D file or a folder of SEG-D, SEG-Y or SU files."""
    geometry: FieldGeometry = FieldGeometry()
    """For gathers whose headers lack the positions of sources and receivers."""
    stack: InputFile | None
    """A SEG-Y or SU file of a 2-D or 3-D stack."""
    stacks: Annotated[list[StackFile], Field(max_length=16)]
    """Partial stacks, one to a file, each with its angles."""
    velocities: VelocityFile | None
    """RMS velocity picks for the gathers: a text file, or the `velocities` table of a run."""
    horizons: Annotated[dict[str, HorizonFile], Field(max_length=200)]
    """Files of picked horizons, by name."""
    run: InputFolder | None
    """A finished run folder, whose seismic, velocities, horizons and wells are this run's input. The keys
    above take the place of its parts."""
    fluid: str | None
    """Which of that run's fluids to take; null for its last."""

    @model_validator(mode="after")
    def _check_stacks(self) -> Self:
        if self.stacks and self.gathers:
            raise BadValueError("gathers", str(self.gathers), "data.stacks is set too; give one of the two")
        paths, labels = [s.path for s in self.stacks], [stack_label(s.angles) for s in self.stacks]
        for number, stack in enumerate(self.stacks):
            if (first := paths.index(stack.path)) < number:
                problem = f"data.stacks.{first} is this file too; give each stack its own"
                raise BadValueError(f"stacks.{number}.path", str(stack.path), problem)
            if (first := labels.index(labels[number])) < number:
                problem = f"data.stacks.{first} has these angles too; give each stack its own"
                raise BadValueError(f"stacks.{number}.angles_deg", stack.angles_deg, problem)
        return self

    @property
    def has_seismic(self) -> bool:
        """Whether it names a file of traces."""
        return self.gathers is not None or self.stack is not None or bool(self.stacks)

    def seismic_file(self, path: Path, key: str) -> SeismicFile:
        """To be read with this section's options."""
        options = SegyOptions(**{name: getattr(self, name) for name in SegyOptions.model_fields})
        return SeismicFile(path, key, options, self.geometry if key == "data.gathers" else FieldGeometry())

    def read_velocities(self) -> VelocityPicks | None:
        if self.velocities is None:
            return None
        file = self.velocities.model_copy(update={"fluid": self.velocities.fluid or self.fluid})
        return read_velocities(file, "data.velocities")

    def read_horizons(self) -> dict[str, Horizon]:
        return {name: read_horizon(file, f"data.horizons.{name}") for name, file in self.horizons.items()}

    def _idle_keys(self) -> dict[str, str]:
        idle = {} if self.gathers else {"geometry": "there is no data.gathers"}
        return idle if self.run or self.velocities else idle | {"fluid": "there is no data.run"}
