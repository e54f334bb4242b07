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
    """The regression and the network, which share their terms and their operator."""

    terms: tuple[Term, ...]
    regression: Regression
    sigma: Array
    """By term, in its standard deviations. A term's lags share it."""
    trend: bool
    """Whether the network predicts what the regression leaves over, or the log itself."""
    inputs: Array
    """The training data, by (point, term, lag)."""
    target: Array

    @property
    def operator_length(self) -> int:
        return self.inputs.shape[2]

    def apply(self, attributes: Mapping[str, Array], where: Array) -> dict[str, Array]:
        """Results in the shape of the mask `where`, whose last axis is time, with NaN where it is false.

        They are `linear`, `pnn`, and `outside`: 1 where an attribute is beyond its range in training, else 0.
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
