import numpy as np
import pytest

from studymodels.avo import detune, follow_event
from studymodels.avo._tuning import pick_bed
from studymodels.forward import ricker

STEP_S, TOP = 0.0005, 100
TUNING_S = np.sqrt(6) / (2 * np.pi * 30)


def pulse(delay_s):
    square = (np.pi * 30 * (STEP_S * (np.arange(400) - TOP) - np.reshape(delay_s, (-1, 1)))) ** 2
    return (1 - 2 * square) * np.exp(-square)


def detuned(top, base, thickness_s):
    picks = pick_bed((top * pulse(0) + base * pulse(thickness_s))[:, None], TOP, TOP + thickness_s / STEP_S)
    return [values[:, 0] for values in detune(picks.top, picks.base, picks.separation * STEP_S, ricker(30))]


@pytest.mark.parametrize(
    ("top", "base", "error"), [(0.1, -0.1, 0.002), (-0.1, 0.07, 0.02), (0.05, -0.1, 0.1)]
)
def test_it_recovers_the_top_and_the_thickness_of_unequal_reflections(top, base, error):
    thickness = TUNING_S * np.linspace(1, 5, 41)
    amplitude, estimated = detuned(top, base, thickness)
    np.testing.assert_allclose(amplitude, top, rtol=error)
    np.testing.assert_allclose(estimated, thickness, rtol=0.05)


def test_it_gives_nothing_under_half_the_tuning_time():
    amplitude, estimated = detuned(0.1, -0.1, TUNING_S * np.array([0.1, 0.4, 0.7]))
    assert np.isnan([amplitude[:2], estimated[:2]]).all()
    assert amplitude[2] == pytest.approx(0.1, rel=0.02)


def test_a_side_lobe_is_not_taken_for_the_base():
    assert np.isnan(detuned(0.1, 0, TUNING_S * np.array([0.2, 1, 3]))).all()


def test_a_trace_that_is_not_usable_does_not_choose_the_event():
    gather = np.vstack([0.1 * pulse(0), 0.1 * pulse(0), pulse(0.011) - pulse(-0.010)])
    assert follow_event(gather, TOP)[0][0] < 0
    assert follow_event(gather, TOP, np.array([True, True, False]))[0][0] == pytest.approx(0.1)
