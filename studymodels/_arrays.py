"""Array type names shared by the science packages."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

# A parameter of one case, or of a batch of cases.
Values: TypeAlias = float | Array
