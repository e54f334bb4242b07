"""A sensitivity sample that fails is put down to its phase or its layer."""

import pytest


@pytest.mark.parametrize(
    ("factor", "cause"),
    [
        ("{key:phases.gas_oil_ratio,low:0,high:400}", "the oil cannot hold its gas"),
        ("{key:model.porosity,low:0.2,high:0.45}", "in 'sand"),
    ],
)
def test_the_cause_is_named(study, factor, cause):
    factors = f"sensitivity.factors=[{factor},{{key:model.clay,low:0,high:0.2}}]"
    failures = study("sensitivity=sobol", "sensitivity.samples=32", factors)["failures"]
    assert failures["reason"].str.contains(cause).all()
