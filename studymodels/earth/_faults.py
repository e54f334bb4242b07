"""Naming the layer that makes an earth unphysical."""

import numpy as np

from studymodels._arrays import Array
from studymodels.earth._earth import Earth


def first_fault(earth: Earth) -> str | None:
    """Which layer is the first to be unphysical, where it lies and why; None if all are sound."""
    for reason, wrong in earth._faulty_layers().items():
        if wrong.any():
            case, column, layer = map(int, np.unravel_index(wrong.argmax(), wrong.shape))
            top = earth.top_depth[case, column, layer]
            place = f" at {top:.6g} m" if top > 0 else ""
            place += f" (x = {earth.x[column]:.6g} m)" if earth.shape[1] > 1 else ""
            return f"in {_name(earth, layer)}{place}, {reason}"
    return None


def named_faults(earth: Earth) -> dict[str, Array]:
    """Whether each case has each fault that occurs, by a reason that names the first layer with it."""
    faults: dict[str, Array] = {}
    for reason, wrong in earth._faulty_layers().items():
        if wrong.any():
            layers = np.asarray(wrong.any(axis=1))
            first = np.where(layers.any(axis=1), layers.argmax(axis=1), -1)
            for layer in np.unique(first[first >= 0]):
                key = f"in {_name(earth, layer)}, {reason}"
                faults[key] = faults.get(key, False) | (first == layer)
    return faults


def _name(earth: Earth, layer: int) -> str:
    if earth.names:
        return repr(earth.names[layer])
    side = "above " if layer < earth.target else "under " if layer >= earth.target_end else "of "
    return f"a layer {side}the target"
