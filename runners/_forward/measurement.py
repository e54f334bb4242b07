"""Amplitudes against angle, and the AVO attributes that are fitted to them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runners._forward.picking import AvoSettings
from studymodels._arrays import Array
from studymodels.avo import AvoFit, angle_stack, fit_avo, fluid_factor
from studymodels.earth._earth import per_case

ATTRIBUTES = ("intercept", "gradient", "curvature", "product", "sum", "fluid_factor", "near", "far")


@dataclass(frozen=True)
class Measurement:
    """Picked amplitudes by (case, column, angle). Each of `ATTRIBUTES` is computed when it is asked for."""

    angles_deg: Array
    settings: AvoSettings
    sign: int
    """1 if a rise in impedance is a peak, else −1."""
    amplitudes: Array
    critical_deg: Array

    @cached_property
    def usable(self) -> Array:
        return self.angles_deg < self.critical_deg[..., None]

    @cached_property
    def two_term(self) -> AvoFit:
        return fit_avo(self.amplitudes, self.angles_deg, self.usable)

    @cached_property
    def three_term(self) -> AvoFit:
        return fit_avo(self.amplitudes, self.angles_deg, self.usable, terms=3)

    def attribute(self, name: str) -> Array:
        """By (case, column)."""
        angles, settings = self.angles_deg, self.settings
        if name in ("near", "far"):
            low, high = (per_case(limit) for limit in settings.stack_ranges(angles[0], angles[-1])[name])
            return angle_stack(self.amplitudes, angles, low, high, self.usable)
        if name == "curvature":
            return self.three_term.terms[2]
        a, b = self.two_term.intercept, self.two_term.gradient
        if name == "fluid_factor":
            return np.asarray(fluid_factor(a, b, per_case(settings.vs_vp)))
        return {"intercept": a, "gradient": b, "product": a * b, "sum": a + b}[name]
