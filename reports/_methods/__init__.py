"""The methods of a run, written from its config and its tables, with their equations and references."""

from .._page import Page
from .._run import Run
from . import _earth, _seismic, _studies
from ._references import cited
from ._text import Equation


def add_methods(page: Page, run: Run) -> None:
    """Of a sweep, those of its first finished job."""
    first = next((job["job"] for job in run.manifest.get("jobs", []) if job["status"] == "finished"), None)
    own = run if run.manifest["kind"] == "run" else None if first is None else run.job(first)
    if own is None:
        return
    page.heading("Methods")
    if own is not run:
        page.text(
            f"These are job {first}'s. The other jobs differ in the swept keys, and have their own reports."
        )
    topics = {
        "Rocks and fluids": _earth.describe(own),
        "Seismic": _seismic.describe(own),
        "Analysis": _studies.describe(own),
    }
    written = []
    for title, parts in topics.items():
        for place, part in enumerate(parts):
            if not place:
                page.subheading(title)
            if isinstance(part, tuple):
                page.table(*part)
            else:
                (page.equation if isinstance(part, Equation) else page.text)(part)
                written.append(part)
    if references := cited(" ".join(written)):
        page.subheading("References")
        page.items(references)
