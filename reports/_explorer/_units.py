"""Values in the units that their labels name."""

import numpy as np

from .._run import Run


def in_shown_units(run: Run, name: str, values: np.ndarray) -> np.ndarray:
    convert = getattr(run, "shown", None)
    return np.asarray(convert(name, values)) if convert else values
