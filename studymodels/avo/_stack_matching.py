"""Partial stacks brought to one time, phase and scale from the seismic alone, and the noise of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from scipy import fft
from scipy.ndimage import gaussian_filter1d

from studymodels._arrays import Array
from studymodels.avo._stack_levels import common_scale
from studymodels.avo._stack_timing import Offset, corrected, lateral_signal_share, offset_between

MOST_SHIFT_S = 0.05
# With less signal than this share of its power, and none in common with another, a stack is noise.
_LEAST_SIGNAL = 0.2
# No stack is trusted to better than this share of the usual amplitude, so clean stacks weigh alike.
_LEAST_NOISE = 0.1
_SMOOTHING_HZ = 6.0
_PARTS = 3


@dataclass(frozen=True, eq=False)
class StackMatch:
    """Arrays are by stack, in order of angle."""

    shifts_s: Array
    phases_deg: Array
    scales: Array
    """With the two before, what is to be done to each stack."""
    rms: Array
    """Before it is scaled."""
    signal_shares: Array
    is_noise: Array
    offsets: dict[int, tuple[int, Offset]]
    """For each stack that is not noise, but the first: the one it was compared with, and the result."""
    is_scale_assumed: bool
    drifts_s: Array
    """The most by which the shift that is left differs between parts of the window, or of the survey."""

    def weights(self, scales: Array) -> Array:
        """In a least-squares fit, at these scales. The greatest is 1, and that of noise is 0."""
        levels = np.abs(scales) * self.rms
        left_out = self.is_noise if np.sum(~self.is_noise) > 1 else self.rms == 0
        variances = levels**2 * (1 - self.signal_shares) + (_LEAST_NOISE * np.median(levels[~left_out])) ** 2
        return np.where(left_out, 0, variances[~left_out].min() / variances)


def match_stacks(
    stacks: Array, neighbours: Array | None, step_s: float, angles_deg: Sequence[Array]
) -> StackMatch:
    """`stacks` is by (stack, trace, sample), and `neighbours` holds the trace next to each, if there are
    any."""
    count = len(stacks)
    rms = np.sqrt((stacks**2).sum(axis=(1, 2)) / np.maximum((stacks != 0).sum(axis=(1, 2)), 1))
    lateral = np.zeros(count)
    if neighbours is not None:
        lateral = np.array([lateral_signal_share(*pair) for pair in zip(stacks, neighbours, strict=True)])
    pairs = {
        (i, j): offset_between(stacks[i], stacks[j], step_s, MOST_SHIFT_S, np.sqrt(lateral[i] * lateral[j]))
        for i, j in combinations(range(count), 2)
    }
    # A stack has at least as much signal as it has in common with another.
    shared = [
        max((o.raw_correlation**2 for p, o in pairs.items() if s in p), default=0) for s in range(count)
    ]
    shares = np.maximum(lateral, shared)
    can_tell = neighbours is not None or max(shared) >= _LEAST_SIGNAL
    is_noise = ((shares < _LEAST_SIGNAL) & can_tell) | (rms == 0)

    sound = np.flatnonzero(~is_noise).tolist()
    shifts, phases, offsets = np.zeros(count), np.zeros(count), {}
    for place, stack in enumerate(sound[1:], 1):
        nearer = sound[place - 1 :: -1]
        other = next((s for s in nearer if pairs[s, stack].is_related), nearer[0])
        offsets[stack] = other, (offset := pairs[other, stack])
        shifts[stack] = shifts[other] + offset.shift_s * offset.is_firm
        phases[stack] = phases[other] + offset.phase_deg * offset.is_firm
    for values in (shifts, phases) if sound else ():
        values[sound] -= _commonest(values[sound])

    aligned = stacks.copy()
    for stack in sound:
        aligned[stack] = corrected(stacks[stack], step_s, shifts[stack], phases[stack])
    scales, drifts, is_assumed = np.ones(count), np.zeros(count), False
    if len(sound) > 1:
        scales[sound], is_assumed = common_scale(
            _signal_covariance(aligned[sound], shares[sound], step_s),
            [angles_deg[stack] for stack in sound],
            has_many_reflections=any(offset.is_firm for _, offset in offsets.values()),
        )
    for stack, (other, offset) in offsets.items():
        if offset.is_firm:
            share = np.sqrt(lateral[other] * lateral[stack])
            drifts[stack] = _drift_s(aligned[other], aligned[stack], step_s, share)
    return StackMatch(shifts, phases, scales, rms, shares, is_noise, offsets, is_assumed, drifts)


def _commonest(values: Array) -> float:
    """Stacks that agree with each other stay as they are. If none do, the nearest does."""
    return float(values[(values[:, None] == values).sum(axis=1).argmax()])


def _signal_covariance(stacks: Array, shares: Array, step_s: float) -> Array:
    """In the band that all the stacks have, with each wavelet's peak kept as it is."""
    spectra = fft.rfft(stacks * (stacks != 0).all(axis=0))
    shapes = np.sqrt(
        gaussian_filter1d((np.abs(spectra) ** 2).sum(axis=1), _SMOOTHING_HZ * stacks.shape[2] * step_s)
    )
    shapes = np.maximum(shapes / np.maximum(shapes.sum(axis=1, keepdims=True), 1e-300), 1e-12)
    rows = (spectra * (shapes.min(axis=0) / shapes)[:, None]).reshape(len(stacks), -1)
    covariance = (rows @ rows.conj().T).real
    covariance[np.diag_indices(len(stacks))] *= np.maximum(shares, _LEAST_SIGNAL)
    return covariance


def _drift_s(fixed: Array, aligned: Array, step_s: float, share: float) -> float:
    """A shift that changes, such as residual moveout, cannot be removed by one number."""
    spans = [0.0]
    for axis, size in enumerate(fixed.shape):
        edges = np.unique(np.linspace(0, size, _PARTS + 1).astype(int))
        parts = [np.s_[a:b] if axis == 0 else np.s_[:, a:b] for a, b in pairwise(edges)]
        found = [offset_between(fixed[part], aligned[part], step_s, MOST_SHIFT_S, share) for part in parts]
        if shifts := [offset.shift_s for offset in found if offset.is_firm and not offset.phase_deg]:
            spans.append(np.ptp(shifts))
    return float(max(spans))
