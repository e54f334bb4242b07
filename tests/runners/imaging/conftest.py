from pathlib import Path

import pytest

from runners import run_study


@pytest.fixture(scope="session")
def tiny():
    return ["experiment=pullup", *(Path(__file__).parents[2] / "small" / "pullup.txt").read_text().split()]


@pytest.fixture(scope="session")
def small(tiny):
    """The same earth, sampled finely enough for the tomography to succeed."""
    finer = (
        "wavelet.frequency_hz=18",
        "acquisition.shot_interval_m=100",
        "processing.velocities.every_cdps=20",
    )
    return [*tiny, *finer, "study.migration.offset_classes=10", "study.migration.spacing_m=25"]


@pytest.fixture(scope="session")
def folded(small, tmp_path_factory):
    """A true anticline of 30 m under the build-up, with the shots kept."""
    fold = "model.fold.height_m=30", "model.fold.width_m=1400", "study.tomography.rounds=6"
    folder = f"hydra.run.dir={tmp_path_factory.mktemp('folded')}"
    return run_study(*small, *fold, "processing.save_gathers=[raw]", "report.enabled=false", folder)


@pytest.fixture
def recorded(folded):
    """The same shots as a user's file."""
    shots = folded.folder / "volumes" / "brine_shots.sgy"
    return ["study=imaging", f"data.gathers={shots}", "study.migration.offset_classes=10", "report.dpi=50"]
