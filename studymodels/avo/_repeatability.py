"""How different two surveys of the same place are."""

import numpy as np

from studymodels._arrays import Array, Values


def nrms(first: Array, second: Array, weights: Values = 1.0, least_rms: Values = 0.0) -> Array:
    """The normalised RMS difference of two traces: 200·RMS(a − b)/(RMS a + RMS b).

    Parameters
    ----------
    first, second : array, (..., sample)
        The traces over the window, in the same units.
    weights : float or array, (..., sample)
        How much of each sample lies in the window.
    least_rms : float or array, (...)
        A trace that is weaker counts as this strong, as it would among other reflections.

    Returns
    -------
    array, (...)
        In percent: 0 for equal traces (silent ones too), about 141 for unrelated ones of equal strength, and
        200 for opposite ones.

    References
    ----------
    Kragh and Christie (2002), The Leading Edge 21, 640–647.
    """
    length = np.sum(weights * np.ones(np.shape(first)[-1]), axis=-1)
    a, b, apart = (
        np.sqrt(np.sum(weights * trace**2, axis=-1) / length) for trace in (first, second, first - second)
    )
    both = np.maximum(a, least_rms) + np.maximum(b, least_rms)
    return np.asarray(200 * apart / np.where(both == 0, 1, both))
