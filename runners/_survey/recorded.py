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
from runners._survey.partial_stacks import StackFile, stack_label
from runners._survey.stack_matching import MatchedStacks, open_stacks
from runners._survey.survey import Interpretation, Survey, TraceFacts
from runners._survey.traces import SeismicFile, TraceSource
from runners._wells.load import load_well
from runners._wells.loaded import LoadedWell, TargetMarks
from studymodels._arrays import Array

RECORDED = "recorded"
# Past this, two terms no longer describe a reflection.
_WIDEST_FITTED_DEG = 40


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
        picks = parent.read_interpretation(with_horizons=not data.horizons) if parent else Interpretation()
        picks, remarks = picks.with_horizons(data.read_horizons()), Remarks()
        facts, shots, matched = TraceFacts(), None, None
        if stacks := inherited.stack_files(needs) if inherited else self._own_stacks(needs):
            matched = _matched(stacks, needs, picks, remarks)
            traces: TraceSource = matched.traces
            title = "data.stacks"
            facts = TraceFacts(
                polarity=inherited.polarity if inherited else 1,
                stacked_angles_deg=[stack.angles.tolist() for stack in matched.settings],
                stack_weights=matched.weights.tolist(),
            )
        else:
            file, by = inherited.seismic_file(needs) if inherited else self._own_file(needs)
            traces = seismic = file.open(by)
            title = f"{file.key}={file.path}"
            if seismic.has_stack_numbers and needs.traces == "gathers":
                raise InputError(
                    f"{title}: byte {file.options.header_bytes.offset} counts from "
                    f"{seismic.coordinate_range[0]:g} to {seismic.coordinate_range[1]:g}, so it numbers "
                    "partial stacks. Give their mean angles, as in data.stack_angles_deg=[8,18,28]; or "
                    "data.gather_kind=angle if these are degrees"
                )
            remarks.take(seismic)
            facts = inherited.trace_facts(file) if inherited else facts
            shots = partial(file.open, "shot") if _is_in_shot_order(seismic) else None
        if parent:
            remarks.take(parent.remarks)

        def load_wells() -> list[LoadedWell]:
            own = [load_well(well, f"study.wells.{number}") for number, well in enumerate(needs.wells)]
            return own or (parent.load_wells() if parent else [])

        survey = Survey(
            self.fluids[0],
            f"data.run={inherited.folder}" if inherited else title,
            traces,
            replace(facts, polarity=min(facts.polarity, self._polarity)),
            picks,
            data.read_velocities() or (parent.read_velocities() if parent else None),
            load_wells,
            _fitted_labels(facts) if facts.stack_weights else self._angles_deg,
            remarks,
            shots=shots,
            volumes=parent.open_volumes() if parent else {},
            blind_impedance=parent.open_blind_impedance() if parent else None,
            matched_stacks=matched,
        )
        yield survey, None

    def open_volume(self, path: Path, key: str) -> Seismic:
        return self._data.seismic_file(path, key).open("stack")

    def idle_keys(self) -> dict[str, str]:
        modelling = [
            "model",
            "fluids",
            "phases",
            "engine",
            "noise",
            "errors",
            "acquisition",
            "wavelet",
            "overburden",
        ]
        return dict.fromkeys(modelling, "the seismic is read, not modelled")

    def _own_stacks(self, needs: Needs) -> list[tuple[StackFile, SeismicFile]]:
        data = self._data
        if data.stacks and needs.traces == "shots":
            raise InputError("data.stacks are stacked, and this study needs raw gathers. Give data.gathers")
        stacks = [] if data.stack and needs.traces == "stack" else data.stacks
        return [(stack, data.seismic_file(stack.path, f"data.stacks.{n}")) for n, stack in enumerate(stacks)]

    def _own_file(self, needs: Needs) -> tuple[SeismicFile, Sorting]:
        data = self._data
        if data.stack and needs.traces == "stack":
            return data.seismic_file(data.stack, "data.stack"), "stack"
        if data.gathers is None:
            raise InputError(
                f"data.stack={data.stack} has no angles or offsets, which this study needs. Give gathers as "
                "data.gathers or partial stacks as data.stacks, or use study=inversion with "
                "study.method=model_based, sparse_spike or recursive"
            )
        return data.seismic_file(data.gathers, "data.gathers"), "cdp"


def _matched(
    stacks: list[tuple[StackFile, SeismicFile]], needs: Needs, picks: Interpretation, remarks: Remarks
) -> MatchedStacks:
    """Compared at the times that the study reads, since a shift between stacks changes with depth."""
    given = needs.window.times_s if needs.window else None if needs.target_s is None else [needs.target_s]
    picked = [horizon.time for horizon in picks.horizons.values() if horizon.time is not None]
    times = given or (np.concatenate(picked).tolist() if picked else None)
    matched = open_stacks(
        [stack for stack, _ in stacks],
        [file.open("stack") for _, file in stacks],
        (min(times), max(times)) if times else None,
    )
    remarks.take(matched.remarks)
    if needs.window is None:
        remarks.warnings += matched.scale_warnings
    return matched


def _fitted_labels(facts: TraceFacts) -> Array:
    """The delivered stacks that AVO fits unless it is told otherwise: at least two."""
    labels = np.array([stack_label(np.array(angles)) for angles in facts.stacked_angles_deg])
    return labels[: max(np.sum(labels <= _WIDEST_FITTED_DEG), 2)]


def _is_in_shot_order(traces: Seismic) -> bool:
    """Whether the file holds several shots, and the traces of a CDP lie apart in it."""
    if "shot" not in traces.by_trace:
        return False
    fullest = traces.subset([int(traces.fold.argmax())]).by_trace
    return bool(np.ptp(fullest["place"]) >= len(fullest["place"]) and np.ptp(fullest["shot"]) > 0)
