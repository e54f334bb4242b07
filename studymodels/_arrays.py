"""Array types shared by the science packages."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# A parameter of one case, or of a batch of cases.
Values: TypeAlias = float | Array


def kernel_input(values: Any, dtype: type = float) -> Array:
    """A contiguous, read-only array. numba compiles a kernel anew for each layout, so all get this one."""
    view: Array = np.ascontiguousarray(values, dtype).view()
    view.flags.writeable = False
    return view
