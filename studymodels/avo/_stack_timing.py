"""The time shift and the phase rotation between two partial stacks, told apart from their AVO.

Two stacks see different reflectivity, so over a few reflections they seem shifted or rotated by chance. A
difference counts only if it explains more than that chance would. Traces are by (trace, sample).
"""

from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from studymodels._arrays import Array
from studymodels.processing._filters import analytic_signal, rotate_phase
from studymodels.processing._resampling import resample

_REFINEMENT = 32  # shifts are tried in these parts of a sample
_SMOOTHING_HZ = 3.0
# Twice the log of the likelihood ratio that a first and a second parameter must earn.
_FIRST_EVIDENCE, _SECOND_EVIDENCE = 6.0, 4.0
# No two stacks are taken to share more of their variance than 1 less this.
_LEAST_UNSHARED = 0.02
# A lone reflection counts for about 2.5.
_FEWEST_REFLECTIONS = 7.0
_RELATED = 0.5
_RAMP_SHARE = 0.05


class Offset(NamedTuple):
    """What brings a stack into line with another."""

    shift_s: float
    """Added to its times."""
    phase_deg: float
    """Within ±90°, since AVO can reverse a reflection."""
    correlation: float
    """After both, with the noise and the difference in spectrum allowed for. It may be negative."""
    raw_correlation: float
    reflections: float
    """How many independent values of a trace the two share."""

    @property
    def is_related(self) -> bool:
        return abs(self.correlation) >= _RELATED

    @property
    def is_firm(self) -> bool:
        """False where the AVO of one thin bed could be all of it."""
        return self.is_related and self.reflections >= _FEWEST_REFLECTIONS


def offset_between(
    fixed: Array, moving: Array, step_s: float, most_shift_s: float, signal_share: float = 1.0
) -> Offset:
    """`signal_share` is the geometric mean of the two stacks' shares of power that are not noise."""
    live = (fixed != 0) & (moving != 0)
    if not live.any():
        return Offset(0.0, 0.0, 0.0, 0.0, 0.0)
    count = fixed.shape[1]
    from_end = np.minimum(np.arange(count), np.arange(count)[::-1]) + 1
    taper = live * np.minimum(from_end / (_RAMP_SHARE * count + 1), 1)
    fixed, moving = fixed * taper, moving * taper
    size = fft.next_fast_len(2 * count)
    first, second = fft.rfft(fixed, size), fft.rfft(moving, size)
    cross = (first * second.conj()).sum(axis=0)
    powers = [(np.abs(spectrum) ** 2).sum(axis=0) for spectrum in (first, second)]
    common = np.sqrt(np.prod(gaussian_filter1d(powers, _SMOOTHING_HZ * size * step_s), axis=0))
    reach = min(int(most_shift_s / step_s * _REFINEMENT), count * _REFINEMENT // 2)
    lags = np.arange(-reach, reach + 1)
    match = fft.ifft(cross, size * _REFINEMENT)[lags] * size * _REFINEMENT / common.sum()

    joint, unrotated = np.abs(match).argmax(), np.abs(match.real).argmax()
    best = np.abs(match[joint])
    # A share that the match itself exceeds was measured across a change of geology, and is no guide.
    ceiling = signal_share if signal_share >= 0.98 * best and signal_share > 0 else 1.0
    aligned = corrected(moving, step_s, lags[joint] * step_s / _REFINEMENT, np.angle(match[joint], deg=True))
    bandwidth_hz = common.sum() ** 2 / (common**2).sum() / (size * step_s)
    reflections = 2 * bandwidth_hz * step_s * _shared_samples(fixed, aligned)

    def evidence(correlation: float) -> float:
        return -2 * reflections * np.log(max(1 - (correlation / ceiling) ** 2, 0) + _LEAST_UNSHARED)

    options = [
        (evidence(match[reach].real), reach, False),
        (evidence(match[unrotated].real) - _FIRST_EVIDENCE, unrotated, False),
        (evidence(np.abs(match[reach])) - _FIRST_EVIDENCE, reach, True),
        (evidence(best) - _FIRST_EVIDENCE - _SECOND_EVIDENCE, joint, True),
    ]
    _, place, is_rotated = max(options, key=lambda option: option[0])
    phase_deg = (np.angle(match[place], deg=True) + 90) % 180 - 90 if is_rotated else 0.0
    found = (match[place] * np.exp(-1j * np.radians(phase_deg))).real
    return Offset(
        float(lags[place] * step_s / _REFINEMENT),
        float(phase_deg),
        float(np.clip(found / ceiling, -1, 1)),
        float(found * common.sum() / np.sqrt(powers[0].sum() * powers[1].sum())),
        float(reflections),
    )


def corrected(traces: Array, step_s: float, shift_s: float, phase_deg: float) -> Array:
    """Made later and rotated. A mute moves with its trace, and stays exactly 0."""
    if shift_s:
        traces = resample(traces, np.arange(traces.shape[-1]) - shift_s / step_s)
    return rotate_phase(traces, phase_deg) if phase_deg else traces


def lateral_signal_share(traces: Array, neighbours: Array) -> float:
    """The share of a stack's power that is also in the next trace. Dip only turns the product's phase."""
    live = (traces != 0) & (neighbours != 0)
    first, second = (analytic_signal(side * live) for side in (traces, neighbours))
    energy = np.sqrt((np.abs(first) ** 2).sum(axis=1) * (np.abs(second) ** 2).sum(axis=1))
    if not energy.any():
        return 0.0
    found, by_chance = (
        np.mean((np.abs((first * other.conj()).sum(axis=1))[energy > 0] / energy[energy > 0]) ** 2)
        for other in (second, np.roll(second, traces.shape[1] // 2, axis=1))
    )
    return float(np.sqrt(np.clip((found - by_chance) / max(1 - by_chance, 1e-6), 0, 1)))


def _shared_samples(fixed: Array, aligned: Array) -> float:
    """Over how many samples of a typical trace the product of two stacks is spread."""
    product = (analytic_signal(fixed) * analytic_signal(aligned).conj()).real
    product = product[product.any(axis=1)]
    if not len(product):
        return 0.0
    return float(np.median(np.maximum(product.sum(axis=1), 0) ** 2 / (product**2).sum(axis=1)))
