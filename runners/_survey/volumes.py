"""Writing a run's SEG-Y volumes, a batch of traces at a time."""

import contextlib
from dataclasses import replace
from typing import Self

import numpy as np

from runners._folder.atomic import replacing
from runners._folder.recorder import Recorder, volume_file
from runners._io.segy.writing import SegyWriter
from runners._survey.supplies import later_file, supply
from studymodels._arrays import Array
from studymodels.forward import Gathers


class Volumes(contextlib.ExitStack):
    """`volumes/FLUID_NAME.sgy` for any number of names, filled side by side. A sample writes none."""

    def __init__(self, run: Recorder, fluid: str) -> None:
        super().__init__()
        self._run, self._fluid = run, fluid
        self._writers: dict[str, SegyWriter] = {}

    def __enter__(self) -> Self:
        return self

    def write(
        self,
        name: str,
        gathers: Gathers,
        description: str = "",
        *,
        supplies: str = "",
        is_a_result: bool = True,
    ) -> None:
        """`supplies` names its role in a later run. What is only for that is kept apart from the results."""
        if self._run.is_sample:
            return
        if name not in self._writers:
            stem = f"{self._fluid}_{name}"
            file = volume_file(stem) if is_a_result else later_file(stem, "sgy")
            path = self.enter_context(replacing(self._run.folder / file))
            self._writers[name] = self.enter_context(
                SegyWriter(path, description or f"{name}, {self._fluid}")
            )
            if supplies:
                supply(self._run, self._fluid, **{supplies: file})
        self._writers[name].write(gathers)

    def write_section(self, name: str, traces: Array, places: Gathers) -> None:
        """Traces by (gather, sample). SEG-Y has no null, so an undefined sample is written as a mute."""
        samples = np.nan_to_num(traces)[:, None]
        self.write(name, replace(places, samples=samples, kind="stack", coordinate=np.zeros(1)))
