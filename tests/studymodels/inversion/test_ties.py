from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from studymodels.inversion import (
    StackWeights,
    TieFreedom,
    WellAtSeismic,
    chance_correlations,
    statistical_wavelet,
    tie_wells,
)
from studymodels.inversion._operator import correlation
from tests.layered_well import ANGLES, AXIS, HALF, PULSE, WAVELET, LayeredWell

WEIGHTS = StackWeights.of_angles(ANGLES)


def problem(phase_deg=0.0, shifts_s=(0.0,), snr=5, scale=1.0):
    wells = []
    for seed, shift in enumerate(shifts_s):
        well = LayeredWell.random(seed)
        time, logs = well.logs()
        wells.append(WellAtSeismic(time - shift, logs, scale * well.stacks(ANGLES, phase_deg, snr, seed)))
    guesses = [statistical_wavelet(np.array([w.stacks[s] for w in wells]), HALF) for s in range(len(ANGLES))]
    return wells, AXIS, WEIGHTS, np.array(guesses)


@pytest.mark.parametrize("from_wells", [True, False])
def test_a_hidden_rotation_and_shift_are_found_from_one_noisy_well(from_wells):
    tie = tie_wells(*problem(36, [0.012]), TieFreedom(wavelets_from_wells=from_wells))
    assert tie.phase_deg == pytest.approx(36, abs=5)
    assert tie.corrections[0].shift_s == pytest.approx(0.012, abs=0.002)
    assert tie.correlation_before[0] < 0.3 < 0.9 < tie.correlation[0]


@settings(max_examples=12)
@given(st.floats(-180, 180), st.lists(st.floats(-0.03, 0.03), min_size=2, max_size=2))
def test_each_well_gets_its_own_shift_and_all_share_one_phase(phase_deg, shifts_s):
    tie = tie_wells(*problem(phase_deg, shifts_s), TieFreedom())
    assert abs((tie.phase_deg - phase_deg + 180) % 360 - 180) <= 5
    assert [c.shift_s for c in tie.corrections] == pytest.approx(shifts_s, abs=0.002)


def test_a_tie_keeps_within_its_limits():
    tie = tie_wells(*problem(60, [0.02]), TieFreedom(most_shift_s=0.008, most_phase_deg=10))
    assert abs(tie.phase_deg) <= 10
    assert abs(tie.corrections[0].shift_s) <= 0.008 + 1e-9


@pytest.mark.parametrize("scale", [1e-6, 3e4])
def test_the_wells_wavelets_have_the_seismics_shape_and_scale(scale):
    tie = tie_wells(*problem(36, [0, 0], 10, scale), TieFreedom())
    true = PULSE.rotated(36).at(AXIS.step * np.arange(-HALF, HALF + 1))
    assert tie.wavelets / scale == pytest.approx(np.tile(true, (3, 1)), abs=0.08)
    assert tie.wavelets.sum(axis=1) / scale == pytest.approx(0, abs=1e-9)


def test_the_statistical_wavelet_of_white_reflectivity_is_the_zero_phase_source():
    turned = PULSE.rotated(70).at(AXIS.step * np.arange(-HALF, HALF + 1))
    traces = [np.convolve(r, turned, "valid") for r in np.random.default_rng(0).standard_normal((40, 400))]
    wavelet = statistical_wavelet(np.array(traces), HALF)
    assert wavelet[HALF] == 1
    assert correlation(wavelet, WAVELET) > 0.98


@pytest.mark.parametrize(("most_strain", "recovers"), [(0.08, True), (0.01, False)])
def test_stretch_undoes_a_drift_but_only_within_its_bound(most_strain, recovers):
    (well,), *rest = problem(snr=10)
    drifted = well.time_s + 0.006 * np.sin(2 * np.pi * (well.time_s - 0.1) / 0.8)
    freedom = TieFreedom(most_phase_deg=0, most_strain=most_strain, knot_spacing_s=0.08)
    (correct,) = tie_wells([replace(well, time_s=drifted)], *rest, freedom).corrections
    inside = (well.time_s > 0.12) & (well.time_s < 0.56)
    assert (np.abs(correct(drifted) - well.time_s)[inside].max() < 0.002) == recovers
    assert np.abs(np.diff(correct.stretch_s) / np.diff(correct.knots_s)).max() <= most_strain + 1e-9


def test_chance_grows_with_freedom_and_is_no_less_than_a_wrong_well_reaches():
    (well,), *rest = problem()

    def chance(freedom):
        return [chance_correlations([well], *rest, freedom, np.random.default_rng(i))[0] for i in range(10)]

    fixed, free = chance(TieFreedom(0, 0, wavelets_from_wells=False)), chance(TieFreedom())
    wrong = [
        tie_wells(
            [replace(well, stacks=LayeredWell.random(i).stacks(snr=5))], *rest, TieFreedom()
        ).correlation[0]
        for i in range(1, 11)
    ]
    assert np.median(fixed) + 0.1 < np.median(free) < 0.7
    assert np.median(wrong) - 0.05 < np.median(free) < np.median(wrong) + 0.25
