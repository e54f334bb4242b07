"""The path of a well from its deviation survey."""

import numpy as np

from studymodels._arrays import Array


def minimum_curvature(
    station_md: Array, inclination_deg: Array, azimuth_deg: Array, md: Array
) -> tuple[Array, Array, Array]:
    """The path of a well from its deviation survey, by the minimum-curvature method.

    Stations are joined by circular arcs. The well leaves the wellhead vertically unless a station at depth 0
    says otherwise, and runs straight on past the last station.

    Parameters
    ----------
    station_md : ndarray, shape (station,)
        Measured depths in metres, strictly rising.
    inclination_deg, azimuth_deg : ndarray, shape (station,)
        Degrees from the vertical, and clockwise from north.
    md : ndarray, shape (point,)
        The measured depths at which the path is wanted, in metres.

    Returns
    -------
    east, north, down : ndarray, shape (point,)
        Metres from the wellhead. `down` is the true vertical depth.

    Examples
    --------
    >>> import numpy as np
    >>> from studymodels.wells import minimum_curvature
    >>> path = minimum_curvature(np.array([0, 900]), np.array([60, 60]), np.array([90, 90]), np.array([500]))
    >>> np.ravel(path).round().tolist()
    [433.0, 0.0, 250.0]
    """
    inclination, azimuth = np.radians(inclination_deg), np.radians(azimuth_deg)
    across = np.sin(inclination)
    heading = np.column_stack([across * np.sin(azimuth), across * np.cos(azimuth), np.cos(inclination)])
    if station_md[0] > 0:
        station_md, heading = np.r_[0.0, station_md], np.vstack([[0.0, 0.0, 1.0], heading])
    station_md = np.r_[station_md, max(station_md[-1], np.max(md)) + 1]
    heading = np.vstack([heading, heading[-1]])

    lengths = np.diff(station_md)
    steps = _along_arc(heading[:-1], heading[1:], lengths, np.ones(len(lengths)))
    starts = np.cumsum(steps, axis=0) - steps + station_md[0] * heading[0]
    arc = np.clip(np.searchsorted(station_md, md, side="right") - 1, 0, len(lengths) - 1)
    share = (md - station_md[arc]) / lengths[arc]
    east, north, down = (starts[arc] + _along_arc(heading[arc], heading[arc + 1], lengths[arc], share)).T
    return east, north, down


def _along_arc(start: Array, end: Array, length: Array, share: Array) -> Array:
    """The displacement over a `share` of arcs whose unit tangents turn from `start` to `end`."""
    chord = np.linalg.norm(end - start, axis=-1)
    dogleg = np.maximum(2 * np.arcsin(np.minimum(chord / 2, 1)), 1e-9)
    # The integral of the turning tangent, as products of sines, which keep their digits on a straight run.
    half = dogleg * share / 2
    scale = 2 * length * np.sin(half) / (dogleg * np.sin(dogleg))
    return (scale * np.sin(dogleg - half))[:, None] * start + (scale * np.sin(half))[:, None] * end
