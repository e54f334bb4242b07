"""Elastic properties and saturations at a BSR, from its amplitude curve and a rock-physics prior.

A curve fixes contrasts only. The prior supplies the level: rocks are drawn from it, each gets its exact
Zoeppritz curve, and each is weighted by how well it fits (importance sampling).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from studymodels._arrays import Array
from studymodels._streams import DesignStream, random_stream
from studymodels.forward import zoeppritz_pp
from studymodels.hydrate._sediment import Habit, Sediment, effective_pressure
from studymodels.hydrate._stability import dissociation_pressure, hydrostatic_pressure
from studymodels.rock import Material, brine, gas, mix_fluids

Range = Sequence[float]
_DRAWS = 2**16
_SEAWATER_PPM, _METHANE_GRAVITY = 35_000.0, 0.56
# Relative errors of the rock-physics model in Vp, Vs and density, shared by the rocks above and below.
_ROCK_ERRORS = (0.02, 0.15, 0.02)
# What processing may leave in a curve, as shares of its size: a false gradient, and an error at each angle.
_TILT_ERROR, _POINT_ERROR = 0.25, 0.02
# Dix velocities are means over a window and carry the errors of hyperbolic moveout.
_VELOCITY_ERROR = 0.04


@dataclass(frozen=True)
class Prior:
    """Uniform ranges, but that of the gas saturation is uniform in its logarithm."""

    porosity: Range
    clay: Range
    hydrate: Range
    gas: Range
    habit: Habit
    mixing: Literal["uniform", "patchy"]


@dataclass(frozen=True, eq=False)
class Evidence:
    """What the seismic says about a BSR. Amplitudes are reflection coefficients; a velocity may be NaN."""

    angles_deg: Array
    amplitude: Array
    error: Array
    gain_error: float
    """Relative error of the scale of all the amplitudes."""
    water_depth: float
    depth: float
    """Below the seafloor."""
    velocity_above: float
    velocity_beneath: float


@dataclass(frozen=True, eq=False)
class Posterior:
    """Draws from the prior, and the weight that the evidence gives each."""

    above: Material
    below: Material
    porosity: Array
    hydrate: Array
    gas: Array
    curves: Array
    """By (draw, angle)."""
    gain: Array
    """How many times too large the amplitudes are, if each draw is the rock."""
    weight: Array
    misfit: float
    """In standard errors, how far the best draw is from the curve's shape, its scale or a velocity."""

    @property
    def effective_draws(self) -> float:
        return float(1 / np.sum(self.weight**2))

    def quantiles(self, values: Array, shares: tuple[float, ...]) -> Array:
        order = np.argsort(values)
        return np.interp(shares, np.cumsum(self.weight[order]) - self.weight[order] / 2, values[order])


def fit_saturations(evidence: Evidence, prior: Prior, seed: int) -> Posterior:
    unit = qmc.Sobol(7, seed=random_stream(seed, DesignStream.SOBOL_POINTS)).random(_DRAWS).T
    ranges = (prior.porosity, prior.clay, prior.hydrate, np.log(prior.gas))
    porosity, clay, hydrate, log_gas = (
        low + u * (high - low) for u, (low, high) in zip(unit, ranges, strict=False)
    )
    factors = [
        np.exp(error * ndtri(np.clip(u, 1e-3, 1 - 1e-3)))
        for u, error in zip(unit[4:], _ROCK_ERRORS, strict=True)
    ]

    # At a BSR the temperature is that at which hydrate breaks down.
    pressure = hydrostatic_pressure(evidence.water_depth + evidence.depth)
    temperatures = np.linspace(0, 30, 61)
    temperature = float(np.interp(pressure, dissociation_pressure(temperatures), temperatures))
    water, methane = brine(temperature, pressure, _SEAWATER_PPM), gas(temperature, pressure, _METHANE_GRAVITY)
    sediment = Sediment(porosity, clay, effective_pressure(evidence.depth, porosity))
    gassy = mix_fluids(water, water, methane, 0.0, np.exp(log_gas), prior.mixing)
    above, below = (
        Material.from_velocities(
            rock.vp * factors[0], np.minimum(rock.vs * factors[1], 0.8 * rock.vp), rock.rho * factors[2]
        )
        for rock in (sediment.filled(water, hydrate, prior.habit), sediment.filled(gassy))
    )
    curves = zoeppritz_pp(above, below, evidence.angles_deg[:, None]).real.T

    shape, scale, gain = _curve_misfits(curves, evidence)
    # The window beneath may reach past a thin gas zone, so its velocity is only an upper limit.
    departures = (
        above.vp / evidence.velocity_above - 1,
        np.maximum(below.vp / evidence.velocity_beneath - 1, 0),
    )
    velocities = [np.nan_to_num(departure / _VELOCITY_ERROR) ** 2 for departure in departures]
    total = shape + scale + sum(velocities)
    weight, best = np.exp((total.min() - total) / 2), total.argmin()
    worst = max(shape[best] / len(evidence.angles_deg), scale[best], *(part[best] for part in velocities))
    rocks = above, below, porosity, hydrate, np.exp(log_gas)
    return Posterior(*rocks, curves, gain, weight / weight.sum(), float(np.sqrt(worst)))


def _curve_misfits(curves: Array, evidence: Evidence) -> tuple[Array, Array, Array]:
    """χ² of each curve's shape once it is scaled to the amplitudes, and of the logarithm of that scale.

    Last comes the part of that scale which is the calibration's error, and not noise.
    """
    amplitude = evidence.amplitude
    size = np.sqrt(np.mean(amplitude**2))
    tilt = _TILT_ERROR * size * np.sin(np.radians(evidence.angles_deg)) ** 2
    precision = np.linalg.inv(np.diag(evidence.error**2 + (_POINT_ERROR * size) ** 2) + np.outer(tilt, tilt))
    weighted, power = curves @ precision, amplitude @ precision @ amplitude
    match = weighted @ amplitude
    gain = np.maximum(match / np.maximum(np.einsum("ij,ij->i", weighted, curves), 1e-30), 1e-6)
    variance = evidence.gain_error**2 + 1 / power
    return power - gain * match, np.log(gain) ** 2 / variance, gain ** (evidence.gain_error**2 / variance)


def seafloor_scale(coefficient: float) -> float:
    """The reflection coefficient of an event as strong as the seafloor, which it crosses twice."""
    return coefficient / (1 - coefficient**2)


def seafloor_coefficient(assumed: float, gain: Array) -> Array:
    """The true one, if the `assumed` one makes the amplitudes under it `gain` times too large."""
    scale = seafloor_scale(assumed) / gain
    return 2 * scale / (1 + np.sqrt(1 + 4 * scale**2))
