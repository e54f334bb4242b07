"""From a run folder to `report.html`."""

import importlib
import os
import pkgutil
import warnings
from pathlib import Path

import jinja2
import matplotlib

from . import _pages
from ._page import Page, write_file
from ._run import Run
from ._style import STYLE

_SEISMIC_KEYS = ("data.gathers", "data.stack")


def build_report(folder: str | os.PathLike[str]) -> Path:
    """Write `report.html` and `figures/` for a finished run or sweep, and return the report's path."""
    run = Run(Path(folder))
    page = Page(run)
    known = {module.name for module in pkgutil.iter_modules(_pages.__path__)}
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        for name in run.manifest["sections"]:
            if name in known:
                importlib.import_module(f"{_pages.__name__}.{name}").add_to(page, run)
    if run.manifest["kind"] == "run":
        metrics = run.table("metrics")
        wide = metrics.pivot(index=["metric", "unit"], columns="fluid", values="value")
        wide = (
            wide.loc[list(metrics["metric"].unique()), list(metrics["fluid"].unique())] if len(wide) else wide
        )
        page.table(wide.reset_index(allow_duplicates=True), "Metrics", appendix=True, most_rows=200)

    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    template = environment.from_string(
        Path(__file__).with_name("_report.html.j2").read_text(encoding="utf-8")
    )
    html = template.render(page=page, run=run, manifest=run.manifest, title=_title(run))
    write_file(run.folder / "report.html", html.encode())
    return run.folder / "report.html"


def _title(run: Run) -> str:
    if run.manifest["kind"] == "sweep":
        keys = run.manifest["swept_keys"]
        return f"Sweep over {', '.join(keys)}" if keys else "Sweep"
    study = run.config["study"]["name"]
    recorded = [
        Path(entry["path"]).name for key, entry in run.manifest["inputs"].items() if key in _SEISMIC_KEYS
    ]
    subject = recorded[0] if recorded else f"{run.config['model']['name'].replace('_', ' ')} model"
    return f"{study.upper() if len(study) <= 3 else study.capitalize()} study: {subject}"
