"""Training a transform: the operator length, the attributes, where to stop, and σ."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from studymodels._arrays import Array
from studymodels.prediction._folds import Fold, folds
from studymodels.prediction._regression import fit_regression, select_stepwise
from studymodels.prediction._sigmas import Trial, optimise_sigmas
from studymodels.prediction._terms import Term, TrainingLog, candidate_terms, training_table
from studymodels.prediction._transform import Transform

# Of more logs than this, only some take a turn at being hidden, since each turn repeats the whole search.
_MOST_FOLDS = 12


@dataclass(frozen=True)
class TrainingOptions:
    """The choices of `train_transform`.

    Parameters
    ----------
    operator_lengths : sequence of int
        The lengths of the convolutional operator to try, as odd numbers of samples.
    most_attributes : int
        The most attributes that stepwise regression may choose.
    non_linear : bool
        Whether 1/x, x², √x and ln x of each attribute are candidates too.
    prewhitening : float
        Added to the unit variance of each input of the regression. It must be above 0.
    tolerance : float
        A simpler transform is preferred if its validation error is within this share of the least.
    trend : bool
        Whether the network predicts the residual of the regression, in place of the log itself.
    guard : int
        With one log, the number of samples to drop on each side of a hidden block.
    """

    operator_lengths: Sequence[int] = (1, 3, 5, 9, 17)
    most_attributes: int = 8
    non_linear: bool = True
    prewhitening: float = 0.03
    tolerance: float = 0.1
    trend: bool = True
    guard: int = 8


class StepwiseSelection(NamedTuple):
    """For one operator length: the terms in the order chosen, and the RMS errors with the first 1, 2, …"""

    operator_length: int
    terms: list[Term]
    training_error: Array
    usual_error: Array
    """With each log hidden from the weights alone. This favours more terms than the data can support."""
    validation_error: Array
    """With each log hidden from the choice of terms too."""


def train_transform(
    logs: Sequence[TrainingLog], options: TrainingOptions | None = None
) -> tuple[Transform, list[StepwiseSelection]]:
    """Train a multi-attribute regression and a neural network, with cross-validation.

    Cross-validation hides one well at a time, or blocks of a single well. It chooses the operator's length,
    the number of attributes and the network's widths.

    Parameters
    ----------
    logs : sequence of TrainingLog
        One for each well.
    options : TrainingOptions, optional
        By default, the defaults of that class.

    Returns
    -------
    transform : Transform
        The simplest whose validation error is within `options.tolerance` of the least.
    selections : list of named tuples
        One for each `operator_length`, with the `terms` in the order chosen. For the first 1, 2, … of them it
        has RMS errors in the log's unit: `training_error`, `usual_error` (each well hidden from the weights)
        and `validation_error` (hidden from the choice of terms too).

    Raises
    ------
    ValueError
        If no attribute varies along the logs.

    Notes
    -----
    The validation error steers the training, so it flatters the result. To measure a transform, apply it to a
    blind well that is not among `logs`.

    References
    ----------
    Hampson, Schuelke and Quirein (2001).
    """
    options = options or TrainingOptions()
    trials = folds(logs, options.guard)[:: -(-len(logs) // _MOST_FOLDS)]
    selections = [_climb(logs, trials, length, options) for length in sorted(options.operator_lengths)]
    terms, length = _simplest_good(selections, options.tolerance)
    sigma = optimise_sigmas([_sigma_trial(terms, fold, length, options) for fold in trials])
    inputs, target = training_table(terms, logs, length)
    regression = fit_regression(inputs, target, options.prewhitening)
    return Transform(terms, regression, sigma, options.trend, inputs, target), selections


def _simplest_good(selections: Sequence[StepwiseSelection], tolerance: float) -> tuple[tuple[Term, ...], int]:
    """The terms and operator length with the fewest weights, of those that validate nearly as well as any."""
    limit = (1 + tolerance) * min(selection.validation_error.min() for selection in selections)
    good = [
        (tuple(selection.terms[: index + 1]), selection.operator_length)
        for selection in selections
        for index in np.flatnonzero(selection.validation_error <= limit)
    ]
    return min(good, key=lambda choice: len(choice[0]) * choice[1])


def refitted(transform: Transform, logs: Sequence[TrainingLog], prewhitening: float) -> Transform:
    """The same terms, operator and σ, with the weights and the training data from other logs."""
    inputs, target = training_table(transform.terms, logs, transform.operator_length)
    regression = fit_regression(inputs, target, prewhitening)
    return replace(transform, regression=regression, inputs=inputs, target=target)


def _climb(
    logs: Sequence[TrainingLog], trials: list[Fold], length: int, options: TrainingOptions
) -> StepwiseSelection:
    terms = _choose(logs, length, options)
    if not terms:
        raise ValueError("no attribute varies along the logs")

    def errors(tests: list[tuple[list[Term], list[TrainingLog], list[TrainingLog]]]) -> Array:
        misfits = [_misfits(*test, length, options.prewhitening, len(terms)) for test in tests]
        return np.sqrt(np.mean(np.hstack(misfits) ** 2, axis=1))

    return StepwiseSelection(
        length,
        terms,
        errors([(terms, list(logs), list(logs))]),
        errors([(terms, known, [hidden]) for known, hidden in trials]),
        errors([(_choose(known, length, options), known, [hidden]) for known, hidden in trials]),
    )


def _choose(logs: Sequence[TrainingLog], length: int, options: TrainingOptions) -> list[Term]:
    candidates = candidate_terms(logs, options.non_linear)
    if not candidates:
        return []
    inputs, target = training_table(candidates, logs, length)
    families = [term.attribute for term in candidates]
    chosen = select_stepwise(inputs, target, families, options.most_attributes, options.prewhitening)
    return [candidates[index] for index in chosen]


def _misfits(
    terms: list[Term],
    known: list[TrainingLog],
    hidden: list[TrainingLog],
    length: int,
    prewhitening: float,
    steps: int,
) -> Array:
    """By (number of terms, hidden point)."""
    (inputs, target), (points, truth) = (training_table(terms, logs, length) for logs in (known, hidden))
    fits = {count: fit_regression(inputs[:, :count], target, prewhitening) for count in range(1, steps + 1)}
    return np.array([fit.predict(points[:, :count]) - truth for count, fit in fits.items()])


def _sigma_trial(terms: Sequence[Term], fold: Fold, length: int, options: TrainingOptions) -> Trial:
    known, values = training_table(terms, fold.known, length)
    hidden, truth = training_table(terms, [fold.hidden], length)
    if options.trend:
        trend = fit_regression(known, values, options.prewhitening)
        values, truth = values - trend.predict(known), truth - trend.predict(hidden)
    return Trial(hidden, truth, known, values)
