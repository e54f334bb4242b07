"""What the rock along a well is made of: as the user says, or else as a quick look at the logs shows."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from runners._io.remarks import Remarks
from runners._io.wells.logs import WellLogs
from runners._settings.base import BadValueError, Settings
from runners._settings.errors import InputError
from runners._wells.flags import Repairs, curve_of
from runners._wells.intervals import extent
from studymodels._arrays import Array, Values
from studymodels.wells import _quick_look as quick_look
from studymodels.wells import shale_fraction
from studymodels.wells._petrophysics import gamma_ray_limits

Depth = Annotated[float, Field(ge=0, le=13_000)]
GammaRay = Annotated[float, Field(ge=0, le=2000)]
Lithology = Literal["sandstone", "limestone", "dolomite", "shale"]
LITHOLOGIES: tuple[str, ...] = get_args(Lithology)
# What brings a neutron log to limestone units, near 20% porosity.
_TO_LIMESTONE = {"sandstone": -0.04, "dolomite": 0.06}


class LithologyZone(Settings):
    """An interval whose clean rock is not the well's usual one."""

    top_m: Depth
    """Measured depth of its top."""
    base_m: Depth
    """Measured depth of its base."""
    lithology: Lithology
    """sandstone, limestone, dolomite or shale."""

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.base_m <= self.top_m:
            raise BadValueError("base_m", self.base_m, f"must be deeper than top_m, which is {self.top_m:g}")
        return self


class RockOptions(Settings):
    """What the rock is made of, and which faults of its logs are repaired."""

    lithology: Lithology | None = None
    """The rock that is not shale. Null reads it from PEF or neutron-density, and is otherwise sandstone."""
    lithology_zones: list[LithologyZone] = Field(default_factory=list, max_length=1000)
    """Intervals of another lithology, each `{top_m, base_m, lithology}`."""
    gr_clean_api: GammaRay | None = None
    """Gamma ray of clean rock, for a well with no shale log. Null takes the log's 5th percentile."""
    gr_shale_api: GammaRay | None = None
    """Gamma ray of shale. Null takes the log's 95th percentile."""
    rw_ohm_m: Annotated[float, Field(gt=0, le=100)] | None = None
    """Resistivity of the formation water, for a well with no saturation log. Null estimates it."""
    repair: Repairs = Repairs()
    """Which faults of the logs are repaired."""

    def clean_rock(self, md: Array, shown: Array, shale: Array, key: str, remarks: Remarks) -> Array:
        """Each sample's place in `LITHOLOGIES`. `shown` is what the logs show, or negative."""
        clean = (
            np.maximum(shown, 0)
            if self.lithology is None
            else np.full(len(md), LITHOLOGIES.index(self.lithology))
        )
        from_logs = np.full(len(md), self.lithology is None)
        for zone in self.lithology_zones:
            rows = slice(np.searchsorted(md, zone.top_m), np.searchsorted(md, zone.base_m, "right"))
            clean[rows], from_logs[rows] = LITHOLOGIES.index(zone.lithology), False
        for place, name in enumerate(LITHOLOGIES):
            if place and (where := from_logs & (clean == place) & (shale <= quick_look.SHALY)).any():
                remarks.note(
                    f"The PEF or neutron-density logs show {name} {extent(md, where)}, and the rock is taken "
                    f"as that; {key}.lithology overrules them."
                )
        return clean

    def shale_log(self, logs: WellLogs, key: str, remarks: Remarks) -> Array:
        """The shale fraction as logged, else from the gamma ray; NaN where there is neither."""
        shale = curve_of(logs, "vsh")
        if "gr" in logs.curves and (wanted := np.isnan(shale) & np.isfinite(logs.curves["gr"])).any():
            low, high = gamma_ray_limits(logs.curves["gr"])
            clean = low if self.gr_clean_api is None else self.gr_clean_api
            shaly = high if self.gr_shale_api is None else self.gr_shale_api
            if clean < shaly:
                shale = np.where(wanted, shale_fraction(logs.curves["gr"], clean, shaly), shale)
                remarks.note(
                    f"The shale fraction is from the gamma ray {extent(logs.depth, wanted)}, linear from "
                    f"{clean:.0f} API (clean) to {shaly:.0f} API (shale)."
                )
            elif self.gr_clean_api is not None or self.gr_shale_api is not None:
                raise InputError(
                    f"{key}.gr_clean_api is {clean:g} and {key}.gr_shale_api is {shaly:g}. Clean rock must "
                    "read lower than shale; set both."
                )
        return shale


def shares(clean_rock: Array, shale: Values) -> Mapping[str, Values]:
    """The share of each lithology in the solid."""
    names = sorted(LITHOLOGIES[place] for place in np.unique(clean_rock))
    clean: dict[str, Values] = {name: (clean_rock == LITHOLOGIES.index(name)) * (1 - shale) for name in names}
    return clean | {"shale": clean.get("shale", 0.0) + shale}


def limestone_neutron(logs: WellLogs) -> Array:
    """The neutron porosity in limestone units, which it is taken to have unless the file says otherwise."""
    return curve_of(logs, "nphi") + _TO_LIMESTONE.get(logs.header.neutron_matrix or "", 0.0)
