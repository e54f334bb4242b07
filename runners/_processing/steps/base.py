"""What a processing step is."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from runners._config.base import Settings
from runners._sensitivity.factors import Factor
from studymodels._arrays import Array
from studymodels.forward import Gathers

if TYPE_CHECKING:
    from runners._folder.recorder import Recorder
    from runners._processing.layout import Layout
    from runners._processing.line import Line
    from runners._processing.velocity_field import Blend, VelocityField

# Offset gathers before and after NMO, angle gathers, and a stack.
State = Literal["raw", "flat", "angle", "stack"]


@dataclass(frozen=True, eq=False)
class Context:
    """What a step knows besides its input. The gathers that it must give are `centres`."""

    state: State
    centres: Array
    """Indices into the input."""
    members: list[Array]
    """For each centre, the input gathers that `Step.neighbours` asked for."""
    positions: Array
    """Of the input, as `Layout.positions`."""
    spacing: float
    far_offset: float
    angles_deg: Array
    velocities: "Blend | None"
    """Of the centres, if an earlier step or the user has given any."""

    def vrms(self, time_s: Array) -> Array:
        assert self.velocities is not None, "a step that reads velocities sets needs_velocities"
        return self.velocities.at(time_s)


class Step(Settings):
    """One step, with its settings. It is given a few gathers at a time."""

    takes: ClassVar[tuple[State, ...]] = ("raw", "flat", "angle", "stack")
    gives: ClassVar[State | None] = None
    """None if it leaves the state as it is."""
    needs_velocities: ClassVar[bool] = False

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        return gathers

    def is_idle(self, layout: "Layout") -> bool:
        """Whether it has nothing to do with these settings and data, and is left out."""
        return False

    def check(self, layout: "Layout", key: str) -> None:
        """Refuse settings that do not suit the data. `key` is the place of the settings in the config."""

    def harm(self) -> str | None:
        """How it spoils relative amplitudes, if it does: the end of a sentence that starts with its name."""
        return None

    def neighbours(self, layout: "Layout", index: int) -> Array | None:
        """The gathers that it needs to make one, if that one is not enough."""
        return None

    def analyse(self, line: "Line", key: str, run: "Recorder") -> "VelocityField | None":
        """The velocities for the later steps. `line` ends just before this step."""
        return line.velocities

    def products(self, gathers: Gathers) -> dict[str, Array]:
        """Sections by (gather, sample) to save from its output, by name."""
        return {}

    def exhibit(self, before: "Line", after: "Line") -> dict[str, Any]:
        """Arrays for its figure, besides the reference gather before and after it."""
        return {}

    def default_factors(self, key: str) -> list[Factor]:
        return []
