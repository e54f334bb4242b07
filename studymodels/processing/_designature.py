"""From an air gun's signature to a short, zero-phase wavelet."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft

from studymodels._arrays import Array
from studymodels._threads import threaded_ffts
from studymodels.forward import Gathers
from studymodels.processing._filters import _keep_mutes, analytic_signal, mean_period
from studymodels.processing._seafloor_wavelet import LEAD_S, seafloor_stacks

_BUBBLE_PERIODS_S = (0.04, 0.25)
# A fainter echo of the pulse is no bubble.
_FAINTEST_BUBBLE, _STRONGEST_BUBBLE = 0.06, 0.85
# The cosine of the phase, from the pulse's reverse, within which an echo is no bubble.
_OPPOSITE = 0.7
# The pulse lasts up to this many of its periods to either side of its peak.
_PULSE_PERIODS = 2.5
# The spectrum is not divided by where it is under this share of its peak.
_FLOOR, _PHASE_FLOOR = 0.01, 0.003
# A lobe under this share of the greatest is a filter's ripple, not the start of a pulse.
_FIRST_LOBE = 0.3
_CONSTANT_PHASE = 0.998
# Beds just under the seafloor make a zero-phase wavelet seem this far from one, in phase and in correlation.
_UPRIGHT_DEG, _UPRIGHT_LIKENESS = 25.0, 0.93


@dataclass(frozen=True, eq=False)
class Signature:
    """A source's wavelet as the data hold it, at any scale.

    Attributes
    ----------
    samples
        The pulse with its bubbles.
    pulse
        The first pulse alone, on the same samples.
    start_s, step_s
        The time of the first sample after the reflection's true time, and the sample interval.
    bubble_s, bubble_ratio
        The delay of the first bubble, and its amplitude over the pulse's; both 0 if there is none.
    angle_deg
        The angle from the vertical at which the pulse was seen.
    """

    samples: Array
    pulse: Array
    start_s: float
    step_s: float
    bubble_s: float = 0.0
    bubble_ratio: float = 0.0
    angle_deg: float = 0.0

    @property
    def spectrum(self) -> tuple[Array, Array]:
        """Frequencies in Hz, and the pulse's amplitude at each."""
        size = 4 * len(self.pulse)
        return fft.rfftfreq(size, self.step_s), np.abs(fft.rfft(self.pulse, size))

    @property
    def is_causal(self) -> bool:
        """Whether the pulse is more like a minimum-phase wavelet than like any constant-phase one."""
        return self.causal_likeness > self.closest_rotation[2]

    def is_zero_phase(
        self, polarity: int = 1, within_deg: float = _UPRIGHT_DEG, likeness: float = _UPRIGHT_LIKENESS
    ) -> bool:
        """Whether it is a symmetric pulse with no bubble.

        Parameters
        ----------
        polarity : {1, -1}
            1 asks for a peak, and −1 for a trough.
        within_deg : float
            How far its phase may be from that, in degrees.
        likeness : float
            The least likeness, up to 1, that it must have to its closest constant-phase wavelet.

        Returns
        -------
        bool
            True if all of those hold.
        """
        phase_deg, _, found = self.closest_rotation
        is_turned = polarity * np.cos(np.radians(phase_deg)) < np.cos(np.radians(within_deg))
        return not (self.bubble_s or is_turned or found < likeness)

    @cached_property
    def closest_rotation(self) -> tuple[float, float, float]:
        """Of the constant-phase wavelet most like the pulse: its phase in degrees, time and correlation."""
        size, fine = 2 * fft.next_fast_len(len(self.pulse)), 32
        spectrum = fft.rfft(self.pulse, size)
        products = fft.ifft(spectrum * np.abs(spectrum), fine * size) * fine * size
        best = int(np.abs(products).argmax())
        likeness = np.abs(products[best]) / np.sum(np.abs(spectrum) ** 2)
        return (
            float(np.degrees(np.angle(products[best]))),
            self.start_s + best / fine * self.step_s,
            float(likeness),
        )

    @cached_property
    def causal_likeness(self) -> float:
        """The pulse's correlation, of either sign, with the minimum-phase wavelet of its spectrum."""
        size, fine = 8 * len(self.pulse), 8
        spectrum = fft.rfft(self.pulse, size)
        cepstrum = fft.irfft(np.log(np.abs(spectrum) + _PHASE_FLOOR * np.abs(spectrum).max()))
        cepstrum[1 : size // 2] *= 2
        causal = np.abs(spectrum) * np.exp(1j * fft.rfft(cepstrum[: size // 2 + 1], size).imag)
        products = fine * fft.irfft(spectrum * causal.conj(), fine * size)
        return float(np.abs(products).max() / np.sum(self.pulse**2))


def seafloor_signature(gathers: Gathers, length_s: float = 0.5) -> Signature | None:
    """Estimate the signature from the seafloor reflection, which is taken to be a rise in impedance.

    The pulse is the median of the nearest third of the traces. What follows counts as a bubble only where it
    keeps its delay at all angles, and dies away as a train of echoes. So a reflector that runs parallel to
    the seafloor, as a BSR does, is not taken for one.

    Parameters
    ----------
    gathers
        Raw CDP gathers from along a line, free of the direct wave.
    length_s
        How long the bubbles may last. The seafloor's first multiple also ends them.

    Returns
    -------
    Signature or None
        None if no seafloor is seen within 45°. Time zero is the onset of a causal pulse, or the centre of a
        constant-phase one. Beds within about two periods of the seafloor become part of the pulse.
    """
    if (found := seafloor_stacks(gathers, length_s)) is None:
        return None
    step, near = gathers.step, found.stacks[0]
    lags = step * (np.arange(len(near)) - round(LEAD_S / step))
    period = mean_period(near * (np.abs(lags) < _BUBBLE_PERIODS_S[0]), step)
    stacks = _in_band(found.stacks, near * _pulse_window(lags, period, 0))
    audible, moveout = (
        _ramp(found.water_time - period - lags, 2 * period),
        np.ptp(np.cos(np.radians(found.angles_deg))),
    )
    tail = _shared(stacks, round(period / step)) * audible
    delay, ratio = _first_bubble(stacks[0], tail, lags, period)
    # With too little moveout a reflector keeps its delay too, so only a raw pulse is taken to have a bubble.
    if delay and delay * moveout < period / 3:
        first = near * _pulse_window(lags, period, delay)
        alone = Signature(first, first, lags[0], step)
        if alone.is_zero_phase() or not alone.is_causal:
            delay, ratio = 0.0, 0.0
    window = _pulse_window(lags, period, delay)
    # Past its main lobes, the pulse too is only what all angles share, which leaves out shallow beds.
    own = _ramp(1.5 * period - lags, period / 2)
    pulse = samples = (own * near + (1 - own) * tail) * window
    if delay:
        first = (lags > 0) * (1 - window) * _ramp(1.65 * delay - lags, 0.2 * delay) * tail
        samples = _train(pulse, first)
        # Later bubbles are the first one's echoes. They depart from that only where moveout can prove it.
        proof = (
            _ramp(lags * moveout / period - 0.25, 0.25) * _ramp(lags - 1.45 * delay, 0.2 * delay) * audible
        )
        rest = _shared(stacks - samples, round(period / step)) * proof
        most = ratio ** np.maximum(lags / delay - 0.5, 1) * _envelope(pulse).max()
        samples = samples + rest * np.minimum(most / (_envelope(rest) + 1e-30), 1)
    signature = Signature(samples, pulse, lags[0], step, delay, ratio, float(found.angles_deg[0]))
    return replace(signature, start_s=lags[0] - _time_zero(signature))


def given_signature(samples: Array, start_s: float, interval_s: float, step_s: float) -> Signature:
    """Divide a measured or modelled far-field signature into its pulse and its bubbles.

    Parameters
    ----------
    samples
        The signature, by sample.
    start_s, interval_s
        The time of its first sample after the source fires, and its sample interval.
    step_s
        The data's sample interval. What lies over their Nyquist frequency is dropped.

    Returns
    -------
    Signature
    """
    lead = round(LEAD_S / step_s)
    size = 2 * (round(len(samples) * interval_s / step_s / 2) + lead + 1)
    frequency, time = fft.rfftfreq(size, step_s), lead * step_s + interval_s * np.arange(len(samples))
    spectrum = np.array([np.exp(-2j * np.pi * f * time) @ samples for f in frequency])
    # A cut with an edge would ring.
    highest = 0.5 / max(interval_s, step_s)
    samples = fft.irfft(spectrum * _ramp(highest - frequency, highest / 5), size)
    lags = step_s * (np.arange(len(samples)) - _envelope(samples).argmax())
    period = mean_period(samples * (np.abs(lags) < _BUBBLE_PERIODS_S[0]), step_s)
    delay, ratio = _first_bubble(samples, samples, lags, period)
    pulse = samples * _pulse_window(lags, period, delay) if delay else samples
    return Signature(samples, pulse, start_s - lead * step_s, step_s, delay, ratio)


@threaded_ffts()
def designature(gathers: Gathers, signature: Signature) -> Gathers:
    """Replace the signature by the zero-phase wavelet that has the spectrum of its first pulse.

    One filter serves all traces and times, so relative amplitudes are kept, and the band is not widened.

    Parameters
    ----------
    gathers
        Raw gathers at the signature's sample interval.
    signature
        From `seafloor_signature` or `given_signature`.

    Returns
    -------
    Gathers
        With the same mutes. A reflection that had the signature's polarity is a peak at its true time.
    """
    count = gathers.samples.shape[2]
    size = 2 * fft.next_fast_len(count // 2 + 2 * len(signature.samples), real=True)
    whole, pulse = (fft.rfft(values, size) for values in (signature.samples, signature.pulse))
    peak = np.abs(pulse).max()
    # Outside the band, where the signature is only noise, the bubble's filter goes to 1 and the pulse's to 0.
    damping = (_FLOOR * peak) ** 2 + (0.1 * np.abs(pulse)) ** 2 * (np.abs(whole) < 0.3 * np.abs(pulse))
    debubble = (pulse * whole.conj() + damping) / (np.abs(whole) ** 2 + damping)
    response = debubble * pulse.conj() / np.maximum(np.abs(pulse), _PHASE_FLOOR * peak)
    response *= np.exp(2j * np.pi * fft.rfftfreq(size, signature.step_s) * signature.start_s)
    shaped = fft.irfft(fft.rfft(gathers.samples, size) * response.astype(np.complex64), size)
    return replace(gathers, samples=_keep_mutes(gathers.samples, shaped[..., :count]))


def _train(pulse: Array, first: Array) -> Array:
    """The pulse with its first bubble, and the later ones if each follows from the last as that one does."""
    size = 8 * len(pulse)
    spectrum, bubble = fft.rfft(pulse, size), fft.rfft(first, size)
    echo = bubble * spectrum.conj() / (np.abs(spectrum) ** 2 + (3 * _FLOOR * np.abs(spectrum).max()) ** 2)
    echo /= np.maximum(np.abs(echo) / _STRONGEST_BUBBLE, 1)
    return fft.irfft(spectrum + bubble / (1 - echo), size)[: len(pulse)] * _ramp(
        np.arange(len(pulse))[::-1], len(pulse) / 10
    )


def _in_band(stacks: Array, pulse: Array) -> Array:
    """Without the frequencies at which the stacks differ by as much as a bubble, as deghosted noise does."""
    from scipy.ndimage import gaussian_filter1d

    size = 2 * len(pulse)
    spectra, signal = fft.rfft(stacks, size), np.abs(fft.rfft(pulse, size)) ** 2
    noise = gaussian_filter1d(np.abs(spectra[1] - spectra[2]) ** 2 / 2, 3)
    weight = signal / (signal + noise + 1e-8 * signal.max())
    # Where the pulse is strong, what differs is the strata.
    return fft.irfft(spectra * np.minimum(2 * weight, 1), size)[:, : len(pulse)]


def _shared(stacks: Array, period: int) -> Array:
    """What the stacks at all angles have in common: their median, where each pair of them correlates."""
    from scipy.ndimage import gaussian_filter1d

    def local(a: Array, b: Array) -> Array:
        return gaussian_filter1d(a * b, max(period, 2) * 0.7)

    near, middle, far = stacks
    likeness = np.min(
        [2 * local(a, b) / (local(a, a) + local(b, b) + 1e-30) for a, b in ((near, far), (middle, far))],
        axis=0,
    )
    return np.median(stacks, axis=0) * np.clip((likeness - 0.3) / 0.4, 0, 1)


def _first_bubble(wavelet: Array, tail: Array, lags: Array, period: float) -> tuple[float, float]:
    """The delay and the relative size of the strongest peak of the tail that is apart from the pulse."""
    own, envelope = _envelope(wavelet), _envelope(tail)
    earliest, latest = max(_BUBBLE_PERIODS_S[0], 2 * period), _BUBBLE_PERIODS_S[1]
    peaks = np.r_[False, (envelope[1:-1] > envelope[:-2]) & (envelope[1:-1] >= envelope[2:]), False]
    peaks &= envelope > 1.5 * np.minimum.accumulate(np.where(lags > 0, own, np.inf))
    # A bubble has the pulse's polarity, so a trough under the seafloor is none.
    pulse = wavelet * (np.abs(lags) < period)
    match = fft.irfft(fft.rfft(tail, 2 * len(tail)) * fft.rfft(pulse, 2 * len(tail)).conj())
    match = np.roll(match, int(own.argmax()))[: len(tail)]
    peaks &= match > -_OPPOSITE * _envelope(match)
    best = np.argmax(envelope * (peaks & (lags >= earliest) & (lags <= latest)))
    ratio = float(envelope[best] / own.max())
    if lags[best] < earliest or not _FAINTEST_BUBBLE <= ratio < _STRONGEST_BUBBLE:
        return 0.0, 0.0
    return float(lags[best] - lags[own.argmax()]), ratio


def _pulse_window(lags: Array, period: float, bubble_s: float) -> Array:
    reach = min(_PULSE_PERIODS * period, LEAD_S)
    end = min(reach, 0.65 * bubble_s) if bubble_s else reach
    return _ramp(lags + reach, reach / 3) * _ramp(end - lags, end / 3)


def _time_zero(signature: Signature) -> float:
    _, centre, likeness = signature.closest_rotation
    alone = replace(signature, bubble_s=0.0)
    # A causal pulse can pass for a reversed one, so that must be nearer to symmetric.
    is_symmetric = alone.is_zero_phase() or alone.is_zero_phase(-1, _UPRIGHT_DEG / 2, 0.99)
    if is_symmetric or likeness >= _CONSTANT_PHASE or not (signature.bubble_s or signature.is_causal):
        return centre
    fine = 16
    pulse = fft.irfft(fft.rfft(signature.pulse), fine * len(signature.pulse))
    return signature.start_s + first_break(pulse) / fine * signature.step_s


def first_break(pulse: Array) -> float:
    """The index at which the flank of a finely sampled pulse's first lobe, drawn straight, starts from 0."""
    first = int(np.argmax(np.abs(pulse) >= _FIRST_LOBE * np.abs(pulse).max()))
    rising = pulse * np.sign(pulse[first])
    top = first + int(np.argmax(np.diff(rising[first:]) < 0))
    low, high = (np.flatnonzero(rising[:top] < share * rising[top]).max(initial=0) for share in (0.25, 0.75))
    return float(low - (high - low) / 2)


def _ramp(distance: Array, width: float) -> Array:
    return np.sin(np.pi / 2 * np.clip(distance / width, 0, 1)) ** 2


def _envelope(samples: Array) -> Array:
    return np.abs(analytic_signal(np.where(samples == 0, 1e-300, samples)))
