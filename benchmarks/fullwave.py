"""The full-wave kernel against the same recursion in NumPy, vectorised over waves and frequencies.

The peer has the kernel's savings too: symmetric matrices, one set of coefficients for all frequencies, and
delays as geometric series. It takes its waves in batches of the size that suits it best.
"""

import numba
import numpy as np

from benchmarks.harness import best_time, report
from studymodels.forward._kennett import Paths, Stacks, Waves, stack_responses

ANGLES = np.radians(np.arange(0, 31, 2.0))
FIRST, STEP, FREQUENCIES = 0.5 - 1.8j, 5.0, 128
PEER_BATCHES = (32, 64, 128, 512)


def interfaces(vp, vs, rho, p):
    """By (wave, interface): the terms of `_kennett._interface`; and by layer, the vertical slownesses."""
    q, cos = (np.sqrt(1 - (v * p) ** 2 + 0j).conj() for v in (vp, vs))
    q = q / vp
    (q1, cos1, vs1, rho1), (q2, cos2, vs2, rho2) = (
        [values[:, side] for values in (q, cos, vs, rho)] for side in (np.s_[:-1], np.s_[1:])
    )
    dp = 2 * p * (rho2 * vs2**2 - rho1 * vs1**2)
    b, c = rho2 - dp * p, rho1 + dp * p
    ap = (b - rho1) * p
    first = np.array([q1 * b, -dp * q1 * cos2, -ap * vs1, vs1 * cos2 * c])
    second = np.array([q2 * c, ap * vs2, dp * cos1 * q2, cos1 * vs2 * b])
    (s_pp, s_ps, s_sp, s_ss), (d_pp, d_ps, d_sp, d_ss) = first + second, first - second
    i_pp, i_ps, i_sp, i_ss = np.array([s_ss, -s_ps, -s_sp, s_pp]) / (s_pp * s_ss - s_ps * s_sp)
    flux_p, flux_s, back_p, back_s = rho1 * q1, rho1 * cos1 * vs1, -1 / (rho2 * q2), -1 / (rho2 * cos2 * vs2)
    terms = (
        (d_pp * i_pp + d_ps * i_sp) * flux_p,
        (d_pp * i_ps + d_ps * i_ss) * flux_s,
        (d_sp * i_ps + d_ss * i_ss) * flux_s,
        (i_pp * d_pp + i_ps * d_sp) * back_p,
        (i_pp * d_ps + i_ps * d_ss) * back_s,
        (i_sp * d_ps + i_ss * d_ss) * back_s,
        *(2 * i * flux for i, flux in ((i_pp, flux_p), (i_ps, flux_s), (i_sp, flux_p), (i_ss, flux_s))),
    )
    return np.array(terms), q, cos / vs


def delays(time):
    series = np.empty((len(time), FREQUENCIES), complex)
    series[:, 0], series[:, 1:] = np.exp(-1j * STEP * FIRST * time), np.exp(-1j * STEP * time)[:, None]
    return np.cumprod(series, axis=1, out=series)


def numpy_responses(vp, vs, rho, thickness, slowness):
    terms, q_p, q_s = interfaces(vp, vs, rho, slowness[:, None])
    y_pp, y_ps, y_ss = terms[:3, :, -1, None]
    for i in range(vp.shape[1] - 3, -1, -1):
        r_pp, r_ps, r_ss, u_pp, u_ps, u_ss, t_pp, t_ps, t_sp, t_ss = terms[:, :, i, None]
        p, s = (delays(q[:, i + 1] * thickness[:, i + 1]) for q in (q_p, q_s))
        m_pp, m_ps, m_ss = y_pp * p * p, y_ps * p * s, y_ss * s * s
        det = m_pp * m_ss - m_ps * m_ps
        echoes = 1 / (1 - u_pp * m_pp - 2 * u_ps * m_ps - u_ss * m_ss + (u_pp * u_ss - u_ps**2) * det)
        pp, ps, ss = m_pp - det * u_ss, m_ps + det * u_ps, m_ss - det * u_pp
        y_pp = r_pp + (t_pp**2 * pp + 2 * t_pp * t_sp * ps + t_sp**2 * ss) * echoes
        y_ps = r_ps + (t_pp * t_ps * pp + (t_pp * t_ss + t_sp * t_ps) * ps + t_sp * t_ss * ss) * echoes
        y_ss = r_ss + (t_ps**2 * pp + 2 * t_ps * t_ss * ps + t_ss**2 * ss) * echoes
    return y_pp / (rho[:, :1] * q_p[:, :1])


def compare(models, layers):
    rng = np.random.default_rng(0)
    vp, rho, thickness = (
        rng.uniform(*span, (models, layers)) for span in ((2400, 3100), (2000, 2400), (1, 6))
    )
    vs = vp * rng.uniform(0.45, 0.6, vp.shape)
    stack = np.repeat(np.arange(models), len(ANGLES))
    slowness = np.tile(np.sin(ANGLES), models) / vp[stack, 0]
    stacks = Stacks(vp, vs, rho, thickness, np.zeros(vp.shape))
    waves = Waves(stack, slowness, *(np.full(len(stack), value) for value in (layers - 1, STEP, 1.0)))

    def ours():
        return stack_responses(stacks, waves, FIRST, FREQUENCIES, Paths(multiples=True, conversions=True))

    def peer(batch):
        parts = [slice(first, first + batch) for first in range(0, len(stack), batch)]
        return np.vstack(
            [
                numpy_responses(*(values[stack[rows]] for values in stacks[:4]), slowness[rows])
                for rows in parts
            ]
        )

    np.testing.assert_allclose(ours(), peer(64), atol=1e-10)
    seconds, threads = best_time(ours, 20), numba.get_num_threads()
    slow = min(best_time(lambda batch=batch: peer(batch), warm_up=False) for batch in PEER_BATCHES)
    numba.set_num_threads(1)
    alone = best_time(ours, 20)
    numba.set_num_threads(threads)
    report(f"{layers} layers, kernel", len(stack) * layers * FREQUENCIES / seconds, "layer-frequencies/s")
    report(f"{layers} layers, on one thread against NumPy", slow / alone, "times")
    report(f"{layers} layers, on {threads} threads against NumPy", slow / seconds, "times", at_least=10)


def main():
    compare(models=256, layers=11)
    compare(models=8, layers=400)


if __name__ == "__main__":
    main()
