"""Taking a line through its steps. Only analyses and measurements are done now; the rest waits for a read."""

import pickle
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._processing.field_records import kept, readable_by_record
from runners._processing.layout import TRACE
from runners._processing.line import Line, Stage
from runners._processing.records import record_measured, show_input, show_measured, show_step
from runners._processing.step import Link
from runners._processing.steps.analysing import AnalysingStep
from runners._processing.steps.measured import Measured, MeasuredStep

_SHOWING = "Keeping each step for the report"


class _LastMeasured:
    """The samples of a sensitivity run mostly share their measured steps, which read the whole file."""

    entry: tuple[bytes, Line] | None = None

    def find(self, line: Line, key: bytes) -> Line | None:
        if (entry := self.entry) is None or entry[0] != key or entry[1].source is not line.source:
            return None
        found = entry[1]
        if found.kept and not found.kept.exists:
            return None
        carried = ("stages", "state", "velocities", "kept", "kept_stages")
        return replace(line, **{name: getattr(found, name) for name in carried})


_LAST = _LastMeasured()


def run_steps(line: Line, links: Sequence[Link], run: Recorder, *, shown: bool = False) -> Line:
    """The line after the last step. With `shown`, each step's effect is kept for the report."""
    if shown:
        with run.step(_SHOWING):
            show_input(line, run)
    numbered = list(enumerate(links, 1))
    ends = [number for number, link in numbered if isinstance(link.step, MeasuredStep)]
    end = max(ends, default=0)
    line = replace(line, links=tuple(links), is_numbered=line.is_numbered or bool(end))
    if end:
        line = _through_measured(line, numbered[:end], run, shown)
    for number, link in numbered[end:]:
        line = _through(line, number, link, run, shown)
    return line


def _through_measured(line: Line, links: list[tuple[int, Link]], run: Recorder, shown: bool) -> Line:
    is_alone, key = line.is_alone, None
    if line.layout.is_recorded:
        # A recorded gather is corrected by what the whole line shows, even if no other will be read.
        line = replace(line, is_alone=False)
        used = [link for link in line.links if link.name == "velocities"] + [link for _, link in links]
        settings = [(link.name, link.step.model_dump()) for link in used]
        key = pickle.dumps(
            (repr(settings), line.reference, line.survey.velocities, line.survey.facts.polarity)
        )
        if run.is_sample and (found := _LAST.find(line, key)):
            return replace(found, is_alone=is_alone)
    elif is_alone and len(line.source) > 1:
        around = [link.step.neighbours(line.survey, line.reference) for link in line.links]
        line = replace(
            line, seen=np.unique(np.concatenate([[line.reference], *(a for a in around if a is not None)]))
        )
    else:
        line = kept(line, run, "Modelling the gathers")
    for number, link in links:
        line = _through(line, number, link, run, shown)
    if key:
        _LAST.entry = key, line
    return replace(line, is_alone=is_alone)


def _through(line: Line, number: int, link: Link, run: Recorder, shown: bool) -> Line:
    step = link.step
    if not isinstance(step, MeasuredStep):
        velocities = step.analyse(line, link.key, run) if isinstance(step, AnalysingStep) else line.velocities
        stages = (*line.stages, Stage(link, line.state, velocities))
        after = replace(line, stages=stages, state=step.gives or line.state, velocities=velocities)
        if shown:
            with run.step(_SHOWING):
                show_step(number, link, line, after, run)
        return after
    entering = line
    if _has_regrouped(line):
        found = Measured("An earlier step has merged or reordered the traces, so this one is left out.")
        run.warn(f"The step {link.name} is left out, as an earlier one regroups the traces. Put it first.")
    else:
        line = readable_by_record(line, run) if step.reads_records else line
        if step.reads_often and line.pending and line.seen is None:
            line = kept(line, run, "Storing the gathers")
        found = step.measure(line, link.key, run)
    after = line
    if found.correction:
        after = replace(
            line, stages=(*line.stages, Stage(link, line.state, line.velocities, found.correction))
        )
        if found.correction.domain == "record" and line.seen is None:
            after = kept(after, run, f"Applying {link.name}", by_record=True)
        if found.picks_again:
            after = _picked_again(after, run)
    record_measured(link, found, line, run)
    if shown:
        with run.step(_SHOWING):
            show_measured(number, found, line, after, run)
    for earlier in (entering, line):
        if earlier.kept and earlier.kept is not after.kept:
            earlier.kept.discard()
    return after


def _picked_again(line: Line, run: Recorder) -> Line:
    for link in (stage.link for stage in line.stages):
        if isinstance(link.step, AnalysingStep):
            line = replace(line, velocities=link.step.analyse(line, link.key, run))
    return line


def _has_regrouped(line: Line) -> bool:
    may_have = any(stage.domain == "cdp" for stage in line.pending)
    return may_have and TRACE not in line.reference_gather.headers
