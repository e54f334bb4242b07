"""The one pass through a survey's stacks: work on each chunk, write it out, and keep what the report
shows."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from runners._folder.recorder import Chunk, Recorder
from runners._survey.volumes import Volumes
from runners._wellties.stacks import StackLayout, Stacks
from runners._wellties.views import section_traces
from studymodels._arrays import Array
from studymodels.inversion._gaussian import BLOCK

_Task = TypeVar("_Task")


class Volume(NamedTuple):
    values: Array
    """By (trace, sample)."""
    description: str
    supplies: str = ""
    """Its role in a later run, if it has one."""


class Digest(NamedTuple):
    """What is made of one chunk's result."""

    volumes: Mapping[str, Volume]
    shown: Mapping[str, Array]
    """By (trace, sample), for the report's section."""
    maps: Mapping[str, Array]
    sums: Mapping[str, Array]
    """By trace, like `maps`, so that the size of the chunks does not change the round-off."""


class Streamed(NamedTuple):
    section: dict[str, Array]
    """By (trace of `section_traces`, sample)."""
    maps: dict[str, Array]
    sums: dict[str, Array]


def chunks_of(layout: StackLayout, chunk_size: int | None, usual_samples: int) -> list[slice]:
    """Whole blocks, for which the inversion's round-off is the same whatever their number."""
    size, count = (
        BLOCK * -(-(chunk_size or usual_samples // layout.axis.count) // BLOCK),
        len(layout.geometry),
    )
    return [slice(first, min(first + size, count)) for first in range(0, count, size)]


def stream_volumes(
    stacks: Stacks,
    parts: list[slice],
    task_of: Callable[[slice], _Task],
    work: Callable[[_Task], Chunk],
    digest: Callable[[slice, Chunk], Digest],
    run: Recorder,
    label: str,
) -> Streamed:
    """`work` may run on a cluster, and `task_of` and `digest` run here."""
    layout, on_section = stacks.layout, section_traces(stacks.layout)
    section: dict[str, Array] = defaultdict(
        lambda: np.zeros((len(on_section), layout.axis.count), np.float32)
    )
    maps: dict[str, list[Array]] = defaultdict(list)
    sums: dict[str, list[Array]] = defaultdict(list)
    with Volumes(run, stacks.survey.name) as volumes:
        for result, part in zip(run.map(work, map(task_of, parts), label, len(parts)), parts, strict=True):
            found, here = digest(part, result), (on_section >= part.start) & (on_section < part.stop)
            for name, volume in found.volumes.items():
                volumes.write(
                    name, layout.as_gathers(volume.values, part), volume.description, supplies=volume.supplies
                )
            for name, values in found.shown.items():
                section[name][here] = values[on_section[here] - part.start]
            for kept, by_name in ((maps, found.maps), (sums, found.sums)):
                for name, values in by_name.items():
                    kept[name].append(values)
    joined = ({name: np.concatenate(values) for name, values in kept.items()} for kept in (maps, sums))
    return Streamed(dict(section), *joined)
