"""The inputs of a transform: attributes in a chosen form, standardised, at the lags of an operator."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from studymodels._arrays import Array

FORMS: dict[str, Callable[[Array], Array]] = {
    "plain": np.asarray,
    "square": np.square,
    "inverse": np.reciprocal,
    "root": np.sqrt,
    "log": np.log,
}
_POSITIVE_FORMS = ("inverse", "root", "log")
# An operator reads past the training samples. Where those are silent beside the rest of their trace, a term
# scaled to them would be so large there that the normal equations lose all their digits.
_LEAST_SPREAD = 1e-5


@dataclass(frozen=True, eq=False)
class TrainingLog:
    """The training data of one well.

    Parameters
    ----------
    attributes : mapping of str to ndarray, shape (sample,)
        The attributes of the trace at the well, by name. Every well must have the same names.
    target : ndarray, shape (sample,)
        The log to predict, on the same samples, with NaN where it is not to be used.
    """

    attributes: Mapping[str, Array]
    target: Array

    @property
    def samples(self) -> Array:
        """The indices of the samples at which the log is used."""
        return np.flatnonzero(np.isfinite(self.target))

    def without(self, first: int, last: int) -> "TrainingLog":
        """The same well, with a part of its log hidden.

        Parameters
        ----------
        first, last : int
            The samples to hide, both included.

        Returns
        -------
        TrainingLog
            With NaN in `target` there.
        """
        index = np.arange(len(self.target))
        return replace(self, target=np.where((index >= first) & (index <= last), np.nan, self.target))

    def between(self, first: int, last: int) -> "TrainingLog":
        """The same well, with only a part of its log kept.

        Parameters
        ----------
        first, last : int
            The samples to keep, both included.

        Returns
        -------
        TrainingLog
            With NaN in `target` everywhere else.
        """
        return self.without(0, first - 1).without(last + 1, len(self.target))


@dataclass(frozen=True)
class Term:
    """An attribute in one of `FORMS`, less `mean`, over `scale`."""

    attribute: str
    form: str
    floor: float
    """A form that needs a positive value is given at least this, so that a dead trace has a result."""
    mean: float
    scale: float

    def of(self, values: Array) -> Array:
        kept = np.maximum(values, self.floor) if self.form in _POSITIVE_FORMS else values
        return (FORMS[self.form](kept) - self.mean) / self.scale


def candidate_terms(logs: Sequence[TrainingLog], non_linear: bool) -> list[Term]:
    """Every attribute that varies at the wells, in every form that its sign allows."""
    terms = []
    for name in logs[0].attributes:
        values = np.concatenate([log.attributes[name][log.samples] for log in logs]).astype(float)
        least = float(values.min())
        traces = np.concatenate([log.attributes[name] for log in logs]).astype(float)
        for form in FORMS if non_linear else ["plain"]:
            if least > 0 or form not in _POSITIVE_FORMS:
                formed = FORMS[form](values)
                reach = np.ptp(
                    FORMS[form](np.maximum(traces, least / 2) if form in _POSITIVE_FORMS else traces)
                )
                if formed.std() > max(1e-9 * np.abs(formed).max(), _LEAST_SPREAD * reach):
                    terms.append(Term(name, form, least / 2, float(formed.mean()), float(formed.std())))
    return terms


def lagged(terms: Sequence[Term], attributes: Mapping[str, Array], where: Array, length: int) -> Array:
    """The terms by (point, term, lag), at the points at which the mask `where` is true.

    The `length` lags, an odd number, are centred on the point. Past the end of a trace its last value holds.
    """
    *traces, sample = (axis[:, None] for axis in np.nonzero(where))
    index = (*traces, np.clip(sample + np.arange(length) - length // 2, 0, where.shape[-1] - 1))
    inputs = np.empty((len(sample), len(terms), length))
    for number, term in enumerate(terms):
        inputs[:, number] = term.of(np.asarray(attributes[term.attribute], float))[index]
    return inputs


def training_table(terms: Sequence[Term], logs: Sequence[TrainingLog], length: int) -> tuple[Array, Array]:
    """The inputs by (point, term, lag) and the target, over all the logs."""
    inputs = [lagged(terms, log.attributes, np.isfinite(log.target), length) for log in logs]
    return np.concatenate(inputs), np.concatenate([log.target[log.samples] for log in logs])
