"""A gather from a few of its angles. Short of a critical angle, traces are nearly a parabola in sin²θ."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from studymodels._arrays import Array

_NODES = 3
# A last Chebyshev term over this, in units of reflection coefficient, shows a curve that the nodes miss.
_ROUGH = 0.012


def from_few_angles(traces_at: Callable[[Array], Array], angles_deg: Array) -> Array:
    """Traces by (case, column, angle, sample), interpolated in sin²θ in the cases that are smooth in it.

    `traces_at` takes angles by angle or by (case, angle), and skips those that are NaN.
    """
    sin2 = np.sin(np.radians(angles_deg)) ** 2
    if len(sin2) < 2 * _NODES:
        return traces_at(angles_deg)
    nodes, low, span = chebyshev.chebpts1(_NODES), sin2.min(), np.ptp(sin2)
    at_nodes = traces_at(np.degrees(np.arcsin(np.sqrt(low + span * (nodes + 1) / 2))))
    terms = np.einsum("kn,cxnt->cxkt", np.linalg.inv(chebyshev.chebvander(nodes, _NODES - 1)), at_nodes)
    traces = np.einsum("ak,cxkt->cxat", chebyshev.chebvander(2 * (sin2 - low) / span - 1, _NODES - 1), terms)
    if (is_rough := (np.abs(terms[:, :, -1]) > _ROUGH).any(axis=(1, 2))).any():
        traces[is_rough] = traces_at(np.where(is_rough[:, None], angles_deg, np.nan))[is_rough]
    return np.asarray(traces)
