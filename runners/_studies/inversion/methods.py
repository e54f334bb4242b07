"""The chosen inversion method, set up from the wells, as a function of chunks of traces."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from runners._folder.recorder import Chunk
from runners._studies.inversion.settings import InversionSettings
from runners._studies.inversion.spread import Widening
from runners._wellties.calibration import Calibration
from studymodels._arrays import Array
from studymodels.inversion import (
    ModelBasedInversion,
    RecursiveInversion,
    SeparateInversion,
    SimultaneousInversion,
    SparseSpikeInversion,
    Trends,
)
from studymodels.inversion._sampling import low_pass

Method = (
    ModelBasedInversion
    | RecursiveInversion
    | SeparateInversion
    | SimultaneousInversion
    | SparseSpikeInversion
)
_LEAST_TREND_ERROR = 0.01


@dataclass(frozen=True, eq=False)
class Inverter:
    study: InversionSettings
    calibration: Calibration

    def __call__(self, task: tuple[Array, Array]) -> Chunk:
        """For some traces and their stacks: `start`, `model`, `synthetics`, and `spread` if there is one."""
        traces, stacks = task
        return self.from_start(self.calibration.start(traces), traces, stacks)

    def from_start(self, start: Array, traces: Array, stacks: Array) -> Chunk:
        method = self.method
        if isinstance(method, RecursiveInversion | SparseSpikeInversion):
            result = method(stacks.astype(float), start)
        else:
            result = method(stacks.astype(float), start, self.calibration.zones(traces))
        if result.spread is not None:
            result = replace(result, spread=self._widening(result.spread, traces, stacks))
        return {"start": start} | {name: part for name, part in vars(result).items() if part is not None}

    @cached_property
    def _widening(self) -> Widening:
        return Widening(self.calibration)

    @cached_property
    def trends(self) -> Trends:
        settings = self.study.prestack
        return Trends.fit(self._with_measured_shear(self.calibration.logs), settings.k, settings.m)

    @cached_property
    def method(self) -> Method:
        at_wells, name = self.calibration, self.study.method
        wavelets, cutoff_hz = at_wells.tie.wavelets, at_wells.low_frequency.cutoff_hz
        if name == "model_based":
            return at_wells.model_based
        if name == "recursive":
            return RecursiveInversion(wavelets[0], at_wells.axis, cutoff_hz)
        if name == "sparse_spike":
            return self._sparse_spike()
        start, weights = at_wells.start(at_wells.places), at_wells.problem.weights
        misses = self._with_measured_shear(at_wells.misses)
        if name == "separate":
            priors = at_wells.prior(misses[:, :1]), at_wells.prior(misses[:, 1:2])
            wells = at_wells.stacks, at_wells.logs, start
            return SeparateInversion(
                wavelets, weights, self.trends, priors, wells, self.study.prewhitening_pct / 100
            )
        settings = self.study.prestack
        prior = at_wells.prior(
            misses, self.trends, independent=settings.k is not None or settings.m is not None
        )
        return SimultaneousInversion(
            wavelets, weights, start.mean(axis=0), prior, at_wells.noise, settings.iterations
        )

    @cached_property
    def has_shear_log(self) -> Array:
        """By well, whether Vs is measured over most of the window."""
        times = self.calibration.axis.times
        return np.array(
            [np.nanmean(w.in_time(w.measured("vs") * 1.0, times)) > 0.5 for w in self.calibration.wells]
        )

    def _with_measured_shear(self, by_well: Array) -> Array:
        """Predicted Vs follows Vp by construction, so it would make the trends look firmer than they are."""
        trusted = np.resize(self.has_shear_log | ~self.has_shear_log.any(), len(by_well))
        return np.where(trusted[:, None, None], by_well, np.nan)

    def _sparse_spike(self) -> SparseSpikeInversion:
        at_wells, settings = self.calibration, self.study.sparse_spike
        noise = at_wells.noise
        misses = np.nan_to_num(at_wells.misses)
        trend = low_pass(misses, at_wells.axis.step, at_wells.low_frequency.cutoff_hz)
        return SparseSpikeInversion(
            at_wells.tie.wavelets[0],
            at_wells.axis,
            at_wells.low_frequency.cutoff_hz,
            noise_rms=float(np.sqrt(noise.between_stacks[0, 0] + noise.white_variance[0])),
            trend_rms=max(float(np.sqrt(np.mean(trend**2))), _LEAST_TREND_ERROR)
            * _samples_per_trend(at_wells) ** 0.5,
            mean_step=max(float(np.nanmean(np.abs(np.diff(at_wells.logs)))), 1e-4) / settings.sparsity,
            iterations=settings.iterations,
        )


def _samples_per_trend(calibration: Calibration) -> float:
    """How many samples of a smooth curve amount to one independent value."""
    return 1 / (2 * calibration.low_frequency.cutoff_hz * calibration.axis.step)
