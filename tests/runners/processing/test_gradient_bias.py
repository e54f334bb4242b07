import re

import numpy as np
import pytest

from runners._studies.avo.gradient_bias import transmitted_share
from studymodels.earth import Earth

LAND = "acquisition=land", "processing=land", "fluids.oil=null"
PULLUP = "model=carbonate_pullup", "model.spacing_m=875", *LAND


def bias_warnings(results):
    return [text for text in results.manifest["warnings"] if "the processed B is" in text]


def numbers(warning):
    return [float(text) for text in re.findall(r"[-+]0\.\d+", warning)]


def test_the_share_that_fluid_layers_pass():
    vp, rho, angles = (
        np.array([2000.0, 3000, 2400, 2000]),
        np.array([2000.0, 2400, 2200, 2100]),
        np.array([0, 15, 30]),
    )
    layers = {"vp": vp, "vs": 0 * vp, "rho": rho, "thickness": np.array([400.0, 300, 300, 0])}
    earth = Earth(**{name: values[None, None] for name, values in layers.items()}, target=3, target_end=4)
    impedance = (vp * rho)[:3, None] / np.sqrt(1 - (vp[:3, None] * np.sin(np.radians(angles)) / vp[2]) ** 2)
    reflected = np.diff(impedance, axis=0) / (impedance[1:] + impedance[:-1])
    np.testing.assert_allclose(
        transmitted_share(earth, 3000, angles), (1 - reflected**2).prod(axis=0), rtol=1e-4
    )


def test_the_loss_of_b_under_a_carbonate_is_warned_of_and_goes_with_its_cause(study):
    lossy, lossless = study(*PULLUP), study(*PULLUP, "acquisition.transmission=false")
    (warning,) = (text for text in bias_warnings(lossy) if "gas" in text)
    found, ideal, loss, *rest = numbers(warning)
    gradients = [
        r["metrics"].query("fluid == 'gas' and metric == 'gradient'")["value"].item()
        for r in (lossy, lossless)
    ]
    assert found == pytest.approx(gradients[0], abs=1e-3)
    assert ideal + loss + sum(rest) == pytest.approx(found, abs=3e-3)
    assert loss == pytest.approx(gradients[0] - gradients[1], abs=0.02)
    assert not bias_warnings(lossless)


def test_transmission_and_stretch_explain_the_layered_carbonate_without_statics(study):
    cube = "model=carbonate", "model.crosslines=3", "model.inlines=3", "model.wells=1"
    results = study(*cube, *LAND, "acquisition.statics_ms=0", "processing.trim_statics.max_shift_ms=0")
    (warning,) = (text for text in bias_warnings(results) if "gas" in text)
    found, ideal, loss, stretch, rest = numbers(warning)
    assert min(loss, stretch) > 0.03
    assert abs(rest) < 0.25 * (found - ideal)


@pytest.mark.parametrize("noise", ["noise.snr=null", "noise.snr=3"])
def test_a_thick_sand_is_not(study, noise):
    assert not bias_warnings(study("model.thickness_m=200", noise, *LAND))
