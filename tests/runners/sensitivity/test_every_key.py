"""Any numeric key can be a factor beside another, and a batch gives what single cases give."""

import contextlib

import numpy as np
import pytest

from runners import InputError
from runners._app.resolving import load_request
from runners._app.setups import make_setup
from runners._sensitivity.checks import checked_factors
from runners._sensitivity.evaluation import Evaluator
from runners._settings.factors import Factor
from runners._settings.keys import is_within, leaves
from tests.runners.test_shipped_configs import small

OUTPUTS = ["intercept", "gradient"]
SHARES = np.array([[0.1, 0.8], [0.9, 0.3]])
FEW = "acquisition.angles_deg=[0,10,20,30]", "fluids.oil=null"


def numeric_keys(setter, sections):
    for key, value in leaves(setter.config).items():
        if any(is_within(key, section) for section in sections):
            is_number = isinstance(value, int | float) and not isinstance(value, bool)
            if is_number or setter.describe(key).kind in (int, float):
                yield key


def narrow_factor(response, key, *, tried=True):
    """Beside the configured value, or for a key that has none, around the first guess that works."""
    info = response.describe(key)
    for centre in (0.2, 2, 20, 110, 2110) if info.value is None else (info.value,):
        for step in (1, 2, -1, -2) if info.kind is int else np.array([1, -1]) * (0.002 * abs(centre) or 0.02):
            low, high = sorted([centre, centre + np.array(step).item()])
            with contextlib.suppress(InputError):
                for end in (low, high):
                    response.check({key: end})
                if info.value is None and tried:
                    outcomes = response.evaluate({key: high}, OUTPUTS).values()
                    if not all(np.isfinite(outcome.metrics["gradient"]).all() for outcome in outcomes):
                        continue
                # Some keys take only odd numbers.
                if info.kind is int and high - low == 2:
                    return Factor(key=key, distribution="categorical", values=[low, high])
                return Factor(key=key, low=low, high=high)
    assert info.value is None, f"{key} takes no other value"
    return None


def factors_of(overrides, sections, **options):
    setter = load_request(*overrides).setter
    response = make_setup(setter).response
    found = [narrow_factor(response, key, **options) for key in numeric_keys(setter, sections)]
    assert any(found)
    return response, [factor for factor in found if factor]


@pytest.mark.parametrize(
    ("overrides", "sections"),
    [
        (["noise.snr=5"], ["model", "fluids", "phases", "wavelet", "acquisition", "noise", "avo", "seed"]),
        (
            ["model.frame=given", "model.k_dry_gpa=8", "model.g_dry_gpa=6"],
            ["model.k_dry_gpa", "model.g_dry_gpa"],
        ),
        (["noise.snr=5", "avo.pick=event"], ["noise", "avo", "wavelet", "seed"]),
        (["engine=fullwave", "model.frame=constant_cement"], ["engine", "wavelet", "model.cement"]),
        (["wavelet=ormsby"], ["wavelet"]),
        (["wavelet=butterworth"], ["wavelet"]),
        (["fluids.gas.mixing=brie"], ["fluids.gas"]),
        *(
            ([f"model={name}"], ["model"])
            for name in ("laminated", "wedge", "layers", "bsr", "carbonate_pullup", "well")
        ),
        (
            [
                "model=carbonate",
                "model.crosslines=7",
                "model.inlines=3",
                "model.layers=8",
                "model.burden_layers=8",
            ],
            ["model"],
        ),
    ],
    ids=lambda texts: ",".join(texts),
)
def test_a_batch_gives_what_single_cases_give(overrides, sections):
    response, factors = factors_of([*FEW, *overrides], sections)
    columns = [(fluid, name) for fluid in ("brine", "gas") for name in OUTPUTS]
    for factor in factors:
        other = "phases.salinity_ppm" if factor.key.startswith("wavelet") else "wavelet.phase_deg"
        pair = checked_factors([factor, narrow_factor(response, other)], list, response)
        evaluator = Evaluator(response, pair, columns)
        batch, values = evaluator(SHARES), evaluator.factor_values(SHARES)
        assert not batch["fault"].any(), (factor.key, batch["reasons"])
        for row, found in enumerate(batch["values"]):
            single = response.evaluate({key: drawn[row].item() for key, drawn in values.items()}, OUTPUTS)
            wanted = [np.ravel(single[fluid].metrics[name]).item() for fluid, name in columns]
            np.testing.assert_allclose(found, wanted, rtol=0, atol=1e-9, err_msg=factor.key)


@pytest.mark.parametrize(
    "overrides",
    [
        ["acquisition=marine", "processing=marine"],
        *(
            [f"study={name}", *small(f"study={name}")]
            for name in ("tuning", "bsr", "inversion", "porosity", "imaging")
        ),
    ],
    ids=lambda texts: texts[0],
)
def test_the_keys_of_the_other_studies_are_taken(overrides):
    response, factors = factors_of(
        overrides, ["study"] if "study" in overrides[0] else ["acquisition", "processing"], tried=False
    )
    assert len(checked_factors(factors, list, response)) == len(factors)


def test_the_noise_of_a_sample_is_that_of_a_run_with_its_snr(study):
    factors = "sensitivity.factors=[{key:noise.snr,low:2,high:10},{key:model.porosity,low:0.1,high:0.3}]"
    sampled = study(
        *FEW,
        "noise.snr=5",
        "sensitivity=sobol",
        "sensitivity.samples=4",
        factors,
        "discrimination.enabled=false",
    )
    rows = sampled["samples"].query("sample == 5")
    single = study(*FEW, *(f"{key}={rows[key].iloc[0]}" for key in ("noise.snr", "model.porosity")))["avo"]
    np.testing.assert_allclose(rows[OUTPUTS], single[OUTPUTS], atol=1e-12)
    assert sampled["sensitivity"].query("index == 'ST' and factor == 'noise.snr'")["value"].min() > 0


def test_the_indices_of_a_factor_include_what_is_linked_to_it(study):
    # Under a vanishing bed, A is the contrast of floor and seal, which a link keeps free of the seal's Vp.
    rock = "vs_m_s:1150,rho_g_cc:2.25"
    layers = f"[{{vp_m_s:2500,{rock}}},{{thickness_m:0.001,vp_m_s:2500,{rock}}},{{vp_m_s:FLOOR,{rock}}}]"
    factors = (
        "[{key:model.layers.0.vp_m_s,low:2450,high:2550},{key:model.layers.2.rho_g_cc,low:2.205,high:2.295}]"
    )
    common = (
        "model=layers",
        "fluids=brine",
        "sensitivity=sobol",
        "sensitivity.samples=256",
        f"sensitivity.factors={factors}",
    )
    for floor, shares in (("2500", [0.5, 0.5]), ("${model.layers.0.vp_m_s}", [0, 1])):
        table = study(*common, "model.layers=" + layers.replace("FLOOR", floor))["sensitivity"]
        assert list(table.query("index == 'ST' and output == 'intercept'")["value"]) == pytest.approx(
            shares, abs=0.02
        )
