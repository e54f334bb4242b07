"""The one survey type. A study asks it for traces, horizons, wells and velocities, and not for their
origin."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from runners._io.remarks import Remarks
from runners._io.segy.seismic import Seismic
from runners._io.tables.horizons import Horizon
from runners._io.tables.velocities import VelocityPicks
from runners._settings.errors import InputError
from runners._survey.geometry import Geometry
from runners._survey.placing import horizon_on_traces
from runners._survey.stack_matching import MatchedStacks
from runners._survey.traces import TraceSource
from runners._wells.loaded import LoadedWell, TargetMarks
from studymodels._arrays import Array
from studymodels.forward import Wavelet
from studymodels.inversion import TimeAxis

# Past this, a file's angles are not a common set, and are gathered into whole degrees.
_MOST_ANGLES = 200


@dataclass(frozen=True)
class TraceFacts:
    """What is known of the traces besides their samples."""

    polarity: int = 1
    """1 if a rise in impedance is a peak, else −1."""
    is_calibrated: bool = False
    """Whether amplitudes are known to be in units of reflection coefficient."""
    multiple_orders: int = 2
    """How many water-bottom multiples to expect, where there is water."""
    raw_from: str | None = None
    """The acquisition that left the gathers raw, if that is known."""
    q: float | None = None
    has_raw_source: bool = False
    """Whether the source is known to be causal, or to have a bubble."""
    lacks: Collection[str] = ()
    """Those of `swell`, `direct_wave` and `seafloor` that it was modelled without. A run measures them
    all the same, but its sensitivity samples need not."""
    wavelet: Wavelet | None = None
    stacked_angles_deg: Sequence[Sequence[float]] = ()
    """Where each trace of an angle gather is a partial stack, the angles that went into each."""
    stack_weights: Sequence[float] = ()
    """If they were delivered so, the weight of each in a fit, from its noise."""


@dataclass(frozen=True)
class Interpretation:
    """What an interpreter has picked, or a model in their place."""

    horizons: Mapping[str, Horizon] = field(default_factory=dict)
    framework: Sequence[str] = ()
    """The horizons that follow the structure: logs are carried along them, and they bound layers."""
    target: str | None = None
    """The horizon at the top of the target, if it is known which that is."""
    target_s: float | None = None
    """Else the time at which an earlier run read the target."""
    window_s: Sequence[float] | None = None
    """The times that are known to be worth inverting."""
    marks: TargetMarks = field(default_factory=TargetMarks)
    is_by_model: bool = False
    """Whether a model stood in for the interpreter's horizons."""

    def with_horizons(self, horizons: Mapping[str, Horizon]) -> "Interpretation":
        """With the user's own in place of all of these, if there are any."""
        if not horizons:
            return self
        return Interpretation(horizons, list(horizons), window_s=self.window_s, marks=self.marks)


@dataclass(frozen=True, eq=False)
class Survey:
    name: str
    """Its fluid, or `recorded`."""
    title: str
    """The key that gave the traces, with its value, for messages."""
    traces: TraceSource
    facts: TraceFacts
    interpretation: Interpretation
    velocities: VelocityPicks | None
    load_wells: Callable[[], list[LoadedWell]]
    wanted_angles_deg: Array
    """Those that offsets are converted to."""
    remarks: Remarks
    """On how the traces were read or made."""
    earth_name: str = "recorded"
    """For the `model` column of tables."""
    is_named: bool = False
    """Whether sentences call it by its fluid."""
    chosen_gather: int | None = None
    """The gather that stands for the survey, if one is known to."""
    shots: Callable[[], TraceSource] | None = None
    """The same traces sorted by shot, if a file holds them in that order."""
    volumes: Mapping[str, Seismic] = field(default_factory=dict)
    """Attributes on the same traces, such as `impedance`, by name."""
    blind_impedance: Seismic | None = None
    """At some wells, that impedance as it was inverted without the well."""
    matched_stacks: MatchedStacks | None = None
    """How the files of `data.stacks` were brought together, if the traces are those."""

    @cached_property
    def geometry(self) -> Geometry:
        traces = self.traces
        return Geometry(traces.x, traces.y, traces.distance, traces.headers, traces.is_3d)

    @property
    def axis(self) -> TimeAxis:
        return TimeAxis(self.traces.start, self.traces.step, self.traces.count)

    @cached_property
    def coordinate_range(self) -> tuple[float, float]:
        """That of the traces, which takes a pass over them all."""
        return self.traces.coordinate_range

    @cached_property
    def wells(self) -> list[LoadedWell]:
        return self.load_wells()

    @cached_property
    def angles_deg(self) -> Array:
        """Of the angle gathers that it holds, or that processing makes of it."""
        if self.traces.kind != "angle":
            return self.wanted_angles_deg
        angles = np.unique(np.abs(self.traces.coordinates)).astype(float)
        is_common = len(angles) <= _MOST_ANGLES or np.array_equal(angles, self.wanted_angles_deg)
        return angles if is_common else np.unique(np.rint(angles))

    def label(self, text: str) -> str:
        return f"{text} with {self.name}" if self.is_named else text

    def reference(self, cdp: int | None = None) -> int:
        """The gather with this number; by default the chosen one, or a middle one of high fold."""
        traces, numbers = self.traces, self.traces.headers["cdp"]
        if cdp is not None:
            if cdp not in numbers:
                raise InputError(
                    f"study.cdp={cdp}: there is no such gather. The CDPs run from {numbers.min():g} to "
                    f"{numbers.max():g}"
                )
            return int(np.argmax(numbers == cdp))
        if self.chosen_gather is not None:
            return self.chosen_gather
        fold = traces.fold
        full = np.flatnonzero(fold >= 0.9 * fold.max())
        # On a short line even a gather of the highest fold may lack the near traces.
        distance = np.abs(traces.coordinates)
        nearest = np.minimum.reduceat(distance, np.cumsum(fold) - fold)[full]
        full = full[nearest <= nearest.min() + 0.1 * distance.max()]
        grid = self.geometry.grid[full]
        return int(full[np.abs(grid - np.median(grid, axis=0)).sum(axis=1).argmin()])

    def horizon_times(self, name: str, remarks: Remarks) -> Array:
        """Two-way time by gather. What the picks rest on goes to `remarks`."""
        horizon = self.interpretation.horizons[name]
        remarks.take(horizon)
        if self.interpretation.is_by_model:
            remarks.note(
                "The model stands in for the interpreter: its horizons are taken as exact picks. Real picks "
                "have errors, and cannot follow both sides of a bed that is thinner than tuning."
            )
        return horizon_on_traces(horizon, f"data.horizons.{name}", self.geometry, remarks.warnings)
