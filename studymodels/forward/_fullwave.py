"""The full-wave engine: plane waves with transmission loss, interbed multiples and converted waves.

A sum over frequencies repeats in time, so late reverberations would wrap around into the window. The
frequencies are therefore complex, which damps whatever arrives a period late. Each trace has its own period,
set by its own layers, so that it does not depend on what else is in the batch.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numba import prange

from studymodels._arrays import Array, Values, kernel_input
from studymodels._compiled import kernel
from studymodels.earth._earth import Earth, per_case
from studymodels.forward._kennett import LANES, Paths, Stacks, Waves, stack_responses
from studymodels.forward._vti import phase_sine, phase_slowness, vertical_slowness
from studymodels.forward._vti_kennett import vti_responses
from studymodels.forward._wavelet import Wavelet
from studymodels.forward._window import Window

MOST_FREQUENCIES = 2**17
# The frequencies are (_FIRST + k) / period. Its imaginary part damps by 1e-5 over a period.
_FIRST = 0.5 - 1j * np.log(1e5) / (2 * np.pi)
# The period, as a multiple of the time that the window can hear. An evanescent wave has a precursor, which
# damping distorts, so it needs a longer period and with that a gentler damping.
_PADDING, _EVANESCENT_PADDING = 2.0, 16.0
_PERIODS_IN_AN_OCTAVE = 4
# The wavelet fades out from where its envelope stays under this share of its peak; and so for its spectrum.
_TAIL, _BAND = 5e-4, 1e-5
_RESPONSES_AT_ONCE = 2**19
# A fast layer thinner than this share of the dominant period, in two-way time, is tunnelled through.
_TUNNELLING = 0.25


def fullwave(
    earth: Earth,
    wavelet: Wavelet,
    angles_deg: Array,
    window: Window,
    *,
    multiples: bool = True,
    conversions: bool = True,
    q: Values = np.inf,
    q_reference_hz: Values | None = None,
    wavelet_floor: float = 0.0,
) -> Array:
    """Synthetic angle gathers by the reflectivity method: the whole plane-wave PP response of flat layers.

    It has transmission loss, interbed multiples and converted waves. It has no free surface or spreading.

    Parameters
    ----------
    earth : Earth
        Isotropic or VTI. Each column is modelled alone.
    wavelet : Wavelet
        The one that reaches the first interface, for one case or for each.
    angles_deg : ndarray, shape (angle,) or (case, angle)
        In degrees. Each is one slowness, set by the phase angle in the rock above the target.
    window : Window
        The samples, in intercept time after the top of the target.
    multiples, conversions : bool
        False leaves out the reverberations, or every path with an S leg.
    q : float or ndarray, shape (case, column, layer)
        The quality factor of P and S waves. By default there is no loss.
    q_reference_hz : float or ndarray, shape (case,), optional
        The frequency at which lossy layers have their given velocities; by default the wavelet's dominant
        one.
    wavelet_floor : float
        To save time, the wavelet's tails and highest frequencies are dropped from where they are under this
        share of their peaks.

    Returns
    -------
    ndarray, shape (case, column, angle, sample)
        In units of reflection coefficient. A trace is 0 if its wave cannot travel in the first layer. It is
        NaN if the earth is unphysical, or so long that it would need more than 131,072 frequencies.

    References
    ----------
    Kennett (1983); Kjartansson (1979) for constant Q.

    Examples
    --------
    >>> import numpy as np
    >>> from studymodels import avo, earth, forward, rock
    >>> shale = rock.Material.from_velocities(2360, 1220, 2200)
    >>> sand = rock.Material.from_velocities(2410, 1540, 2020)
    >>> bed, angles = earth.isolated_bed(shale, sand, 2000, 12), np.arange(0, 31, 2)
    >>> top = forward.fullwave(bed, forward.ricker(30), angles, forward.Window())[0, 0, :, 0]
    >>> print(f"{avo.fit_avo(top, angles).gradient:.3f}")
    -0.233
    """
    hertz = wavelet.dominant_frequency_hz if q_reference_hz is None else q_reference_hz
    *layers, dispersion = np.broadcast_arrays(
        earth.vp, earth.vs, earth.rho, earth.thickness, np.arctan(1 / np.asarray(q)) / np.pi
    )

    def by_stack(values: Array) -> Array:
        return kernel_input(np.broadcast_to(values, dispersion.shape).reshape(-1, earth.shape[2]))

    stacks = Stacks(*map(by_stack, (*layers, dispersion)))
    thomsen = earth.thomsen and tuple(map(by_stack, earth.thomsen))
    shapes = np.arange(len(wavelet.table)) if wavelet.shapes is None else wavelet.shapes
    _, distinct, shape_of = np.unique(shapes, return_index=True, return_inverse=True)
    by_trace = np.broadcast_arrays(
        np.arange(len(stacks.vp)).reshape(*dispersion.shape[:2], 1),
        shape_of[:, None, None],
        _slowness(earth, np.sin(np.radians(np.atleast_2d(angles_deg)))),
        wavelet.rotation[:, None, None],
        per_case(window.start_s)[..., None] - (0 if window.moveout_s is None else window.moveout_s[:, None]),
        *(per_case(values)[..., None] for values in (wavelet.step_s, window.step_s, hertz)),
    )
    stack, table, slowness, rotation, start, table_step, step, hertz = (v.ravel() for v in by_trace)
    end = np.maximum(start, start + step * (window.count - 1))

    pulses = [_Pulse(wavelet.table[row], wavelet_floor) for row in distinct]
    reach = np.array([pulse.reach for pulse in pulses])[table] * table_step
    last, top, period = _plan(
        stacks, thomsen, earth.target, kernel_input(stack, int), *map(kernel_input, (slowness, end, reach))
    )
    traces = np.full((len(stack), window.count), np.nan)
    unlit = slowness * (stacks.vp[:, 0] * (np.sqrt(1 + 2 * thomsen[0][:, 0]) if thomsen else 1))[stack] >= 1
    traces[unlit] = 0
    for rows, size, spectra in _alike(pulses, table, np.where(unlit, np.nan, period / table_step)):
        spacing = 2 * np.pi / (size * table_step[rows])
        waves = Waves(stack[rows], slowness[rows], last[rows], spacing, 2 * np.pi * hertz[rows])
        asked = waves, _FIRST, spectra.shape[1], Paths(multiples, conversions)
        responses = vti_responses(stacks, thomsen, *asked) if thomsen else stack_responses(stacks, *asked)
        phases = spacing * (start + top)[rows], spacing * step[rows]
        traces[rows] = _synthesise(responses, spectra, rotation[rows], *phases, window.count)
    return traces.reshape(*by_trace[0].shape, window.count)


def _slowness(earth: Earth, sines: Array) -> Array:
    """By (case, column, angle), from sines by (case, angle)."""
    above = earth.top_interface()[0]
    if earth.thomsen is None:
        return sines[:, None] / np.asarray(above.vp)[..., None]
    return np.moveaxis(phase_slowness(above, sines.T[..., None]), 0, -1)


class _Pulse:
    """One row of a wavelet's table, cut to a finite length. Times are counted in the table's steps."""

    def __init__(self, table: Array, floor: float) -> None:
        middle, envelope = len(table) // 2, np.abs(table)
        loud = np.abs(np.flatnonzero(envelope > max(_TAIL, floor) * envelope.max()) - middle).max(initial=1)
        self.reach = min(int(1.5 * loud) + 1, middle - 1)
        self._lags = np.arange(-self.reach, self.reach + 1)
        fade = np.clip(3 * np.abs(self._lags) / self.reach - 2, 0, 1)
        self._signal = table[middle + self._lags] * np.cos(np.pi / 2 * fade) ** 2
        amplitude = np.abs(np.fft.fft(self._signal, len(table))[:middle])
        self.band = np.flatnonzero(amplitude > max(_BAND, floor) * amplitude.max()).max(initial=0) / len(
            table
        )
        """The highest frequency that matters, in cycles to a step."""

    def spectra(self, size: int) -> Array:
        """Of the real and the imaginary part, at the damped frequencies of a period of `size` steps."""
        count = LANES * min(int(self.band * size / LANES + 1), size // (2 * LANES))
        damping = np.exp(-2j * np.pi * _FIRST * self._lags / size) * 2 / size
        damped = np.zeros((2, size), complex)
        damped[:, self._lags] = self._signal.real * damping, self._signal.imag * damping
        return np.ascontiguousarray(np.fft.fft(damped)[:, :count])


def _alike(pulses: list[_Pulse], table: Array, steps: Array) -> Iterator[tuple[Array, int, Array]]:
    """Traces that share a pulse and a period, with its size and spectra. Periods are rounded up to a few."""
    bands = np.array([pulse.band for pulse in pulses])[table]
    rows = np.flatnonzero((steps > 0) & (bands > 0) & (steps * bands <= MOST_FREQUENCIES))
    unit = 2 ** np.floor(np.log2(steps[rows])) / _PERIODS_IN_AN_OCTAVE
    keys = np.ceil(np.ceil(steps[rows] / unit) * unit).astype(int) * len(pulses) + table[rows]
    for key in np.unique(keys):
        size, pulse = divmod(int(key), len(pulses))
        members, spectra = rows[keys == key], pulses[pulse].spectra(size)
        at_once = max(_RESPONSES_AT_ONCE // spectra.shape[1], 16)
        for first in range(0, len(members), at_once):
            yield members[first : first + at_once], size, spectra


@kernel()
def _plan(
    stacks: Stacks,
    thomsen: tuple | None,
    target: int,
    stack: Array,
    slowness: Array,
    end: Array,
    reach: Array,
) -> tuple[Array, Array, Array]:
    """By trace: the deepest layer that its window can hear, the target's intercept time, and the period."""
    last = np.full(len(stack), stacks.vp.shape[1] - 1)
    top, period = np.zeros(len(stack)), np.empty(len(stack))
    for i, s in enumerate(stack):
        time, early, padding = 0.0, 0.0, _PADDING
        for layer in range(1, last[i] + 1):
            height = stacks.thickness[s, layer]
            square = 1 / stacks.vp[s, layer] ** 2 - slowness[i] ** 2
            if thomsen is not None:
                rock = (
                    stacks.vp[s, layer],
                    stacks.vs[s, layer],
                    1.0,
                    thomsen[0][s, layer],
                    thomsen[1][s, layer],
                )
                square = vertical_slowness(rock, slowness[i]) ** 2 or -1.0
            if square < 0 and (height > 0 or layer == last[i]):
                padding = _EVANESCENT_PADDING
            across = 2 * height * np.sqrt(max(square, 0.0))
            time += across
            # In a lossy layer the highest frequencies arrive early.
            early += 2 * stacks.dispersion[s, layer] * across
            if layer < target:
                top[i] = time
            elif across > 0 and time - early > top[i] + end[i] + reach[i]:
                last[i] = layer
                break
        period[i] = padding * (max(top[i] + end[i], 0.0) + reach[i])
    return last, top, period


@kernel(parallel=True)
def _synthesise(
    responses: Array, spectra: Array, rotation: Array, start: Array, step: Array, count: int
) -> Array:
    """By (trace, sample). Times are given as the phase that one step in frequency adds."""
    traces = np.empty((len(responses), count))
    for trace in prange(len(responses)):
        i: Any = np.int64(trace)
        _sum_frequencies(responses[i], spectra, rotation[i], start[i], step[i], traces[i])
    return traces


@kernel(fastmath={"contract"})
def _sum_frequencies(
    response: Array, spectra: Array, rotation: complex, start: float, step: float, trace: Array
) -> None:
    """Horner's rule at every sample together, which vectorises, and needs no even grid as an FFT would."""
    sums = np.zeros((4, len(trace)))
    cos, sin, real, imaginary = sums[0], sums[1], sums[2], sums[3]
    turn, ratio = np.exp(1j * start), np.exp(1j * step)
    for t in range(len(trace)):
        cos[t], sin[t] = turn.real, turn.imag
        turn *= ratio
    terms = np.empty(len(response), np.complex128)
    for k in range(len(terms)):
        terms[k] = response[k] * (rotation.real * spectra[0, k] - rotation.imag * spectra[1, k])
    for k in range(len(terms), 0, -4):
        a, b, c, d = terms[k - 1], terms[k - 2], terms[k - 3], terms[k - 4]
        for t in range(len(trace)):
            z = complex(cos[t], sin[t])
            total = (((complex(real[t], imaginary[t]) * z + a) * z + b) * z + c) * z + d
            real[t], imaginary[t] = total.real, total.imag
    turn, ratio = np.exp(1j * _FIRST * start), np.exp(1j * _FIRST * step)
    for t in range(len(trace)):
        trace[t] = (complex(real[t], imaginary[t]) * turn).real
        turn *= ratio


def turning_angle_deg(earth: Earth, period_s: Array) -> Array:
    """By (case, column), the least angle at which a plane wave turns back; 90 if there is none.

    That may be anywhere from the first layer to a dominant period under the top of the target.
    """
    shape = np.broadcast_shapes(earth.shape[:2], per_case(period_s).shape)
    period = kernel_input(np.broadcast_to(per_case(period_s), shape))
    # A wave turns where it would run horizontally, so that is the velocity which counts.
    sideways = earth
    if earth.epsilon is not None:
        faster = np.sqrt(1 + 2 * earth.epsilon)
        sideways = replace(earth, vp=earth.vp * faster, thickness=earth.thickness * faster)
    vp, time, depth = (kernel_input(values) for values in (sideways.vp, earth.top_time, sideways.top_depth))
    # The margin keeps round-off from making the rock above the target faster than itself.
    slowness, above = (
        (1 + 1e-9) / _fastest_interval(vp, time, depth, earth.target, period),
        earth.top_interface()[0],
    )
    sine = np.minimum(above.vp * slowness, 1) if earth.thomsen is None else phase_sine(above, slowness)
    return np.degrees(np.arcsin(sine))


@kernel()
def _fastest_interval(vp: Array, time: Array, depth: Array, target: int, period: Array) -> Array:
    """The greatest mean velocity over the tunnelling time, from any interface downward."""
    fastest = np.empty(period.shape)
    last = vp.shape[2] - 1
    for case, column in np.ndindex(period.shape):
        e = min(case, len(vp) - 1)
        v, t, z = vp[e, column], time[e, column], depth[e, column]
        span, best, reached = _TUNNELLING * period[case, column], v[0], 1
        for layer in range(1, last + 1):
            if t[layer] > t[target] + period[case, column]:
                break
            while reached < last and t[reached + 1] <= t[layer] + span:
                reached += 1
            base = z[reached] + v[reached] * (t[layer] + span - t[reached]) / 2
            best = max(best, 2 * (base - z[layer]) / span)
        fastest[case, column] = best
    return fastest
