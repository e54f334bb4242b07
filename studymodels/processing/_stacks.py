"""Means over traces. A muted sample is left out of the count, so a mute does not dim a stack."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from studymodels._arrays import Array
from studymodels.forward import Gathers


def stack(gathers: Gathers) -> Gathers:
    """The mean of each gather. Muted samples are left out, so a mute does not dim the stack.

    Parameters
    ----------
    gathers : Gathers
        Flat offset gathers, or angle gathers.

    Returns
    -------
    Gathers
        Of kind `stack`, with one trace in each gather.
    """
    samples = _unmuted_means(gathers.live[:, None], gathers.samples)
    return replace(
        gathers, samples=samples, kind="stack", coordinate=np.zeros(1), headers=own_headers(gathers)
    )


def angle_stacks(gathers: Gathers, ranges_deg: Sequence[Sequence[float]]) -> Array:
    """Partial stacks, such as near, mid and far. Muted samples are left out of each mean.

    Parameters
    ----------
    gathers : Gathers
        Angle gathers.
    ranges_deg : sequence of (float, float)
        The first and the last angle of each stack, in degrees, both included.

    Returns
    -------
    ndarray of float32, shape (gather, range, sample)
        0 where a range has no unmuted sample.
    """
    low, high = np.transpose(ranges_deg)[..., None]
    angles = np.abs(gathers.coordinate)[:, None]
    return _unmuted_means((angles >= low) & (angles <= high), gathers.samples)


def super_gathers(
    gathers: Gathers, centres: Array, members: Sequence[Array], bin_width: float | None = None
) -> Gathers:
    """Merge neighbouring gathers, in bins of absolute offset or angle, to lower their noise.

    Parameters
    ----------
    gathers : Gathers
        Flat offset gathers, or angle gathers.
    centres : ndarray of int, shape (centre,)
        The gathers at which a result is wanted.
    members : sequence of ndarray of int
        For each centre, the gathers to merge.
    bin_width : float, optional
        In metres or degrees. By default each angle is a bin, and offset bins are as wide as the mean spacing
        of the centre's traces.

    Returns
    -------
    Gathers
        One for each centre. A trace is the mean of its bin, and lies at the bin's mean coordinate.

    Notes
    -----
    Dip is not allowed for, so a dipping event is blurred.
    """
    merged = []
    for centre, group in zip(centres, members, strict=True):
        own = np.unique(np.abs(gathers.coordinate[centre, gathers.live[centre]]))
        width = bin_width or (np.ptp(own) / (len(own) - 1) if len(own) > 1 else 1.0)
        live = gathers.live[group]
        coordinate = np.abs(gathers.coordinate[group][live])
        # Bins are centred on the centre's nearest trace, so that its regular traces never lie on an edge.
        bins = np.floor((coordinate - own[:1].sum()) / width + 0.5)
        if gathers.kind == "angle" and bin_width is None:
            bins = coordinate
        inside = np.unique(bins)[:, None] == bins
        means = _unmuted_means(inside, gathers.samples[group][live])
        merged.append((inside @ coordinate / inside.sum(axis=1), means))
    return regrouped(gathers.take(centres), merged)


def regrouped(gathers: Gathers, contents: Sequence[tuple[Array, Array]]) -> Gathers:
    """The same places with other coordinates and traces, padded to one fold."""
    fold = max(1, *(len(coordinate) for coordinate, _ in contents))
    coordinates = np.full((len(gathers), fold), np.nan)
    samples = np.zeros((len(gathers), fold, gathers.samples.shape[2]), np.float32)
    for index, (coordinate, traces) in enumerate(contents):
        coordinates[index, : len(traces)], samples[index, : len(traces)] = coordinate, traces
    return replace(gathers, samples=samples, coordinate=coordinates, headers=own_headers(gathers))


def has_samples(gathers: Gathers) -> Array:
    """By (gather, trace), whether anything is left of it."""
    return np.asarray(gathers.samples.any(axis=2))


def chosen_traces(gathers: Gathers, chosen: Array, rank: Array | None = None) -> Gathers:
    """Those traces, by (gather, trace), with their headers: in rising order of any `rank`, then padding."""
    chosen = chosen & gathers.live
    order = np.argsort(np.where(chosen, 0 if rank is None else rank, np.inf), axis=1, kind="stable")
    order = order[:, : max(chosen.sum(axis=1).max(), 1)]
    rows = np.arange(len(gathers))[:, None]
    padding, samples = ~chosen[rows, order], gathers.samples[rows, order]
    samples[padding] = 0

    def moved(values: Array) -> Array:
        return values if values.ndim == 1 else np.where(padding, np.nan, values[rows, order])

    headers = {name: moved(values) for name, values in gathers.headers.items()}
    return replace(gathers, samples=samples, coordinate=moved(gathers.coordinate), headers=headers)


def own_headers(gathers: Gathers) -> dict[str, Array]:
    """The headers of whole gathers, which still hold when their traces are regrouped."""
    return {name: values for name, values in gathers.headers.items() if values.ndim == 1}


def by_gather(values: Array, gathers: Gathers) -> Array:
    """Values by sample, or by (gather, sample), as the second."""
    return np.broadcast_to(values, (len(gathers), gathers.samples.shape[2]))


def _unmuted_means(chosen: Array, traces: Array) -> Array:
    """By (…, group, sample), from `chosen` by (…, group, trace)."""
    weights = chosen.astype(float)
    return (weights @ traces / np.maximum(weights @ (traces != 0), 1)).astype(np.float32)
