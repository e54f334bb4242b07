"""A trained transform from attributes to a log."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from studymodels._arrays import Array
from studymodels.prediction._pnn import pnn_predict
from studymodels.prediction._regression import Regression
from studymodels.prediction._terms import Term, lagged

_MOST_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Transform:
    """A trained regression and network, as `train_transform` gives them.

    Parameters
    ----------
    terms : tuple
        The inputs that both use. Each has an `attribute`, a `form` such as `log`, and the `mean` and `scale`
        that standardise it.
    regression : object
        The linear `weights`, of shape (term, lag), and their `constant`.
    sigma : ndarray, shape (term,)
        The network's widths, in standard deviations of each term. A term's lags share one.
    trend : bool
        Whether the network predicts what the regression leaves over, or the log itself.
    inputs : ndarray, shape (point, term, lag)
        The standardised training data.
    target : ndarray, shape (point,)
        The log at those points.
    """

    terms: tuple[Term, ...]
    regression: Regression
    sigma: Array
    trend: bool
    inputs: Array
    target: Array

    @property
    def operator_length(self) -> int:
        """The length of the convolutional operator, in samples."""
        return self.inputs.shape[2]

    def apply(self, attributes: Mapping[str, Array], where: Array) -> dict[str, Array]:
        """Predict the log from the attributes of any traces.

        Parameters
        ----------
        attributes : mapping of str to ndarray, shape (..., sample)
            At least those that `terms` names, with the sample interval and the scale that they had in
            training.
        where : ndarray of bool, shape (..., sample)
            The samples at which to predict.

        Returns
        -------
        dict of str to ndarray, shape (..., sample)
            `linear` and `pnn`, in the log's unit, and `outside`, which is 1 where an attribute is beyond its
            range in training and else 0. All are NaN where `where` is false.
        """
        results = {name: np.full(where.shape, np.nan) for name in ("linear", "pnn", "outside")}
        names = {term.attribute for term in self.terms}
        traces = {name: np.reshape(attributes[name], (-1, where.shape[-1])) for name in names}
        masks = where.reshape(-1, where.shape[-1])
        at_once = max(_MOST_CELLS // (where.shape[-1] * self.inputs[0].size), 1)
        for part in (slice(first, first + at_once) for first in range(0, len(masks), at_once)):
            some = {name: values[part] for name, values in traces.items()}
            inputs = lagged(self.terms, some, masks[part], self.operator_length)
            for name, values in self._predict(inputs).items():
                results[name].reshape(masks.shape)[part][masks[part]] = values
        return results

    def _predict(self, inputs: Array) -> dict[str, Array]:
        linear, length = self.regression.predict(inputs), self.operator_length
        values = self.target - self.regression.predict(self.inputs) if self.trend else self.target
        points, training = (rows.reshape(len(rows), self.inputs[0].size) for rows in (inputs, self.inputs))
        pnn = pnn_predict(points, training, values, np.repeat(self.sigma, length))
        seen, centre = self.inputs[..., length // 2], inputs[..., length // 2]
        outside = ((centre < seen.min(axis=0)) | (centre > seen.max(axis=0))).any(axis=1)
        return {"linear": linear, "pnn": pnn + linear if self.trend else pnn, "outside": outside}
