import numpy as np
import pytest

from runners._io.tables.wavelets import read_wavelet
from runners._settings.errors import InputError

TIME = 0.002 * np.arange(-32, 33)
RICKER = ((1 - 2 * (np.pi * 30 * TIME) ** 2) * np.exp(-((np.pi * 30 * TIME) ** 2))).round(6)


def lines(*columns, delimiter=" "):
    return "\n".join(delimiter.join(f"{value:.6f}" for value in row) for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    ("text", "dt_s"),
    [
        (lines(TIME, RICKER), None),
        (lines(1e3 * TIME, RICKER), None),
        (lines(TIME[::-1], RICKER[::-1]), 0.002),
        (lines(TIME - TIME[0], RICKER), None),
        (lines(np.arange(65), RICKER), 0.002),
        ("Amplitude;Time (ms)\n" + lines(RICKER, 1e3 * TIME, delimiter=";").replace(".", ","), None),
        (lines(RICKER), 0.002),
        ("Extracted at well 2\n" + lines(RICKER).replace(".", ","), 0.002),
    ],
    ids=["s", "ms", "descending", "from zero", "sample numbers", "swapped", "one column", "decimal commas"],
)
def test_every_form_gives_the_same_wavelet(save, text, dt_s):
    samples, dt, start = read_wavelet(save(text), "wavelet.path", dt_s)
    np.testing.assert_array_equal(samples, RICKER)
    assert (dt, start) == pytest.approx((0.002, -0.064))


@pytest.mark.parametrize("kept", [np.s_[:], np.s_[1:], np.s_[:-1]])
def test_64_samples_have_the_peak_and_timing_of_65(save, kept):
    samples, dt, start = read_wavelet(save(lines(RICKER[kept])), "wavelet.path", 0.002)
    assert samples.max() == 1
    assert start + dt * samples.argmax() == pytest.approx(0, abs=1e-12)


def test_64_samples_centred_between_two_give_the_amplitudes_of_65(save, study):
    squared = (np.pi * 30 * (TIME[1:] - 0.001)) ** 2
    path = save(lines((1 - 2 * squared) * np.exp(-squared)))
    keys = "model.thickness_m=9", "discrimination.enabled=false"
    even = study(*keys, "wavelet=file", f"wavelet.path={path}", "wavelet.dt_s=0.002")
    exact = study(*keys, "wavelet.frequency_hz=30")
    np.testing.assert_allclose(even["amplitudes"]["amplitude"], exact["amplitudes"]["amplitude"], atol=1e-4)


@pytest.mark.parametrize(
    "text",
    [
        "WAVELET-NAME W 1\nWAVELET-TFS -54.0\nSAMPLE-RATE 2.0\nEOH\n"
        + lines(2 * np.arange(65), RICKER)
        + "\nEOD",
        "From well 2\n#STRATA_WPARAMS\n~SR 2\n~TZ 28\n~NS 65\n~PR 0\n" + lines(RICKER),
    ],
    ids=["Petrel", "Hampson-Russell"],
)
def test_a_header_gives_the_interval_and_time_zero(save, text):
    samples, dt, start = read_wavelet(save(text), "wavelet.path", None)
    np.testing.assert_array_equal(samples, RICKER)
    assert (dt, start) == pytest.approx((0.002, -0.054))


def test_time_zero_is_the_envelopes_peak_not_the_largest_sample(save):
    rotated = np.gradient(RICKER)
    _, _, start = read_wavelet(save(lines(rotated)), "wavelet.path", 0.002)
    assert start == pytest.approx(-0.064)


def test_the_files_own_time_zero_is_kept(save):
    assert read_wavelet(save(lines(TIME + 0.01, RICKER)), "wavelet.path", None)[2] == pytest.approx(-0.054)


@pytest.mark.parametrize(
    ("text", "dt_s", "message"),
    [
        (lines(RICKER), None, r"Set wavelet\.dt_s"),
        (lines(TIME, RICKER), 0.004, r"wavelet\.dt_s is 0\.004"),
        (lines(np.delete(TIME, 9), np.delete(RICKER, 9)), None, "line 10: .*not evenly spaced"),
        (lines(TIME, 0 * RICKER), None, "every amplitude is 0"),
        (lines(TIME, RICKER, RICKER), None, "time and amplitude only"),
        (lines(TIME, np.where(TIME == 0, np.nan, RICKER)), None, "line 33: .*no value"),
        ("~SR 2\n" + lines(RICKER), 0.004, r"header gives an interval of 0\.002 s"),
        ("~SR 2\n~TZ 999999999\n" + lines(RICKER), None, "from time zero"),
    ],
    ids=[
        "no interval",
        "two intervals",
        "uneven",
        "flat",
        "three columns",
        "null",
        "header",
        "far from zero",
    ],
)
def test_refusals_name_the_cause(save, text, dt_s, message):
    with pytest.raises(InputError, match=message):
        read_wavelet(save(text), "wavelet.path", dt_s)
