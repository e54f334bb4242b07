"""The keys of `study=porosity`."""

from typing import Annotated, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from runners._settings.base import BadValueError, InputFile, choices_hint
from runners._settings.units import G_CC, Frequency
from runners._wellties.settings import WellTieSettings
from studymodels.prediction import ATTRIBUTES

IMPEDANCE = "impedance"
LogName = Literal["porosity", "vsh", "sw", "gr", "vp", "vs", "rho"]


class LogKind(NamedTuple):
    label: str
    unit: str
    per_si: float = 1.0
    greatest: float = float("inf")


LOGS = {
    "porosity": LogKind("porosity", "fraction", greatest=1),
    "vsh": LogKind("shale fraction", "fraction", greatest=1),
    "sw": LogKind("water saturation", "fraction", greatest=1),
    "gr": LogKind("gamma ray", "API"),
    "vp": LogKind("Vp", "m/s"),
    "vs": LogKind("Vs", "m/s"),
    "rho": LogKind("density", "g/cc", 1 / G_CC),
}


class PorositySettings(WellTieSettings):
    log: LogName
    """The log to predict. A saved transform must be for the same log."""
    log_high_cut_hz: Frequency | None
    """Smooths the log to this frequency first; null keeps all that the seismic's samples can hold."""
    zone_margin_ms: Annotated[float, Field(ge=0, le=60_000)]
    """Training and prediction cover `study.zone` and this much above and below it. With one horizon they
    cover this much on each side of it; with none, or with one and no margin, the whole window."""
    attributes: Annotated[list[str], Field(min_length=1)] | None
    """The candidates; null for every seismic attribute, `impedance` and all of `study.volumes`."""
    volumes: Annotated[dict[str, InputFile], Field(max_length=32)]
    """Outside attributes by name: SEG-Y or SU stacks with the seismic's traces. One that is named `impedance`
    takes the place of the inversion."""
    non_linear: bool
    """Whether x², and for a positive attribute 1/x, √x and ln x, are candidates too."""
    operator_lengths: Annotated[list[Annotated[int, Field(ge=1, le=65)]], Field(min_length=1, max_length=33)]
    """The lengths of the convolutional operator to test, in samples. Each is odd."""
    most_attributes: Annotated[int, Field(ge=1, le=30)]
    """How far the stepwise selection goes."""
    tolerance_pct: Annotated[float, Field(ge=0, le=100)]
    """Of the transforms whose validation error is within this of the least, the simplest is taken."""
    regression_prewhitening_pct: Annotated[float, Field(ge=1e-4, le=100)]
    """Damps the regression's weights, as a share of each attribute's variance."""
    pnn_trend: bool
    """Whether the network predicts what the regression leaves over, or the log itself."""
    transform: InputFile | None
    """A file from an earlier run's `transforms/`, to apply in place of training."""
    amplitude_scale: Annotated[float, Field(ge=-1e30, le=1e30)]
    """Multiplies the seismic before its attributes are taken, to suit a saved transform."""
    slices_ms: Annotated[list[Annotated[float, Field(ge=-60_000, le=60_000)]], Field(max_length=8)] | None
    """Horizon slices, in time under the zone's upper horizon; null for a quarter and half way through it."""
    away_from_wells_m: Annotated[float, Field(ge=0, le=1e6)]
    """On modelled data, the volume is scored at the traces that are further than this from every well."""

    @model_validator(mode="after")
    def _check_choices(self) -> Self:
        if any(length % 2 == 0 for length in self.operator_lengths):
            problem = "each must be odd, so that the operator is centred on its sample"
            raise BadValueError("operator_lengths", self.operator_lengths, problem)
        for name in self.volumes.keys() & set(ATTRIBUTES):
            raise BadValueError("volumes", name, "a seismic attribute has this name; give the volume another")
        for name in self.attributes or ():
            if name not in self.known_attributes:
                problem = f"no such attribute. {choices_hint(name, self.known_attributes)}"
                raise BadValueError("attributes", name, problem)
        if self.amplitude_scale == 0:
            raise BadValueError("amplitude_scale", 0, "it would leave no seismic; 1 leaves it as it is")
        return self

    def _idle_keys(self) -> dict[str, str]:
        training = ["attributes", "non_linear", "operator_lengths", "most_attributes", "tolerance_pct"]
        training += ["regression_prewhitening_pct", "pnn_trend"]
        return dict.fromkeys(
            training if self.transform else [], "study.transform is applied, and nothing is trained"
        )

    @property
    def needs_wells(self) -> bool:
        return self.transform is None or bool(self.wells)

    @property
    def known_attributes(self) -> list[str]:
        return list(dict.fromkeys([*ATTRIBUTES, IMPEDANCE, *self.volumes]))

    @property
    def candidates(self) -> list[str]:
        return list(dict.fromkeys(self.attributes or self.known_attributes))
