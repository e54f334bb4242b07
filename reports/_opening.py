"""The first screen: the answer and one figure, then what could make it wrong, then the evidence."""

import re
from collections import defaultdict
from fnmatch import fnmatch
from itertools import accumulate
from typing import Any, NamedTuple

from ._page import Page
from ._run import Run
from ._words import listing

_MOST_SENTENCES, _MOST_WARNINGS, _MOST_JOBS_NAMED = 3, 5, 8
# More letters of warnings than this would push the figure off the first screen.
_LETTERS_BESIDE = 450
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-Zλ\d])")
# What a reader does to nearly every real log.
_TIDYING = re.compile(r": (bridged [\d,]+ gaps?,|masked [\d,]+ samples? in spikes )")
# The first of these that a report has is the one that shows its answer best. Of one for each fluid, the last
# is taken.
_LEADING_FIGURES = (
    "sweep_lead",
    "drivers",
    "comparison",
    "tuning",
    "timelapse_paths",
    "aperture",
    "clouds",
    "crossplot",
    "amplitudes",
    "bsr_stack_*",
    "images",
    "predicted_logs",
    "sections",
)


class Opening(NamedTuple):
    answer: list[str]
    figure: dict[str, Any] | None
    warnings: list[str]
    """The first of those that may change the answer, which stand beside it."""
    later_warnings: list[str]
    """The next, which stand with the caveats."""
    more_warnings: int
    caveats: list[str]
    evidence: list[str]


def open_with(page: Page, run: Run) -> Opening:
    answers = [_SENTENCE_END.split(finding) for finding in page.findings["answer"]]
    taken = [1 if place < _MOST_SENTENCES else 0 for place in range(len(answers))]
    for place, sentences in enumerate(answers):
        taken[place] += min(len(sentences) - taken[place], _MOST_SENTENCES - sum(taken))
    answer = [" ".join(sentences[:count]) for sentences, count in zip(answers, taken, strict=True) if count]
    cut = [finding for finding in page.findings["answer"] if finding not in answer]
    own = run.first_manifest
    aside = (*own.get("idle_key_warnings", []), *own.get("aside_warnings", []))
    warnings = [text for text in warnings_of(run) if not text.endswith(aside) and not _TIDYING.search(text)]
    if run.manifest["kind"] == "run":
        # A run warns of its inputs first, and of its results last.
        warnings.reverse()
    lengths = accumulate(map(len, warnings[:_MOST_WARNINGS]))
    beside = min(max(sum(length <= _LETTERS_BESIDE for length in lengths), 1), _MOST_WARNINGS - 1)
    return Opening(
        answer,
        _leading_figure(page),
        warnings[:beside],
        warnings[beside:_MOST_WARNINGS],
        max(len(warnings) - _MOST_WARNINGS, 0),
        [caveat for caveat in page.findings["caveat"] if caveat not in warnings[:_MOST_WARNINGS]],
        cut + page.findings["evidence"],
    )


def warnings_of(run: Run) -> list[str]:
    """One that several jobs of a sweep give is said once."""
    if run.manifest["kind"] != "sweep":
        return run.manifest["warnings"]
    jobs = defaultdict(list)
    for job in run.manifest["jobs"]:
        for warning in job.get("warnings", []):
            jobs[warning].append(str(job["job"]))
    return [
        f"{_named(numbers)}: {text}" for text, numbers in sorted(jobs.items(), key=lambda one: -len(one[1]))
    ]


def _named(jobs: list[str]) -> str:
    if len(jobs) > _MOST_JOBS_NAMED:
        return f"{len(jobs)} jobs, from job {jobs[0]}"
    return f"Job{'s' * (len(jobs) > 1)} {listing(jobs)}"


def _leading_figure(page: Page) -> dict[str, Any] | None:
    figures = [block for section in page.sections for block in section.blocks if block["kind"] == "figure"]
    found = (block for name in _LEADING_FIGURES for block in figures[::-1] if fnmatch(block["stem"], name))
    return next(found, figures[0] if figures else None)
