"""What a study is handed. Its own methods take this apart, so that each function gets only what it uses."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from runners._forward.picking import AvoSettings
from runners._processing.chain import Chain
from runners._processing.settings import Processing
from runners._processing.volumes import processed_gathers
from runners._scenario.conditions import Scenarios
from runners._scenario.wavelets import WaveletSettings
from runners._sensitivity.response import Response
from runners._sensitivity.settings import Sensitivity
from runners._settings.errors import InputError
from runners._studies.discrimination_settings import Discrimination
from runners._studies.feasibility_settings import Aperture, TimeLapse
from runners._studies.pitfall_settings import Pitfalls
from runners._survey.origin import Needs, Origin
from studymodels._arrays import Values
from studymodels.earth import Earth
from studymodels.forward import Gathers


@dataclass(frozen=True, eq=False)
class Setup:
    origin: Origin
    processing: Processing
    avo: AvoSettings
    discrimination: Discrimination
    pitfalls: Pitfalls
    sensitivity: Sensitivity
    wavelet: WaveletSettings
    scenarios: Scenarios
    """With recorded seismic, they are only for the fluids that are tried in its wells."""
    seed: int
    chunk_size: int | None
    response: Response
    """This study's metrics as a function of any keys, for clouds and searches."""
    varied: Callable[[Mapping[str, Any]], "Setup"]
    """The same with some keys set to values or to arrays over cases, and their links moved with them."""
    aperture: Aperture
    timelapse: TimeLapse

    @property
    def fluids(self) -> list[str]:
        return self.origin.fluids

    def earth(self, fluid: str) -> Earth:
        if (simulation := self.origin.simulation) is None:
            raise InputError(
                "this study needs an earth model; leave out data.gathers, data.stack and data.run"
            )
        return simulation.model.earth(simulation.scenarios[fluid])

    def gathers(self, run: Any) -> Iterator[tuple[str, Gathers]]:
        for line, _ in Chain(self.processing, self.chunk_size).lines(self.origin, Needs(), run):
            for gathers in processed_gathers(line, run):
                yield line.fluid, gathers

    def evaluate(self, values: Mapping[str, Any], outputs: Collection[str]) -> dict[str, dict[str, Values]]:
        return {fluid: outcome.metrics for fluid, outcome in self.response.evaluate(values, outputs).items()}
