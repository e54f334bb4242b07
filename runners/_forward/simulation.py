"""An earth model with all that turns it into seismic."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.acquisition import Acquisition
from runners._forward.arrival import Arrival
from runners._forward.burden import Burden
from runners._forward.burden_checks import check_burden
from runners._forward.engine import Engine
from runners._forward.flaws import Flaws
from runners._forward.noise import BIN_DEG, SIGNALS, bin_scales, signal_rms
from runners._forward.operator import AvoOperator
from runners._forward.overburden import Overburden
from runners._forward.phase_checks import check_phases, phase_faults, record_phases, warn_of_sampled_phases
from runners._forward.picking import AvoSettings
from runners._forward.scenario_checks import check_scenarios, state_pressure_effects
from runners._forward.spreads import Spread
from runners._models.base import Model
from runners._models.reservoir import record_reservoir
from runners._scenario.conditions import Scenarios
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._settings.keys import leaves
from studymodels._arrays import Array
from studymodels._streams import Stream, noise_stream
from studymodels.earth import Earth
from studymodels.earth._earth import per_case
from studymodels.earth._faults import named_faults
from studymodels.forward import Window


@dataclass(frozen=True)
class Simulation:
    model: Model
    scenarios: Scenarios
    acquisition: Acquisition
    engine: Engine
    snr: float | None
    flaws: Flaws
    noise_rms: float | None = None
    """That of the config. With it, `snr` is None."""
    overburden: Overburden = field(default_factory=Overburden)
    arrival: Arrival | None = None
    """What `overburden.q` does to the wavelet."""

    def attenuated(self) -> "Simulation":
        """With the wavelet that reaches the target in place of the source's."""
        if self.overburden.q is None:
            return self
        scenarios = self.scenarios
        arrival = Arrival(
            self.burden, scenarios[scenarios.baseline], getattr(self.engine, "q", None) is not None
        )
        wavelet = scenarios.wavelet.as_it_arrives(arrival)
        return replace(self, scenarios=replace(scenarios, wavelet=wavelet), arrival=arrival)

    @cached_property
    def burden(self) -> Burden:
        return Burden(self.overburden, self.model)

    def surveyed(self, earth: Earth) -> Earth:
        """The earth as it lies under the survey. Flat gathers cross nothing on their way to it."""
        is_shot = isinstance(self.acquisition, Spread)
        return self.acquisition.surveyed(self.burden.laid_over(earth) if is_shot else earth)

    @property
    def is_noisy(self) -> bool:
        return self.snr is not None or self.noise_rms is not None

    @property
    def absolute_noise(self) -> Array | None:
        """By (case, 1), `noise.rms` beside the wavelet at the target."""
        if self.noise_rms is None:
            return None
        return per_case(self.noise_rms) / (self.arrival.gain if self.arrival else 1)

    @property
    def noise_scales(self) -> Array:
        """By trace of a flat gather, its noise over the run's level."""
        is_binned = self.noise_rms is not None and not isinstance(self.acquisition, Spread)
        return bin_scales(self.acquisition.angles) if is_binned else np.ones(1)

    def state_noise(self, traces: str, run: Recorder) -> None:
        """`traces` is one of `SIGNALS`."""
        if getattr(self.acquisition, "noise_reflectivity", None) is not None:
            return
        if self.snr is not None:
            run.note(
                f"Here noise.snr={self.snr:g} is the RMS of {SIGNALS[traces]}, over that of the noise on "
                "each trace. So more traces mean a better survey; noise.rms does not change with their "
                "number."
            )
        elif self.noise_rms is not None:
            run.note(
                f"noise.rms={self.noise_rms:g} is the noise of a trace that stacks {BIN_DEG:g}° of angle, as "
                "a reflection coefficient. Each trace has the more, the less angle it spans."
            )

    def reference_earth(self, fluid: str | None = None) -> Earth:
        """The model's reference column; by default with the baseline fluid."""
        return self.model.reference_earth(self.scenarios[self.scenarios.baseline if fluid is None else fluid])

    def reference_earths(self) -> dict[str, Earth]:
        return {fluid: self.reference_earth(fluid) for fluid in self.scenarios.fluids}

    def operator(self, picking: AvoSettings, noise_against: Collection[Earth] = ()) -> AvoOperator:
        """With the configured noise, if it is given the reference columns to set that against."""
        wavelet, angles = self.scenarios.wavelet, self.acquisition.angles
        noise = (
            signal_rms(noise_against, angles) / per_case(self.snr)
            if self.snr is not None and noise_against
            else None
        )
        noise = self.absolute_noise if noise is None and noise_against else noise
        streams = self.noise_stream(Stream.NOISE_FREQUENCIES), self.noise_stream(Stream.NOISE_WEIGHTS)
        return AvoOperator(
            self.engine,
            wavelet.build(),
            wavelet.sign,
            angles,
            picking,
            self.scenarios.seed,
            streams,
            noise,
            self.flaws,
            self.noise_scales,
        )

    def noise_stream(self, stream: Stream) -> Stream:
        return noise_stream(stream, self.model._streams)

    def default_factors(self) -> list[Factor]:
        scenarios = self.scenarios
        law = self.model._stress_law(scenarios.phases) if scenarios.change_pressure else None
        return [
            *self.model.default_factors(scenarios),
            *scenarios.pressure_factors(),
            *(law.factors(scenarios) if law else ()),
            *scenarios.wavelet.default_factors(),
        ]

    def imaging_factors(self) -> list[Factor]:
        return [*self.model._imaging_factors(self.scenarios), *self.scenarios.wavelet.default_factors()]

    def check_model(self) -> None:
        check_scenarios(self.model, self.scenarios)
        check_phases(self.model, self.scenarios)
        self.model.check(self.scenarios)
        if self.burden.is_given or self.arrival:
            check_burden(self.burden, self.acquisition, self.reference_earth())
        if self.arrival:
            self.arrival.check()

    def anisotropic_keys(self, factors: Collection[Factor] = ()) -> list[str]:
        """Those of Thomsen's parameters that are not 0, or are factors."""
        given = [f"model.{key}" for key, value in leaves(self.model).items() if _is_thomsen(key) and value]
        return given + [factor.key for factor in factors if _is_thomsen(factor.key)]

    def check_anisotropy(self, factors: Collection[Factor] = ()) -> None:
        if self.engine.name == "finite_difference":
            choice = "engine=finite_difference"
        elif self.acquisition.name != "angles":
            choice = f"acquisition={self.acquisition.name}"
        else:
            return
        if keys := self.anisotropic_keys(factors):
            raise InputError(
                f"{keys[0]} cannot be used, since {choice} models isotropic rock only. Anisotropy needs "
                "acquisition=angles, with engine=convolution or engine=fullwave"
            )

    def faults(self, fluid: str, earth: Earth) -> dict[str, Array]:
        """Why cases of a fluid's reference earth are unphysical: its phases first, and then its layers."""
        faults = phase_faults(self.model, self.scenarios, fluid) | named_faults(earth)
        if self.burden.is_given:
            lost = np.isnan(self.burden.cover(earth).thickness.sum(axis=1))
            faults["the overburden has no rock, or a velocity that is not positive"] = lost
        return faults

    def warn_of_factors(self, factors: Collection[Factor], run: Recorder) -> None:
        warn_of_sampled_phases(self.model, self.scenarios, factors, run)

    def check_engine(self) -> None:
        """Have the engine refuse what it cannot do, on one trace."""
        wavelet = self.scenarios.wavelet.build()
        self.engine.angle_traces(self.reference_earth(), wavelet, self.acquisition.angles[:1], Window())

    def record_model(self, run: Recorder, picking: AvoSettings | None = None) -> None:
        record_phases(self.model, self.scenarios, run)
        if self.arrival:
            run.note(self.arrival.sentence(self.noise_rms is not None))
        if self.scenarios.change_pressure:
            state_pressure_effects(self.model, self.scenarios, run)
        self.model._record(self.scenarios, run)
        in_pores = replace(self.scenarios, phases=self.model._pore_phases(self.scenarios.phases))
        record_reservoir(self.model._typical_rock, in_pores, run)
        if picking is not None:
            self.model._record_doubts(self.scenarios, partial(self._a_and_b, picking), run)

    def _a_and_b(self, picking: AvoSettings, earth: Earth) -> Array:
        measured = self.operator(picking).measure(earth)
        return np.stack([measured.attribute(name)[:, 0] for name in ("intercept", "gradient")])


def _is_thomsen(key: str) -> bool:
    return key.rpartition(".")[2].removeprefix("shale_") in ("epsilon", "delta")
