"""The rock of `model=carbonate`: two facies, each with its porosity and mixture of pore shapes."""

from typing import Annotated, NamedTuple, Self

import numpy as np
from pydantic import Field, model_validator

from runners._settings.base import BadValueError, Settings
from runners._settings.units import Fraction
from studymodels import rock
from studymodels._arrays import Array
from studymodels.earth._carbonate import per_layer
from studymodels.earth._geology import RandomGeology
from studymodels.rock import Fluid, Material

_POROSITY_RANGE = (0.002, 0.75)
AspectRatio = Annotated[float, Field(ge=0.001, le=1)]


class Facies(Settings):
    porosity: Annotated[float, Field(gt=0, le=0.7)]
    """Mean porosity, as a fraction."""
    porosity_spread: Annotated[float, Field(ge=0, le=0.2)]
    """Standard deviation of the porosity."""
    stiff_pores: Fraction
    """The share of the connected pore space in moulds, vugs and fossil chambers."""
    cracks: Fraction
    """The share in cracks. Pores between grains take the rest."""

    @model_validator(mode="after")
    def _check_shares(self) -> Self:
        if self.stiff_pores + self.cracks > 1 + 1e-12:
            problem = f"with stiff_pores={self.stiff_pores:g}, the most is {1 - self.stiff_pores:g}"
            raise BadValueError("cracks", self.cracks, problem)
        return self


class AspectRatios(Settings):
    stiff: AspectRatio
    """Of moulds, vugs and chambers; 1 is a sphere."""
    interparticle: AspectRatio
    """Of the pores between grains."""
    crack: AspectRatio
    """Of cracks."""
    micropore: AspectRatio
    """Of micropores."""


class Frame(NamedTuple):
    """Arrays by (case, column, layer)."""

    dry: Material
    solid: Material
    """The minerals with their micropores."""
    porosity: Array
    connected: Array
    """The porosity less the micropores."""


class CarbonateRock(Settings):
    porous: Facies
    tight: Facies
    aspect_ratios: AspectRatios
    pore_shape_spread: Annotated[float, Field(ge=0, le=0.5)]
    """Standard deviation of the share of stiff pores. It scatters velocity at a given porosity."""
    micropores: Annotated[float, Field(ge=0, le=0.9)]
    """The share of the porosity that is sealed and always holds brine. A fluid scenario fills the rest."""
    dolomite: Fraction
    """Dolomite's share of the solid."""
    clay: Fraction
    """Clay's share of the solid; calcite takes the rest."""

    @model_validator(mode="after")
    def _check_rock(self) -> Self:
        if self.dolomite + self.clay > 1 + 1e-12:
            problem = f"with dolomite={self.dolomite:g}, the most is {1 - self.dolomite:g}"
            raise BadValueError("clay", self.clay, problem)
        return self

    def _mineral(self) -> Material:
        shares = [per_layer(share) for share in (1 - self.dolomite - self.clay, self.dolomite, self.clay)]
        shares[0] = np.where(shares[0] < -1e-12, np.nan, shares[0])
        return rock.mix_minerals([rock.CALCITE, rock.DOLOMITE, rock.CLAY], shares)

    def frame(self, geology: RandomGeology, porous_weight: Array, brine: Fluid) -> Frame:
        """By Xu and Payne's (2009) steps: wet micropores go into the minerals, and then the dry pores."""

        def blend(key: str) -> Array:
            porous, tight = (per_layer(getattr(facies, key)) for facies in (self.porous, self.tight))
            return tight + porous_weight * (porous - tight)

        texture, shape = (geology.field(number, porous_weight.shape[-1], smoothing=1) for number in (1, 2))
        porosity = np.clip(blend("porosity") + blend("porosity_spread") * texture, *_POROSITY_RANGE)
        cracks = blend("cracks")
        stiff = np.clip(blend("stiff_pores") + per_layer(self.pore_shape_spread) * shape, 0, 1 - cracks)
        ratios = self.aspect_ratios
        sealed = per_layer(self.micropores) * porosity
        connected = porosity - sealed
        solid = rock.differential_medium(
            self._mineral(), sealed / (1 - connected), [per_layer(ratios.micropore)], [1.0], brine
        )
        dry = rock.differential_medium(
            solid,
            connected,
            [per_layer(ratio) for ratio in (ratios.stiff, ratios.interparticle, ratios.crack)],
            [stiff, 1 - stiff - cracks, cracks],
        )
        return Frame(dry, solid, porosity, connected)
