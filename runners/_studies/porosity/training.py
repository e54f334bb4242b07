"""Training at the wells, and the two ways to validate it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from runners._settings.errors import InputError
from runners._studies.porosity.inputs import AttributeTraces, log_values, smoothed
from runners._studies.porosity.predictor import Predictor, impedance_line, straight_line
from runners._studies.porosity.scoring import moments
from runners._studies.porosity.settings import IMPEDANCE, PorositySettings
from runners._wells.loaded import LoadedWell
from runners._wellties.calibration import Calibration
from studymodels._arrays import Array
from studymodels.prediction import TrainingLog, TrainingOptions, train_transform
from studymodels.prediction._folds import depth_blocks, folds
from studymodels.prediction._terms import candidate_terms
from studymodels.prediction._training import StepwiseSelection, refitted
from studymodels.processing._filters import mean_period

FEWEST_AT_A_WELL = 10
FEWEST_IN_ALL = 25
# The stepwise search holds a few tables of every candidate at every lag and sample.
_MOST_CELLS = 100_000_000
_BYTES_PER_CELL = 32


class Prediction(NamedTuple):
    """Each method's result at a well, on the time axis; NaN except where the log was hidden."""

    well: str
    results: Mapping[str, Array]


@dataclass(frozen=True, eq=False)
class Trainer:
    study: PorositySettings
    wells: Sequence[LoadedWell]
    """As they were loaded, before any tie."""
    traces: AttributeTraces
    """The trace at each."""
    calibrate: Callable[[Sequence[LoadedWell]], Calibration]
    blind_impedance: Mapping[str, Array] = field(default_factory=dict)
    """Where the impedance is given: at some wells, by name, as it was inverted without that well."""

    @cached_property
    def calibration(self) -> Calibration:
        return self.calibrate(self.wells)

    @cached_property
    def logs(self) -> dict[str, TrainingLog]:
        """By name, the wells that have enough of the log in the zone, with the impedance from all wells."""
        logs = self._logs(self.calibration)
        return {name: log for name, log in logs.items() if len(log.samples) >= FEWEST_AT_A_WELL}

    def check(self) -> None:
        study, target = (
            self.study,
            np.concatenate([[], *(log.target[log.samples] for log in self.logs.values())]),
        )
        if len(target) < FEWEST_IN_ALL:
            counts = ", ".join(
                f"{name} {len(log.samples)}" for name, log in self._logs(self.calibration).items()
            )
            raise InputError(
                f"study.log={study.log} has too few seismic samples in the zone ({counts}); training needs "
                f"{FEWEST_AT_A_WELL} at a well and {FEWEST_IN_ALL} in all. Raise study.zone_margin_ms, or "
                "change study.zone or study.window_s"
            )
        if np.ptp(target) <= 1e-9 * np.abs(target).max():
            raise InputError(
                f"study.log={study.log} is {target[0]:g} throughout the zone, so there is nothing to "
                "predict. Choose another log or zone"
            )
        terms = candidate_terms(self._candidates(list(self.logs.values())), study.non_linear)
        if not terms:
            raise InputError(
                f"study.attributes={study.attributes}: none varies in the zone at the wells. Add others"
            )
        cells = len(target) * len(terms) * max(study.operator_lengths)
        if cells > _MOST_CELLS:
            raise InputError(
                f"study.operator_lengths={study.operator_lengths} with {len(terms)} candidates at "
                f"{len(target):,} samples would need about {cells * _BYTES_PER_CELL / 1e9:.0f} GB. Shorten "
                "the operators, list fewer study.attributes, or narrow the zone"
            )

    def train(self, logs: Sequence[TrainingLog]) -> tuple[Predictor, list[StepwiseSelection]]:
        transform, selections = train_transform(self._candidates(logs), self._options)
        return Predictor(self.study.log, transform, impedance_line(logs)), selections

    def fitted(self, predictor: Predictor) -> Iterator[Prediction]:
        """Nothing is hidden."""
        for name, log in self.logs.items():
            yield Prediction(name, predictor.apply(log.attributes, np.isfinite(log.target)))

    def usual(self, predictor: Predictor) -> Iterator[Prediction]:
        """Each part is hidden from the weights alone. It has still helped to choose the attributes, the
        operator and σ, and to make the impedance."""
        parts = folds(list(self.logs.values()), self._options.guard)
        for name, (known, hidden) in zip(self._hidden_names, parts, strict=True):
            transform = refitted(predictor.transform, known, self._options.prewhitening)
            refit = Predictor(predictor.log, transform, impedance_line(known))
            yield Prediction(name, refit.apply(hidden.attributes, np.isfinite(hidden.target)))

    def strict(self) -> Iterator[tuple[Prediction, Predictor]]:
        """For each part, everything from the tie onward is done again by one who never had its logs."""
        for name, wells, hidden in self._hidings():
            calibration = self.calibrate(wells)
            known = [log for n, log in self._logs(calibration).items() if n in self.logs and len(log.samples)]
            predictor, _ = self.train(known)
            attributes = self._attributes(calibration)[name]
            if name in self.blind_impedance:
                attributes[IMPEDANCE] = self.blind_impedance[name]
            yield Prediction(name, predictor.apply(attributes, np.isfinite(hidden.target))), predictor

    def trend_moments(self) -> Array:
        """`moments` of each hidden part against a line in time through the rest, which uses no seismic."""
        sums = []
        for known, hidden in folds(list(self.logs.values()), self._options.guard):
            samples = np.concatenate([log.samples for log in known])
            line = straight_line(samples, np.concatenate([log.target[log.samples] for log in known]))
            sums.append(moments(np.polyval(line, hidden.samples), hidden.target[hidden.samples]))
        return np.array(sums)

    @property
    def parts(self) -> int:
        """How many wells, or blocks of the one well, are hidden in turn."""
        return len(self._hidden_names)

    @cached_property
    def _hidden_names(self) -> list[str]:
        count = len(folds(list(self.logs.values()), self._options.guard))
        return list(self.logs) * (count // len(self.logs))

    def _hidings(self) -> Iterator[tuple[str, list[LoadedWell], TrainingLog]]:
        """The well that is hidden, the wells that are left, and the hidden part of the log."""
        if len(self.logs) > 1:
            for name, log in self.logs.items():
                yield name, [well for well in self.wells if well.name != name], log
            return
        ((name, log),), axis = self.logs.items(), self.traces.axis
        tied = next(well for well in self.calibration.wells if well.name == name)
        sample = (tied.time - axis.start) / axis.step
        for first, last, gap in depth_blocks(log, self._options.guard):
            depths = (sample >= first - gap - 0.5) & (sample <= last + gap + 0.5)
            wells = [_blanked(well, depths) if well.name == name else well for well in self.wells]
            yield name, wells, log.between(first, last)

    def _logs(self, calibration: Calibration) -> dict[str, TrainingLog]:
        attributes, axis = self._attributes(calibration), self.traces.axis
        inside = dict(zip(attributes, self.traces.inside, strict=True))
        logs = {}
        for well in calibration.wells:
            target = smoothed(well.in_time(log_values(well, self.study.log), axis.times), self.study, axis)
            logs[well.name] = TrainingLog(attributes[well.name], np.where(inside[well.name], target, np.nan))
        return logs

    def _attributes(self, calibration: Calibration) -> dict[str, dict[str, Array]]:
        """By well and then by attribute, at every well's trace, whether or not the calibration knows it."""
        found = self._seismic_attributes | self.traces.impedance(calibration)
        return {well.name: {n: values[i] for n, values in found.items()} for i, well in enumerate(self.wells)}

    @cached_property
    def _seismic_attributes(self) -> dict[str, Array]:
        return self.traces.attributes(self.study.candidates, self.study.amplitude_scale)

    def _candidates(self, logs: Sequence[TrainingLog]) -> list[TrainingLog]:
        names = self.study.candidates
        return [replace(log, attributes={name: log.attributes[name] for name in names}) for log in logs]

    @cached_property
    def _options(self) -> TrainingOptions:
        study, step = self.study, self.traces.axis.step
        period = min(mean_period(self.traces.stacks, step), self.traces.axis.count * step)
        return TrainingOptions(
            operator_lengths=sorted(set(study.operator_lengths)),
            most_attributes=study.most_attributes,
            non_linear=study.non_linear,
            prewhitening=study.regression_prewhitening_pct / 100,
            tolerance=study.tolerance_pct / 100,
            trend=study.pnn_trend,
            guard=round(period / step),
        )


def _blanked(well: LoadedWell, depths: Array) -> LoadedWell:
    def blank(values: Array) -> Array:
        return np.where(depths, np.nan, values)

    curves = {name: blank(values) for name, values in well.curves.items()}
    return replace(well, vp=blank(well.vp), vs=blank(well.vs), rho=blank(well.rho), curves=curves)
