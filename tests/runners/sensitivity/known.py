"""Functions of independent factors whose indices are known, by quadrature on scipy's distributions."""

from functools import cache

import numpy as np
from scipy import stats

from runners._app.resolving import load_request
from runners._sensitivity.analysis import analyse
from runners._sensitivity.settings import Problem
from runners._settings.factors import Factor

CATEGORIES = [0.0, 0.2, 3.0, 0.4, 0.6]
DISTRIBUTIONS = {
    "uniform": ({"low": 2, "high": 6}, stats.uniform(2, 4)),
    "normal": ({"mean": 5, "std": 2}, stats.norm(5, 2)),
    "truncated_normal": ({"mean": 5, "std": 1, "low": 4, "high": 55}, stats.truncnorm(-1, 50, 5, 1)),
    "lognormal": ({"mean": 5, "std": 2}, stats.lognorm(np.sqrt(np.log(1.16)), scale=5 / np.sqrt(1.16))),
    "triangular": ({"low": 2, "mode": 4, "high": 10}, stats.triang(0.25, 2, 8)),
    "integer": ({"low": 1, "high": 3}, stats.randint(1, 4)),
    "categorical": ({"values": CATEGORIES}, stats.rv_discrete(values=(CATEGORIES, [0.2] * 5))),
}
UNIT_NORMAL = {"distribution": "normal", "mean": 0, "std": 1}


@cache
def method(name, *overrides):
    return load_request(
        f"sensitivity={name}", *(f"sensitivity.{o}" for o in overrides)
    ).setter.config.sensitivity


def estimate(method, function, factors, seed=0):
    """The analysis, and its indices by (index, the factor's position)."""
    problem = Problem([Factor(key=str(i), **factor) for i, factor in enumerate(factors)], seed)
    blocks = round(method.samples / method.samples_per_block(problem))
    shares = np.concatenate(list(method.blocks(problem, 0, blocks)))
    values = [factor.quantile(shares[..., i]) for i, factor in enumerate(problem.factors)]
    result = analyse(method, problem, function(*values).astype(float))
    return result, {(index.index, int(index.factor)): index for index in result.indices}


def sum_with_noise(name):
    """Factors x, z and an inert one, and x + z with x standardised to 3/4 of the variance."""
    settings, peer = DISTRIBUTIONS[name]
    scale = np.sqrt(3) / peer.std()
    factors = [{"distribution": name, **settings}, UNIT_NORMAL, {"low": 0, "high": 1}]
    terms = scale * (peer.ppf((np.arange(600) + 0.5) / 600) - peer.mean())
    return factors, lambda x, z, inert: scale * (x - peer.mean()) + z, terms


def exact_delta(terms):
    """Of x in x + z, from equally likely values of x."""
    y = np.arange(-12, 20, 0.02)
    given = stats.norm.pdf(y - terms[:, None])
    return np.abs(given - given.mean(axis=0)).sum(axis=1).mean() * 0.02 / 2


def exact_pawn(terms, slices):
    given = stats.norm.cdf(np.arange(-12, 20, 0.02) - terms[:, None])
    sliced = given.reshape(slices, -1, given.shape[1]).mean(axis=1)
    distances = np.abs(sliced - given.mean(axis=0)).max(axis=1)
    return {"pawn_median": np.median(distances), "pawn_maximum": distances.max()}
