from dataclasses import replace

import numpy as np
import pytest

from runners import InputError
from runners._io.segy.writing import write_segy
from studymodels.forward import Gathers
from tests.configs import check_arguments


def refusal(*overrides):
    with pytest.raises(InputError) as error:
        check_arguments("study=imaging", *overrides)
    return str(error.value)


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("model=carbonate", "as model.inlines=1 does"),
        ("engine=fullwave", "needs engine=finite_difference"),
        ("acquisition=angles", "needs acquisition=marine"),
        ("acquisition.q=50", "no attenuation"),
        ("wavelet.frequency_hz=120", "acquisition.interval_ms=2"),
        ("engine.points_per_wavelength=20 wavelet.frequency_hz=70", "the limit is"),
        ("study.migration.spacing_m=1", "GB"),
        ("study.migration.depth_m=1000", "cuts off the horizon reservoir"),
        ("study.target=resevoir", "Did you mean reservoir"),
        ("study.well_tops=[{horizon:reservoir,x_m:5e5,depth_m:2000}]", "study.well_tops.0.x_m=500000"),
        ("study.horizons.a=[[3500,1500]]", "in seconds"),
        ("study.horizons.a=[[5e5,1.5]]", "distances along the line"),
        ("study.horizons.a=[]", "study.horizons.a.seeds is empty"),
        ("processing.steps=[bandpass] processing.bandpass.corners_hz=[300,400,500,600]", "corners_hz"),
        ("study=avo engine=finite_difference", "engine=finite_difference"),
    ],
)
def test_what_cannot_work_is_refused_before_any_shot(override, words):
    assert words in refusal(*override.split())


def test_files_that_cannot_be_migrated_are_refused(tmp_path):
    line = Gathers(
        np.ones((40, 8, 100), np.float32), 0, 0.004, "offset", np.arange(8) * 200, np.arange(40) * 25
    )
    for number, (gathers, words) in enumerate(
        [
            (replace(line, kind="angle", coordinate=np.arange(8)), "angle gathers"),
            (line.take([0, 1]), "longer line"),
            (replace(line, samples=line.samples[:, :2], coordinate=[100, 900]), "more offsets"),
        ]
    ):
        write_segy(tmp_path / f"{number}.sgy", [gathers], "")
        assert words in refusal(f"data.gathers={tmp_path / f'{number}.sgy'}")
    write_segy(tmp_path / "line.sgy", [line], "")
    for text, words in (
        ("x_m,depth_m\n0,300\n500,310\n", "is in depth"),
        ("cdp,twt_ms\n900,200\n901,200\n", "no pick"),
    ):
        (tmp_path / "a.csv").write_text(text)
        assert words in refusal(
            f"data.gathers={tmp_path / 'line.sgy'}", f"data.horizons.a.path={tmp_path / 'a.csv'}"
        )
