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


def stiffnesses(vp, vs, rho, epsilon, delta):
    """c11, c13, c33 and c55, by Thomsen's definitions."""
    c33, c55 = rho * vp**2, rho * vs**2
    return c33 * (1 + 2 * epsilon), np.sqrt(2 * delta * c33 * (c33 - c55) + (c33 - c55) ** 2) - c55, c33, c55


def phase_velocity(vp, vs, rho, epsilon, delta, angle):
    """Of qP: the larger eigenvalue of Christoffel's matrix."""
    (c11, c13, c33, c55), x, z = stiffnesses(vp, vs, rho, epsilon, delta), np.sin(angle), np.cos(angle)
    matrix = [[c11 * x * x + c55 * z * z, 0], [(c13 + c55) * x * z, c55 * x * x + c33 * z * z]]
    return np.sqrt(np.linalg.eigvalsh(matrix)[1] / rho)


def anisotropic_waves(layer, vp, vs, rho, epsilon, delta, p):
    """The eigenvectors of the equations of motion as a first-order system in depth."""
    if not vs:
        return list(plane_waves(layer, vp, vs, rho, p))
    c11, c13, c33, c55 = stiffnesses(vp, vs, rho, epsilon, delta)
    system = [
        [0, -p, 5e6 / c55, 0],
        [-p * c13 / c33, 0, 0, 5e6 / c33],
        [(rho - p * p * (c11 - c13**2 / c33)) / 5e6, 0, 0, -p * c13 / c33],
        [0, rho / 5e6, -p, 0],
    ]
    slownesses, vectors = np.linalg.eig(np.array(system))
    waves = []
    for rank, i in enumerate(np.argsort((slownesses.astype(complex) ** 2).real)):
        q, fields = complex(slownesses[i]), vectors[:, i].astype(complex)
        is_down = q.imag < 0 if abs(q.imag) > 1e-14 else np.vdot(fields[:2], fields[2:]).real > 0
        # A P wave moves along its slowness, by one unit.
        along = fields[0] * p + fields[1] * q if rank < 2 else 1
        fields *= abs(along) / along / np.linalg.norm(fields[:2])
        waves.append(Wave(layer, rank < 2, 1 if is_down else -1, q, fields))
    return sorted(waves, key=lambda wave: (not wave.is_p, -wave.direction))


def scatter(vp, vs, rho, thickness, p, omega, thomsen=None):
    """A unit P wave comes down through the first layer. The first and last thicknesses are not used."""
    last = len(vp) - 1
    layers, find = ((vp, vs, rho, *thomsen), anisotropic_waves) if thomsen else ((vp, vs, rho), plane_waves)
    waves = [wave for i, rock in enumerate(zip(*layers, strict=True)) for wave in find(i, *rock, p)]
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
