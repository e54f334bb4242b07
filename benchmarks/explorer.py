"""Writing the explorer and the workbook, and how soon the explorer answers at 20,000 points."""

import json
import shutil
import sys
import tempfile
import time
import timeit
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.harness import best_time, measure_process, report

# From the action until two frames later, when Bokeh has painted.
_TIMED = """async (action) => {
    const start = performance.now();
    [
        () => { state.outline = { x: [-0.1, 0.1, 0.1, -0.1], y: [-0.3, -0.3, 0, 0] }; showSelection(); },
        () => document.getElementById("clear").click(),
        () => setAxes(state.y, state.x),
        () => showTip(pointRows(0.1, -0.1)),
    ][action]();
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""
_ACTIONS = ("Brushing", "Clearing", "Redrawing all, as a slider does", "Hovering")
_WRITE = (
    "import sys, pathlib; from reports._run import Run; from reports._explorer import write_explorer; "
    "write_explorer(Run(pathlib.Path(sys.argv[1])))"
)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        command = [sys.executable, "-m", "runners"]
        measure_process([*command, "report.enabled=false", f"hydra.run.dir={folder}"])
        usage = measure_process([*command, "export", scratch])
        report("Workbook of the default run", usage.seconds, "s")
        report("  its peak memory", usage.peak_mb, "MB")
        # Before this process grows, since a child's peak starts from its parent's.
        _measure_memory(folder)
        _time_the_browser(_time_writing(folder))


def _measure_memory(folder: Path) -> None:
    large = shutil.copytree(folder, folder / "large")
    manifest = json.loads((large / "manifest.json").read_text(encoding="utf-8"))
    table, cases = (
        pq.read_table(folder / "tables" / "samples.parquet"),
        manifest["facts"]["sensitivity"]["cases"],
    )
    for copies in (1, 256):
        with pq.ParquetWriter(large / "tables" / "samples.parquet", table.schema) as writer:
            for copy in range(copies):
                numbers = pa.array(np.asarray(table["sample"]) + copy * cases)
                writer.write_table(table.set_column(0, "sample", numbers))
        manifest["facts"]["sensitivity"]["cases"] = copies * cases
        (large / "manifest.json").write_text(json.dumps(manifest), encoding="utf-8")
        usage = measure_process([sys.executable, "-c", _WRITE, str(large)])
        report(f"Peak memory for the explorer of {copies * len(table):,} rows", usage.peak_mb, "MB")


def _time_writing(folder: Path) -> Path:
    from reports._explorer import write_explorer
    from reports._run import Run

    # The report has read the config and the small tables by then.
    run = Run(folder)
    report("Writing the explorer", best_time(lambda: write_explorer(run), 5), "s", at_most=0.1)
    spent = timeit.repeat(lambda: write_explorer(run), timer=time.process_time, repeat=5, number=1)
    report("  its processor time", min(spent), "s")
    report("  its size", (folder / "explorer.html").stat().st_size / 1e6, "MB")
    return folder / "explorer.html"


def _time_the_browser(path: Path) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        page = browser.new_context(offline=True, viewport={"width": 1366, "height": 900}).new_page()
        start = _browser_ms()
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]")
        points = page.evaluate("view.points.x.length")
        _report_times(
            f"Opening {points:,} points", [(page.evaluate("performance.now()"), _browser_ms() - start)]
        )
        times: list[list[tuple[float, float]]] = [[] for _ in _ACTIONS]
        for _ in range(7):
            for action, own in enumerate(times):
                page.wait_for_timeout(500)
                start = _browser_ms()
                waited = page.evaluate(_TIMED, action)
                page.wait_for_timeout(500)
                own.append((waited, _browser_ms() - start))
        for name, own in zip(_ACTIONS, times, strict=True):
            _report_times(name, own)
        browser.close()


def _browser_ms() -> float:
    """The processor time of all the browser's processes, which depends less on how busy the machine is."""
    return 1000 * sum(sum(child.cpu_times()[:2]) for child in psutil.Process().children(recursive=True))


def _report_times(name: str, times: list[tuple[float, float]]) -> None:
    waited, spent = np.median(times, axis=0)
    report(name, waited, "ms")
    report("  its processor time", spent, "ms")


if __name__ == "__main__":
    main()
