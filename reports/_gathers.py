"""Drawing gathers and long sections."""

from typing import Any

import numpy as np
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ._plots import section
from ._style import peak
from ._words import number

TIME_LABEL = "Two-way time (s)"
_QUIET = 0.01


def gather_image(
    axes: Any, samples: Any, labels: Any, time_s: Any, limit: float | None, **options: Any
) -> Any:
    """Traces side by side in the order given, each labelled with its own offset, angle or number."""
    if not len(samples):
        samples, labels = np.zeros((1, len(time_s))), [np.nan]
    # Repeating the traces keeps their edges sharp, while the image is still smoothed down the time axis.
    repeats = max(600 // len(samples), 1)
    places = (np.arange(len(samples) * repeats) + 0.5) / repeats - 0.5
    image = section(axes, np.repeat(samples, repeats, axis=0), places, time_s, limit, **options)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, min_n_ticks=1))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda k, _: f"{labels[int(k)]:.0f}".replace("-", "−") if 0 <= k < len(labels) else "")
    )
    return image


def single_trace(axes: Any, samples: Any, time_s: Any, limit: float) -> None:
    """A wiggle with its peaks filled, for a section of one trace."""
    axes.plot(samples, time_s, color="black", lw=0.6)
    axes.fill_betweenx(time_s, np.maximum(samples, 0), color="black", lw=0)
    tick = float(f"{0.7 * limit:.1g}")
    axes.set_xticks([-tick, tick], [number(-tick), number(tick)], fontsize=7.5)
    axes.set_xlim(-1.15 * limit, 1.15 * limit)


def clip_level(*arrays: Any) -> float:
    """A colour limit that the strong samples reach, however much of the arrays is quiet or muted."""
    values = np.abs(np.concatenate([np.ravel(array) for array in arrays]))
    return peak(values[values > _QUIET * peak(values)], 98)


def busy_times(time_s: Any, *arrays: Any) -> tuple[float, float]:
    """The last and first times of what arrays by (trace, sample) hold, with a margin: limits for an axis."""
    level = np.fmax.reduce([np.fmax.reduce(np.abs(array), axis=0, initial=0) for array in arrays])
    busy = time_s[level >= _QUIET * peak(level)] if level.any() else time_s
    margin = max(0.15 * np.ptp(busy), 0.03)
    return min(busy[-1] + margin, time_s[-1]), max(busy[0] - margin, time_s[0])
