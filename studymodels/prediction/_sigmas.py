"""Choosing the network's σ for each attribute. Inputs are standardised, by (point, term, lag)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.spatial.distance import cdist
from scipy.special import softmax

from studymodels._arrays import Array

# In standard deviations of an attribute, for the mean square difference over the operator.
_FIRST_SIGMAS = np.geomspace(0.05, 5, 11)
_BOUNDS = (np.log(0.02), np.log(100))
# Trials are thinned to about this many distances, which keeps their memory near 100 MB.
_MOST_DISTANCES = 12_000_000
_MOST_ITERATIONS = 40


class Trial(NamedTuple):
    """Points to predict from others."""

    hidden: Array
    hidden_values: Array
    known: Array
    known_values: Array


def optimise_sigmas(trials: Sequence[Trial]) -> Array:
    """The σ of each term that minimises the error of the trials, sought from the best σ common to all."""
    _, terms, length = trials[0].known.shape
    size = terms * sum(len(trial.hidden) * len(trial.known) for trial in trials)
    thinned = [Trial(*(v[:: int(np.ceil(np.sqrt(size / _MOST_DISTANCES)))] for v in t)) for t in trials]
    distances = [
        np.array([cdist(t.hidden[:, j], t.known[:, j], "sqeuclidean") / length for j in range(terms)])
        for t in thinned
    ]
    spread = sum(((t.hidden_values - t.known_values.mean()) ** 2).sum() for t in thinned) or 1.0

    def objective(log_sigma: Array) -> tuple[float, Array]:
        errors = [squared_error(log_sigma, *pair) for pair in zip(distances, thinned, strict=True)]
        return sum(error for error, _ in errors) / spread, np.sum([g for _, g in errors], axis=0) / spread

    start = min((np.full(terms, np.log(sigma)) for sigma in _FIRST_SIGMAS), key=lambda s: objective(s)[0])
    found = minimize(
        objective,
        start,
        jac=True,
        method="L-BFGS-B",
        bounds=[_BOUNDS] * terms,
        options={"maxiter": _MOST_ITERATIONS, "ftol": 1e-5},
    )
    return np.exp(found.x) * np.sqrt(length)


def squared_error(log_sigma: Array, distances: Array, trial: Trial) -> tuple[float, Array]:
    """The sum of squares, and its gradient in ln σ. `distances` are squared, by (term, hidden, known)."""
    precision = np.exp(-2 * log_sigma)
    weights = softmax(-np.tensordot(precision, distances, 1), axis=1)
    predicted = weights @ trial.known_values
    misfit = predicted - trial.hidden_values
    pull = weights * (trial.known_values - predicted[:, None]) * misfit[:, None]
    return float(misfit @ misfit), 4 * precision * np.tensordot(distances, pull, 2)
