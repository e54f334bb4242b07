"""The well tie, and the correlation that the same steps reach on unrelated seismic."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from studymodels._arrays import Array
from studymodels.inversion._alignment import best_shifts_and_phase, best_stretch
from studymodels.inversion._operator import StackWeights, convolved, correlation
from studymodels.inversion._sampling import TimeAxis, sample_logs
from studymodels.inversion._wavelets import well_wavelet, zero_phase
from studymodels.processing import rotate_phase


@dataclass(frozen=True, eq=False)
class WellAtSeismic:
    """A well's logs in time, and the seismic beside it.

    Parameters
    ----------
    time_s : ndarray, shape (point,)
        The two-way time of each sample of the logs in seconds, by the well's own time-depth relation.
    logs : ndarray, shape (property, point)
        ln Zp in SI units, and for angle stacks also ln Zs and ln ρ.
    stacks : ndarray, shape (stack, sample)
        The seismic at the well, on the axis of the tie.
    used : ndarray of bool, shape (point,), optional
        Whether the tie compares the seismic beside each sample of the logs; by default, at all of them. The
        other samples still make the synthetic, whose wavelet reaches past the window.
    """

    time_s: Array
    logs: Array
    stacks: Array
    used: Array | None = None


@dataclass(frozen=True)
class TieFreedom:
    """What a well tie may change.

    Parameters
    ----------
    most_shift_s : float
        The greatest bulk shift of a well, in seconds.
    most_phase_deg : float
        The greatest rotation of the wavelets, in degrees.
    most_strain : float
        The greatest stretch or squeeze, as a share of an interval's time. 0 allows none.
    most_stretch_s : float
        How far stretching may move a sample, in seconds.
    knot_spacing_s : float
        The time between the knots of the stretch, in seconds.
    wavelets_from_wells : bool
        Whether to fit the wavelets' shapes, and not only their scale and constant phase.
    """

    most_shift_s: float = 0.04
    most_phase_deg: float = 180.0
    most_strain: float = 0.0
    most_stretch_s: float = 0.01
    knot_spacing_s: float = 0.1
    wavelets_from_wells: bool = True


@dataclass(frozen=True, eq=False)
class TimeCorrection:
    """What a tie adds to a well's times."""

    shift_s: float = 0.0
    knots_s: Array = field(default_factory=lambda: np.zeros(1))
    """Times in the well before the tie."""
    stretch_s: Array = field(default_factory=lambda: np.zeros(1))
    """The delay at each knot, besides the shift."""

    def __call__(self, time_s: Array) -> Array:
        return time_s + self.shift_s + np.interp(time_s, self.knots_s, self.stretch_s)


@dataclass(frozen=True, eq=False)
class Tie:
    """The result of `tie_wells`.

    Parameters
    ----------
    wavelets : ndarray, shape (stack, sample)
        In the seismic's units, so they carry its phase and its scale.
    phase_deg : float
        The constant phase rotation that was found, in degrees.
    corrections : list of callable
        For each well, a function from its own times to the tied ones, in seconds. Its `shift_s` is the bulk
        shift.
    seismic, synthetics : ndarray, shape (well, stack, sample)
        The traces that were compared, with NaN outside each well's window.
    untied_synthetics : ndarray, shape (well, stack, sample)
        With the wavelets and the times that the tie began with.
    correlation_before : ndarray, shape (well,)
        Over all stacks, before the tie.
    correlation_shifted : ndarray, shape (well,)
        After the shift and the rotation alone.
    """

    wavelets: Array
    phase_deg: float
    corrections: list[TimeCorrection]
    seismic: Array
    synthetics: Array
    untied_synthetics: Array
    correlation_before: Array
    correlation_shifted: Array

    @property
    def correlation(self) -> Array:
        """The correlation of synthetics and seismic at each well, after every step of the tie."""
        return _correlations(self.seismic, self.synthetics)


def tie_wells(
    wells: Sequence[WellAtSeismic],
    axis: TimeAxis,
    weights: StackWeights,
    wavelets: Array,
    freedom: TieFreedom,
) -> Tie:
    """Tie wells to seismic: a shift and a stretch for each, and one phase and set of wavelets for all.

    Parameters
    ----------
    wells : sequence of WellAtSeismic
        A well's window is where it has logs on `axis`, and its `used` allows.
    axis : TimeAxis
        The times of the seismic.
    weights : StackWeights
        Of the stacks' angles.
    wavelets : ndarray, shape (stack, sample)
        First guesses, such as `statistical_wavelet` gives, of odd length, with time zero at the middle.
    freedom : TieFreedom
        What the tie may change.

    Returns
    -------
    Tie
        The wavelets, the corrections to the wells' times, and the correlations.

    Raises
    ------
    ValueError
        If a well has no logs at the times of the seismic.

    Notes
    -----
    With a short window and much freedom, unrelated seismic ties well too. Judge the correlation against
    `chance_correlations`.
    """
    state = _State(wells, axis, weights, freedom, wavelets.shape[1] // 2)
    untied = state.inner(state.synthetics(wavelets))
    before = _correlations(state.seismic, untied)

    phase = state.shift(wavelets)
    shifted = _correlations(state.seismic, state.inner(state.synthetics(rotate_phase(wavelets, phase))))
    state.stretch(rotate_phase(wavelets, phase))
    # An error in the spectrum passes for some shift and some rotation, so they are sought again without it.
    shapes = (
        np.array([zero_phase(w) for w in state.fitted(wavelets)]) if freedom.wavelets_from_wells else wavelets
    )
    phase = state.shift(shapes)
    state.stretch(rotate_phase(shapes, phase))

    final = (
        state.fitted(wavelets) if freedom.wavelets_from_wells else state.scaled(rotate_phase(wavelets, phase))
    )
    synthetics = np.where(np.isnan(state.seismic), np.nan, state.inner(state.synthetics(final)))
    return Tie(final, phase, state.corrections, state.seismic, synthetics, untied, before, shifted)


def chance_correlations(
    wells: Sequence[WellAtSeismic],
    axis: TimeAxis,
    weights: StackWeights,
    wavelets: Array,
    freedom: TieFreedom,
    rng: np.random.Generator,
) -> Array:
    """The correlation that one whole tie reaches on unrelated seismic with the same spectrum.

    The phase of each frequency is drawn at random, and is shared by the stacks, which stay alike. Call it
    many times to get the level of chance.

    Parameters
    ----------
    wells, axis, weights, wavelets, freedom
        As for `tie_wells`.
    rng : numpy.random.Generator
        The source of the phases.

    Returns
    -------
    ndarray, shape (well,)
        The correlation at each well, in this one trial.
    """
    unrelated = []
    for well in wells:
        spectrum = np.fft.rfft(well.stacks)
        turns = np.exp(2j * np.pi * rng.random(spectrum.shape[1]))
        unrelated.append(replace(well, stacks=np.fft.irfft(spectrum * turns, axis.count)))
    return tie_wells(unrelated, axis, weights, wavelets, freedom).correlation


class _State:
    """The wells' reflectivity and windows, under the corrections found so far."""

    def __init__(
        self,
        wells: Sequence[WellAtSeismic],
        axis: TimeAxis,
        weights: StackWeights,
        freedom: TieFreedom,
        half: int,
    ) -> None:
        self.wells, self.axis, self.weights, self.freedom = wells, axis, weights, freedom
        self.margin = half + int((2 * freedom.most_shift_s + freedom.most_stretch_s) / axis.step) + 2
        self._correct([TimeCorrection()] * len(wells))

    def synthetics(self, wavelets: Array) -> Array:
        return convolved(self.reflectivity, wavelets)

    def inner(self, traces: Array) -> Array:
        return traces[..., self.margin : -self.margin]

    def shift(self, wavelets: Array) -> float:
        """Find the shifts, and return the rotation of `wavelets` that goes with them."""
        so_far = np.array([correction.shift_s for correction in self.corrections])
        limits = (self.freedom.most_shift_s * np.array([-1, 1]) - so_far[:, None]) / self.axis.step
        delays, phase = best_shifts_and_phase(
            list(self._balanced(wavelets)),
            list(self.seismic.sum(axis=1)),
            limits,
            self.freedom.most_phase_deg,
        )
        shifts = so_far + delays * self.axis.step
        self._correct([replace(c, shift_s=float(s)) for c, s in zip(self.corrections, shifts, strict=True)])
        return phase

    def stretch(self, wavelets: Array) -> None:
        freedom, step = self.freedom, self.axis.step
        if freedom.most_strain == 0:
            return
        self._correct([TimeCorrection(correction.shift_s) for correction in self.corrections])
        # The search measures strain against the seismic's time, and the limit is against the well's.
        strain = freedom.most_strain / (1 + freedom.most_strain)
        spacing = max(round(freedom.knot_spacing_s / step), 2)
        corrections = []
        for old, synthetic, stacks in zip(
            self.corrections, self._balanced(wavelets), self.seismic, strict=True
        ):
            knots, delays = best_stretch(
                synthetic, stacks.sum(axis=0), spacing, strain, freedom.most_stretch_s / step
            )
            knots_s = self.axis.times[knots] - delays * step - old.shift_s
            corrections.append(TimeCorrection(old.shift_s, knots_s, delays * step))
        self._correct(corrections)

    def fitted(self, guides: Array) -> Array:
        traces = np.pad(self.seismic, ((0, 0), (0, 0), (self.margin, self.margin)), constant_values=np.nan)
        return np.array(
            [
                well_wavelet(list(self.reflectivity[:, s]), list(traces[:, s]), guide)
                for s, guide in enumerate(guides)
            ]
        )

    def scaled(self, wavelets: Array) -> Array:
        synthetics = self.inner(self.synthetics(wavelets)) * np.isfinite(self.seismic)
        energy = (synthetics**2).sum(axis=(0, 2))
        return (
            wavelets
            * (np.nansum(synthetics * self.seismic, axis=(0, 2)) / np.maximum(energy, 1e-300))[:, None]
        )

    def _balanced(self, wavelets: Array) -> Array:
        """By (well, sample), the sum of the stacks' synthetics, each as strong as its seismic."""
        synthetics = self.synthetics(wavelets)
        energy = (self.inner(synthetics) ** 2 * np.isfinite(self.seismic)).sum(axis=(0, 2))
        gains = np.sqrt(np.nansum(self.seismic**2, axis=(0, 2)) / np.maximum(energy, 1e-300))
        return np.einsum("wst,s->wt", synthetics, gains)

    def _correct(self, corrections: list[TimeCorrection]) -> None:
        self.corrections = corrections
        wide = self.axis.padded(self.margin)
        pairs = zip(self.wells, corrections, strict=True)
        models = np.array([sample_logs(correct(well.time_s), well.logs, wide) for well, correct in pairs])
        self.reflectivity = self.weights.reflectivity(models)
        logged = self.inner(np.isfinite(models).all(axis=1, keepdims=True))
        for window, well, correct in zip(logged, self.wells, corrections, strict=True):
            if well.used is not None:
                window &= np.interp(self.axis.times, correct(well.time_s), 1.0 * well.used) > 0.5
        if logged.sum(axis=2).min() < 2:
            raise ValueError("a well has no logs at the times of the seismic")
        self.seismic = np.where(logged, [well.stacks for well in self.wells], np.nan)


def _correlations(seismic: Array, synthetics: Array) -> Array:
    return np.array([correlation(*pair) for pair in zip(seismic, synthetics, strict=True)])
