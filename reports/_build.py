"""From a run folder to `report.html`."""

import base64
import contextlib
import importlib
import os
import pkgutil
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path

import jinja2
import matplotlib
import pandas as pd

from . import _pages
from ._drawing import Drawings, warm_up
from ._explorer import write_explorer
from ._files import write_file
from ._methods import add_methods
from ._opening import open_with, warnings_of
from ._page import Page
from ._run import Run
from ._style import STYLE
from ._words import listing

_SEISMIC_KEYS = ("data.gathers", "data.stack", "data.stacks.0.path", "data.run")
PluginPages = Mapping[str, Callable[[Page, Run], None]]


def build_report(folder: str | os.PathLike[str], pages: PluginPages | None = None, *, cores: int = 1) -> Path:
    """Write `report.html` and `figures/` for a finished run or sweep.

    Parameters
    ----------
    folder
        A run folder or a sweep folder, of any format version.
    pages
        The functions that draw the sections of plug-ins, by the sections' names. `runners.rebuild_report`
        gives those of all that are installed.
    cores
        How many figures may be drawn at once. More than one needs Linux.

    Returns
    -------
    Path
        The report.
    """
    run = Run(Path(folder))
    settings = {"formats": [], "dpi": 160} | run.config.get("report", {})
    with styled(), Drawings(run.folder / "figures", settings["formats"], settings["dpi"], cores) as drawings:
        page = Page(run, drawings.draw)
        add_sections(page, run, run.manifest["sections"], pages or {})
        for found in run.manifest.get("findings", []):
            page.finding(found["sentence"], found["rank"])
        if run.manifest["kind"] == "run":
            page.table(_metrics(run), "Metrics", appendix=True, most_rows=200)
        results = list(page.sections)
        add_methods(page, run)
        explorer = write_explorer(run)

    opening = open_with(page, run)
    figures = [block for section in page.sections for block in section.blocks if block["kind"] == "figure"]
    for number, block in enumerate(sorted(figures, key=lambda block: block is not opening.figure), 1):
        png = (run.folder / "figures" / f"{block['stem']}.png").read_bytes()
        block |= {"number": number, "png": base64.b64encode(png).decode(), "formats": drawings.formats}
    html = _template().render(
        explorer=explorer,
        opening=opening,
        sections=results,
        appendix=page.appendix,
        methods=page.sections[len(results) :],
        warnings=warnings_of(run),
        run=run,
        manifest=run.manifest,
        title=_title(run),
    )
    write_file(run.folder / "report.html", html.encode())
    return run.folder / "report.html"


def prepare() -> None:
    """Load ahead what any report needs, for a process that has time to spare."""
    for module in pkgutil.iter_modules(_pages.__path__):
        importlib.import_module(f"{_pages.__name__}.{module.name}")
    importlib.import_module("pyarrow.dataset")
    _template()
    with styled():
        warm_up()


@contextlib.contextmanager
def styled() -> Iterator[None]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def add_sections(page: Page, run: Run, names: Iterable[str], pages: PluginPages) -> None:
    known = {module.name for module in pkgutil.iter_modules(_pages.__path__)}
    for name in names:
        if name in known:
            importlib.import_module(f"{_pages.__name__}.{name}").add_to(page, run)
        else:
            _add_plugin_page(name, pages.get(name), page, run)


def _add_plugin_page(name: str, add_to: Callable[[Page, Run], None] | None, page: Page, run: Run) -> None:
    if add_to is None:
        page.finding(f"The page of the {name} is left out, since that plug-in is not loaded.", "caveat")
        return
    first = len(page.sections)
    page.heading(run.manifest["study"].replace("_", " ").capitalize())
    add_to(page, run)
    if not page.sections[first].blocks:
        del page.sections[first]


def _metrics(run: Run) -> pd.DataFrame:
    """A row for each metric, and a column for each fluid."""
    rows = []
    for (name, unit), own in run.table("metrics").groupby(["metric", "unit"], sort=False):
        values = run.shown(name, own.set_index("fluid")["value"].reindex(run.fluids), unit)
        rows.append([run.shown_label(name, unit), name, *values])
    # A space keeps a fluid that is named as a column is from taking that column's label.
    return pd.DataFrame(rows, columns=["", "Metric", *(f"{fluid} " for fluid in run.fluids)])


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    return environment.from_string(Path(__file__).with_name("_report.html.j2").read_text(encoding="utf-8"))


def _title(run: Run) -> str:
    if run.manifest["kind"] == "sweep":
        keys = run.manifest["swept_keys"]
        return f"Sweep over {listing(map(run.words, keys))}" if keys else "Sweep"
    study = run.config["study"]["name"]
    recorded = [
        Path(entry["path"]).name for key, entry in run.manifest["inputs"].items() if key in _SEISMIC_KEYS
    ]
    if len(stacks := run.config["data"].get("stacks", [])) > 1:
        recorded = [", ".join(Path(stack["path"]).name for stack in stacks)]
    model = run.config["model"]["name"].replace("_", " ").replace("bsr", "BSR")
    subject = recorded[0] if recorded else f"{model} model"
    return f"{study.upper() if len(study) <= 3 else study.capitalize()} study: {subject}"
