"""Surveys that are read: from the user's files, from an earlier run, or some parts from each."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from runners._folder.recorder import Recorder
from runners._io.remarks import Remarks
from runners._io.segy.reading import Sorting
from runners._io.segy.seismic import Seismic
from runners._settings.errors import InputError
from runners._survey.data import Data
from runners._survey.origin import Needs, Origin
from runners._survey.parent import ParentRun
from runners._survey.survey import Interpretation, Survey, TraceFacts
from runners._survey.traces import SeismicFile
from runners._wells.load import load_well
from runners._wells.loaded import LoadedWell, TargetMarks
from studymodels._arrays import Array

RECORDED = "recorded"


class Recorded(Origin):
    def __init__(self, data: Data, parent: ParentRun | None, angles_deg: Array, polarity: int) -> None:
        """`angles_deg` are those that offsets are converted to."""
        self._data, self._parent, self._angles_deg, self._polarity = data, parent, angles_deg, polarity
        self.fluids = [parent.fluid if parent else RECORDED]
        if parent:
            self.has_wells, self.marks_target = "wells" not in parent.lacks(), parent.marks != TargetMarks()

    def surveys(self, needs: Needs, run: Recorder | None) -> Iterator[tuple[Survey, None]]:
        data, parent = self._data, self._parent
        inherited = None if data.has_seismic else parent
        file, by = inherited.seismic_file(needs) if inherited else self._own_file(needs)
        traces, remarks = file.open(by), Remarks()
        remarks.take(traces)
        facts = inherited.trace_facts(file) if inherited else TraceFacts()
        picks = parent.read_interpretation(with_horizons=not data.horizons) if parent else Interpretation()
        if parent:
            remarks.take(parent.remarks)

        def load_wells() -> list[LoadedWell]:
            own = [load_well(well, f"study.wells.{number}") for number, well in enumerate(needs.wells)]
            return own or (parent.load_wells() if parent else [])

        survey = Survey(
            self.fluids[0],
            f"data.run={inherited.folder}" if inherited else f"{file.key}={file.path}",
            traces,
            replace(facts, polarity=min(facts.polarity, self._polarity)),
            picks.with_horizons(data.read_horizons()),
            data.read_velocities() or (parent.read_velocities() if parent else None),
            load_wells,
            self._angles_deg,
            remarks,
            shots=partial(file.open, "shot") if _is_in_shot_order(traces) else None,
            volumes=parent.open_volumes() if parent else {},
            blind_impedance=parent.open_blind_impedance() if parent else None,
        )
        yield survey, None

    def open_volume(self, path: Path, key: str) -> Seismic:
        return self._data.seismic_file(path, key).open("stack")

    def idle_keys(self) -> dict[str, str]:
        modelling = ["model", "fluids", "phases", "engine", "noise", "errors", "acquisition", "wavelet"]
        return dict.fromkeys(modelling, "the seismic is read, not modelled")

    def _own_file(self, needs: Needs) -> tuple[SeismicFile, Sorting]:
        data = self._data
        if data.stack and needs.traces == "stack":
            return data.seismic_file(data.stack, "data.stack"), "stack"
        if data.gathers is None:
            raise InputError(
                f"data.stack={data.stack} has no angles or offsets, which this study needs. Give gathers as "
                "data.gathers, or use study=inversion with study.method=model_based, sparse_spike or "
                "recursive"
            )
        return data.seismic_file(data.gathers, "data.gathers"), "cdp"


def _is_in_shot_order(traces: Seismic) -> bool:
    """Whether the file holds several shots, and the traces of a CDP lie apart in it."""
    if "shot" not in traces.by_trace:
        return False
    fullest = traces.subset([int(traces.fold.argmax())]).by_trace
    return bool(np.ptp(fullest["place"]) >= len(fullest["place"]) and np.ptp(fullest["shot"]) > 0)
