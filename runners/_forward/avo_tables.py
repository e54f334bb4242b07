"""The tables of amplitudes, of A and B, and of their change with the fluid."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from runners._folder.recorder import Recorder
from runners._forward.measurement import ATTRIBUTES, Measurement
from studymodels._arrays import Array
from studymodels.avo import avo_class
from studymodels.avo._attributes import relative_change
from studymodels.earth import Earth

# A baseline is near zero when it is this small a share of the other fluid's value.
_NEAR_ZERO_SHARE = 0.05


def positions(earth: Earth, repeats: int = 1) -> dict[str, Array]:
    place = {"x_m": earth.x} if earth.y is None else {"x_m": earth.x, "y_m": earth.y}
    return {name: np.repeat(values.astype(float), repeats) for name, values in place.items()}


def record_measurement(run: Recorder, model: str, fluid: str, earth: Earth, measured: Measurement) -> None:
    angles = measured.angles_deg
    picks = {
        "angle_deg": np.tile(angles, earth.shape[1]),
        "amplitude": measured.amplitudes.ravel(),
        "used_in_fit": measured.usable.ravel(),
    }
    run.table("amplitudes", {"fluid": fluid, **positions(earth, len(angles)), **picks})
    place = {
        "model": model,
        "fluid": fluid,
        **positions(earth),
        "thickness_m": earth.target_thickness[0],
    }
    run.table("avo", place | avo_columns(measured))


def avo_columns(measured: Measurement, unit_amplitude: float = 1.0) -> dict[str, Any]:
    """`unit_amplitude` is that of a reflection coefficient of 1."""
    two, three, sign = measured.two_term, measured.three_term, measured.sign
    columns = {
        "intercept": two.intercept,
        "gradient": two.gradient,
        # A class describes the rock, so it does not change with the polarity of the display.
        "avo_class": avo_class(
            sign * two.intercept, sign * two.gradient, measured.settings.near_zero * unit_amplitude
        ),
        "intercept_error": two.errors[0],
        "gradient_error": two.errors[1],
        **{name: measured.attribute(name) for name in ATTRIBUTES[2:]},
        "curvature_error": three.errors[2],
        "intercept_three_term": three.intercept,
        "intercept_three_term_error": three.errors[0],
        "gradient_three_term": three.gradient,
        "gradient_three_term_error": three.errors[1],
        "angles_used": measured.usable.sum(axis=-1),
    }
    return {name: values.ravel() for name, values in columns.items()}


def sensitivity_ratio(by_fluid: Mapping[str, Array], baseline: str, fluid: str) -> Array:
    largest = np.fmax(np.abs(by_fluid[baseline]), np.abs(by_fluid[fluid]))
    return relative_change(by_fluid[baseline], by_fluid[fluid], np.maximum(_NEAR_ZERO_SHARE * largest, 1e-12))


def record_fluid_sensitivity(
    run: Recorder, baseline: str, place: Mapping[str, Array], attributes: Mapping[str, Mapping[str, Array]]
) -> None:
    """`attributes` is by fluid and then by name, with a value at each position of `place`."""
    for name, reference in attributes[baseline].items():
        by_fluid = {fluid: values[name] for fluid, values in attributes.items()}
        for fluid in (fluid for fluid in attributes if fluid != baseline):
            value, ratio = by_fluid[fluid], sensitivity_ratio(by_fluid, baseline, fluid)
            cause = np.where(
                np.isnan(reference + value),
                "the attribute has no value",
                f"the {baseline} value is near zero",
            )
            change = {
                "attribute": name,
                "baseline": reference,
                "value": value,
                "change": value - reference,
                "relative_change": ratio,
                "reason": pd.Series(cause, dtype="string").where(np.isnan(ratio)),
            }
            run.table("fluid_sensitivity", {"fluid": fluid, **place, **change})


def line_through(earth: Earth, reference: int, most: int) -> Array:
    """Evenly spaced columns along x, in the row of the reference column."""
    row = np.arange(earth.shape[1]) if earth.y is None else np.flatnonzero(earth.y == earth.y[reference])
    return row[:: -(-len(row) // most)]
