"""The units that a reader sees: percent for fractions, and with `report.units=field`, ft, psi and °F.

Pages draw and write the tables' own values, and always name their unit. They are converted here alone.
"""

import re
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import Formatter, Locator, NullLocator, ScalarFormatter

from ._words import number, with_unit

_FOOT_M, _PSI_MPA = 0.3048, 0.006894757


class Conversion(NamedTuple):
    unit: str
    scale: float = 1.0
    offset: float = 0.0

    def of(self, values: Any) -> Any:
        return values if self.scale == 1 else np.multiply(values, self.scale) + self.offset

    def difference(self, value: float) -> str:
        """For a sentence."""
        return with_unit(number(self.scale * value, 2), self.unit)


_FIELD = {
    "m/s·g/cc": Conversion("ft/s·g/cc", 1 / _FOOT_M),
    "m/s": Conversion("ft/s", 1 / _FOOT_M),
    "m": Conversion("ft", 1 / _FOOT_M),
    "km": Conversion("kft", 1 / _FOOT_M),
    "MPa": Conversion("psi", 1 / _PSI_MPA),
    "°C/km": Conversion("°F/kft", 1.8 * _FOOT_M),
    "°C": Conversion("°F", 1.8, 32),
}
_FRACTION = {"fraction": Conversion("%", 100)}
_NUMBER = r"[−-]?(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[−+-]?\d+)?"
# One number, or a range whose unit is given once. What follows an equals sign is a key's value.
_QUANTITY = re.compile(
    rf"(?<![\w.=−-])(?<!\d,)(?:({_NUMBER})( to |–)|(?<=between )({_NUMBER})( and ))?({_NUMBER})"
    rf" ({'|'.join(_FIELD)})(?![\w/·²³])"
)
# A unit in brackets at the end, or a compound one alone.
_LABEL = re.compile(r"(?<=\()[^(),]+(?=\)$)|(?<=, )[^(),]+(?=\)$)|^\S+/\S+$")


class Units:
    def __init__(self, *, field: bool, names: Collection[str] = ()) -> None:
        """`names` are the user's own, and stay as they are."""
        self._is_field, self._conversions = field, _FRACTION | (_FIELD if field else {})
        self._names = [name for name in names if _QUANTITY.search(name)]

    def conversion(self, unit: str) -> Conversion:
        return self._conversions.get(unit, Conversion(unit))

    def label(self, label: str) -> tuple[str, Conversion | None]:
        """That of an axis or a column, and what its values need."""
        if not (found := _LABEL.search(label)) or not (conversion := self._conversions.get(found[0])):
            return label, None
        return label[: found.start()] + conversion.unit + label[found.end() :], conversion

    def text(self, text: str) -> str:
        if kept := next((name for name in self._names if name in text), None):
            return kept.join(map(self.text, text.split(kept)))
        return _QUANTITY.sub(_converted_quantity, text) if self._is_field else text

    def convert_figure(self, figure: Figure) -> None:
        """The data stay as they were drawn."""
        panels = [panel for axes in figure.axes for panel in (axes, *axes.child_axes)]
        shared = figure.get_supxlabel(), figure.get_supylabel()
        self._convert_axes([panel.xaxis for panel in panels], shared[0])
        self._convert_axes([panel.yaxis for panel in panels], shared[1])
        for text in figure.texts:
            text.set_text(self.label(text.get_text())[0] if text.get_text() in shared else text.get_text())
        legends = [*figure.legends, *(legend for panel in panels if (legend := panel.get_legend()))]
        written = [text for legend in legends for text in legend.texts]
        written += [child for panel in panels for child in panel.get_children() if isinstance(child, Text)]
        for text in written:
            text.set_text(self.text(text.get_text()))

    def _convert_axes(self, axes: list[Any], shared_label: str) -> None:
        """An axis with no label follows one that has its range, or else the figure's label."""
        labels = {tuple(axis.get_view_interval()): text for axis in axes if (text := axis.get_label_text())}
        for axis in axes:
            own, is_colour_bar = axis.get_label_text(), hasattr(axis.axes, "_colorbar")
            borrowed = "" if is_colour_bar else labels.get(tuple(axis.get_view_interval()), shared_label)
            label, conversion = self.label(own or borrowed)
            if conversion:
                _convert_ticks(axis, conversion)
                axis.label.set_text(label if own else "")


def _converted_quantity(found: re.Match[str]) -> str:
    conversion, first = _FIELD[found[6]], found[1] or found[3]
    start = _converted_number(first, conversion) + (found[2] or found[4]) if first else ""
    return f"{start}{_converted_number(found[5], conversion)} {conversion.unit}"


def _converted_number(text: str, conversion: Conversion) -> str:
    digits = len(re.sub(r"e.*|\D", "", text).lstrip("0"))
    value = conversion.of(float(text.replace("−", "-").replace(",", "")))
    return f"{value:,.0f}".replace("-", "−") if "," in text else number(value, max(digits, 2))


def _convert_ticks(axis: Any, conversion: Conversion) -> None:
    formatter = axis.get_major_formatter()
    # Panels that share an axis share its formatter.
    if isinstance(formatter, _ConvertedLabels):
        return
    is_plain = isinstance(formatter, ScalarFormatter) or axis.get_scale() == "log"
    if is_plain:
        axis.set_major_locator(_RoundTicks(axis.get_major_locator(), conversion))
        axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(_ConvertedLabels(None if is_plain else formatter, conversion))


class _RoundTicks(Locator):
    """Ticks that are round in the new unit."""

    def __init__(self, metric: Locator, conversion: Conversion) -> None:
        self._metric, self._conversion = metric, conversion

    def __call__(self) -> Any:
        assert self.axis is not None
        ticks = self._metric.tick_values(*self._conversion.of(np.sort(self.axis.get_view_interval())))
        return (np.asarray(ticks) - self._conversion.offset) / self._conversion.scale


class _ConvertedLabels(Formatter):
    """With `metric`, for an axis whose labels are not its coordinates, such as the offsets of traces."""

    def __init__(self, metric: Formatter | None, conversion: Conversion) -> None:
        self._metric, self._conversion = metric, conversion

    def __call__(self, value: float, position: int | None = None) -> str:
        if self._metric is None:
            return number(round(self._conversion.of(value), 6), 6)
        text = self._metric(value, position)
        return _converted_number(text, self._conversion) if re.fullmatch(_NUMBER, text) else text
