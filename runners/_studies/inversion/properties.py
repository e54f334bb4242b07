"""The properties that tables and volumes hold, in the units that their names end in."""

from typing import Literal, get_args

import numpy as np

from runners._settings.units import G_CC, GPA
from studymodels._arrays import Array
from studymodels.inversion import elastic_impedance, lambda_rho, mu_rho, poisson_ratio

Property = Literal[
    "zp_m_s_g_cc",
    "zs_m_s_g_cc",
    "rho_g_cc",
    "vp_vs",
    "poisson_ratio",
    "lambda_rho_gpa_g_cc",
    "mu_rho_gpa_g_cc",
    "zp_zs_gpa_g_cc",
    "ei_m_s_g_cc",
]
PROPERTIES: tuple[str, ...] = get_args(Property)
UNKNOWNS = ("zp", "zs", "rho")
"""The rows of a model, as metrics name them."""
INTERVAL_90 = 1.6448536269514722


def property_names(unknowns: int) -> list[str]:
    """What a method gives if it estimates so many rows of a model."""
    return [name for name in PROPERTIES if name != "rho_g_cc" or unknowns == 3][
        : 1 if unknowns == 1 else None
    ]


def properties(model: Array, ei_angle_deg: float, typical: Array) -> dict[str, Array]:
    """All that the model gives. `typical`, one sample of a model, scales the elastic impedance."""
    zp, *others = np.exp(np.moveaxis(model, -2, 0))
    if not others:
        return {"zp_m_s_g_cc": zp / G_CC}
    zs, rho = others
    values = (
        zp / G_CC,
        zs / G_CC,
        rho / G_CC,
        zp / zs,
        poisson_ratio(zp / zs),
        lambda_rho(zp, zs) / (GPA * G_CC),
        mu_rho(zs) / (GPA * G_CC),
        zp * zs / (GPA * G_CC),
        elastic_impedance(zp, zs, rho, ei_angle_deg, tuple(np.exp(typical))) / G_CC,
    )
    return dict(zip(PROPERTIES, map(np.asarray, values), strict=True))


def squared_errors(estimate: Array, truth: Array) -> Array:
    """Of the properties themselves, in percent, from their logarithms."""
    return (100 * np.expm1(estimate - truth)) ** 2
