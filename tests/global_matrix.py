"""A plain solver for plane waves in layers. It shares no code or algebra with the full-wave engine.

Every wave in every layer is an unknown of one linear system, whose rows are the boundary conditions. Stresses
come from Hooke's law. Time dependence is exp(+iωt), and z is down.
"""

from typing import NamedTuple

import numpy as np


class Scattered(NamedTuple):
    pp: complex
    """The reflected P wave's displacement, for a unit incident one."""
    other_energy: float
    """The share of the incident flux that the reflected S wave and the transmitted waves carry away."""


class Wave(NamedTuple):
    layer: int
    is_p: bool
    direction: int
    vertical_slowness: complex
    fields: np.ndarray
    """Displacement in x and z, and traction in x and z."""


def plane_waves(layer, vp, vs, rho, p):
    shear = rho * vs**2
    lame = rho * vp**2 - 2 * shear
    for is_p, velocity in ((True, vp), (False, vs))[: 2 if vs else 1]:
        root = np.sqrt(complex(1 / velocity**2 - p**2))
        for direction in (1, -1):
            q = direction * (root if root.imag <= 0 else -root)
            slowness = np.array([p, q])
            motion = velocity * (slowness if is_p else np.array([q, -p]))
            strain = (np.outer(slowness, motion) + np.outer(motion, slowness)) / 2
            stress = lame * np.trace(strain) * np.eye(2) + 2 * shear * strain
            yield Wave(layer, is_p, direction, q, np.r_[motion, stress[1] / 5e6])


def scatter(vp, vs, rho, thickness, p, omega):
    """A unit P wave comes down through the first layer. The first and last thicknesses are not used."""
    last = len(vp) - 1
    waves = [wave for i in range(last + 1) for wave in plane_waves(i, vp[i], vs[i], rho[i], p)]
    incident = waves[0]
    unknown = [w for w in waves if (w.layer, w.direction) not in ((0, 1), (last, -1))]

    def at(wave, interface):
        """Each wave has its amplitude where it enters its layer, so that none grows."""
        side = {interface: 1, interface + 1: -1}.get(wave.layer, 0)
        crossed = 0 < wave.layer < last and side == wave.direction
        distance = side * thickness[wave.layer] if crossed else 0
        return side * wave.fields * np.exp(-1j * omega * wave.vertical_slowness * distance)

    rows = []
    for interface in range(last):
        solids = bool(vs[interface]) + bool(vs[interface + 1])
        conditions = [[1, 3], [1, 2, 3], [0, 1, 2, 3]][solids]
        rows.append(np.array([at(wave, interface) for wave in (incident, *unknown)]).T[conditions])
    system = np.vstack(rows)
    amplitudes = np.linalg.solve(system[:, 1:], -system[:, 0])

    def flux(wave):
        return abs(np.vdot(wave.fields[:2], wave.fields[2:]).real)

    leaving = [(w, a) for w, a in zip(unknown[1:], amplitudes[1:], strict=True) if w.layer in (0, last)]
    return Scattered(amplitudes[0], sum(flux(w) * abs(a) ** 2 for w, a in leaving) / flux(incident))


def constant_q(velocity, q, omega, reference_omega):
    """The complex velocity whose modulus has the same loss angle, arctan(1/Q), at every frequency."""
    loss = np.arctan(1 / np.asarray(q))
    modulus = (1j * omega / reference_omega) ** (2 * loss / np.pi)
    return velocity * np.sqrt(modulus) * np.cos(loss / 2)
