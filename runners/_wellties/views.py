"""The parts of a survey that a report draws: a section through the wells, and the frame of its maps."""

from itertools import pairwise

import numpy as np
from scipy.ndimage import uniform_filter1d

from runners._survey.geometry import search_tree
from runners._wellties.stacks import StackLayout
from studymodels._arrays import Array

_MOST_SECTION_TRACES = 1200
# An arbitrary line runs on past its end wells, by this share of its length.
_OVERSHOOT = 0.15
# In samples. A deviated well is drawn as a line, and not as the steps from trace to trace.
_SMOOTHING = 15


def section_traces(layout: StackLayout) -> Array:
    """In order: a whole line; or of a cube, the inline that has the wells or a line through them all."""
    geometry = layout.geometry
    if not geometry.is_3d:
        traces = np.argsort(geometry.distance, kind="stable")
    elif (inline := _shared_inline(layout)) is not None:
        traces = geometry.line_through(int(np.argmax(geometry.headers["inline"] == inline)))
    else:
        traces = _through_wells(layout)
    return traces[:: -(-len(traces) // _MOST_SECTION_TRACES)]


def section_frame(layout: StackLayout, traces: Array) -> dict[str, Array]:
    """What `reports/_survey.py` needs to draw any array by (trace of the section, sample)."""
    geometry, places = layout.geometry, layout.geometry.map_positions
    along, label = geometry.distance[traces], "Distance (m)"
    if geometry.is_3d and (inline := _shared_inline(layout)) is not None:
        along, label = geometry.headers["crossline"][traces], f"Crossline, on inline {inline:.0f}"
    elif geometry.is_3d:
        # Steps from bin to bin would add up to more than the line's length.
        steps = np.linalg.norm(np.diff(places[traces], axis=0), axis=1)
        along, label = np.arange(len(traces)) * np.median(steps), "Along a line through the wells (m)"
    nearest = search_tree(places[traces])
    paths = [layout.well_path(well.name) for well in layout.wells]
    at_wells = [layout.well_traces[well.name] for well in layout.wells]
    return {
        "along": along,
        "along_label": np.array(label),
        "time_s": layout.axis.times,
        "horizons_s": layout.horizon_times[traces],
        "target_s": layout.horizon_times[traces][
            :, [list(layout.horizons).index(name) for name in layout.zone]
        ],
        "map_m": places[traces],
        "well_names": np.array([well.name for well in layout.wells], str),
        "well_along": along[nearest.query(places[at_wells])[1]],
        "well_paths": np.reshape(
            [
                uniform_filter1d(1.0 * along[nearest.query(places[path])[1]], _SMOOTHING, mode="nearest")
                for path in paths
            ],
            (-1, layout.axis.count),
        ),
        "well_paths_m": np.reshape([places[path] for path in paths], (-1, layout.axis.count, 2)),
    }


def trace_columns(layout: StackLayout, traces: Array | slice) -> dict[str, Array]:
    """The columns that place a table's rows on a map."""
    geometry = layout.geometry
    columns = {"x_m": geometry.x, "y_m": geometry.y, **geometry.headers}
    columns |= {} if geometry.is_3d else {"distance_m": geometry.distance}
    return {name: values[traces] for name, values in columns.items() if values is not None}


def _shared_inline(layout: StackLayout) -> float | None:
    """The one inline that the wells are on, or the middle one if there are no wells."""
    inlines = layout.geometry.headers["inline"]
    at_wells = {number for well in layout.wells for number in inlines[layout.well_path(well.name)]} or {
        inlines[len(inlines) // 2]
    }
    return at_wells.pop() if len(at_wells) == 1 else None


def _through_wells(layout: StackLayout) -> Array:
    """The wells, and the ends of their paths, are visited in order along their longest spread."""
    geometry = layout.geometry
    ends = [layout.well_path(well.name)[[0, -1]] for well in layout.wells]
    wells = geometry.map_positions[
        np.unique([*np.ravel(ends), *(layout.well_traces[w.name] for w in layout.wells)])
    ]
    centred = wells - wells.mean(axis=0)
    direction = np.linalg.svd(centred)[2][0]
    direction *= np.sign(direction[np.abs(direction).argmax()])
    wells = wells[np.argsort(centred @ direction)]
    beyond = _OVERSHOOT * np.ptp(centred @ direction) * direction
    spacing = geometry.spacing or np.linalg.norm(beyond) or 1.0
    corners = [wells[0] - beyond, *wells, wells[-1] + beyond]
    legs = [
        np.linspace(a, b, int(np.linalg.norm(b - a) / spacing) + 1, endpoint=False)
        for a, b in pairwise(corners)
    ]
    gaps, traces = search_tree(geometry.map_positions).query(np.vstack(legs))
    traces = traces[gaps <= 2 * spacing]
    return np.asarray(traces[np.r_[True, np.diff(traces) != 0]])
