"""Writing the explorer and the workbook, and how soon the explorer answers at 20,000 points."""

import json
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from benchmarks.harness import best_time, measure_process, report

# From the action until two frames later, when Bokeh has painted.
_TIMED = """async (action) => {
    const start = performance.now();
    [
        () => { state.outline = { x: [-0.1, 0.1, 0.1, -0.1], y: [-0.3, -0.3, 0, 0] }; showSelection(); },
        () => document.getElementById("clear").click(),
        () => slide(),
        () => showTip(pointRows(0.1, -0.1)),
    ][action]();
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    return performance.now() - start;
}"""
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
    report("  its size", (folder / "explorer.html").stat().st_size / 1e6, "MB")
    return folder / "explorer.html"


def _time_the_browser(path: Path) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        quiet = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=quiet)
        page = browser.new_context(offline=True, viewport={"width": 1366, "height": 900}).new_page()
        page.goto(path.as_uri())
        page.wait_for_selector("body[data-ready]")
        report(
            f"Opening {page.evaluate('view.points.x.length'):,} points",
            page.evaluate("performance.now()"),
            "ms",
        )
        times = [[page.evaluate(_TIMED, action) for action in range(4)] for _ in range(7)]
        for name, own in zip(
            ("Brushing", "Clearing", "A slider's step", "Hovering"), zip(*times, strict=True), strict=True
        ):
            report(name, statistics.median(own), "ms")
        browser.close()


if __name__ == "__main__":
    main()
