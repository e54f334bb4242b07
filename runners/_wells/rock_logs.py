"""The lithology along a well, and the logs that follow from it where they were not measured."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from runners._io.remarks import Remarks
from runners._io.wells.logs import WellLogs
from runners._settings.base import BadValueError, Settings
from runners._settings.errors import InputError
from runners._wells.intervals import extent
from studymodels import rock
from studymodels._arrays import Array, Values
from studymodels._interpolation import bridged
from studymodels.wells import shale_fraction
from studymodels.wells._petrophysics import spliced

Depth = Annotated[float, Field(ge=0, le=13_000)]
GammaRay = Annotated[float, Field(ge=0, le=2000)]
Lithology = Literal["sandstone", "limestone", "dolomite", "shale"]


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
    """What the rock is made of."""

    lithology: Lithology = "sandstone"
    """The rock that is not shale. It sets the mineral, and the line that predicts a missing Vs."""
    lithology_zones: list[LithologyZone] = Field(default_factory=list, max_length=1000)
    """Intervals of another lithology, each `{top_m, base_m, lithology}`."""
    gr_clean_api: GammaRay | None = None
    """Gamma ray of clean rock, for a well with no shale log. Null takes the log's 5th percentile."""
    gr_shale_api: GammaRay | None = None
    """Gamma ray of shale. Null takes the log's 95th percentile."""

    def shares(self, md: Array, shale: Values) -> dict[str, Values]:
        """The share of each lithology in the solid, at each depth."""
        clean = np.full(len(md), self.lithology, object)
        for zone in self.lithology_zones:
            clean[(md >= zone.top_m) & (md <= zone.base_m)] = zone.lithology
        shares: dict[str, Values] = {name: (clean == name) * (1 - shale) for name in sorted(set(clean))}
        return shares | {"shale": shares.get("shale", 0.0) + shale}

    def shale_log(self, logs: WellLogs, key: str, remarks: Remarks) -> Array:
        """The shale fraction at every depth: as logged, else from the gamma ray, else none."""
        shale = logs.curves.get("vsh", np.full(len(logs.depth), np.nan))
        if "gr" in logs.curves and (wanted := np.isnan(shale) & np.isfinite(logs.curves["gr"])).any():
            low, high = np.nanpercentile(logs.curves["gr"], [5, 95])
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
        if np.isnan(shale).all():
            remarks.note(
                f"There is no usable shale or gamma-ray log, so the rock is taken as clean {self.lithology}."
            )
            return np.zeros(len(shale))
        return bridged(shale, logs.depth)


def full_vp(logs: WellLogs, remarks: Remarks) -> Array:
    """Vp with its slowness bridged over the gaps that cleaning left."""
    vp = logs.curves["vp"]
    if np.isnan(vp).any():
        remarks.warn(f"Vp is missing {extent(logs.depth, np.isnan(vp))}, and is interpolated there.")
    return np.where(np.isnan(vp), 1 / bridged(1 / vp, logs.depth), vp)


def full_density(logs: WellLogs, vp: Array, remarks: Remarks) -> Array:
    """Density with its gaps filled by Gardner's relation."""
    rho = logs.curves.get("rho", np.full(len(vp), np.nan))
    if np.isnan(rho).any():
        remarks.warn(
            f"Density is predicted from Vp by Gardner's relation {extent(logs.depth, np.isnan(rho))}"
            f"{'' if np.isnan(rho).all() else ', scaled to the logged density'}."
        )
    return spliced(logs.depth, rho, np.asarray(rock.gardner_density(vp)))


def full_vs(logs: WellLogs, vp: Array, predicted: Array, lithologies: list[str], remarks: Remarks) -> Array:
    """Vs with its gaps filled from a Greenberg-Castagna prediction for these lithologies."""
    vs = logs.curves.get("vs", np.full(len(vp), np.nan))
    if np.isnan(vs).any():
        remarks.warn(
            f"Vs is predicted from Vp by Greenberg-Castagna ({', '.join(lithologies)}) "
            f"{extent(logs.depth, np.isnan(vs))}{'' if np.isnan(vs).all() else ', scaled to the logged Vs'}. "
            "The gradient and the S impedance there rest on that prediction."
        )
    # Scaling must not carry Vs to where Poisson's ratio is negative.
    return np.where(np.isnan(vs), np.minimum(spliced(logs.depth, vs, predicted), vp / np.sqrt(2)), vs)
