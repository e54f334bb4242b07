import gc
import itertools
import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def pytest_runtest_setup(item):
    if item.get_closest_marker("realdata") and not REAL_DATA.is_dir():
        pytest.skip("the public files in ../shared/data are absent")


def pytest_collection_finish():
    # Else every full collection walks all that the libraries have loaded.
    gc.freeze()
    gc.set_threshold(50_000, 20, 50)


@pytest.fixture(scope="session")
def drawn(tmp_path_factory):
    """A folder with a file for each figure that any of the test processes has rendered."""
    own = tmp_path_factory.getbasetemp()
    folder = (own.parent if "PYTEST_XDIST_WORKER" in os.environ else own) / "drawn"
    folder.mkdir(exist_ok=True)
    return folder


@pytest.fixture(autouse=True)
def without_repeated_work(request, monkeypatch, drawn):
    """Unless a test is marked `in_full`, it is spared what other tests cover and it does not ask for.

    Every figure is built, but only the first of each name is rendered. Pitfalls are sought only on request,
    and files are not forced to the disk.
    """
    if request.node.get_closest_marker("in_full"):
        return
    from runners._app.report import _reports

    reports = _reports()
    drawings = reports._drawing.Drawings
    draw = drawings.draw

    def draw_once(self, stem, figure):
        mark = drawn / stem
        if mark.exists() and "pdf" not in self.formats:
            reports._files.write_file(self._folder / f"{stem}.png", mark.read_bytes())
        else:
            self._most_copies = 0
            draw(self, stem, figure)
            mark.write_bytes((self._folder / f"{stem}.png").read_bytes())

    monkeypatch.setattr(drawings, "draw", draw_once)
    monkeypatch.setattr(
        "runners._studies.avo.study._seeks_pitfalls", lambda setup: bool(setup.pitfalls.enabled)
    )
    monkeypatch.setattr(os, "fsync", lambda descriptor: None)


@pytest.fixture(scope="session")
def real_data():
    return REAL_DATA


@pytest.fixture
def study(tmp_path):
    """Runs a study in a new folder. Sensitivity and the report are off unless an override names them."""
    from runners import run_study

    numbers = itertools.count()

    def run(*overrides, **options):
        folder = tmp_path / f"run{next(numbers)}"
        quiet = [text for text in ("sensitivity=none", "report.enabled=false") if not named(text, overrides)]
        return run_study(*quiet, *overrides, f"hydra.run.dir={folder}", **options)

    return run


def named(default, overrides):
    key = default.split("=")[0]
    return any(str(text).startswith(f"{key}=") for text in overrides)
