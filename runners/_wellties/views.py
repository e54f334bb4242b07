"""The parts of a survey that a report draws: a section through the wells, and the frame of its maps."""

from collections import Counter

import numpy as np

from runners._wellties.stacks import StackLayout
from studymodels._arrays import Array

_MOST_SECTION_TRACES = 1200


def section_traces(layout: StackLayout) -> Array:
    """The traces of a line, or of the inline with the most wells, in order; thinned if they are many."""
    geometry = layout.geometry
    traces = np.arange(len(geometry))
    if geometry.is_3d:
        inlines = geometry.headers["inline"]
        at_wells = [inlines[layout.well_traces[well.name]] for well in layout.wells]
        traces = traces[inlines == Counter(at_wells or [inlines[len(inlines) // 2]]).most_common(1)[0][0]]
    traces = traces[np.argsort(_along(layout)[traces], kind="stable")]
    return traces[:: -(-len(traces) // _MOST_SECTION_TRACES)]


def section_frame(layout: StackLayout, traces: Array) -> dict[str, Array]:
    """What `reports/_survey.py` needs to draw any array by (trace of the section, sample)."""
    geometry, along = layout.geometry, _along(layout)
    wells = {well.name: layout.well_traces[well.name] for well in layout.wells}
    label = "Distance (m)"
    if geometry.is_3d:
        inline = geometry.headers["inline"][traces[0]]
        wells = {name: trace for name, trace in wells.items() if geometry.headers["inline"][trace] == inline}
        label = f"Crossline, on inline {inline:.0f}"
    return {
        "along": along[traces],
        "along_label": np.array(label),
        "time_s": layout.axis.times,
        "horizons_s": layout.horizon_times[traces],
        "well_names": np.array(list(wells), str),
        "well_along": along[list(wells.values())],
    }


def trace_columns(layout: StackLayout, traces: Array | slice) -> dict[str, Array]:
    """The columns that place a table's rows on a map."""
    geometry = layout.geometry
    columns = {"x_m": geometry.x, "y_m": geometry.y, **geometry.headers}
    columns |= {} if geometry.is_3d else {"distance_m": geometry.distance}
    return {name: values[traces] for name, values in columns.items() if values is not None}


def _along(layout: StackLayout) -> Array:
    return layout.geometry.headers["crossline"] if layout.geometry.is_3d else layout.geometry.distance
