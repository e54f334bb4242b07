"""A run holds its sand's frame to the range of its model."""

import pytest

from runners import InputError

GIVEN = "model.frame=given", "model.porosity=0.25", "model.clay=0", "model.k_dry_gpa=10", "fluids=brine"


def test_a_trace_of_cement_does_not_soften_a_sand(study):
    def sand(*keys):
        results = study("fluids=brine", "model.effective_pressure_mpa=30", *keys)
        assert results.manifest["warnings"] == []
        return results["elastic"].query("in_target")[["vp_m_s", "vs_m_s"]].iloc[0]

    assert (sand("model.frame=constant_cement", "model.cement=0.002") >= sand()).all()


def test_a_dry_shear_modulus_over_the_voigt_bound_is_refused(study):
    with pytest.raises(InputError, match=r"g_dry_gpa.*Voigt bound, 33.8"):
        study(*GIVEN, "model.g_dry_gpa=40")


def test_samples_over_the_voigt_bound_fail(study):
    factors = "[{key:model.g_dry_gpa,low:3.75,high:43.75},{key:model.k_dry_gpa,low:9,high:11}]"
    keys = "sensitivity=sobol", "sensitivity.samples=64", f"sensitivity.factors={factors}"
    failures = study(*GIVEN, "model.g_dry_gpa=10", "model.seal.vp_m_s=5000", *keys)["failures"]
    assert failures["share"].sum() == pytest.approx(0.25, abs=0.02)
