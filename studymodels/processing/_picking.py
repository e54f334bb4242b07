"""Automatic velocity picking: find events in the semblance, place each exactly, and keep a possible set."""

from dataclasses import replace

import numpy as np

from studymodels._arrays import Array, kernel_input
from studymodels._compiled import kernel
from studymodels.forward import Gathers
from studymodels.processing._false_events import without_ghosts, without_weak_kinks
from studymodels.processing._filters import analytic_signal
from studymodels.processing._resampling import sample_at
from studymodels.processing._semblance import Scan, scan_velocities
from studymodels.processing._velocity import FASTEST, SLOWEST, VelocityFunction
from studymodels.processing._water_waves import (
    find_seafloor,
    is_in_water,
    mute_water_waves,
    wide_angle_seafloor,
    without_water_multiples,
)

# Noise alone reaches a semblance of about this over the fold, somewhere in a panel.
_CHANCE = 7.0
# Events weaker than this share of the strongest, after a gain in proportion to time, are not picked.
_FAINTEST = 0.005
_MOST_EVENTS = 200
# Less moveout than this many samples does not measure a velocity.
_LEAST_MOVEOUT = 2.0
# An interval may be this much slower than the RMS velocity above it: enough for any gas sand.
_LEAST_INTERVAL_SHARE = 0.5
# Wide-angle water waves with this share of the energy hide the primaries that they cross.
_SWAMPING_SHARE = 0.3


def pick_velocities(
    gathers: Gathers,
    velocities: Array,
    *,
    window_s: float = 0.02,
    max_stretch: float = 0.3,
    min_semblance: float = 0.2,
    separation_s: float = 0.04,
    interval_m_s: tuple[float, float] = (SLOWEST, FASTEST),
    reject_multiples: bool = False,
    most_events: int = _MOST_EVENTS,
) -> list[VelocityFunction]:
    """Automatic velocity analysis: pick RMS velocities from the semblance of each gather.

    Picks lie at the peaks of the events' envelopes, between samples and between trial velocities. Of all
    possible sets of picks, the strongest is kept. It need not rise, so a low-velocity layer survives.

    Parameters
    ----------
    gathers : Gathers
        Offset gathers before NMO.
    velocities : ndarray, shape (velocity,)
        The trial velocities in m/s, rising. No pick lies outside them.
    window_s : float
        The length of the semblance window, in seconds.
    max_stretch : float
        Samples whose NMO stretch is over this are left out.
    min_semblance : float
        The least semblance of an event, on a scale from that of noise alone (0) to 1.
    separation_s : float
        The least time between two picks, in seconds.
    interval_m_s : tuple of float
        The least and the greatest Dix interval velocity between two picks.
    reject_multiples : bool
        Whether to drop every event that is an earlier one plus a round trip through the water.
    most_events : int
        Only this many of the strongest peaks of the semblance are tried.

    Returns
    -------
    list of VelocityFunction
        One for each gather. It is empty where nothing is coherent.

    Notes
    -----
    Moveout is taken as hyperbolic. An interbed multiple with a possible velocity can be picked.
    """

    def find(gather: Gathers, least_score: float = 0) -> tuple[Array, Scan]:
        scan = Scan(*(panel[0] for panel in scan_velocities(gather, velocities, window_s, max_stretch, True)))
        live = gather.live[0] & gather.samples[0].any(axis=-1)
        traces = analytic_signal(gather.samples[0, live].astype(float)).astype(np.complex128)
        analytic = replace(gather, samples=traces[None], coordinate=np.abs(gather.coordinate[:, live]))
        events = _find_events(gather, scan, velocities, min_semblance)[:most_events]
        events = _placed(analytic, events[events[:, 3] >= least_score], max_stretch)
        events = without_ghosts(analytic, events, max_stretch)
        events = events[(events[:, 1] >= np.min(velocities)) & (events[:, 1] <= np.max(velocities))]
        return events[np.argsort(events[:, 0], kind="stable")], scan

    functions = []
    for index in range(len(gathers)):
        gather = gathers.take([index])
        gather = replace(gather, samples=gather.samples / (np.abs(gather.samples).max() or 1))
        events, scan = find(gather)
        seafloor = find_seafloor(events, scan, gather.axis, velocities) if reject_multiples else None
        if reject_multiples and seafloor is None:
            seafloor = wide_angle_seafloor(gather, max_stretch)
        if seafloor is not None:
            echoing = bool(is_in_water(events, seafloor).any())
            muted = mute_water_waves(gather, seafloor, max_stretch, echoing)
            if echoing or np.sum(muted.samples**2) < (1 - _SWAMPING_SHARE) * np.sum(gather.samples**2):
                events, _ = find(muted, _FAINTEST * seafloor[3])
            events = without_water_multiples(events, seafloor)
        events = without_weak_kinks(events[_strongest_possible_set(events, separation_s, interval_m_s)])
        time, vrms, share, _ = events.T
        functions.append(VelocityFunction(time, vrms, share))
    return functions


def _find_events(gather: Gathers, scan: Scan, velocities: Array, min_semblance: float) -> Array:
    """Rows of time, velocity, semblance and score."""
    from scipy.ndimage import maximum_filter

    chance = np.minimum(_CHANCE / np.maximum(scan.fold, 1), 1)
    excess = (scan.semblance - chance) / np.maximum(1 - chance, 1e-6)
    score = np.maximum(excess, 0) * scan.amplitude * np.maximum(gather.axis, 0).astype(np.float32)
    # The scan's amplitudes are shares of the largest sample, which a mute may have removed.
    score *= np.abs(gather.samples).max()
    peaks = (score == maximum_filter(score, (5, 9))) & (excess >= min_semblance)
    v, k = np.nonzero(peaks & (score > _FAINTEST * score.max()))
    events = np.column_stack([gather.axis[k], np.asarray(velocities)[v], scan.semblance[v, k], score[v, k]])
    return events[np.argsort(-events[:, 3], kind="stable")]


def _placed(gather: Gathers, events: Array, max_stretch: float) -> Array:
    """The events moved to where the coherent envelope peaks, in a gather of analytic traces."""
    offsets, traces, placed = gather.coordinate[0], gather.samples[0], []
    for time, velocity, share, score in events:
        arrival = np.hypot(time, offsets / velocity)
        used = arrival <= min((1 + max_stretch) * time, gather.axis[-1])
        moveout = (arrival[used].max(initial=time) - time) / gather.step
        if moveout < _LEAST_MOVEOUT or np.ptp(arrival[used]) < _LEAST_MOVEOUT * gather.step:
            continue
        far = offsets[used].max()
        u = (offsets[used] / far) ** 2
        basis, _ = np.linalg.qr(np.vander(u, 3 if len(np.unique(u)) >= 12 else 2))
        t0, moveout, growth = _climb(
            kernel_input(traces[used], np.complex128),
            kernel_input(u),
            kernel_input(basis),
            gather.start / gather.step,
            time / gather.step,
            moveout,
        )
        # An event that had far to climb was only the flank of another, which has a peak of its own.
        if growth < 4 and t0 > 0 and moveout > 0:
            speed = far / np.sqrt(moveout * (2 * t0 + moveout))
            placed.append((t0 * gather.step, speed / gather.step, share, score))
    return np.reshape(placed, (-1, 4))


@kernel()
def _climb(
    traces: Array, u: Array, basis: Array, start: float, t0: float, moveout: float
) -> tuple[float, float, float]:
    """The nearest maximum of `_coherent_energy`, in samples, and by what factor the energy grew."""
    first = best = _coherent_energy(traces, u, basis, start, t0, moveout)
    lever, step = u.mean(), 1.0
    for _ in range(200):
        centre_t0, centre_moveout = t0, moveout
        for shift, tilt in ((1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, -1), (1, -1), (-1, 1)):
            # Tilting about the middle of the spread keeps the two moves nearly independent.
            trial = centre_t0 + step * (shift - tilt * lever), centre_moveout + step * tilt
            energy = _coherent_energy(traces, u, basis, start, trial[0], trial[1])
            if energy > best:
                best, (t0, moveout) = energy, trial
        if t0 == centre_t0 and moveout == centre_moveout:
            step /= 2
            if step < 0.01:
                break
    return t0, moveout, best / first


@kernel()
def _coherent_energy(traces: Array, u: Array, basis: Array, start: float, t0: float, moveout: float) -> float:
    """The energy on a hyperbola that has one phase and a smooth, signed amplitude: AVO, but no moveout."""
    terms = np.zeros(basis.shape[1], np.complex128)
    for i in range(len(u)):
        value = sample_at(traces[i], np.sqrt(t0 * t0 + u[i] * moveout * (2 * t0 + moveout)) - start)
        for j in range(len(terms)):
            terms[j] += basis[i, j] * value
    power, squares = 0.0, 0j
    for term in terms:
        power += term.real**2 + term.imag**2
        squares += term * term
    return (power + abs(squares)) / 2


def _strongest_possible_set(
    events: Array, separation_s: float, interval_m_s: tuple[float, float]
) -> list[int]:
    """By dynamic programming over events in order of time."""
    time, vrms, _, score = events.T
    sums = vrms**2 * time
    slowest = np.maximum(interval_m_s[0], _LEAST_INTERVAL_SHARE * vrms)
    total, previous = score.copy(), np.full(len(time), -1)
    for k in range(1, len(time)):
        span, rise = time[k] - time[:k], sums[k] - sums[:k]
        possible = (span >= separation_s) & (rise >= slowest[:k] ** 2 * span)
        possible &= rise <= interval_m_s[1] ** 2 * span
        if possible.any():
            previous[k] = np.argmax(np.where(possible, total[:k], -1))
            total[k] += total[previous[k]]
    chosen = [int(total.argmax())] if len(total) else []
    while chosen and previous[chosen[-1]] >= 0:
        chosen.append(previous[chosen[-1]])
    return chosen[::-1]
