"""Amplitudes against angle, and the AVO attributes that are fitted to them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from runners._forward.picking import AvoSettings
from studymodels._arrays import Array, Values
from studymodels.avo import AvoFit, angle_stack, fit_avo, fluid_factor
from studymodels.avo._attributes import class_probabilities
from studymodels.earth._earth import per_case

ATTRIBUTES = ("intercept", "gradient", "curvature", "product", "sum", "fluid_factor", "near", "far")
# No survey fixes A or B better than this, in units of reflection coefficient.
_LEAST_ERROR = 0.001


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

    def class_chances(self, unit: float = 1.0, doubts: tuple[Values, Values] = (0, 0)) -> dict[str, Array]:
        """Of each class by (case, column), given the fit's errors and any further `doubts` of A and B.

        `unit` is the amplitude of a reflection coefficient of 1.
        """
        fit, sin2 = self.two_term, self.usable * np.sin(np.radians(self.angles_deg)) ** 2
        own = np.nan_to_num(fit.errors)
        a, b = (np.hypot(np.hypot(own[i], doubts[i]), _LEAST_ERROR * unit) for i in range(2))
        with np.errstate(invalid="ignore"):
            of_fit = -sin2.sum(axis=-1) / np.sqrt(self.usable.sum(axis=-1) * (sin2**2).sum(axis=-1))
        terms = self.sign * fit.intercept, self.sign * fit.gradient
        correlation = of_fit * own[0] * own[1] / (a * b)
        return class_probabilities(terms, (a, b), correlation, per_case(self.settings.near_zero) * unit)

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
