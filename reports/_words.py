"""Numbers and lists as they are written in sentences and labels."""

import re
from collections.abc import Iterable

import numpy as np

_NAMES = {
    "intercept": "intercept A",
    "gradient": "gradient B",
    "curvature": "curvature C",
    "product": "A·B",
    "sum": "A + B",
    "fluid_factor": "fluid factor",
    "near": "near stack",
    "far": "far stack",
    "time_shift_ms": "time shift",
    "nrms_pct": "NRMS",
    "survey_nrms_pct": "NRMS in the survey",
}
# These keep their capital letter within a sentence.
_PROPER = re.compile(r"[A-Z][A-Z\W]|[A-Z]$|(V[ps]|Z[ps]|Poisson|Thomsen|Backus|Brie|Dix|Radon|Shuey|Fatti)\b")


def number(value: float, digits: int = 3) -> str:
    """To so many significant digits, with a true minus sign, and with no exponent in the everyday range."""
    if not np.isfinite(value):
        return "undefined"
    text = f"{value:.0f}" if 10**digits - 0.5 <= abs(value) < 1e9 else f"{value + 0.0:.{digits}g}"
    return text.replace("-", "−")


def listing(items: Iterable[str]) -> str:
    """`a`, `a and b`, or `a, b and c`."""
    *most, last = items
    return f"{', '.join(most)} and {last}" if most else last


def metric_name(metric: str) -> str:
    base = metric.removesuffix("_change")
    return f"change in {_NAMES[base]}" if base != metric and base in _NAMES else _NAMES.get(metric, metric)


def sentence(text: str) -> str:
    """With a capital first letter, and the rest left alone."""
    return text[:1].upper() + text[1:]


def in_sentence(label: str) -> str:
    return label if _PROPER.match(label) else label[:1].lower() + label[1:]


def with_unit(amount: str, unit: str) -> str:
    return amount + (unit if unit in ("", "%", "°") else f" {unit}")


def counted(count: int, noun: str) -> str:
    """`1 job`, or `2 jobs`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
