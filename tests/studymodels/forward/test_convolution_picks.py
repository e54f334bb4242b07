import numpy as np
import pytest

from studymodels.earth import Earth
from studymodels.forward import Window, convolve, ricker

ANGLES = np.array([0, 7, 20, 33, 48.0])


@pytest.mark.parametrize("is_laminated", [False, True])
def test_a_pick_is_the_traces_sample_wherever_it_lies_in_the_batch(is_laminated):
    rng, shape = np.random.default_rng(0), (75, 2, 9)
    vp, rho, ratio = (
        rng.uniform(2000, 3300, shape),
        rng.uniform(1900, 2500, shape),
        rng.uniform(0.3, 0.6, shape),
    )
    if is_laminated:
        vp, rho, ratio = (values[..., np.arange(9) % 2] for values in (vp, rho, ratio))
    thickness = rng.uniform(1, 6, shape)
    thickness[40:] *= rng.random(thickness[40:].shape) > 0.2
    ratio[3, :, 0], vp[5, 0, 4] = 0, np.nan
    frequency, phase = rng.uniform(20, 40, 75), rng.uniform(-40, 40, 75)

    def picks(cases, count):
        earth = Earth(*(v[cases] for v in (vp, vp * ratio, rho, thickness)), 3, 5, x=np.arange(2.0))
        return convolve(
            earth, ricker(frequency[cases]).rotated(phase[cases]), ANGLES, Window(0.002, 0.004, count)
        )[..., 0]

    whole = picks(slice(None), 1)
    np.testing.assert_allclose(whole, picks(slice(None), 2), atol=1e-12)
    assert np.isnan(whole).any(axis=2).sum() == 1
    for cases in (slice(7, 8), slice(13, 60)):
        np.testing.assert_array_equal(picks(cases, 1), whole[cases])
