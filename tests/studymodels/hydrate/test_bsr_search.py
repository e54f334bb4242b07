"""Picking and fitting, on sections and curves that are drawn by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.signal import hilbert

from studymodels import rock
from studymodels.forward import zoeppritz_pp
from studymodels.hydrate._measures import amplitude_curves, dip_to_seafloor, dip_to_strata
from studymodels.hydrate._saturation import Evidence, Prior, fit_saturations
from studymodels.hydrate._seafloor import Section, pick_seafloor, wild_traces
from studymodels.hydrate._sediment import Sediment
from studymodels.hydrate._tracking import SEDIMENT_VELOCITY, track_events

X = 12.5 * np.arange(160)
TIME = 1.5 + 0.002 * np.arange(500)
FLOOR = 1.7 + 0.03 * np.sin(X / 500)
ANGLES = np.arange(1.0, 36, 2)
PRIOR = Prior((0.4, 0.7), (0.4, 0.9), (0, 0.6), (1e-5, 0.9), "load_bearing", "uniform")


def reflector(time, amplitude):
    squared = (np.pi * 35 * (TIME - time[:, None])) ** 2
    return np.reshape(amplitude, (-1, 1)) * (1 - 2 * squared) * np.exp(-squared)


def dipping(time, degrees):
    return time + 2 * np.tan(np.radians(degrees)) * (X - X.mean()) / SEDIMENT_VELOCITY


def section(traces, noise=0.002):
    return Section(traces + noise * np.random.default_rng(0).normal(size=traces.shape), X, TIME[0], 0.002)


def events_of(line):
    seafloor = pick_seafloor(line)
    return seafloor, track_events(line, seafloor, (0.06, 0.9), 400, 0.08)


@settings(max_examples=12)
@given(st.floats(-180, 180), st.floats(-6, 6))
def test_the_seafloor_is_picked_at_any_phase_and_gain_over_a_brighter_event(phase_deg, log_gain):
    traces = reflector(FLOOR, 0.2) + reflector(FLOOR + 0.3, -0.4)
    line = section(
        10**log_gain * (hilbert(traces) * np.exp(1j * np.radians(phase_deg))).real, 10**log_gain / 500
    )
    line.traces[40:43] = 0
    seafloor = pick_seafloor(line)
    np.testing.assert_allclose(seafloor.time, FLOOR, atol=5e-4)
    assert abs((seafloor.phase_deg - phase_deg + 180) % 360 - 180) < 3
    assert seafloor.amplitude == pytest.approx(0.2 * 10**log_gain, rel=0.02)


def test_a_muted_seafloor_is_not_seen_but_a_mute_just_above_it_does_no_harm():
    line = section(reflector(FLOOR, 0.25) + reflector(FLOOR + 0.4, -0.15))
    mute = np.where(X < 300, 1.9, FLOOR - 0.04)
    line.traces[mute[:, None] > TIME] = 0
    seafloor = pick_seafloor(line)
    np.testing.assert_array_equal(seafloor.is_seen, X >= 300)
    np.testing.assert_allclose(seafloor.time[X >= 300], FLOOR[X >= 300], atol=5e-4)


@pytest.mark.parametrize("first", [0, 70, 157])
def test_a_burst_on_a_few_traces_moves_no_pick_and_is_found(first):
    line = section(reflector(FLOOR, 0.25) + reflector(FLOOR + 0.3, -0.1))
    line.traces[:, TIME < 1.6] = 0
    burst = np.arange(first, first + 3)
    line.traces[burst] += reflector(np.full(3, 1.54), -75)
    seafloor = pick_seafloor(line)
    assert seafloor.is_seen.all()
    assert abs(seafloor.phase_deg) < 3
    assert seafloor.period == pytest.approx(pick_seafloor(section(reflector(FLOOR, 0.25))).period, rel=0.03)
    np.testing.assert_allclose(np.delete(seafloor.time, burst), np.delete(FLOOR, burst), atol=5e-4)
    np.testing.assert_array_equal(np.flatnonzero(wild_traces(line.traces)), burst)


def test_a_trough_is_followed_to_its_ends_and_side_lobes_are_no_events():
    bsr = reflector(FLOOR + 0.3, -0.1 * ((X > 400) & (X < 1500)))
    _, (event,) = events_of(section(reflector(FLOOR, 0.25) + bsr))
    np.testing.assert_allclose(event.time, FLOOR[event.rows] + 0.3, atol=5e-4)
    np.testing.assert_allclose(X[event.rows[[0, -1]]], [400, 1500], atol=50)
    assert event.level == pytest.approx(-0.1, rel=0.03)


def test_noise_and_the_multiple_are_no_events():
    floor = FLOOR - 1.3
    traces = reflector(floor + 1.3, 0.25) + reflector(2 * floor + 1.3, -0.06)
    line = Section(section(traces, 0.01).traces, X, TIME[0] - 1.3, 0.002)
    assert events_of(line)[1] == []


@pytest.mark.parametrize(("event_deg", "strata_deg"), [(0, 4), (0, 0), (-3, -3), (0, -8)])
def test_dips_to_the_seafloor_and_to_the_strata(event_deg, strata_deg):
    strata = sum(reflector(dipping(time, strata_deg), 0.015) for time in (1.83, 1.9, 1.94, 2.01))
    line = section(reflector(dipping(1.62, 0), 0.25) + reflector(dipping(2.1, event_deg), -0.15) + strata)
    seafloor, (event, *_) = events_of(line)
    assert dip_to_seafloor(line, seafloor, event) == pytest.approx(abs(event_deg), abs=0.1)
    assert dip_to_strata(line, seafloor, event) == pytest.approx(abs(strata_deg - event_deg), abs=0.3)


def test_with_no_strata_in_sight_their_dip_is_unknown():
    line = section(reflector(FLOOR, 0.25) + reflector(FLOOR + 0.4, -0.15))
    seafloor, (event,) = events_of(line)
    assert np.isnan(dip_to_strata(line, seafloor, event))


def test_amplitudes_survive_residual_moveout_and_leave_out_muted_angles():
    expected = -0.1 - 0.2 * np.sin(np.radians(ANGLES)) ** 2
    traces = [
        reflector(FLOOR, 0.25) + reflector(FLOOR + 0.3 + 0.003 * (angle / 35) ** 2, amplitude) + 1e-9
        for angle, amplitude in zip(ANGLES, expected, strict=True)
    ]
    gathers = np.stack(traces, axis=1)
    gathers[:, -2:] = 0
    line = section(gathers.mean(axis=1))
    curves = amplitude_curves(gathers, line, pick_seafloor(line), np.arange(len(X)), FLOOR + 0.3)
    np.testing.assert_allclose(curves.typical, expected[:-2], rtol=0.01)


def fitted(hydrate, gas, velocities=True):
    """The rock has other fluids, pressure and grain friction than the fit assumes."""
    water, methane = rock.Fluid(2.45e9, 1030.0), rock.Fluid(0.03e9, 150.0)
    sediment = Sediment(0.55, 0.6, 2.4e6, friction=0.7)
    above, below = (
        sediment.filled(water, hydrate),
        sediment.filled(rock.mix_fluids(water, water, methane, 0, gas)),
    )
    curve = zoeppritz_pp(above, below, ANGLES).real
    measured = (above.vp, below.vp) if velocities else (np.nan, np.nan)
    return fit_saturations(Evidence(ANGLES, curve, 0.003 + 0 * curve, 0.15, 1350, 300, *measured), PRIOR, 0)


@pytest.mark.parametrize(("hydrate", "gas"), [(0.1, 0.003), (0.3, 0.03), (0.45, 0.001)])
def test_the_spread_holds_the_true_saturations_and_is_narrower_than_the_prior(hydrate, gas):
    posterior = fitted(hydrate, gas)
    low, high = posterior.quantiles(posterior.hydrate, (0.1, 0.9))
    assert low < hydrate < high < low + 0.7 * 0.48  # The prior's P10 and P90 are 0.48 apart.
    low, high = posterior.quantiles(posterior.gas, (0.1, 0.9))
    assert low < gas < high < low * 1000
    assert posterior.misfit < 1


def test_a_curve_alone_says_little_of_the_hydrate():
    alone, helped = (fitted(0.2, 0.02, velocities) for velocities in (False, True))
    spreads = [np.ptp(fit.quantiles(fit.hydrate, (0.1, 0.9))) for fit in (alone, helped)]
    assert spreads[0] > 1.4 * spreads[1]
