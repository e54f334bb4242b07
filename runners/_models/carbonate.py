"""`model=carbonate`: a build-up with seeded facies and porosity, a fluid contact and pseudo-wells."""

from dataclasses import replace
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from runners._models.base import Model
from runners._models.carbonate_rock import CarbonateRock
from runners._models.drilling import Drilling
from runners._models.reservoir import Reservoir
from runners._models.sand import Shale
from runners._scenario.conditions import Conditions, Scenarios
from runners._settings.base import BadValueError
from runners._settings.errors import InputError
from runners._settings.factors import Factor, around, scaled
from runners._settings.units import Fraction, Porosity, Thickness
from runners._wells.loaded import TargetMarks
from studymodels._arrays import Array
from studymodels._streams import Stream
from studymodels.earth import Earth
from studymodels.earth import _carbonate as body
from studymodels.earth._earth import per_case
from studymodels.earth._geology import RandomGeology
from studymodels.rock import Fluid, Material, saturate

_MOST_CELLS = 20_000_000
_BYTES_PER_CELL = 200
_SHALE_PERSISTENCE = 0.8
# The seal is this many beds of quiet shale, so that the top of the carbonate stands clear.
_SEAL_BEDS = 8
# The first wells stand on the crest and the flanks, as shares of the length and the width.
_FIRST_WELLS = ((0.5, 0.5), (0.25, 0.35), (0.72, 0.68))
# Steps of an additive sequence that spreads any number of further wells evenly (the plastic number's).
_WELL_STEPS = (0.7548776662, 0.5698402910)

Extent = Annotated[float, Field(ge=10, le=1e6)]
Position = Annotated[list[float], Field(min_length=2, max_length=2)]


class Carbonate(CarbonateRock, Model):
    thickness_key = "model.thickness_m"
    _streams: ClassVar[tuple[Stream, ...]] = Stream.GEOLOGY, Stream.CARBONATE_LOGS
    scalar_keys = frozenset(
        {"length_m", "width_m", "patch_m", "persistence", "zone_share", "porous_level", "well_positions_m"}
    )

    thickness_m: Annotated[float, Field(gt=0, le=5000)]
    """Gross thickness at the crest."""
    depth_m: Annotated[float, Field(gt=0, le=20_000)]
    """Depth of the crest. It sets times and offsets, but not pressure or temperature."""
    relief_m: Thickness
    """How far the top falls from the crest to the foot of the flanks."""
    thinning: Annotated[float, Field(ge=0, lt=1)]
    """The share of the thickness that is lost there."""
    contact_m: Thickness | None
    """Depth of a flat fluid contact under the crest, with brine beneath; null fills the whole body."""
    layers: Annotated[int, Field(ge=2, le=2000)]
    """The number of layers in the carbonate."""
    porous_share: Fraction
    """The porous facies' share of the body."""
    porous_level: Fraction
    """Where on the crest the porous facies gathers, from 0 at the top of the body to 1 at its base."""
    porosity_cutoff: Porosity
    """Rock of at least this porosity counts as porous, and above the contact as the target."""
    zone_share: Annotated[float, Field(gt=0, le=1)]
    """Vertical correlation length of the facies, as a share of the thickness."""
    patch_m: Extent
    """Lateral correlation length of the facies, the porosity and the shale beds."""
    persistence: Fraction
    """The share of the carbonate's random variance that is the same all along a layer."""
    seal: Shale
    floor: Shale
    burden_m: Annotated[float, Field(ge=1, le=10_000)]
    """Thickness of the bedded shale above the carbonate, and of that below."""
    burden_layers: Annotated[int, Field(ge=1, le=5000)]
    """The number of beds in each."""
    burden_spread: Annotated[float, Field(ge=0, le=0.15)]
    """Standard deviation of ln Vp among those beds."""
    length_m: Extent
    """Size of the survey along x."""
    width_m: Extent
    """Size along y."""
    crosslines: Annotated[int, Field(ge=2, le=20_000)]
    """The number of columns along x."""
    inlines: Annotated[int, Field(ge=1, le=20_000)]
    """The number along y; 1 gives a 2-D line over the crest."""
    wells: Annotated[int, Field(ge=1, le=100)]
    """The number of pseudo-wells. The first is on the crest."""
    well_positions_m: Annotated[list[Position], Field(min_length=1, max_length=100)] | None
    """[x, y] of each pseudo-well, in place of `wells`. Each moves to the nearest column."""
    log_noise: Annotated[float, Field(ge=0, le=0.2)]
    """Relative random error of each sample of the pseudo-wells' logs."""

    @model_validator(mode="after")
    def _check_geometry(self) -> Self:
        if self.burden_m >= self.depth_m:
            raise BadValueError(
                "burden_m", self.burden_m, f"must be under depth_m, which is {self.depth_m:g}"
            )
        for x, y in self.well_positions_m or ():
            if not (0 <= x <= self.length_m and 0 <= y <= self.width_m):
                problem = f"x must be from 0 to {self.length_m:g}, and y from 0 to {self.width_m:g}"
                raise BadValueError("well_positions_m", [x, y], problem)
        return self

    def check(self, scenarios: Scenarios) -> None:
        cells = self.crosslines * self.inlines * (self.layers + 2 * self.burden_layers + 3)
        if cells > _MOST_CELLS:
            raise InputError(
                f"model.crosslines={self.crosslines} by model.inlines={self.inlines} makes {cells:,} cells, "
                f"which need about {cells * _BYTES_PER_CELL / 1e9:.0f} GB; the most is {_MOST_CELLS:,}. Use "
                "fewer columns, or lower model.layers and model.burden_layers"
            )
        super().check(scenarios)

    def earth(self, conditions: Conditions) -> Earth:
        return self._columns(conditions, np.arange(self.crosslines * self.inlines))

    def reference_column(self, earth: Earth) -> int:
        return self._crest_column

    def reference_earth(self, conditions: Conditions) -> Earth:
        return self._columns(conditions, np.array([self._crest_column]))

    def default_factors(self, scenarios: Scenarios) -> list[Factor]:
        porous, tight = self.porous, self.tight
        # Where it lies at the top of the body, the tight facies makes the reflection.
        tight_factors = around("model.tight.porosity", tight.porosity, 0.03, tight.porosity / 2, 0.7)
        return [
            *scaled("model.thickness_m", self.thickness_m, 0.5),
            *around("model.porous.porosity", porous.porosity, 0.03, porous.porosity / 2, 0.7),
            *around("model.porous.stiff_pores", porous.stiff_pores, 0.1, 0, 1 - porous.cracks),
            *(tight_factors if self.porous_share < 1 else []),
            *around("model.clay", self.clay, 0.05, 0, 1 - self.dolomite),
            *scenarios.saturation_factors(),
            *self.seal.factors("model.seal"),
        ]

    def well_columns(self) -> dict[str, int]:
        """The column of each pseudo-well, by name."""
        if self.well_positions_m:
            shares = np.array(self.well_positions_m) / [self.length_m, self.width_m]
        else:
            further = 0.1 + 0.8 * (np.outer(np.arange(1, self.wells + 1), _WELL_STEPS) % 1)
            shares = np.vstack([_FIRST_WELLS, further])[: self.wells]
        ix, iy = np.floor(shares * [self.crosslines - 1, self.inlines - 1] + 0.5).astype(int).T
        free = np.ones(self.crosslines * self.inlines, bool)
        if len(shares) > len(free):
            raise InputError(
                f"{len(shares)} pseudo-wells do not fit on {len(free)} columns; lower model.wells, or raise "
                "model.crosslines"
            )
        rows, places = np.divmod(np.arange(len(free)), self.crosslines)
        columns = {}
        for number, (x, y) in enumerate(zip(ix, iy, strict=True), 1):
            # Two wells on one trace would validate each other, so each takes the nearest free one.
            column = int(np.where(free, np.hypot(places - x, rows - y), np.inf).argmin())
            columns[f"W{number}"], free[column] = column, False
        return columns

    def _drilling(self, conditions: Conditions, earth: Earth) -> Drilling:
        hydrocarbon = conditions.scenario.saturation * (1 - self.micropores)
        marks = TargetMarks(
            ["top", "base"], self.porosity_cutoff, 1 - hydrocarbon / 2 if hydrocarbon else None
        )
        return Drilling(self.well_columns(), self.log_noise, ("top", "base"), marks, Stream.CARBONATE_LOGS)

    def _typical_rock(self, conditions: Conditions) -> Reservoir:
        """The porous facies with no scatter. Its micropores are part of the solid."""
        even = {"porous": self.porous.model_copy(update={"porosity_spread": 0.0}), "pore_shape_spread": 0.0}
        geology = self._geology(conditions.seed, np.zeros(1), np.zeros(1))
        frame = self.model_copy(update=even).frame(geology, np.ones((1, 1, 1)), conditions.brine)
        solid, dry = (Material(*map(np.squeeze, (m.k, m.g, m.rho))) for m in (frame.solid, frame.dry))
        return Reservoir(solid, dry, frame.connected.item())

    def _rock_parts(self) -> dict[str, tuple[str, ...]]:
        return {"the carbonate": tuple(CarbonateRock.model_fields), "the seal": ("seal",)}

    def _rock_origin(self) -> str:
        return "calibrated to published case figures"

    @property
    def _crest_column(self) -> int:
        return self.inlines // 2 * self.crosslines + self.crosslines // 2

    def _columns(self, conditions: Conditions, columns: Array) -> Earth:
        row, place = np.divmod(columns, self.crosslines)
        x_share = place / (self.crosslines - 1)
        y_share = row / (self.inlines - 1) if self.inlines > 1 else np.full(len(row), 0.5)
        geology, height = self._geology(conditions.seed, x_share, y_share), body.dome(x_share, y_share)
        fall = per_case(self.relief_m) * (1 - height)
        reservoir = self._reservoir(conditions, geology, height, fall)

        seal, floor = self.seal.material(), self.floor.material()
        shales, count = replace(geology, persistence=_SHALE_PERSISTENCE), self.burden_layers
        spread = body.per_layer(self.burden_spread)
        calm = 1 - 0.8 * np.exp(-((np.arange(count)[::-1] / _SEAL_BEDS) ** 2))
        arrays = body.stack_beds(
            [
                body.uniform_bed(seal, per_case(self.depth_m - self.burden_m) + fall),
                body.shale_beds(shales, 10, seal, self.burden_m, spread * calm, count),
                reservoir,
                body.shale_beds(shales, 20, floor, self.burden_m, spread, count),
                body.uniform_bed(floor, 0.0),
            ]
        )
        above, under = (
            np.arange(arrays["vp"].shape[-1]) <= count,
            np.arange(arrays["vp"].shape[-1])[::-1] <= count,
        )
        epsilon, delta = (
            body.per_layer(getattr(seal, name)) * above + body.per_layer(getattr(floor, name)) * under
            for name in ("epsilon", "delta")
        )
        return Earth(
            vp=arrays.pop("vp"),
            vs=arrays.pop("vs"),
            rho=arrays.pop("rho"),
            thickness=arrays.pop("thickness"),
            target=1 + count,
            target_end=1 + count + reservoir.thickness.shape[-1],
            x=geology.x,
            y=geology.y if self.inlines > 1 else None,
            properties=arrays,
            epsilon=epsilon,
            delta=delta,
        )

    def _reservoir(
        self, conditions: Conditions, geology: RandomGeology, height: Array, fall: Array
    ) -> body.Beds:
        score = body.facies_score(geology, height, self.porous_level, self.layers, self.zone_share)

        def per_layer(fluid: Fluid) -> Fluid:
            return Fluid(body.per_layer(fluid.k), body.per_layer(fluid.rho))

        weight = body.porous_weight(score, self._facies_threshold(conditions.seed))
        frame = self.frame(geology, weight, per_layer(conditions.brine))
        gross = per_case(self.thickness_m) * (1 - per_case(self.thinning) * (1 - height))
        thickness = gross[..., None] * np.full(self.layers, 1 / self.layers)
        porous = frame.porosity >= body.per_layer(self.porosity_cutoff)
        facies = np.where(porous, body.POROUS, body.TIGHT)

        def filled(fill: Conditions, pay: Array) -> body.Beds:
            wet = saturate(frame.dry, frame.solid, per_layer(fill.fluid), frame.connected)
            vp, vs, rho = (np.asarray(values) for values in (wet.vp, wet.vs, wet.rho))
            saturation = body.per_layer(fill.scenario.saturation * (1 - self.micropores))
            return body.Beds(vp, vs, rho, thickness, frame.porosity, facies, saturation, pay)

        trapped = filled(conditions, porous.astype(float))
        if self.contact_m is None:
            return trapped
        return body.with_contact(
            trapped, filled(conditions.water_leg, np.zeros(1)), per_case(self.contact_m) - fall
        )

    def _facies_threshold(self, seed: int) -> Array:
        """The score that `porous_share` of the body exceeds, on a fixed grid so that every survey agrees."""
        x_share, y_share = (axis.ravel() for axis in np.meshgrid(*[np.linspace(0, 1, 9)] * 2))
        geology, height = self._geology(seed, x_share, y_share), body.dome(x_share, y_share)
        score = body.facies_score(geology, height, self.porous_level, self.layers, self.zone_share)
        share = np.asarray(self.porous_share)
        return np.select(
            [share <= 0, share >= 1], [np.inf, -np.inf], np.quantile(score, 1 - share.clip(0, 1))
        )

    def _geology(self, seed: int, x_share: Array, y_share: Array) -> RandomGeology:
        return RandomGeology(
            seed, x_share * self.length_m, y_share * self.width_m, self.patch_m, self.persistence
        )
