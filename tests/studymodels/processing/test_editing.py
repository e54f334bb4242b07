"""Polarity votes on gathers with no reversed trace."""

import numpy as np
import pytest

from studymodels.forward import ricker
from studymodels.processing._editing import trace_health


@pytest.mark.parametrize("phase_deg", [0, 45, 90])
def test_a_lone_event_is_never_taken_for_reversed_wherever_a_window_cuts_it(phase_deg):
    time, wavelet = 0.002 * np.arange(400), ricker(30).rotated(phase_deg)
    for start in np.arange(0.02, 0.5, 0.007):
        traces = np.array([np.ravel(wavelet.at(time - start - 0.0004 * n**2)) for n in range(12)])
        assert trace_health(traces, 0.002).polarity.min() > -0.05
