"""Taking the whole config apart into what a study is handed."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from runners._app.schema import Config
from runners._app.setter import Setter
from runners._forward.simulation import Simulation
from runners._scenario.conditions import Scenarios
from runners._sensitivity.response import Outcome
from runners._settings.keys import KeyInfo, is_within, with_values
from runners._studies.setup import Setup
from runners._survey.modelled import Modelled
from runners._survey.origin import Origin
from runners._survey.parent import ParentRun
from runners._survey.recorded import Recorded


def make_setup(setter: Setter) -> Setup:
    config, simulation = setter.config, make_simulation(setter.config)
    origin = _origin(config, simulation)
    return Setup(
        origin,
        config.processing,
        config.avo,
        config.discrimination,
        config.pitfalls,
        config.sensitivity,
        simulation.scenarios.wavelet if origin.simulation else config.wavelet,
        simulation.scenarios,
        config.seed,
        config.compute.chunk_size,
        _StudyResponse(setter),
        lambda values: make_setup(setter.set(values)),
        config.aperture,
        config.timelapse,
    )


def make_simulation(config: Config) -> Simulation:
    scenarios = Scenarios(config.fluids, config.phases, config.wavelet, config.seed)
    snr, rms = config.noise.snr if config.noise.rms is None else None, config.noise.rms
    return Simulation(
        config.model, scenarios, config.acquisition, config.engine, snr, config.errors, rms, config.overburden
    ).attenuated()


def _origin(config: Config, simulation: Simulation) -> Origin:
    data = config.data
    parent = ParentRun(data.run, data.fluid) if data.run else None
    if data.has_seismic or (parent and not _lends_only_velocities(parent, config)):
        return Recorded(data, parent, config.acquisition.angles, config.wavelet.sign)
    return Modelled(simulation, data, parent)


def _lends_only_velocities(parent: ParentRun, config: Config) -> bool:
    """A line that was ray-traced over this same model has nothing to migrate, so the model is shot again."""
    return (
        config.study.migrates_shots
        and not parent.has_raw_gathers
        and not any(key.startswith("data.") for key in parent.manifest["inputs"])
        and parent.config["model"] == config.model.model_dump(mode="json")
        and parent.read_velocities() is not None
    )


@dataclass(frozen=True)
class _StudyResponse:
    """The configured study as a `Response`."""

    setter: Setter

    def describe(self, key: str) -> KeyInfo:
        return self.setter.describe(key)

    def check(self, values: Mapping[str, Any]) -> None:
        self.setter.set(values)

    def batch_size(self, keys: Collection[str]) -> int:
        moved = [*keys, *(follower for key in keys for follower in self.setter.followers(key))]
        return self.setter.config.study.batch_size(make_setup(self.setter), moved)

    def chunk_size(self) -> int | None:
        return self.setter.config.compute.chunk_size

    def evaluate(self, values: Mapping[str, Any], outputs: Collection[str]) -> dict[str, Outcome]:
        setter = self.setter.set(values)
        return setter.config.study.evaluate(make_setup(setter), outputs)

    def holding(self, values: Mapping[str, Any]) -> "_StudyResponse":
        links = {
            key: text
            for key, text in self.setter.links.items()
            if not any(is_within(key, held) for held in values)
        }
        return _StudyResponse(Setter(with_values(self.setter.config, values), links))
