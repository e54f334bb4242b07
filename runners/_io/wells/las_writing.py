"""Writing logs as LAS 2.0."""

import io
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from studymodels._arrays import Array

_NULL = -999.25


class LasCurve(NamedTuple):
    mnemonic: str
    unit: str
    description: str
    values: Array


def las_text(well: str, curves: Sequence[LasCurve], remark: str, digits: str = ".10g") -> str:
    """The first curve is the depth. A name is only ever a header's value, whatever it holds."""
    import lasio

    las = lasio.LASFile()
    las.well["WELL"].value = " ".join(well.replace(":", " ").split())
    las.well["NULL"].value = _NULL
    las.other = remark
    for curve in curves:
        las.append_curve(curve.mnemonic, curve.values[[0, -1]], unit=curve.unit, descr=curve.description)
    steps = np.diff(curves[0].values)
    text = io.StringIO()
    las.write(
        text,
        version=2.0,
        wrap=False,
        STEP=f"{steps[0]:.5f}" if np.allclose(steps, steps[0]) else 0,
    )
    # lasio formats one value at a time, which would take longer than a tie, so it writes only the headers.
    headers = text.getvalue()[: text.getvalue().rindex("\n~A") + 1]
    row = " ".join([f"%14{digits}"] * len(curves)) + "\n"
    values = np.nan_to_num(np.column_stack([curve.values for curve in curves]), nan=_NULL)
    return f"{headers}~ASCII\n" + "".join(row % tuple(numbers) for numbers in values.tolist())
