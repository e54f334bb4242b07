"""The network's prediction against NumPy and SciPy, and the memory of study=porosity against its volume."""

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.harness import best_time, report
from studymodels._arrays import Array
from studymodels.prediction import pnn_predict

TRAINING_POINTS = 1000
# The size at which the peer is fastest, since its distances then stay in the processor's cache.
PEER_CHUNK = 128


def chunked_scipy(points: Array, training: Array, values: Array, sigma: Array) -> Array:
    """The same formula, with the same guard against underflow, and no needless copy."""
    result, scaled = np.empty(len(points)), training / sigma
    for first in range(0, len(points), PEER_CHUNK):
        weights = cdist(points[first : first + PEER_CHUNK] / sigma, scaled, "sqeuclidean")
        np.exp(np.subtract(weights.min(axis=1, keepdims=True), weights, out=weights), out=weights)
        result[first : first + PEER_CHUNK] = weights @ values / weights.sum(axis=1)
    return result


def compare(attributes: int, operator_length: int, count: int) -> None:
    rng, dimensions = np.random.default_rng(0), attributes * operator_length
    points, training = (rng.standard_normal((rows, dimensions)) for rows in (count, TRAINING_POINTS))
    arrays = points, training, rng.random(TRAINING_POINTS), np.full(dimensions, np.sqrt(operator_length))
    np.testing.assert_allclose(pnn_predict(*arrays), chunked_scipy(*arrays), rtol=1e-9)
    ours, peer = (best_time(lambda f=f: f(*arrays), 5, warm_up=False) for f in (pnn_predict, chunked_scipy))
    name = f"PNN, {attributes} attributes, operator of {operator_length}"
    report(f"{name}, rate", count / ours, "samples/s")
    report(f"{name}, against NumPy and SciPy", peer / ours, "times", at_least=5)


def main() -> None:
    compare(6, 17, 20_000)
    compare(6, 5, 50_000)
    compare(6, 1, 100_000)


if __name__ == "__main__":
    main()
