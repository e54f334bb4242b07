"""RMS and interval velocities."""

from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array

SLOWEST, FASTEST = 1000.0, 7000.0
WATER_VELOCITIES = (1400.0, 1600.0)


@dataclass(frozen=True, eq=False)
class VelocityFunction:
    """The RMS velocity picks at one place.

    Parameters
    ----------
    time : ndarray, shape (pick,)
        Two-way times in seconds, rising.
    vrms : ndarray, shape (pick,)
        In m/s.
    semblance : ndarray, shape (pick,)
        Of each pick, or NaN if it was not measured.
    """

    time: Array
    vrms: Array
    semblance: Array

    def __len__(self) -> int:
        return len(self.time)

    @property
    def water_time(self) -> float:
        """The time of the first pick under the datum, if it has the velocity of water; else 0."""
        first = np.argmax(self.time > 0)
        return (
            float(self.time[first]) if WATER_VELOCITIES[0] < self.vrms[first] < WATER_VELOCITIES[1] else 0.0
        )

    def completed_by(self, other: "VelocityFunction", gap_s: float) -> "VelocityFunction":
        """Extend these picks upward and downward with those of a neighbour.

        Parameters
        ----------
        other : VelocityFunction
            Its picks are taken only where they join on with a possible interval velocity.
        gap_s : float
            They must lie more than this many seconds above the first of these picks, or beneath the last.

        Returns
        -------
        VelocityFunction
            With all of these picks, of which there must be at least one.
        """
        rows, spare = (np.column_stack([f.time, f.vrms, f.semblance]) for f in (self, other))
        above, beneath = spare[other.time < self.time[0] - gap_s], spare[other.time > self.time[-1] + gap_s]
        if len(above) and _is_possible(above[-1], rows[0]):
            rows = np.vstack([above, rows])
        if len(beneath) and _is_possible(rows[-1], beneath[0]):
            rows = np.vstack([rows, beneath])
        return VelocityFunction(*rows.T)

    def at(self, time_s: Array) -> Array:
        """The RMS velocity at any times, with a constant interval velocity from each pick to the next.

        Under the last pick goes the mean interval velocity of the lower half of the picks' span, or the last
        RMS velocity if that is higher.

        Parameters
        ----------
        time_s : ndarray
            Two-way times in seconds.

        Returns
        -------
        ndarray
            In m/s, in the same shape.
        """
        time, vrms = self.time[self.time > 0], self.vrms[self.time > 0]
        if not len(time):
            return np.full(np.shape(time_s), self.vrms[-1])
        sums, middle = vrms**2 * time, (time[0] + time[-1]) / 2
        beneath = vrms[-1] ** 2
        if len(time) > 1:
            beneath = max(beneath, (sums[-1] - np.interp(middle, time, sums)) / (time[-1] - middle))
        later = np.maximum(time_s, time[0])
        within = np.interp(later, time, sums) + beneath * np.maximum(later - time[-1], 0)
        return np.where(time_s < time[0], np.interp(time_s, self.time, self.vrms), np.sqrt(within / later))


def _is_possible(upper: Array, lower: Array) -> bool:
    """Of the interval between two picks, each a time and an RMS velocity."""
    square = (lower[1] ** 2 * lower[0] - upper[1] ** 2 * upper[0]) / (lower[0] - upper[0])
    return bool(SLOWEST**2 <= square <= FASTEST**2)


def dix(time_s: Array, vrms: Array, lowest: float = SLOWEST, highest: float = FASTEST) -> Array:
    """Dix conversion from RMS to interval velocities.

    Parameters
    ----------
    time_s : ndarray, shape (..., pick)
        Two-way times in seconds, rising.
    vrms : ndarray, shape (..., pick)
        The RMS velocity at each, in m/s. The two broadcast.
    lowest, highest : float
        In m/s. An interval that would be imaginary or beyond these is held at the limit. The next intervals
        make up the difference, so that one bad pick does not spoil the picks under it.

    Returns
    -------
    ndarray, shape (..., pick)
        The velocity of the interval above each time, in m/s.

    Notes
    -----
    It assumes flat layers and short offsets. A thin interval magnifies the errors of its picks.

    References
    ----------
    Dix (1955).

    Examples
    --------
    >>> import numpy as np
    >>> from studymodels.processing import dix
    >>> dix(np.array([1.0, 2.0]), np.array([2000.0, 2500.0])).round().tolist()
    [2000.0, 2915.0]
    """
    time_s, vrms = np.broadcast_arrays(time_s, vrms)
    squares = np.empty(vrms.shape)
    reached, earlier = np.zeros(vrms.shape[:-1]), np.zeros(vrms.shape[:-1])
    for k in range(vrms.shape[-1]):
        time, span = time_s[..., k], time_s[..., k] - earlier
        wanted = (vrms[..., k] ** 2 * time - reached) / np.where(span > 0, span, 1)
        squares[..., k] = np.clip(np.where(span > 0, wanted, vrms[..., k] ** 2), lowest**2, highest**2)
        reached, earlier = reached + squares[..., k] * span, time
    return np.sqrt(squares)


def rms_velocity(time_s: Array, interval_velocity: Array) -> Array:
    """RMS velocities from interval velocities. This is the inverse of `dix`.

    Parameters
    ----------
    time_s : ndarray, shape (..., pick)
        Two-way times in seconds, rising.
    interval_velocity : ndarray, shape (..., pick)
        The velocity of the interval above each time, in m/s.

    Returns
    -------
    ndarray, shape (..., pick)
        The RMS velocity down to each time, in m/s.
    """
    sums = np.cumsum(interval_velocity**2 * np.diff(time_s, prepend=0), axis=-1)
    return np.where(time_s > 0, np.sqrt(sums / np.where(time_s > 0, time_s, 1)), interval_velocity)


def heterogeneity(time_s: Array, vrms: Array) -> Array:
    """S, the mean of v⁴ over V⁴ above each sample of the last axis: 1 in uniform rock, and more in layers.

    A ray's slowness is x/(V²τ), with τ² = t₀² + S·x²/V², from the shifted hyperbola (Castle 1994).
    """
    time = np.maximum(time_s, 0)
    spans = np.diff(time, prepend=0)
    squares = np.clip(np.diff(vrms**2 * time, prepend=0) / np.maximum(spans, 1e-12), 0, FASTEST**2)
    return np.clip(np.cumsum(squares**2 * spans, axis=-1) / (np.maximum(time, 1e-12) * vrms**4), 1, 2)


def velocity_above(time_s: Array, vrms: Array, window_s: float, gap_s: float) -> Array:
    """By (gather, sample), the interval velocity over `window_s`, ending `gap_s` above each sample.

    A ray meets a reflector in the rock above it, and the gap keeps that velocity through the whole wavelet.
    """
    base = time_s - gap_s
    top = base - window_s
    sums = np.array([[np.interp(edge, time_s, row) ** 2 * edge for row in vrms] for edge in (base, top)])
    return np.sqrt(np.clip((sums[0] - sums[1]) / window_s, np.minimum(SLOWEST, vrms) ** 2, FASTEST**2))
