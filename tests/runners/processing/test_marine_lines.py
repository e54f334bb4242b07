"""Raw marine lines through `processing=marine`: from another solver, and from the model's own flaws."""

import re

import numpy as np
import pytest

from runners import InputError
from tests.raw_streamer import BSR, CLEAN, RAW
from tests.runners.processing.test_modelled_chains import metrics

STEPS = ("swell", "direct_wave", "deghost", "ghost_angles", "designature")
READ = "processing=marine", "study.time_s=1.53", "avo.pick=event", "processing.migration.aperture_m=0"
SEA = (
    *("acquisition=marine", "processing=marine", "fluids=brine", "model.thickness_m=200", "noise.snr=null"),
    *("acquisition.water_depth_m=700", "acquisition.multiples=0"),
)
FLAWS = {
    "ghosts": ("source_depth_m=6", "receiver_depth_m=8"),
    "source": ("causal_source=true", "bubble_ratio=0.3"),
    "noise": ("direct_wave=1", "start_s=0", "swell=2"),
}


@pytest.fixture
def processed(study, tmp_path):
    def run(line, *keys, depths_m=None):
        path = line.write(tmp_path / f"{len(list(tmp_path.iterdir()))}.sgy", depths_m)
        return study(f"data.gathers={path}", *READ, *keys)

    return run


def applied(results):
    return set(results["field_steps"].query("applied")["step"]) & set(STEPS)


def terms(results):
    return results["avo"][["intercept", "gradient"]].median().to_numpy()


def warned(results):
    return " ".join(results.manifest["warnings"])


def test_a_clean_line_is_left_as_it_is_and_forced_steps_keep_its_a_and_b(processed):
    plain, auto, forced = (
        processed(CLEAN, *(f"processing.{step}.mode={mode}" for step in STEPS))
        for mode in ("never", "auto", "always")
    )
    assert applied(auto) == set()
    np.testing.assert_array_equal(terms(auto), terms(plain))
    assert applied(forced) == {"swell", "designature"}
    np.testing.assert_allclose(terms(forced), terms(plain), rtol=0.03)
    assert "give no depths" in warned(forced)
    assert "no direct wave is seen" in warned(forced)


def test_a_raw_line_gives_the_true_avo(processed):
    results = processed(RAW, "report.enabled=true", "report.dpi=50")
    assert applied(results) == set(STEPS)
    a, b = terms(results)
    assert a < 0
    assert b / a == pytest.approx(BSR[1] / BSR[0], rel=0.15)
    assert not results.manifest["warnings"]
    found = re.search(
        r"a bubble of (\d+)% after (\d+) ms", (results.folder / "report.html").read_text("utf-8")
    )
    assert [int(number) for number in found.groups()] == pytest.approx([30, 110], abs=3)


@pytest.mark.parametrize("depths", [(6, 8), pytest.param((6, 15), marks=pytest.mark.slow)])
def test_depths_that_are_left_in_the_headers_of_processed_data_remove_no_ghost(processed, depths):
    results = processed(CLEAN, depths_m=depths)
    assert applied(results) == set()
    assert not results.manifest["warnings"]


@pytest.mark.slow
def test_a_wrong_depth_is_found_from_its_notch(processed):
    assert "notch gives about 14" in warned(processed(RAW.but(receiver_m=14), depths_m=(6, 12)))


def test_a_given_signature_serves_where_the_seafloor_cannot(processed, tmp_path):
    line, path = CLEAN.but(causal=True, bubble=0.3, direct=True), tmp_path / "far field.txt"
    time = np.arange(700) / 1000
    np.savetxt(
        path, np.column_stack([1000 * time, line.signature(time)]), header="time_ms amplitude", comments=""
    )
    no_near = "processing.geometry.min_offset_m=750", "acquisition.angles_deg=[20,24,28,32,36,40]"
    assert "processing.designature.signature" in warned(processed(line, *no_near))
    a, b = terms(processed(line, f"processing.designature.signature='{path}'", "avo.pick=horizon"))
    assert a < 0
    assert b / a == pytest.approx(BSR[1] / BSR[0], rel=0.1)


@pytest.mark.parametrize("flaw", FLAWS)
def test_the_chain_undoes_each_flaw_of_the_model(flaw):
    keys = [f"acquisition.{key}" for key in FLAWS[flaw]]
    never = [f"processing.{step}.mode=never" for step in (*STEPS, "edit_traces")]
    clean, undone, left = (
        [found["intercept"], found["gradient"]]
        for found in (metrics(*SEA, *more) for more in ([], keys, keys + never))
    )
    np.testing.assert_allclose(undone, clean, rtol=0.06)
    assert not np.allclose(left, clean, rtol=0.1)


def test_flaws_of_the_sea_need_water_and_a_source_needs_a_seafloor(study):
    dry = "acquisition=marine", "processing=marine", "fluids=brine"
    with pytest.raises(InputError, match="water_depth_m"):
        study(*dry, "acquisition.source_depth_m=6")
    assert "keeps its phase and any bubble" in warned(study(*dry, "acquisition.bubble_ratio=0.3"))


@pytest.mark.slow
def test_saved_raw_gathers_keep_their_depths(study):
    first = study(*SEA, "acquisition.source_depth_m=5.5", "processing.save_gathers=[raw]")
    again = study(f"data.gathers={first.folder / 'volumes' / 'brine_raw_gathers.sgy'}", "processing=marine")
    assert "the source at 5.5 m" in " ".join(again["field_steps"].query("applied")["finding"])
