"""Placing a figure's parts once, for all the formats in which it is saved."""

import contextlib
from collections.abc import Iterator

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure


@contextlib.contextmanager
def lay_out(figure: Figure) -> Iterator[None]:
    FigureCanvasAgg(figure)
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure._layout_engine = None  # type: ignore[attr-defined]
    yield
