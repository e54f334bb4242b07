"""The keys of every study that ties wells to seismic and inverts it."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from runners._processing.settings import Processing
from runners._settings.base import BadValueError, Settings, check_order
from runners._settings.units import AngleRange, Frequency
from runners._survey.origin import Needs, Origin, TraceWindow
from runners._wells.settings import WellSettings

TimeRange = Annotated[list[Annotated[float, Field(ge=-10, le=60)]], Field(min_length=2, max_length=2)]


class TieSettings(Settings):
    wavelet: Literal["wells", "statistical", "given"]
    """`wells` fits each stack's wavelet to the logs. `statistical` takes its spectrum from the seismic, and
    `given` from the `wavelet` group; for these the wells fix only a scale and a constant phase."""
    wavelet_length_ms: Annotated[float, Field(ge=4, le=2000)]
    """Length of the wavelets."""
    window_s: TimeRange | None
    """The times that the tie uses; null for those of `study.window_s` at which a well's logs were measured
    and are sound."""
    max_shift_ms: Annotated[float, Field(ge=0, le=500)]
    """The greatest bulk shift of a well, either way."""
    max_phase_deg: Annotated[float, Field(ge=0, le=180)]
    """The greatest phase rotation, either way. 180 also finds a reversed polarity."""
    max_stretch_pct: Annotated[float, Field(ge=0, le=30)]
    """The greatest stretch or squeeze of any interval; 0 for none."""
    max_stretch_ms: Annotated[float, Field(ge=0, le=50)]
    """How far stretching may move any sample, besides the bulk shift."""
    knot_spacing_ms: Annotated[float, Field(ge=10, le=5000)]
    """The length of the intervals that are stretched evenly."""
    chance_trials: Annotated[int, Field(ge=0, le=10_000)]
    """How many ties to unrelated seismic measure what chance would give; 0 for none."""
    datum_top: str | None = None
    """The top on which the report hangs several wells; null for the first that most of them have."""

    @property
    def reach_s(self) -> float:
        """How far the tie may move any sample of a well."""
        return (self.max_shift_ms + (self.max_stretch_ms if self.max_stretch_pct else 0)) / 1000

    def _idle_keys(self) -> dict[str, str]:
        stretching = [] if self.max_stretch_pct else ["max_stretch_ms", "knot_spacing_ms"]
        return dict.fromkeys(stretching, "study.tie.max_stretch_pct is 0")

    @model_validator(mode="after")
    def _check_window(self) -> Self:
        check_order(self, "window_s", may_be_equal=False)
        return self


class ModelBasedSettings(Settings):
    limit_pct: Annotated[float, Field(gt=0, lt=100)] | None
    """Hard limits: how far Zp may move from the starting model; null for any distance."""
    iterations: Annotated[int, Field(ge=0, le=10_000)]
    """Rounds of refitting the traces that meet a limit."""


class WellTieSettings(Settings):
    wells: Annotated[list[WellSettings], Field(max_length=200)]
    """The wells that go with `data.stack` or `data.gathers`. A model or `data.run` brings its own."""
    window_s: TimeRange | None
    """The two-way times to invert; null for those of the logs and the horizons."""
    stacks_deg: Annotated[list[AngleRange], Field(min_length=1, max_length=16)] | None
    """The angles of each stack; null for equal ranges of about 10°. Post-stack methods use the first."""
    interval_ms: Annotated[float, Field(ge=0.05, le=16)] | None
    """The sample interval of modelled angle gathers; null takes 4, 2, 1, … to suit the wavelet."""
    hidden_shift_ms: Annotated[float, Field(ge=-500, le=500)]
    """Makes the pseudo-wells' times this much too early, for the tie to find."""
    tie: TieSettings
    low_frequency_hz: Frequency | None
    """The starting model's high cut; null for where the wavelet falls to a fifth of its peak amplitude."""
    zone: Annotated[list[str], Field(min_length=2, max_length=2)] | None
    """The horizons at the top and base of the reservoir interval; null for the first and the last."""
    zone_prior: bool
    """Whether the rock in that interval has statistics of its own, if the wells show that it varies more."""
    prewhitening_pct: Annotated[float, Field(ge=1e-4, le=100)]
    """White noise assumed besides the noise seen at the wells, as a share of the seismic's power."""
    model_based: ModelBasedSettings

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        check_order(self, "window_s", may_be_equal=False)
        for low, high in self.stacks_deg or ():
            if low > high:
                raise BadValueError("stacks_deg", [low, high], "give the smaller angle first")
        return self

    @property
    def is_prestack(self) -> bool:
        """Whether the study inverts several angle stacks, and not one stack."""
        return False

    @property
    def needs_wells(self) -> bool:
        """False if the study only reads the seismic, with nothing to tie or invert."""
        return True

    def needs(self, processing: Processing) -> Needs:
        return Needs(
            "gathers" if self.is_prestack else "stack",
            processing.starts_raw,
            line=True,
            window=TraceWindow(self.window_s, self.interval_ms, is_filtered=bool(processing.steps)),
            wells=self.wells,
            early_s=self.hidden_shift_ms / 1000,
        )

    def idle_tie_keys(self, origin: Origin) -> dict[str, str | None]:
        """As `StudyBase.idle_keys`."""
        idle: dict[str, str | None] = {"acquisition.angles_deg": None}
        if self.tie.wavelet == "given":
            idle["wavelet"] = None
        if not origin.has_truth:
            idle |= dict.fromkeys(
                ["study.hidden_shift_ms", "study.interval_ms"], "it applies only to a model"
            )
        return idle
