import numpy as np
import pytest
from scipy import signal

from studymodels.prediction import ATTRIBUTES, seismic_attributes

STEP = 0.002
TIME = 0.5 + STEP * np.arange(1000)
MIDDLE = slice(350, 650)
# A 32 Hz carrier under a Gaussian is narrow enough in band to be its own analytic signal.
WIDTH, OMEGA, LAG = 0.2, 2 * np.pi * 32, TIME - 1.5
ENVELOPE = 3 * np.exp(-((LAG / WIDTH) ** 2))
ANALYTIC = ENVELOPE * np.exp(1j * (OMEGA * LAG + 0.3))
RATE = 1j * OMEGA - 2 * LAG / WIDTH**2


def attributes(traces, *names):
    return seismic_attributes(traces, TIME[0], STEP, names or ATTRIBUTES)


@pytest.mark.parametrize(
    ("name", "expected", "tolerance"),
    [
        ("amplitude", ANALYTIC.real, 0),
        ("quadrature", ANALYTIC.imag, 1e-8),
        ("envelope", ENVELOPE, 1e-8),
        ("phase", np.angle(ANALYTIC, deg=True), 1e-8),
        ("cosine_phase", np.cos(np.angle(ANALYTIC)), 1e-8),
        ("frequency", np.full(1000, 32.0), 1e-8),
        ("weighted_phase", ENVELOPE * np.angle(ANALYTIC, deg=True), 1e-8),
        ("weighted_frequency", 32 * ENVELOPE, 1e-8),
        ("average_frequency", np.full(1000, 32.0), 0.06),
        ("dominant_frequency", np.full(1000, 32.0), 0),
        ("derivative", (RATE * ANALYTIC).real, 1e-8),
        ("second_derivative", ((RATE**2 - 2 / WIDTH**2) * ANALYTIC).real, 1e-8),
        ("envelope_derivative", RATE.real * ENVELOPE, 1e-3),
        ("envelope_second_derivative", (RATE.real**2 - 2 / WIDTH**2) * ENVELOPE, 1e-3),
        ("time", TIME, 1e-12),
    ],
)
def test_a_modulated_carrier_has_its_analytic_attributes(name, expected, tolerance):
    found = attributes(ANALYTIC.real, name)[name]
    assert np.abs(found - expected)[MIDDLE].max() <= tolerance * np.abs(expected).max()


def test_a_random_trace_matches_scipy():
    trace = np.random.default_rng(0).standard_normal(1000)
    trace = signal.sosfiltfilt(signal.butter(6, [15, 60], "band", fs=1 / STEP, output="sos"), trace)
    trace *= signal.windows.tukey(1000, 0.3)
    found, analytic = attributes(trace), signal.hilbert(trace, 8192)[:1000]
    assert found["envelope"][1:-1] == pytest.approx(np.abs(analytic)[1:-1], abs=1e-5)
    assert found["phase"][MIDDLE] == pytest.approx(np.angle(analytic, deg=True)[MIDDLE], abs=0.05)
    frequency = np.gradient(np.unwrap(np.angle(analytic)), STEP) / (2 * np.pi)
    assert found["frequency"][MIDDLE] == pytest.approx(frequency[MIDDLE], abs=0.01)

    transform = signal.ShortTimeFFT(signal.windows.hann(35)[1:-1], 1, 1 / STEP, mfft=250)
    amplitude = np.abs(transform.stft(trace, p0=0, p1=1000))[:, MIDDLE]
    assert found["average_frequency"][MIDDLE] == pytest.approx(
        transform.f @ amplitude / amplitude.sum(axis=0)
    )
    assert found["dominant_frequency"][MIDDLE] == pytest.approx(transform.f[amplitude.argmax(axis=0)])


def test_integrals_lose_only_their_moving_mean():
    found = attributes(ANALYTIC.real, "integral", "envelope_integral")
    for name, values in (("integral", ANALYTIC.real), ("envelope_integral", ENVELOPE)):
        total = signal.lfilter([STEP / 2, STEP / 2], [1, -1], values)
        expected = total - np.convolve(total, np.ones(51) / 51, "same")
        assert found[name][MIDDLE] == pytest.approx(expected[MIDDLE], abs=1e-9)


@pytest.mark.parametrize("low", range(5, 65, 10))
def test_each_filter_slice_passes_its_own_band(low):
    tones = ENVELOPE * np.cos(2 * np.pi * np.array([[low + 7.5], [low + 2.5], [low + 22]]) * LAG)
    name = f"filter_{low}_{low + 15}_hz"
    assert attributes(tones, name)[name][:, 500] / 3 == pytest.approx([1, 0.5, 0], abs=0.06)


def test_apparent_polarity_gives_each_event_its_sign_and_strength():
    def ricker(centre):
        square = (np.pi * 30 * (TIME - centre)) ** 2
        return (1 - 2 * square) * np.exp(-square)

    trace = 2 * ricker(1.0) - 0.5 * ricker(1.8)
    found = attributes(np.array([trace, -trace]), "apparent_polarity")["apparent_polarity"]
    assert found[0, 240:260] == pytest.approx(2, rel=1e-3)
    assert found[0, 640:660] == pytest.approx(-0.5, rel=1e-3)
    assert found[1] == pytest.approx(-found[0])


def test_traces_are_independent_and_a_dead_one_gives_zeros():
    traces = np.random.default_rng(1).standard_normal((3, 200))
    traces[1] = 0
    together, alone = attributes(traces), attributes(traces[2])
    for name in ATTRIBUTES:
        assert together[name][2] == pytest.approx(alone[name]), name
        assert name == "time" or not together[name][1].any(), name
