"""Kirchhoff depth migration and its travel-time tables against PyLops: same grid, traces and threads."""

import os
import warnings

import numba
import numpy as np

from benchmarks.harness import best_time, report
from studymodels.forward import ricker
from studymodels.imaging import Aperture, Traces, travel_times
from studymodels.imaging._kirchhoff import half_derivative, kirchhoff_sum

DX, DZ, DT = 20.0, 10.0, 0.004
X, Z, TIME = DX * np.arange(201), DZ * np.arange(200), DT * np.arange(750)
VELOCITY = 2000 + 0.05 * X[:, None] + 0.5 * Z
SOURCES, RECEIVERS = X[::4], X


def peer(**options):
    # PyLops uses threads only if this is set when it is imported.
    os.environ["NUMBA_NUM_THREADS"] = str(numba.config.NUMBA_NUM_THREADS)
    from pylops.waveeqprocessing import Kirchhoff

    ends = (np.array([x, 0 * x]) for x in (SOURCES, RECEIVERS))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Kirchhoff(
            Z, X, TIME, *ends, VELOCITY, np.ones(1), 0, engine="numba", dtype="float32", **options
        )


def diffractions(times):
    """A fixed spread, as PyLops needs. Both migrations get the traces already filtered."""
    source, receiver = (v.ravel() for v in np.meshgrid(SOURCES, RECEIVERS, indexing="ij"))
    ends = (source / DX).astype(int), (receiver / DX).astype(int)
    samples = sum(
        ricker(15.0).at(TIME - (times[ends[0], i, k] + times[ends[1], i, k])[:, None])
        for i, k in ((60, 80), (100, 160), (150, 120))
    )
    return Traces(half_derivative(samples.astype(np.float32), DT).copy(), 0.0, DT, source, receiver)


def tables():
    """PyLops also finds distances and gradients there, so its solver, scikit-fmm, is timed alone as well."""
    import skfmm
    from pylops.waveeqprocessing import Kirchhoff

    ends = [np.array([x, 0 * x]) for x in (RECEIVERS[::2], RECEIVERS[1::2])]

    def ours():
        return travel_times(VELOCITY, DX, DZ)

    def theirs():
        return Kirchhoff._traveltime_table(Z, X, *ends, VELOCITY, mode="eikonal")

    def solver():
        for source in X:
            front = np.where((source == X)[:, None] & (Z == 0), -1.0, 1.0)
            skfmm.travel_time(front, VELOCITY, (DX, DZ))

    assert np.median(np.abs(theirs()[0].T.reshape(-1, *VELOCITY.shape) - ours()[::2])) < DT
    seconds = best_time(ours)
    for name, function in (("PyLops", theirs), ("scikit-fmm", solver)):
        ratio = best_time(function, 1, warm_up=False) / seconds
        report(f"travel times against {name}", ratio, "times", at_least=3)


def migration(name, traces, times, operator, **options):
    def ours():
        return kirchhoff_sum(traces, times, X, Z, **options)[0]

    def theirs():
        return operator.H @ traces.samples.reshape(operator.dimsd)

    assert np.corrcoef(ours().ravel(), theirs().ravel())[0, 1] > 0.9
    report(
        f"{name} against PyLops", best_time(theirs, 2, warm_up=False) / best_time(ours), "times", at_least=3
    )


def main():
    times = travel_times(VELOCITY, DX, DZ)
    traces = diffractions(times)
    by_point = times.reshape(len(X), -1).T
    same_times = np.ascontiguousarray(by_point[:, ::4]), np.ascontiguousarray(by_point)
    migration("plain migration", traces, times, peer(mode="byot", trav=same_times))
    # PyLops has no anti-alias filter. Its aperture is offset over depth, and 2 is an opening of 45°.
    weighted = peer(dynamic=True, aperture=2)
    migration("migration with weights and mute", traces, times, weighted, aperture=Aperture(opening_deg=45))
    tables()


if __name__ == "__main__":
    main()
