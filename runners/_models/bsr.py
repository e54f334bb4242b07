"""`model=bsr`: a marine line with gas hydrate down to the base of its stability, and free gas beneath."""

from dataclasses import replace
from functools import partial
from typing import Annotated, ClassVar, Self

import numpy as np
from pydantic import Field, model_validator

from runners._folder.recorder import Recorder
from runners._models.base import Model
from runners._models.reservoir import Reservoir
from runners._scenario.conditions import Conditions, Scenarios
from runners._scenario.fluids import BatzleWang, Phases, PhaseSet, Scenario
from runners._settings.base import BadValueError
from runners._settings.errors import InputError
from runners._settings.factors import Factor, around, scaled
from runners._settings.units import MPA, Fraction, PVelocity
from studymodels._arrays import Array, Values
from studymodels._streams import Stream
from studymodels.earth import Earth
from studymodels.hydrate import Sediment, base_of_stability
from studymodels.hydrate._sediment import Habit, compacted_porosity, effective_pressure
from studymodels.hydrate._stability import MOST_SALINE_PPM, SEAWATER_DENSITY, hydrostatic_pressure
from studymodels.hydrate._strata import Strata, dipping_strata, strata_needed
from studymodels.rock import CLAY, QUARTZ, Fluid, Material, mix_fluids, mix_minerals

Dip = Annotated[float, Field(ge=-30, le=30)]
SEAWATER_PPM = 35_000.0
_MOST_CELLS = 20_000_000
_MARKER_STRATUM = 1
# Hydrate and gas fade out over this share of the accumulation at each end.
_TAPER = 0.05
_RESERVOIR_SATURATION, _FEW_PERCENT = 0.5, 0.1


class BsrModel(Model):
    scalar_keys = frozenset({"length_m", "from_fraction", "to_fraction"})
    _takes_any_scenario = False
    _has_own_overburden = True
    metric_units: ClassVar[dict[str, str]] = {"bsr_depth_m": "m"}
    thickness_key = "model.thickness_m"
    _streams: ClassVar[tuple[Stream, ...]] = Stream.STRATA_ABOVE, Stream.STRATA_BELOW

    length_m: Annotated[float, Field(gt=0, le=1e6)]
    """Length of the line."""
    traces: Annotated[int, Field(ge=2, le=50_000)]
    """The number of columns, each of which is one CDP."""
    from_fraction: Fraction
    """Where hydrate and gas begin, as a share of the line's length."""
    to_fraction: Fraction
    """Where they end. Midway between the two is the reference position."""
    water_depth_m: Annotated[float, Field(gt=0, le=6000)]
    """At the reference position."""
    water_vp_m_s: PVelocity
    """Speed of sound in the sea."""
    seafloor_slope_deg: Dip
    """Positive where the water deepens along the line."""
    strata_dip_deg: Dip
    """From the horizontal, in the same sense. The BSR cuts the strata unless this equals the slope."""
    seafloor_temperature_c: Annotated[float, Field(ge=-2, le=25)]
    """Of the bottom water."""
    gradient_c_km: Annotated[float, Field(ge=10, le=500)]
    """The geothermal gradient."""
    bsr_depth_m: Annotated[float, Field(gt=0, le=3000)] | None
    """Base of the hydrate below the seafloor; null computes the base of stability at each position."""
    hydrate_saturation: Annotated[float, Field(ge=0, le=0.9)]
    """Hydrate's share of the pores just above the BSR."""
    hydrate_habit: Habit
    """Whether hydrate is part of the frame, or floats in the pore water."""
    hydrate_thickness_m: Annotated[float, Field(gt=0, le=3000)]
    """The saturation is full in the lower half of this, and fades to nothing at its top."""
    thickness_m: Annotated[float, Field(gt=0, le=2000)]
    """Of the zone under the BSR that the fluid scenarios fill."""
    beneath_m: Annotated[float, Field(ge=1, le=5000)]
    """How far the strata go on under that zone."""
    seafloor_porosity: Annotated[float, Field(ge=0.2, le=0.85)]
    """Porosity at the seafloor."""
    compaction_m: Annotated[float, Field(ge=200, le=1e6)]
    """The burial that divides the porosity by e."""
    clay: Fraction
    """Clay's share of the solid; the rest is quartz."""
    friction: Fraction
    """1 for grains that do not slip, 0 for frictionless ones."""
    stratum_m: Annotated[float, Field(ge=1, le=1000)]
    """Mean thickness of the strata, which `seed` draws."""
    porosity_scatter: Annotated[float, Field(ge=0, le=0.1)]
    """Standard deviation of porosity between strata, which makes them reflect."""
    marker_porosity_change: Annotated[float, Field(ge=-0.5, le=0.5)]
    """Added to the porosity of the first stratum under the BSR, to make a strong ordinary reflector."""

    @model_validator(mode="after")
    def _check_extent(self) -> Self:
        if self.from_fraction >= self.to_fraction:
            problem = f"must be under to_fraction, which is {self.to_fraction:g}"
            raise BadValueError("from_fraction", self.from_fraction, problem)
        return self

    def earth(self, conditions: Conditions) -> Earth:
        return self._earth(conditions, self._x)

    def reference_column(self, earth: Earth) -> int:
        return int(np.abs(earth.x - self._reference_x).argmin())

    def reference_earth(self, conditions: Conditions) -> Earth:
        return self._earth(conditions, np.array([self._reference_x]))

    def metrics(self, conditions: Conditions) -> dict[str, Values]:
        return {"bsr_depth_m": self._base(conditions.phases, np.array([self._reference_x])).ravel()}

    def default_factors(self, scenarios: Scenarios) -> list[Factor]:
        """The water depth is surveyed, so it is not among them. Friction sets the mud's shear modulus."""
        hydrate, thickness = self.hydrate_saturation, self.thickness_m
        return [
            *around("model.hydrate_saturation", hydrate, max(hydrate / 2, 0.05), 0, 0.9),
            *scenarios.saturation_factors(),
            # Gas zones run from far under the tuning thickness to a few hundred metres.
            *around("model.thickness_m", 0.8 * thickness, 0.7 * thickness, most=2000),
            *around("model.friction", self.friction, 0.5, 0, 1),
            *around("model.seafloor_porosity", self.seafloor_porosity, 0.04, 0.2, 0.85),
            *around("model.clay", self.clay, 0.15, 0, 1),
            *(
                scaled("model.bsr_depth_m", self.bsr_depth_m, 0.1)
                if self.bsr_depth_m
                else around("model.gradient_c_km", self.gradient_c_km, self.gradient_c_km / 10, 10, 500)
            ),
        ]

    def _record(self, scenarios: Scenarios, run: Recorder) -> None:
        if isinstance(phases := scenarios.phases, BatzleWang):
            temperature, pressure = (value.item() for value in self._bsr_conditions(phases))
            run.note(
                f"The pore fluids are at the BSR's {temperature:.1f} °C and {pressure / MPA:.1f} MPa; "
                "phases.temperature_c and phases.pressure_mpa are not used by model=bsr."
            )
        self._warn_of_full_pores(scenarios, run)

    def _warn_of_full_pores(self, scenarios: Scenarios, run: Recorder) -> None:
        """The standard scenarios are a reservoir's, and lie where the rock no longer feels its saturation."""
        fluids = scenarios.fluids
        full = [name for name, fluid in fluids.items() if fluid.so + fluid.sg >= _RESERVOIR_SATURATION]
        if run.is_sample or not full or any(0 < fluid.sg <= _FEW_PERCENT for fluid in fluids.values()):
            return
        held = " and ".join(f"fluids.{name} fills {fluids[name].so + fluids[name].sg:.0%}" for name in full)
        series = Scenario().model_copy(update={"sg": np.array([0, 0.02, 0.8, 1])})
        earth = self.reference_earth(replace(scenarios, fluids={"gas": series})["gas"])
        none, little, much, most = np.ravel(earth.top_interface()[1].vp)
        if np.isfinite(little):
            run.warn(
                f"Under the BSR, {held} of the pores with hydrocarbon, as in a reservoir. That hides the "
                f"effect of saturation, and ranks it low: the first 2% of gas changes Vp there by "
                f"{little / none - 1:+.0%}, and the last 20% by {most / much - 1:+.0%}. Free gas under a BSR "
                "is usually a few percent; use fluids=free_gas."
            )

    def check(self, scenarios: Scenarios) -> None:
        ends, phases = np.array([0, self.length_m]), scenarios.phases
        water = self._water_depth(ends).ravel()
        if water.min() <= 0:
            raise InputError(
                f"model.seafloor_slope_deg={self.seafloor_slope_deg:g} lifts the seafloor out of the water "
                f"within model.length_m={self.length_m:g}. Lessen either, or raise model.water_depth_m"
            )
        if self.bsr_depth_m is None and _salinity(phases) > MOST_SALINE_PPM:
            raise InputError(
                f"phases.salinity_ppm={_salinity(phases):g} is past the {MOST_SALINE_PPM} to which the "
                "hydrate stability boundary is used. Lower it, or give model.bsr_depth_m"
            )
        base = self._base(phases, ends)
        if np.isnan(base).any():
            raise InputError(
                f"model.water_depth_m={self.water_depth_m:g}: under {water[np.isnan(base).argmax()]:.0f} m "
                f"of water at {self.seafloor_temperature_c:g} °C, methane hydrate has no base of stability "
                "between the seafloor and 30 °C. Change it or model.seafloor_temperature_c, or give "
                "model.bsr_depth_m"
            )
        span = np.ptp(self._anchor(phases, ends)) + base.max() + self.thickness_m + self.beneath_m
        cells = 3 * self.traces * strata_needed(span, self.stratum_m)
        if cells > _MOST_CELLS:
            raise InputError(
                f"model.traces={self.traces} with strata of model.stratum_m={self.stratum_m:g} needs "
                f"{cells:,} cells, and the limit is {_MOST_CELLS:,}. Use fewer traces, a shorter line or "
                "thicker strata"
            )
        super().check(scenarios)

    def _known(self, conditions: Conditions, earth: Earth) -> dict[str, Array]:
        share = self.share_of_saturation(earth.x)
        return {
            "hydrate_saturation": self.hydrate_saturation * share,
            "gas_saturation": conditions.scenario.sg * share,
        }

    def _typical_rock(self, conditions: Conditions) -> Reservoir:
        """The sediment at the BSR, on the trend of compaction."""
        depth = self._base(conditions.phases, np.array([self._reference_x])).item()
        porosity, above = (
            compacted_porosity(d, self.seafloor_porosity, self.compaction_m) for d in (depth, depth / 2)
        )
        sediment = Sediment(porosity, self.clay, effective_pressure(depth, above), self.friction)
        mineral = mix_minerals([CLAY, QUARTZ], [self.clay, 1 - self.clay])
        return Reservoir(
            mineral, sediment._frame(mineral, porosity), float(porosity), partial(sediment._frame, mineral)
        )

    def _rock_parts(self) -> dict[str, tuple[str, ...]]:
        return {"the sediment": ("seafloor_porosity", "compaction_m", "clay", "friction")}

    def _idle_elsewhere(self) -> dict[str, str]:
        return dict.fromkeys(
            ["phases.temperature_c", "phases.pressure_mpa"], "model=bsr takes it from the depth of the BSR"
        )

    def share_of_saturation(self, x: Array) -> Array:
        """1 inside the accumulation and 0 outside it. It does not fade where it runs off the line."""
        first = self.from_fraction if self.from_fraction > 0 else -1
        last = self.to_fraction if self.to_fraction < 1 else 2
        inside = np.minimum(x / self.length_m - first, last - x / self.length_m)
        return np.clip(inside / (_TAPER * (self.to_fraction - self.from_fraction)), 0, 1)

    @property
    def _x(self) -> Array:
        return np.linspace(0, self.length_m, self.traces)

    @property
    def _reference_x(self) -> float:
        """On a column, so that the reference earth is one of the line's."""
        return float(self._x[round((self.from_fraction + self.to_fraction) / 2 * (self.traces - 1))])

    def _water_depth(self, x: Array) -> Array:
        return _cases(self.water_depth_m) + self._drop(self.seafloor_slope_deg, x)

    def _drop(self, dip_deg: Values, x: Array) -> Array:
        return np.tan(np.radians(_cases(dip_deg))) * (x - self._reference_x)[:, None]

    def _base(self, phases: Phases, x: Array) -> Array:
        """Depth of the BSR below the seafloor."""
        water = self._water_depth(x)
        if self.bsr_depth_m is not None:
            return _cases(self.bsr_depth_m) + np.zeros_like(water)
        geotherm = _cases(self.seafloor_temperature_c), _cases(self.gradient_c_km) / 1000
        return base_of_stability(water, *geotherm, _cases(_salinity(phases)))

    def _anchor(self, phases: Phases, x: Array) -> Array:
        """Depth below the seafloor of the bedding plane that meets the BSR at the reference position."""
        base = self._base(phases, np.array([self._reference_x]))
        return base + self._drop(self.strata_dip_deg, x) - self._drop(self.seafloor_slope_deg, x)

    def _bsr_conditions(self, phases: Phases) -> tuple[Array, Array]:
        """Temperature and pore pressure at the BSR, by case."""
        base = self._base(phases, np.array([self._reference_x])).ravel()
        temperature = self.seafloor_temperature_c + self.gradient_c_km / 1000 * base
        return np.asarray(temperature), np.asarray(hydrostatic_pressure(self.water_depth_m + base))

    def _pore_phases(self, phases: Phases) -> Phases:
        if not isinstance(phases, BatzleWang):
            return phases
        temperature, pressure = self._bsr_conditions(phases)
        return phases.model_copy(update={"temperature_c": temperature, "pressure_mpa": pressure / MPA})

    def _phases(self, phases: Phases) -> PhaseSet:
        return PhaseSet(*(Fluid(_cases(one.k), _cases(one.rho)) for one in self._pore_phases(phases).build()))

    def _sediment(self, strata: Strata) -> Sediment:
        """One rock for each stratum in each column, so that the BSR reflects only if the pores differ."""
        trend = _cases(self.seafloor_porosity), _cases(self.compaction_m)
        porosity = (
            compacted_porosity(strata.middle, *trend)
            + _cases(self.porosity_scatter) * strata.anomaly
            + _cases(self.marker_porosity_change) * (strata.number == _MARKER_STRATUM)
        )
        depth = np.maximum(strata.middle, 1.0)
        pressure = effective_pressure(depth, compacted_porosity(depth / 2, *trend))
        return Sediment(np.clip(porosity, 0.02, 0.9), _cases(self.clay), pressure, _cases(self.friction))

    def _earth(self, conditions: Conditions, x: Array) -> Earth:
        scenario, base = conditions.scenario, self._base(conditions.phases, x)
        gas_base = base + _cases(self.thickness_m)
        bottom = gas_base + _cases(self.beneath_m)
        strata = dipping_strata(
            self._anchor(conditions.phases, x), bottom, _cases(self.stratum_m), conditions.seed
        )
        sediment, phases = self._sediment(strata), self._phases(conditions.phases)
        share = self.share_of_saturation(x)[:, None]

        height = base - np.minimum(strata.base, base)
        fading = np.clip(2 - 2 * height / _cases(self.hydrate_thickness_m), 0, 1)
        hydrate = _cases(self.hydrate_saturation) * share * fading
        oil, gas = _cases(scenario.so) * share, _cases(scenario.sg) * share
        fluid = mix_fluids(*phases, oil, gas, scenario.mixing, _cases(scenario.brie_exponent))
        sea = Material.from_velocities(_cases(self.water_vp_m_s), 0.0, SEAWATER_DENSITY)
        zones = {
            "water": (sea, self._water_depth(x)),
            "above the BSR": (
                sediment.filled(phases.brine, hydrate, self.hydrate_habit),
                strata.between(0, base),
            ),
            "under the BSR": (sediment.filled(fluid), strata.between(base, gas_base)),
            "deeper sediment": (sediment.filled(phases.brine), strata.between(gas_base, bottom)),
        }
        return _stacked(zones, x)


def _cases(values: Values) -> Array:
    """A number or an array over cases, with the axes (case, column, layer)."""
    return np.asarray(values, float).reshape(-1, 1, 1)


def _salinity(phases: Phases) -> float:
    return phases.salinity_ppm if isinstance(phases, BatzleWang) else SEAWATER_PPM


def _stacked(zones: dict[str, tuple[Material, Array]], x: Array) -> Earth:
    """The zones' strata, top down, without those that are absent everywhere. The third zone is the target."""
    arrays = [(rock.vp, rock.vs, rock.rho, thickness) for rock, thickness in zones.values()]
    leading = np.broadcast_shapes(*(np.shape(values)[:2] for zone in arrays for values in zone))
    layers = []
    for zone in arrays:
        kept = np.flatnonzero(np.any(zone[3] > 0, axis=(0, 1)))
        shape = (*leading, zone[3].shape[2])
        layers.append(np.stack([np.broadcast_to(v, shape)[..., kept if len(kept) else [0]] for v in zone]))
    counts = [zone.shape[3] for zone in layers]
    # The half-space continues the deepest stratum of each column, so the bottom of the model does not
    # reflect.
    deepest = counts[-1] - 1 - (layers[-1][3, ..., ::-1] > 0).argmax(axis=-1)
    half_space = np.take_along_axis(layers[-1], deepest[None, ..., None], axis=-1)
    half_space[3] = 0
    vp, vs, rho, thickness = np.concatenate([*layers, half_space], axis=-1)
    names = [name for name, count in zip(zones, counts, strict=True) for _ in range(count)]
    return Earth(vp, vs, rho, thickness, sum(counts[:2]), sum(counts[:3]), x, names=(*names, names[-1]))
