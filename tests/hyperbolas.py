"""Gathers written down in closed form, so that processing is not tested only on the product's own rays."""

import numpy as np

from studymodels.forward import Gathers

STEP = 0.002
TIME = np.arange(1001) * STEP
OFFSETS = np.arange(50.0, 2001, 50)


def ricker_at(lag, frequency=30):
    square = (np.pi * frequency * lag) ** 2
    return (1 - 2 * square) * np.exp(-square)


def pulses(arrivals, amplitudes=1.0):
    """By (trace, sample). The floor keeps a quiet sample from being a mute."""
    return np.reshape(amplitudes, (-1, 1)) * ricker_at(TIME - np.reshape(arrivals, (-1, 1))) + 1e-12


def hyperbola(time, velocity, amplitudes=1.0, offsets=OFFSETS):
    return pulses(np.hypot(time, offsets / velocity), amplitudes)


def gather(traces, offsets=OFFSETS, kind="offset"):
    return Gathers(np.asarray(traces, np.float32)[None], 0.0, STEP, kind, offsets, np.zeros(1))


def at(time):
    return round(time / STEP)


def plain_semblance(traces, offsets, velocities, half, max_stretch):
    """Neidell and Taner's, in NumPy: by (velocity, sample), with one array expression for each velocity."""
    count = traces.shape[1]
    vertical = np.arange(count, dtype=np.float32)
    starts, window = np.arange(len(traces))[:, None] * count, np.ones(2 * half + 1, np.float32)
    flat, panel = traces.ravel(), np.empty((len(velocities), count), np.float32)
    for row, velocity in enumerate(velocities):
        lag = (offsets[:, None] / (velocity * STEP)).astype(np.float32)
        position = np.sqrt(vertical**2 + lag**2)
        live = (position <= (1 + max_stretch) * vertical) & (position < count - 1)
        whole = np.floor(np.minimum(position, count - 2))
        index = whole.astype(np.intp) + starts
        before = flat.take(index)
        values = (before + (position - whole) * (flat.take(index + 1) - before)) * live
        fold = live.sum(axis=0)
        coherent = np.convolve(values.sum(axis=0) ** 2 / np.maximum(fold, 1), window, "same")
        energy = np.convolve(np.einsum("ij,ij->j", values, values), window, "same")
        panel[row] = coherent / (energy + 1e-20) * (fold > 1)
    return panel
