import itertools
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

REAL_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


def pytest_runtest_setup(item):
    if item.get_closest_marker("realdata") and not REAL_DATA.is_dir():
        pytest.skip("the public files in ../shared/data are absent")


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
