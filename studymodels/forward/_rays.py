"""Reflected P rays through flat layers, from a point source to receivers at the datum."""

from typing import NamedTuple

import numpy as np

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import kernel
from studymodels.earth import Earth
from studymodels.forward._zoeppritz import coefficient

# A wave has an amplitude of 1 at this distance from its source.
UNIT_SPREADING_M = 1000.0
# Rays leave the source at this many even steps of angle, and offsets are interpolated between them.
_FAN = 1024


class Arrivals(NamedTuple):
    """Each by (reflector, offset). Where no ray reaches an offset, the amplitude is 0."""

    time_s: Array
    amplitude: Array
    """Complex past a critical angle."""
    angle_deg: Array
    """Of incidence on the reflector."""
    loss_s: Array
    """t*: the sum over the layers of the time in each over its Q."""


def trace_rays(
    earth: Earth, column: int, offsets: Array, *, transmission: bool = True, q: Array | float = np.inf
) -> Arrivals:
    """The primary from the top of each layer that is present, but the first, in one column of one case.

    The amplitude is the exact Zoeppritz coefficient at the ray's angle, over the spreading in kilometres,
    times the two-way transmission of the interfaces above. `q` is a number or by layer; water does not
    attenuate.
    """
    present = earth.present[0, column]
    vp, vs, rho, thickness = (
        kernel_input(values[0, column, present])
        for values in (earth.vp, earth.vs, earth.rho, earth.thickness)
    )
    loss_rate = np.where(vs > 0, 1 / np.broadcast_to(q, present.shape)[present], 0)
    order = np.argsort(np.abs(offsets), kind="stable")
    results = _trace(
        (vp, vs, rho, thickness, kernel_input(loss_rate)), kernel_input(np.abs(offsets)[order]), transmission
    )
    return Arrivals(*(values[:, np.argsort(order)] for values in results))


def water_bottom_multiples(earth: Earth, column: int, offsets: Array, orders: int) -> Arrivals:
    """The echoes between a free surface and the base of the first layer, from the first to `orders`."""
    layer = 1 + earth.present[0, column, 1:].argmax()
    rocks = [values[0, column, k] for k in (0, layer) for values in (earth.vp, earth.vs, earth.rho)]
    bounces = np.arange(2, orders + 2)[:, None]
    path = np.hypot(2 * bounces * earth.thickness[0, column, 0], offsets)
    sines = np.abs(offsets) / path
    seafloor = np.reshape([coefficient(*[*rocks, sine]) for sine in sines.ravel()], sines.shape)
    amplitude = -((-seafloor) ** bounces) * UNIT_SPREADING_M / path
    return Arrivals(path / rocks[0], amplitude, np.degrees(np.arcsin(sines)), np.zeros(path.shape))


@kernel()
def _trace(layers: tuple, offsets: Array, transmission: bool) -> tuple[Array, Array, Array, Array]:
    vp, vs, rho, thickness, loss_rate = layers
    shape = (len(vp) - 1, len(offsets))
    times, angles, losses = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    amplitudes = np.zeros(shape, np.complex128)
    p = np.sin(np.arange(_FAN) * (np.pi / 2 / _FAN)) / vp[0]
    # Down to the current reflector and back, for each ray: offset, its derivative by p, time and t*.
    x, dx_dp, t, loss = np.zeros(_FAN), np.zeros(_FAN), np.zeros(_FAN), np.zeros(_FAN)
    passed = np.ones(_FAN)
    rays = _FAN
    for k in range(shape[0]):
        v, path = vp[k], 2 * thickness[k]
        for r in range(rays):
            # Offsets only grow with depth, so a ray is dropped for good once its neighbour is past the
            # spread.
            if p[r] * v >= 1 or (r > 1 and x[r - 1] > offsets[-1]):
                rays = r
                break
            if transmission and k > 0:
                passed[r] *= _two_way_transmission(vp[k - 1], vs[k - 1], rho[k - 1], v, vs[k], rho[k], p[r])
            secant = 1 / np.sqrt(1 - (p[r] * v) ** 2)
            x[r] += path * p[r] * v * secant
            dx_dp[r] += path * v * secant**3
            t[r] += path * secant / v
            loss[r] += path * secant / v * loss_rate[k]

        r = 0
        for i, offset in enumerate(offsets):
            while r < rays - 1 and x[r + 1] < offset:
                r += 1
            if r >= rays - 1:
                break
            width = x[r + 1] - x[r]
            s = (offset - x[r]) / width
            times[k, i] = _hermite(s, t[r], t[r + 1], p[r] * width, p[r + 1] * width)
            slowness = _hermite(s, p[r], p[r + 1], width / dx_dp[r], width / dx_dp[r + 1])
            slowness = min(max(slowness, p[r]), p[r + 1])
            fanning = dx_dp[r] + s * (dx_dp[r + 1] - dx_dp[r])
            circling = offset / slowness if slowness > 0 else fanning
            spreading = np.sqrt((1 - (slowness * vp[0]) ** 2) * circling * fanning) / vp[0]
            reflection = coefficient(v, vs[k], rho[k], vp[k + 1], vs[k + 1], rho[k + 1], slowness * v)
            through = passed[r] + s * (passed[r + 1] - passed[r])
            amplitudes[k, i] = reflection * through * UNIT_SPREADING_M / spreading
            angles[k, i] = np.degrees(np.arcsin(slowness * v))
            losses[k, i] = loss[r] + s * (loss[r + 1] - loss[r])
    return times, amplitudes, angles, losses


@kernel(inline="always")
def _hermite(s: float, first: float, last: float, first_slope: float, last_slope: float) -> float:
    """The cubic with these values and slopes at 0 and 1."""
    return (
        first + s * s * (3 - 2 * s) * (last - first) + s * (1 - s) * ((1 - s) * first_slope - s * last_slope)
    )


@kernel(inline="always")
def _two_way_transmission(
    vp1: float, vs1: float, rho1: float, vp2: float, vs2: float, rho2: float, p: float
) -> float:
    """P down times P up, under the critical angle: 4ρ₁ρ₂q₁q₂(F/D)² in Aki and Richards (2002), equation 5.40.

    F and D are multiplied by Vs₁·Vs₂, so that either may be 0.
    """
    p2 = p * p
    q1, q2 = np.sqrt(1 / vp1**2 - p2), np.sqrt(1 / vp2**2 - p2)
    if vs1 + vs2 == 0:
        return 4 * rho1 * rho2 * q1 * q2 / (rho2 * q1 + rho1 * q2) ** 2
    cos1, cos2 = np.sqrt(1 - p2 * vs1**2), np.sqrt(1 - p2 * vs2**2)
    d = 2 * (rho2 * vs2**2 - rho1 * vs1**2)
    a, b, c = rho2 - rho1 - d * p2, rho2 - d * p2, rho1 + d * p2
    f = b * cos1 * vs2 + c * cos2 * vs1
    determinant = (b * q1 + c * q2) * f + (a * vs2 - d * q1 * cos2) * (a * vs1 - d * q2 * cos1) * p2
    return 4 * rho1 * rho2 * q1 * q2 * (f / determinant) ** 2
