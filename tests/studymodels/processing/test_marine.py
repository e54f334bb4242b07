"""The marine steps on arrays, against a line that is written down in closed form."""

import numpy as np
import pytest

from studymodels.processing import (
    compensate_spreading,
    deghost,
    designature,
    find_direct_wave,
    given_signature,
    level_ghosts,
    quiet_levels,
    remove_direct_wave,
    remove_swell,
    seafloor_signature,
)
from studymodels.processing._ghosts import find_notch
from studymodels.processing._resampling import resample
from tests.raw_streamer import BSR, CLEAN, RAW, WATER

SILENT = CLEAN.but(noise=1e-9)


def traces_of(gathers):
    return gathers.samples[gathers.live], gathers.coordinate[gathers.live]


def avo(line, gathers, shift=0.0):
    """A and B of the BSR, read along its true arrival."""
    gained = compensate_spreading(gathers, line.vrms(gathers.axis), np.array([WATER])).samples
    amplitude = resample(gained, ((line.arrival(0.33) + shift) / line.step)[..., None])[..., 0]
    fitted = line.sines(0.33) < np.sin(np.radians(35))
    return np.polyfit(line.sines(0.33)[fitted] ** 2, amplitude[fitted], 1)[::-1]


def misfit(gathers, wanted):
    return np.linalg.norm(gathers.samples - wanted.samples) / np.linalg.norm(wanted.samples)


def without_swell(gathers):
    return remove_swell(gathers, quiet_levels(*traces_of(gathers), gathers.step))


def direct_wave_of(gathers):
    return find_direct_wave(*traces_of(gathers), gathers.start, gathers.step)


def without_ghosts(line, gathers):
    depths = line.source_m, line.receiver_m
    return level_ghosts(deghost(gathers, depths), depths, line.vrms(gathers.axis))


def test_the_line_has_the_avo_that_it_claims():
    np.testing.assert_allclose(avo(SILENT, SILENT.gathers()), BSR, rtol=0.03)


@pytest.mark.parametrize("line", [CLEAN, SILENT.but(frequency=12), CLEAN.but(water_s=0.5, noise=0.002)])
def test_each_step_keeps_a_and_b_of_clean_data_within_3_percent(line):
    """Forced on it. Only the direct wave has to be there, since no step could find one otherwise."""
    clean = line.gathers()
    with_direct = line.but(direct=True).gathers()
    results = {
        "swell": without_swell(clean),
        "direct_wave": remove_direct_wave(with_direct, direct_wave_of(with_direct)),
        "deghost": without_ghosts(line, clean),
        "designature": designature(clean, seafloor_signature(clean)),
    }
    for name, result in results.items():
        np.testing.assert_allclose(avo(line, result), avo(line, clean), rtol=0.03, err_msg=name)


def test_swell_is_removed_at_any_fold_and_quiet_traces_are_untouched():
    clean, rough = CLEAN.gathers(), CLEAN.but(swell=0.5).gathers()
    quiet = quiet_levels(*traces_of(rough), rough.step)
    result, is_quiet = remove_swell(rough, quiet), (rough.samples == clean.samples).all(axis=2)
    assert misfit(rough, clean) > 20
    assert misfit(result, clean) < 0.15
    assert np.abs(result.samples - rough.samples)[is_quiet].max() < 0.005
    np.testing.assert_allclose(avo(CLEAN, result), avo(CLEAN, clean), rtol=0.03)
    cdp, trace = np.argwhere(~is_quiet)[0]
    alone = type(rough)(
        rough.samples[[cdp]][:, [trace]], 0.0, rough.step, "offset", rough.coordinate[cdp, trace], np.zeros(1)
    )
    np.testing.assert_allclose(
        remove_swell(alone, quiet).samples[0, 0], result.samples[cdp, trace], atol=1e-6
    )


@pytest.mark.parametrize("depths", [{}, {"source_m": 6, "receiver_m": 8}], ids=["monopole", "dipole"])
def test_the_direct_wave_is_subtracted_with_its_bubbles(depths):
    line = SILENT.but(causal=True, bubble=0.3, noise=1e-5, step=0.002, **depths)
    wanted, given = line.gathers(), line.but(direct=True).gathers()
    wave = direct_wave_of(given)
    assert wave.velocity == pytest.approx(WATER, rel=0.003)
    assert misfit(remove_direct_wave(given, wave), wanted) < 0.1 * misfit(given, wanted)


@pytest.mark.parametrize(("source", "receiver"), [(6, 8), (5, 15), (0, 10)])
def test_deghosting_by_angle_gives_the_true_gradient(source, receiver):
    line = SILENT.but(source_m=source, receiver_m=receiver, step=0.002)
    true = avo(line, line.but(source_m=0, receiver_m=0).gathers())
    a, b = avo(line, without_ghosts(line, line.gathers()))
    assert a == pytest.approx(true[0], rel=0.04)
    assert b / a == pytest.approx(true[1] / true[0], rel=0.06)
    vertical = avo(line, deghost(line.gathers(), (source, receiver)))
    assert abs(vertical[1] - true[1]) > 2 * abs(b - true[1])


def test_each_trace_is_deghosted_at_its_own_depth():
    shallow, deep = (SILENT.but(receiver_m=depth, cdps=1).gathers() for depth in (6, 12))
    is_deep = np.arange(deep.samples.shape[1]) % 2 == 1
    shallow.samples[:, is_deep] = deep.samples[:, is_deep]
    result = deghost(shallow, (0, np.where(is_deep, 12, 6)))
    np.testing.assert_allclose(
        result.samples[:, is_deep], deghost(deep, (0, 12)).samples[:, is_deep], atol=1e-6
    )


def test_a_notch_gives_the_depth_and_a_slope_is_no_notch():
    ghosted, clean = (seafloor_signature(CLEAN.but(receiver_m=depth).gathers()) for depth in (14, 0))
    dip_db, depth = find_notch(*ghosted.spectrum, 12, ghosted.angle_deg)
    assert dip_db > 15
    assert depth == pytest.approx(14, rel=0.03)
    assert find_notch(*clean.spectrum, 14, 0)[0] < 1
    assert np.isnan(find_notch(*clean.spectrum, 5, 0)[0])


@pytest.mark.parametrize(("water_s", "bubble_s"), [(0.5, 0.08), (1.2, 0.11), (3.5, 0.165)])
def test_the_bubble_goes_and_a_bsr_at_a_multiple_of_its_period_stays(water_s, bubble_s):
    line = CLEAN.but(water_s=water_s, causal=True, bubble=0.4, bubble_s=bubble_s, noise=2e-4)
    signature = seafloor_signature(line.gathers())
    assert signature.bubble_s == pytest.approx(bubble_s, abs=0.005)
    assert signature.bubble_ratio == pytest.approx(0.4, abs=0.04)
    shaped = designature(line.gathers(), signature)
    lag = np.linspace(-0.25, 0.25, 1001)
    wavelet = resample(shaped.samples[0, 0], (line.arrival(0)[0, 0] + lag) / line.step)
    shift = lag[wavelet.argmax()]
    assert abs(shift) < 0.002
    assert np.abs(wavelet[np.abs(lag) > 0.05]).max() < 0.03 * wavelet.max()
    assert wavelet[:500].min() == pytest.approx(wavelet[500:].min(), rel=0.1)
    a, b = avo(line, shaped, shift)
    assert b / a == pytest.approx(BSR[1] / BSR[0], rel=0.1)


def test_a_given_signature_at_another_interval_restores_the_true_times():
    line, lag = SILENT.but(causal=True, bubble=0.4), np.arange(1400) * 0.0005
    signature = given_signature(line.signature(lag), 0.0, 0.0005, line.step)
    assert (signature.bubble_s, signature.bubble_ratio) == pytest.approx((0.11, 0.4), rel=0.05)
    shaped = designature(line.gathers(), signature)
    shifts = np.linspace(-0.002, 0.002, 9)
    intercepts, gradients = np.transpose([avo(line, shaped, shift) for shift in shifts])
    assert shifts[intercepts.argmin()] == 0
    assert gradients[4] / intercepts[4] == pytest.approx(BSR[1] / BSR[0], rel=0.04)


def test_nothing_is_found_on_clean_lines_whatever_lies_under_the_seafloor():
    for seed in range(16):
        rng = np.random.default_rng(seed)
        beds = tuple(zip(rng.uniform(0.02, 0.3, 5), rng.normal(0, 0.05, 5), strict=True))
        water_s, far_m = rng.choice([0.15, 0.4, 1.2, 3.5]), rng.choice([900, 2100])
        gathers = CLEAN.but(water_s=water_s, far_m=far_m, beds=beds, seed=seed, cdps=4).gathers()
        signature = seafloor_signature(gathers)
        assert direct_wave_of(gathers) is None
        assert signature is None or not signature.bubble_s
        assert misfit(without_swell(gathers), gathers) < 0.02


@pytest.mark.parametrize("fold", [1, 2, 5])
def test_a_few_traces_or_silent_ones_give_no_estimate_and_keep_their_mutes(fold):
    whole = RAW.gathers()
    samples = whole.samples[:1, :fold].copy()
    samples[..., :100] = samples[:, 1:2] = 0
    few = type(whole)(samples, 0.0, whole.step, "offset", whole.coordinate[:1, :fold], np.zeros(1))
    assert direct_wave_of(few) is None
    assert seafloor_signature(few) is None
    calm = without_swell(whole)
    for result in (
        remove_swell(few, quiet_levels(*traces_of(whole), whole.step)),
        remove_direct_wave(few, direct_wave_of(calm)),
        without_ghosts(RAW, few),
        designature(few, seafloor_signature(calm)),
    ):
        assert not result.samples[samples == 0].any()
        assert np.abs(result.samples).max() < 10 * np.abs(samples).max()
