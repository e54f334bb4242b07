"""What a processing step is."""

from dataclasses import dataclass, fields, replace
from typing import Any, ClassVar, Literal, NamedTuple, Protocol, Self

from runners._processing.layout import TraceValues
from runners._processing.velocity_field import Blend
from runners._settings.base import Settings
from runners._settings.factors import Factor
from runners._survey.survey import Survey
from studymodels._arrays import Array
from studymodels.forward import Gathers

# Offset gathers before and after NMO, angle gathers, and a stack.
State = Literal["raw", "flat", "angle", "stack"]
# What work on a trace needs beside it: nothing, the rest of its field record, or its CDP gather.
Domain = Literal["trace", "record", "cdp"]


class StepContext(Protocol):
    """What a step knows besides its input."""

    @property
    def state(self) -> State:
        """Of the input: offset gathers that are `raw` or `flat`, `angle` gathers, or a `stack`."""

    def vrms(self, time_s: Array) -> Array:
        """The RMS velocities of the gathers, for a step that sets `needs_velocities`.

        Parameters
        ----------
        time_s : ndarray, shape (time,)
            Two-way times in seconds.

        Returns
        -------
        ndarray, shape (gather, time)
            In m/s.
        """


@dataclass(frozen=True, eq=False)
class Context:
    """The whole of `StepContext`, for the built-in steps. The gathers that a step must give are `centres`."""

    state: State
    centres: Array
    """Indices into the input."""
    members: list[Array]
    """For each centre, the input gathers that `Step.neighbours` asked for."""
    positions: Array
    """Of the input, as `Geometry.positions`."""
    spacing: float
    far_offset: float
    angles_deg: Array
    velocities: Blend | None
    """Of the centres, if an earlier step or the user has given any."""

    def vrms(self, time_s: Array) -> Array:
        assert self.velocities is not None, "a step that reads velocities sets needs_velocities"
        return self.velocities.at(time_s)


class _StepHooks(Settings):
    """What the built-in steps may also define. It is not promised to plug-ins."""

    domain: ClassVar[Domain] = "cdp"
    """`trace` if `apply` is as good for shots, so that they can be read without storing its output."""

    def is_idle(self, survey: Survey) -> bool:
        """Whether it has nothing to do with these settings and data, and is left out."""
        return False

    def check(self, survey: Survey, key: str) -> None:
        """Refuse settings that do not suit the data. `key` is the place of the settings in the config."""

    def neighbours(self, survey: Survey, index: int) -> Array | None:
        """The gathers that it needs to make one, if that one is not enough."""
        return None

    def products(self, gathers: Gathers) -> dict[str, Array]:
        """Sections by (gather, sample) to save from its output, by name."""
        return {}


class Step(_StepHooks):
    """The base of a processing step. Its fields are its settings, and `apply` is all that it must define.

    A subclass may set `takes`, the states of the gathers that it works on (`raw`, `flat`, `angle` or
    `stack`); `gives`, their state after it, or None if that does not change; and `needs_velocities`.
    """

    takes: ClassVar[tuple[State, ...]] = ("raw", "flat", "angle", "stack")
    """The states of the gathers that it works on."""
    gives: ClassVar[State | None] = None
    """None if it leaves the state as it is."""
    needs_velocities: ClassVar[bool] = False

    def apply(self, gathers: Gathers, context: Any) -> Gathers:
        """Process a few gathers.

        It may run on another machine. It must keep no state, and its result must not depend on which gathers
        share a batch.

        Parameters
        ----------
        gathers : Gathers
            A muted sample is exactly 0, and must stay so. A trace with a NaN coordinate is padding.
        context : StepContext
            The state of the gathers, and their velocities.

        Returns
        -------
        Gathers
            The same gathers after the step.
        """
        return gathers

    def harm(self) -> str | None:
        """Say how the step spoils relative amplitudes, if it does.

        Returns
        -------
        str or None
            The end of a warning that starts with the step's name; None, by default, if it does no harm.
        """
        return None

    def default_factors(self, key: str) -> list[Factor]:
        """The settings that a sensitivity run varies unless the user lists others.

        Parameters
        ----------
        key : str
            The place of the step's settings in the config, such as `processing.despike`.

        Returns
        -------
        list of Factor
            By default there are none.
        """
        return []


@dataclass(frozen=True, eq=False)
class Correction:
    """What a step does once it has measured the line. It is sent with every task, so it holds only what is
    small, and `TraceValues`."""

    domain: ClassVar[Domain] = "trace"

    def apply(self, gathers: Gathers, context: Context) -> Gathers:
        """It keeps the headers by trace. With the domain `record`, `gathers` are as `FieldRecords` gives."""
        raise NotImplementedError

    def cut(self, numbers: Array) -> Self:
        """With the values of these traces alone."""
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(self, **{k: v.cut(numbers) for k, v in values.items() if isinstance(v, TraceValues)})


class Link(NamedTuple):
    """A step at its place in the chain."""

    name: str
    key: str
    """Where its settings are in the config."""
    step: Step
