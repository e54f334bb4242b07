import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from studymodels.processing import VelocityFunction, bandpass, dix, pick_velocities, rms_velocity, semblance
from tests.hyperbolas import OFFSETS, STEP, at, gather, hyperbola, plain_semblance

TRIALS = 1 / np.linspace(1 / 1400, 1 / 5000, 120)
SHARE = (OFFSETS / OFFSETS[-1]) ** 2


def noise(level, seed=0):
    traces = bandpass(np.random.default_rng(seed).normal(size=(len(OFFSETS), 1001)), STEP, [8, 15, 45, 70])
    return level * traces / traces.std()


def picks(traces, **options):
    return pick_velocities(gather(traces), TRIALS, **options)[0]


def test_semblance_matches_a_plain_one():
    traces = (hyperbola(0.8, 2100) + noise(0.3)).astype(np.float32)
    ours = semblance(gather(traces), TRIALS, 0.02, 0.5, avo=False)[0]
    assert np.quantile(np.abs(ours - plain_semblance(traces, OFFSETS, TRIALS, 5, 0.5)), 0.999) < 1e-3


def test_a_polarity_reversal_scores_in_full_only_with_avo():
    reversing = gather(hyperbola(1.4, 2500, SHARE.mean() - SHARE))
    scores = [semblance(reversing, np.array([2500.0]), avo=avo)[0, 0, at(1.4)] for avo in (True, False)]
    assert scores[0] > 0.98
    assert scores[1] < 0.02


@pytest.mark.parametrize("level", [0, 0.1])
def test_picks_survive_a_reversal_no_intercept_and_a_low_velocity_layer(level):
    time = np.array([0.7, 1.0, 1.3, 1.6])
    vrms = rms_velocity(time, np.array([2200, 3000, 1700, 3200]))
    assert vrms[2] < vrms[1]
    amplitudes = 1.0, 0.6 - 1.8 * SHARE, -0.7, -1.2 * SHARE
    found = picks(sum(map(hyperbola, time, vrms, amplitudes)) + noise(level))
    np.testing.assert_allclose(found.time, time, atol=0.003)
    np.testing.assert_allclose(found.vrms, vrms, rtol=0.01)


@given(st.floats(0.9, 1.6), st.floats(1800, 3500), st.integers(0, 1000))
def test_a_hyperbola_that_grazes_an_event_is_not_picked(time, velocity, seed):
    statics = np.random.default_rng(seed).normal(0, 0.002, len(OFFSETS))
    found = picks(hyperbola(time + statics, velocity, 0.3 + SHARE))
    np.testing.assert_allclose(found.vrms, [velocity], rtol=0.03)


def test_a_weak_event_that_needs_a_thin_fast_layer_is_dropped_but_a_strong_one_is_kept():
    around = hyperbola(0.8, 1900) + hyperbola(1.5, 2400)
    assert len(picks(around + hyperbola(1.4, 1950, 0.15))) == 2
    assert len(picks(around + hyperbola(1.4, 1950, 1.0))) == 3


def test_noise_and_silence_give_no_picks():
    assert len(picks(noise(1))) == len(picks(0 * noise(1))) == 0


@pytest.mark.parametrize("water_s", [0.06, 0.16, 0.55])
def test_water_multiples_are_skipped_even_where_the_seafloor_is_too_shallow_to_pick(water_s):
    water = sum(hyperbola(n * water_s, 1500, -((-0.5) ** n) / n) for n in range(1, 4))
    traces = water + hyperbola(1.35, 2200, 0.03)
    found = picks(traces, reject_multiples=True)
    np.testing.assert_allclose(found.time, [water_s, 1.35], atol=0.004)
    np.testing.assert_allclose(found.vrms, [1500, 2200], rtol=0.01)
    assert found.water_time == found.time[0]


@given(st.lists(st.tuples(st.floats(0.01, 1), st.floats(1100, 6900)), min_size=1, max_size=8))
def test_dix_inverts_the_rms_velocity(layers):
    spans, interval = np.transpose(layers)
    vrms = np.sqrt(np.cumsum(interval**2 * spans) / np.cumsum(spans))
    np.testing.assert_allclose(rms_velocity(np.cumsum(spans), interval), vrms)
    np.testing.assert_allclose(dix(np.cumsum(spans), vrms), interval, rtol=1e-6)


def test_an_imaginary_interval_is_held_and_the_next_pick_is_still_honoured():
    time = np.array([1.0, 1.1, 2.0])
    interval = dix(time, np.array([2500, 2000, 2800]))
    assert interval[1] == 1000
    assert rms_velocity(time, interval)[2] == pytest.approx(2800)


def function(time, vrms):
    return VelocityFunction(np.array(time), np.array(vrms, float), np.ones(len(time)))


def test_between_picks_the_interval_velocity_is_constant():
    time = np.linspace(1, 2, 6)
    interval = dix(time, function([1, 2], [1500, 2500]).at(time))
    np.testing.assert_allclose(interval[1:], np.sqrt(2 * 2500**2 - 1500**2))


def test_a_function_borrows_only_distant_picks_that_join_on():
    own = function([1.0], [2000])
    completed = own.completed_by(function([0.5, 1.05, 2], [1500, 2400, 2600]), 0.15)
    np.testing.assert_array_equal(completed.vrms, [1500, 2000, 2600])
    assert len(own.completed_by(function([1.2], [1500]), 0.15)) == 1
