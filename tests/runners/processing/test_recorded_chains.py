"""Files written by segyio from closed-form events, and public ones, through the chains."""

import numpy as np
import pytest
import segyio

from runners import InputError
from tests.hyperbolas import STEP, TIME, pulses

VELOCITY, TOP = 2400, 1.1
ANGLES = np.arange(0, 36, 3)


def write(path, traces, headers):
    """`headers` are by first byte, and by trace."""
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 5, TIME * 1000, len(traces)
    with segyio.create(path, spec) as file:
        for i, trace in enumerate(traces.astype(np.float32)):
            own = {byte: int(values[i]) for byte, values in headers.items()}
            file.header[i], file.trace[i] = {115: len(TIME), 117: round(STEP * 1e6)} | own, trace
    return f"data.gathers={path}"


def offset_line(path, flat):
    """Five CDPs in a uniform earth, in order of offset, with A = −0.05 and B = −0.2 in units of 1e-4."""
    offsets, cdp = (values.ravel() for values in np.mgrid[-1900:0:75, 11:16])
    path_m = np.hypot(VELOCITY * TOP, offsets)
    amplitude = 1e4 * (-0.05 - 0.2 * (offsets / path_m) ** 2)
    if flat:
        traces = pulses(np.full(len(cdp), TOP), amplitude)
    else:
        traces = pulses(path_m / VELOCITY, amplitude * 1000 / path_m)
    return write(path, traces, {37: offsets, 21: cdp})


def assert_terms(results):
    np.testing.assert_allclose(results["avo"]["intercept"], -500, rtol=0.02)
    np.testing.assert_allclose(results["avo"]["gradient"], -2000, rtol=0.04)


@pytest.mark.parametrize("chain", ["marine", "land"])
def test_raw_gathers_give_their_velocity_and_their_a_and_b(study, tmp_path, chain):
    results = study(offset_line(tmp_path / "raw.sgy", False), f"processing={chain}")
    np.testing.assert_allclose(results["velocities"]["vrms_m_s"], VELOCITY, rtol=0.002)
    np.testing.assert_allclose(results["avo"]["time_s"], TOP, atol=STEP)
    assert list(results["avo"]["cdp"]) == [11, 12, 13, 14, 15]
    assert_terms(results)


def test_flat_gathers_need_only_conditioning_and_velocities(study, tmp_path):
    gathers = offset_line(tmp_path / "flat.sgy", True)
    (tmp_path / "picks.csv").write_text(f"cdp,time_s,vrms_m_s\n13,{TOP},{VELOCITY}\n")
    results = study(gathers, "processing=conditioning", f"data.velocities={tmp_path / 'picks.csv'}")
    assert_terms(results)
    for chain, words in (
        ("none", "need processing"),
        ("conditioning", "data.velocities"),
        ("land", "already flat"),
    ):
        with pytest.raises(InputError, match=words):
            study(gathers, f"processing={chain}")


def test_a_cube_of_angle_gathers_is_read_on_a_horizon(study, tmp_path):
    inline, crossline, angle = (
        v.ravel() for v in np.meshgrid([1, 2, 3], [7, 8, 9, 10], ANGLES, indexing="ij")
    )
    time = 0.9 + 0.0113 * crossline
    traces = pulses(time, 0.02 * inline - 0.01 * crossline * np.sin(np.radians(angle)) ** 2) + pulses(
        0.3, 0.5
    )
    headers = {37: angle, 189: inline, 193: crossline, 181: 50 * crossline, 185: 50 * inline}
    rows = np.unique(np.column_stack([inline, crossline, 1000 * time]), axis=0)
    np.savetxt(tmp_path / "top.csv", rows, "%g", ",", header="inline,crossline,time_ms", comments="")
    results = study(
        write(tmp_path / "cube.sgy", traces, headers),
        f"data.horizons.top={tmp_path / 'top.csv'}",
        "report.enabled=true",
        "report.dpi=50",
    )
    avo = results["avo"]
    np.testing.assert_allclose(avo["intercept"], 0.02 * avo["inline"], rtol=3e-3)
    np.testing.assert_allclose(avo["gradient"], -0.01 * avo["crossline"], rtol=3e-3)
    assert (results.folder / "figures" / "avo_maps.png").exists()


def test_the_way_of_reading_a_recorded_gather_gives_the_default_factors(study, tmp_path):
    traces = pulses(np.ones(len(ANGLES)), 0.1 - 0.2 * np.sin(np.radians(ANGLES)) ** 2)
    gather = write(tmp_path / "one.sgy", traces, {37: ANGLES, 21: np.ones(len(ANGLES))})
    table = study(gather, "sensitivity=morris", "sensitivity.samples=4")["sensitivity"]
    effects = table.query("index == 'mu_star' and output == 'intercept'").set_index("factor")["value"]
    assert effects.idxmax() == "study.time_shift_ms"


@pytest.mark.realdata
def test_the_picks_on_a_land_cdp_match_its_semblance_peaks(study, real_data):
    picks = study(f"data.gathers={real_data / 'gathers/cdp700.su'}", "processing=land")["velocities"]
    for time, velocity in ((0.94, 3200), (1.09, 3425), (1.45, 4050)):
        nearest = picks.loc[(picks["time_s"] - time).abs().idxmin()]
        assert nearest["time_s"] == pytest.approx(time, abs=0.04)
        assert nearest["vrms_m_s"] == pytest.approx(velocity, rel=0.05)


@pytest.mark.realdata
def test_marine_shots_are_sorted_and_migrated(study, real_data):
    results = study(f"data.gathers={real_data / 'gathers/viking_small.segy'}", "processing=marine")
    assert len(results["avo"]) == 126
    assert results["avo"]["gradient"].notna().any()
    assert any("fold is so low" in warning for warning in results.manifest["warnings"])
    with segyio.open(results.folder / "volumes" / "recorded_stack_migration.sgy") as file:
        assert np.isfinite(file.trace.raw[:]).all()
        assert file.trace.raw[:].any()


@pytest.mark.realdata
def test_the_volve_gather_gives_the_a_and_b_of_a_plain_fit(study, real_data):
    path = real_data / "volve/volve_15_9_19A_gather.sgy"
    (row,) = study(f"data.gathers={path}")["avo"].itertuples()
    with segyio.open(path, ignore_geometry=True) as file:
        angles = file.attributes(37)[:]
        amplitudes = file.trace.raw[:][:, np.abs(file.samples - 1000 * row.time_s).argmin()]
    expected = np.polyfit(np.sin(np.radians(angles[angles <= 30])) ** 2, amplitudes[angles <= 30], 1)
    np.testing.assert_allclose([row.gradient, row.intercept], expected, rtol=1e-4)
