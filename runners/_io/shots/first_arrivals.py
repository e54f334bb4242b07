"""A check of the geometry against the traces: sound reaches the near receivers first."""

import numpy as np

from runners._io.segy.seismic import Seismic

_PROBED_SHOTS, _MOST_TRACES, _FEWEST_TRACES = 5, 48, 8
_ONSET_SHARE = 0.3
_CONTRARY = -0.7


def arrivals_contradict_offsets(seismic: Seismic) -> bool:
    """Whether, on most of a few shots, the first strong arrival comes earlier the farther the offset is."""
    shot, votes = seismic.by_trace.get("shot"), []
    if seismic.kind == "shot":
        shot = np.repeat(seismic.headers["shot"], seismic.fold)
    if shot is None:
        return False
    numbers = np.unique(shot)
    for number in np.unique(numbers[np.linspace(0, len(numbers) - 1, _PROBED_SHOTS).astype(int)]):
        own = np.flatnonzero(shot == number)
        own = own[np.argsort(np.abs(seismic.coordinates[own]))][:: len(own) // _MOST_TRACES + 1]
        samples = np.nan_to_num(seismic.file.samples(seismic.by_trace["place"][own]), posinf=0, neginf=0)
        # Differences keep swell and ground roll from hiding the onset.
        sharp = np.abs(np.diff(samples.astype(float), 2))
        sharp = sharp[sharp.any(axis=1)]
        if len(sharp) >= _FEWEST_TRACES:
            onset = np.argmax(sharp > _ONSET_SHARE * sharp.max(axis=1, keepdims=True), axis=1)
            later = np.sign(onset - onset[:, None])[np.triu_indices(len(onset), 1)]
            votes.append(later.mean() < _CONTRARY)
    return 2 * sum(votes) > len(votes)
