import numpy as np
import pytest

from tests.bed_overrides import GAS_SAND, SHALE, one_bed

TERMS = ["intercept", "gradient"]
# Its top has A = +0.01 and B = −0.2, so it reverses near 13°.
CLASS_IIP = (2620, 1600, 2.02)


@pytest.mark.parametrize("thickness_m", [3, 6, 12])
def test_the_pick_stays_on_the_top_of_a_thin_bed_that_reverses(study, thickness_m):
    results = study(*one_bed(SHALE, CLASS_IIP, SHALE, thickness_m), "avo.pick=event", "engine=fullwave")
    a, b = results["avo"][TERMS].iloc[0]
    assert a > 0 > b
    assert not results.manifest["warnings"]


@pytest.mark.parametrize(
    "wavelet",
    [
        ["wavelet=ormsby", "wavelet.minimum_phase=true"],
        ["wavelet=butterworth", "wavelet.minimum_phase=true"],
        ["wavelet.phase_deg=90"],
        ["wavelet.phase_deg=-90"],
        ["wavelet.phase_deg=180"],
    ],
    ids=" ".join,
)
def test_a_thick_bed_reads_as_its_interface_on_any_loop(study, wavelet):
    row = study(*one_bed(SHALE, GAS_SAND, SHALE, 600), "avo.pick=event", *wavelet)["avo"].iloc[0]
    np.testing.assert_allclose(row[TERMS].to_numpy(float), [-0.03213, -0.22246], rtol=0.03)
    assert row["avo_class"] == "III"


def test_a_top_with_no_event_is_said_to_have_none(study):
    results = study(*one_bed(SHALE, (2361, 1221, 2.2), (3200, 1800, 2.4), 32), "avo.pick=event")
    assert any("no peak or trough of its own" in text for text in results.manifest["warnings"])
