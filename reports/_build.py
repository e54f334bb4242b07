"""From a run folder to `report.html`."""

import importlib
import os
import pkgutil
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path

import jinja2
import matplotlib

from . import _pages
from ._page import Page, write_file
from ._run import Run
from ._style import STYLE

_SEISMIC_KEYS = ("data.gathers", "data.stack", "data.stacks.0.path", "data.run")


def build_report(
    folder: str | os.PathLike[str], pages: Mapping[str, Callable[[Page, Run], None]] | None = None
) -> Path:
    """Write `report.html` and `figures/` for a finished run or sweep, and return the report's path.

    `pages` draws the sections that come from plug-ins. `runners.rebuild_report` gives those of all that are
    installed.
    """
    run = Run(Path(folder))
    page = Page(run)
    for found in run.manifest.get("findings", []):
        page.finding(found["sentence"], found["rank"])
    known = {module.name for module in pkgutil.iter_modules(_pages.__path__)}
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        for name in run.manifest["sections"]:
            if name in known:
                importlib.import_module(f"{_pages.__name__}.{name}").add_to(page, run)
            else:
                _add_plugin_page(name, (pages or {}).get(name), page, run)
    if run.manifest["kind"] == "run":
        metrics = run.table("metrics")
        wide = metrics.pivot(index=["metric", "unit"], columns="fluid", values="value")
        wide = (
            wide.loc[list(metrics["metric"].unique()), list(metrics["fluid"].unique())] if len(wide) else wide
        )
        table = wide.reset_index(allow_duplicates=True)
        if (labels := [run.label(name) for name, _ in wide.index]) != [name for name, _ in wide.index]:
            table = wide.droplevel("unit").reset_index(allow_duplicates=True)
            table.insert(0, "", labels, allow_duplicates=True)
        page.table(table, "Metrics", appendix=True, most_rows=200)

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(
        Path(__file__).with_name("_report.html.j2").read_text(encoding="utf-8")
    )
    html = template.render(page=page, run=run, manifest=run.manifest, title=_title(run))
    write_file(run.folder / "report.html", html.encode())
    return run.folder / "report.html"


def _add_plugin_page(name: str, add_to: Callable[[Page, Run], None] | None, page: Page, run: Run) -> None:
    if add_to is None:
        page.finding(f"The page of the {name} is left out, since that plug-in is not loaded.", "caveat")
        return
    first = len(page.sections)
    page.heading(run.manifest["study"].replace("_", " ").capitalize())
    add_to(page, run)
    if not page.sections[first].blocks:
        del page.sections[first]


def _title(run: Run) -> str:
    if run.manifest["kind"] == "sweep":
        keys = run.manifest["swept_keys"]
        return f"Sweep over {', '.join(keys)}" if keys else "Sweep"
    study = run.config["study"]["name"]
    recorded = [
        Path(entry["path"]).name for key, entry in run.manifest["inputs"].items() if key in _SEISMIC_KEYS
    ]
    if len(stacks := run.config["data"].get("stacks", [])) > 1:
        recorded = [", ".join(Path(stack["path"]).name for stack in stacks)]
    subject = recorded[0] if recorded else f"{run.config['model']['name'].replace('_', ' ')} model"
    return f"{study.upper() if len(study) <= 3 else study.capitalize()} study: {subject}"
