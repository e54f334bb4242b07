"""A sweep's sliders, and the place of each job on them."""

import json
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from .._run import Run


def is_number(value: Any) -> bool:
    return type(value) in (int, float)


def value_text(run: Run, key: str, value: Any) -> str:
    """A value of a key, in the units of the key's label."""
    if not is_number(value):
        return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    shown = float(run.shown(key, np.array([value], float))[0])
    return (str(value).removesuffix(".0") if shown == float(value) else f"{shown:.6g}").replace("-", "−")


def sliders(run: Run) -> tuple[list[dict[str, Any]], list[list[int]]]:
    """One slider for each swept key, or for each set of paired keys; and each job's stop on each slider."""
    jobs, paired = run.manifest["jobs"], run.manifest.get("paired_keys") or []
    groups = dict.fromkeys(
        tuple(next((keys for keys in paired if key in keys), [key])) for key in run.manifest["swept_keys"]
    )
    described: list[dict[str, Any]] = []
    places: list[list[int]] = [[] for _ in jobs]
    for keys in groups:
        values = [[job["values"].get(key) for key in keys] for job in jobs]
        stops = distinct(values)
        if len(keys) == 1 and all(is_number(value) for (value,) in stops):
            stops.sort()
        order = {json.dumps(stop): index for index, stop in enumerate(stops)}
        for place, own in zip(places, values, strict=True):
            place.append(order[json.dumps(own)])
        described.append(
            {
                "keys": [{"key": key, "label": run.shown_label(key)} for key in keys],
                "stops": [
                    [value_text(run, *pair) for pair in zip(keys, stop, strict=True)] for stop in stops
                ],
            }
        )
    # Jobs with the same values would hide each other.
    seen: Counter[tuple[int, ...]] = Counter()
    repeats = []
    for place in places:
        repeats.append(seen[tuple(place)])
        seen[tuple(place)] += 1
    if max(repeats):
        stops = [[str(number + 1)] for number in range(max(repeats) + 1)]
        described.append({"keys": [{"key": "job", "label": "Repeat"}], "stops": stops})
        places = [[*place, repeat] for place, repeat in zip(places, repeats, strict=True)]
    return described, places


def distinct(values: Sequence[Any]) -> list[Any]:
    """In their order. They may be lists, and `true` is not 1."""
    return list({json.dumps(value): value for value in values}.values())
