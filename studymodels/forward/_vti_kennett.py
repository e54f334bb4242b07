"""Kennett's recursion through anisotropic layers. Only the waves differ from those of `_kennett.py`."""

from typing import Any

import numpy as np
from numba import prange

from studymodels._arrays import Array
from studymodels._compiled import kernel
from studymodels.forward._kennett import (
    CHUNK,
    SCRATCH,
    Paths,
    Stacks,
    Waves,
    climb_layer,
    read_responses,
    scattering,
    start_climb,
)
from studymodels.forward._vti import flux, medium, overlap, rock_at


@kernel(parallel=True)
def vti_responses(
    stacks: Stacks, thomsen: tuple, waves: Waves, first: complex, count: int, paths: Paths
) -> Array:
    """As `stack_responses`. `thomsen` holds ε and δ by (stack, layer)."""
    responses = np.empty((len(waves.stack), count), np.complex128)
    for number in prange(len(responses)):
        wave: Any = np.int64(number)
        _respond(stacks, thomsen, waves, wave, first, paths, responses[wave])
    return responses


@kernel()
def _respond(
    stacks: Stacks, thomsen: tuple, waves: Waves, wave: int, first: complex, paths: Paths, out: Array
) -> None:
    s, p, step, end = waves.stack[wave], waves.slowness[wave], waves.step[wave], waves.last[wave] + 1
    layers = stacks.vp[s], stacks.vs[s], stacks.rho[s], thomsen[0][s], thomsen[1][s]
    work, thickness, dispersion = np.empty(SCRATCH), stacks.thickness[s, :end], stacks.dispersion[s, :end]
    # With loss, each frequency meets its own interfaces.
    size = 1 if dispersion.any() else CHUNK
    for k in range(0, len(out), size):
        omega, chunk = step * (first + k), out[k : k + size]
        ratio = 1j * omega / waves.reference[wave]
        start_climb(work, len(chunk))
        height, below = 0.0, medium(rock_at(layers, end - 1), p, _loss(ratio, dispersion[end - 1]))
        for i in range(end - 2, -1, -1):
            if i == 0 or thickness[i] != 0:
                above = medium(rock_at(layers, i), p, _loss(ratio, dispersion[i]))
                delays = below[0] * height, below[1] * height
                climb_layer(work, len(chunk), omega, step, delays, _interface(above, below, paths))
                height, below = thickness[i], above
        read_responses(work, flux(below[2]), chunk)


@kernel()
def _loss(ratio: complex, exponent: float) -> complex:
    return np.cos(np.pi * exponent / 2) * ratio**exponent if exponent else 1 + 0j


@kernel()
def _interface(above: tuple, below: tuple, paths: Paths) -> tuple:
    (_, _, p1, s1), (_, _, p2, s2) = above, below
    overlaps = overlap(p1, p2), overlap(p1, s2), overlap(s1, p2), overlap(s1, s2)
    fluids = above[1] == 0, below[1] == 0
    return scattering(overlaps, (flux(p1), flux(s1)), (flux(p2), flux(s2)), fluids, paths)
