"""Where a run's surveys come from, and what a study may ask of them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from runners._folder.recorder import Recorder
from runners._forward.simulation import Simulation
from runners._io.segy.seismic import Seismic
from runners._settings.factors import Factor
from runners._survey.survey import Survey
from runners._survey.truth import Truth
from runners._wells.settings import WellSettings


class TraceWindow(NamedTuple):
    """The part of flat gathers that a study reads. A model then makes no more of them."""

    times_s: Sequence[float] | None
    """None for those that the wells log."""
    interval_ms: float | None
    is_filtered: bool


@dataclass(frozen=True)
class Needs:
    traces: Literal["gathers", "stack", "shots"] = "gathers"
    """`stack` takes a stack if there is one. `shots` are raw, and hold what a migration moves."""
    starts_raw: bool = False
    """Whether the processing expects gathers from before NMO, where there is a choice."""
    line: bool = False
    """Whether a model of one column is to become a short line."""
    window: TraceWindow | None = None
    wells: Sequence[WellSettings] = ()
    """The user's own."""
    target_s: float | None = None
    """The one time that the study reads, if it has one."""
    early_s: float = 0.0
    """How much too early the times of a model's wells are to be."""


class Origin:
    """A model, the user's files, or an earlier run."""

    fluids: list[str]
    """The name of each survey."""
    simulation: Simulation | None = None
    """What models the seismic, if anything does. Results are then scored against its earth."""
    has_wells: bool = False
    """Whether its surveys bring wells of their own."""
    marks_target: bool = False
    """Whether they say what marks the target in those wells."""

    @property
    def has_truth(self) -> bool:
        return self.simulation is not None

    def surveys(self, needs: Needs, run: Recorder | None) -> Iterator[tuple[Survey, Truth | None]]:
        """Each in turn. Raises `InputError` if the needs cannot be met."""
        raise NotImplementedError

    def previews(self, needs: Needs) -> Iterator[Survey]:
        """The surveys as far as checks need them: nothing slow is done, and nothing is recorded."""
        return (survey for survey, _ in self.surveys(needs, None))

    def earth_factors(self) -> list[Factor]:
        """The uncertain keys of the earth and the wavelet; none where the seismic is already made."""
        return self.simulation.default_factors() if self.simulation else []

    def open_volume(self, path: Path, key: str) -> Seismic:
        """A stack or an attribute on the same traces, which a key of the study names."""
        raise NotImplementedError

    def idle_keys(self) -> dict[str, str]:
        """The keys that seismic of this origin leaves without effect, each with the reason."""
        raise NotImplementedError
