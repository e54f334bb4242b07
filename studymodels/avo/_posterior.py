"""The probability of each fluid, given an observed intercept and gradient."""

from collections.abc import Sequence

import numpy as np
from scipy.special import logsumexp, softmax

from studymodels._arrays import Array

_PAIRS_AT_A_TIME = 2_000_000
_MOST_SIMULATED = 2000


def fluid_probabilities(
    clouds: Sequence[Array], observed: Array, covariance: Array, priors: Array | None = None
) -> Array:
    """The probability of each fluid, given an observed intercept and gradient, by Bayes' rule.

    Parameters
    ----------
    clouds : sequence of ndarray, each of shape (sample, 2)
        For each fluid, noise-free samples of (A, B) over the uncertain rock.
    observed : ndarray, shape (observation, 2) or (2,)
        The observed (A, B), on the scale of the clouds.
    covariance : ndarray, shape (2, 2)
        Of the errors of an observation.
    priors : ndarray, shape (fluid,), optional
        Prior weights, which need not sum to 1. By default they are equal.

    Returns
    -------
    ndarray, shape (observation, fluid)
        Each row sums to 1.

    Notes
    -----
    A fluid's likelihood is its cloud, blurred by the errors and by a small smoothing kernel. The fluids are
    taken to be the only possibilities, so an observation far from every cloud still gets probabilities, which
    then mean nothing.
    """
    weights = np.ones(len(clouds)) if priors is None else np.asarray(priors, float)
    likelihood = np.stack(
        [_log_density(cloud, np.atleast_2d(observed), covariance) for cloud in clouds], axis=1
    )
    with np.errstate(divide="ignore"):
        return softmax(likelihood + np.log(weights), axis=1)


def typicality(cloud: Array, observed: Array, covariance: Array, rng: np.random.Generator) -> float:
    """The share of this fluid's own noisy observations that are less likely than the observed one."""
    simulated, reference = np.array_split(cloud, 2)
    simulated = simulated[:_MOST_SIMULATED]
    simulated = simulated + rng.standard_normal(simulated.shape) @ np.linalg.cholesky(covariance).T
    density = _log_density(reference, np.vstack([observed, simulated]), covariance)
    return float(np.mean(density[1:] < density[0]))


def _log_density(cloud: Array, points: Array, covariance: Array) -> Array:
    """The cloud blurred by the errors, and by enough more that tiny errors do not fall between samples."""
    blur = covariance + np.cov(cloud.T) * len(cloud) ** (-1 / 3) / 4
    whitening = np.linalg.inv(np.linalg.cholesky(blur))
    centres, probes = cloud @ whitening.T, points @ whitening.T
    parts = np.array_split(probes, 1 + len(probes) * len(cloud) // _PAIRS_AT_A_TIME)
    sums = [logsumexp(-((part[:, None] - centres) ** 2).sum(axis=2) / 2, axis=1) for part in parts]
    return np.concatenate(sums) + np.log(np.linalg.det(whitening) / (2 * np.pi * len(cloud)))
