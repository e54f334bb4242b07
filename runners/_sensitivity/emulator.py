"""A Gaussian process that stands in for one costly output, and knows how well it does."""

import warnings
from collections.abc import Callable
from functools import partial

import numpy as np

from studymodels._arrays import Array

FOLDS = 8
_ROWS_AT_ONCE = 1024
_POOR = 0.15
# The optimiser's last digits do nothing for the fit.
_OPTIONS = {"maxiter": 40, "ftol": 3e-4}


class Emulator:
    """Inputs are by (case, factor), on scales of about one. The search for their lengths starts at
    `first_length`."""

    def __init__(self, inputs: Array, outputs: Array, first_length: float) -> None:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.gaussian_process import GaussianProcessRegressor
        from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

        self._inputs, self._mean, self._spread = inputs, outputs.mean(), outputs.std()
        scaled = (outputs - self._mean) / self._spread
        smooth = ConstantKernel(3, (0.1, 1e4)) * Matern(
            np.full(inputs.shape[1], first_length), (0.3, 1e3), nu=2.5
        )
        process = GaussianProcessRegressor(
            smooth + WhiteKernel(1e-2, (1e-6, 1)), optimizer=partial(_optimise, len(inputs))
        )
        with warnings.catch_warnings():
            # An inert factor's length runs to its bound, as it should.
            warnings.simplefilter("ignore", ConvergenceWarning)
            fitted = process.fit(inputs, scaled).kernel_
        self._kernel, covariance = fitted.k1, fitted(inputs)

        # Runs of a Sobol sequence fill the cube, so each fold is one.
        fold = np.arange(len(inputs)) * FOLDS // len(inputs)
        self._weights = np.zeros((len(inputs), 1 + FOLDS))
        for column, kept in enumerate([fold >= 0, *(fold != number for number in range(FOLDS))]):
            self._weights[kept, column] = np.linalg.solve(covariance[np.ix_(kept, kept)], scaled[kept])
        held_out = (self._kernel(inputs) @ self._weights)[np.arange(len(inputs)), 1 + fold]
        self.error = float(np.mean((held_out - scaled) ** 2))
        """The mean squared error on held-out cases, as a share of the output's variance."""

    def __call__(self, inputs: Array) -> Array:
        """By (case, fit): first as fitted to every case, and then without each fold."""
        parts = np.split(inputs, range(_ROWS_AT_ONCE, len(inputs), _ROWS_AT_ONCE))
        scaled = np.concatenate([self._kernel(part, self._inputs) @ self._weights for part in parts])
        return np.asarray(self._mean + self._spread * scaled)


def fitted_emulator(inputs: Array, outputs: Array) -> Emulator:
    """From a smooth start, a wiggly output can pass for noise, so a poor fit is tried again from a rough
    one."""
    smooth = Emulator(inputs, outputs, 10.0)
    if smooth.error < _POOR:
        return smooth
    return min(smooth, Emulator(inputs, outputs, 1.0), key=lambda emulator: emulator.error)


def _optimise(cases: int, objective: Callable, start: Array, bounds: Array) -> tuple[Array, float]:
    from scipy.optimize import minimize

    def by_case(point: Array) -> tuple[float, Array]:
        """Unscaled, its first step would go to the bounds, where all is noise."""
        misfit, slope = objective(point)
        return misfit / cases, slope / cases

    found = minimize(by_case, start, method="L-BFGS-B", jac=True, bounds=bounds, options=_OPTIONS)
    return found.x, found.fun * cases
