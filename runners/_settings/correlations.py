"""Rank correlations between factors, joined by a Gaussian copula."""

from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.special import ndtr, ndtri

from runners._settings.base import BadValueError, Settings, choices_hint
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from studymodels._arrays import Array

_LEAST_EIGENVALUE = 1e-6
_TAIL = 1e-12


class Correlation(Settings):
    keys: Annotated[list[str], Field(min_length=2, max_length=2)]
    """The keys of two factors."""
    value: Annotated[float, Field(ge=-1, le=1)]
    """Their rank (Spearman) correlation."""

    @model_validator(mode="after")
    def _check_pair(self) -> Self:
        if self.keys[0] == self.keys[1]:
            raise BadValueError("keys", self.keys, "name two different factors")
        if abs(self.value) == 1:
            problem = "must be between −1 and 1. To make one key follow another, write it as ${the.other.key}"
            raise BadValueError("value", self.value, problem)
        return self


def normal_correlations(correlations: Sequence[Correlation], keys: Sequence[str]) -> Array:
    """The matrix of the copula's normal scores. Pairs that reach outside `keys` are left out."""
    matrix = np.eye(len(keys))
    for pair in correlations:
        if set(pair.keys) <= set(keys):
            i, j = map(keys.index, pair.keys)
            matrix[i, j] = matrix[j, i] = 2 * np.sin(np.pi * pair.value / 6)
    return matrix


def normal_scores(shares: Array) -> Array:
    return np.asarray(ndtri(np.clip(shares, _TAIL, 1 - _TAIL)))


def correlated(shares: Array, correlations: Sequence[Correlation], factors: Sequence[Factor]) -> Array:
    """Independent points of the unit cube, by (…, factor), with these correlations put in."""
    if not correlations:
        return shares
    matrix = normal_correlations(correlations, [factor.key for factor in factors])
    return np.asarray(ndtr(normal_scores(shares) @ np.linalg.cholesky(matrix).T))


def is_consistent(correlations: Sequence[Correlation], keys: Sequence[str] | None = None) -> bool:
    matrix = normal_correlations(correlations, _named(correlations) if keys is None else keys)
    return bool(np.linalg.eigvalsh(matrix).min(initial=1) > _LEAST_EIGENVALUE)


def check_correlations(correlations: Sequence[Correlation], factors: Sequence[Factor]) -> None:
    by_key, seen = {factor.key: factor for factor in factors}, set()
    for pair in correlations:
        for key in pair.keys:
            if key not in by_key:
                raise InputError(
                    f"sensitivity.correlations names {key}, which is no factor. {choices_hint(key, by_key)}"
                )
            if by_key[key].values is not None:
                raise InputError(
                    f"sensitivity.correlations names {key}, whose categories have no order to correlate"
                )
        if frozenset(pair.keys) in seen:
            raise InputError(f"sensitivity.correlations has {' and '.join(pair.keys)} twice; keep one")
        seen.add(frozenset(pair.keys))
    if is_consistent(correlations):
        return
    culprits = _named(correlations)
    for key in list(culprits):
        if not is_consistent(correlations, fewer := [other for other in culprits if other != key]):
            culprits = fewer
    raise InputError(
        f"sensitivity.correlations cannot all hold between {', '.join(culprits)}: their matrix is not "
        "positive definite. A pair that is not listed counts as 0, so list it too, or weaken the others"
    )


def _named(correlations: Sequence[Correlation]) -> list[str]:
    return list(dict.fromkeys(key for pair in correlations for key in pair.keys))
