"""A factor's range can cross a limit that the run's own value keeps."""


def test_the_share_past_a_fits_end_is_said(study):
    factors = "[{key:phases.pressure_mpa,low:40,high:120},{key:model.clay,low:0,high:0.2}]"
    results = study(
        "fluids=brine", "sensitivity=sobol", "sensitivity.samples=16", f"sensitivity.factors={factors}"
    )
    (said,) = [text for text in results.manifest["warnings"] if "100 MPa" in text]
    assert said.startswith("In 25% of the samples, the fit of brine ends")
