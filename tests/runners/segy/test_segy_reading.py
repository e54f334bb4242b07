"""Files written by segyio, as other programs would write them."""

import gzip
import os
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from runners._io.segy import file as segy_file
from runners._settings.errors import InputError

SAMPLES = np.random.default_rng(0).integers(-100, 100, (12, 40)).astype(float)
CDP, OFFSET = np.repeat([7, 8, 9], 4), np.tile([100, -200, 300, -400], 3)
GATHERS = {21: CDP, 37: OFFSET}


def numbered(count, samples=8):
    """Traces that hold their own number in the file."""
    return np.repeat(np.arange(count, dtype=float)[:, None], samples, axis=1)


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize(
    ("sample_format", "su"), [(1, False), (2, False), (3, False), (5, False), (8, False), (5, True)]
)
def test_formats_and_byte_orders_are_told_from_the_content(segy, data, sample_format, su, endian):
    path = segy(SAMPLES, GATHERS | {109: 1000}, sample_format=sample_format, endian=endian, su=su)
    gathers = data(gathers=path).open_gathers().read()
    assert (gathers.kind, gathers.start, gathers.step) == ("offset", 1.0, 0.002)
    np.testing.assert_array_equal(gathers.samples, SAMPLES.reshape(3, 4, 40))
    np.testing.assert_array_equal(gathers.coordinate, OFFSET.reshape(3, 4))
    np.testing.assert_array_equal(gathers.headers["cdp"], [7, 8, 9])


@pytest.mark.parametrize("endian", ["big", "little"])
def test_su_whose_sample_count_reads_alike_in_both_byte_orders(segy, data, endian):
    samples = np.random.default_rng(1).normal(size=(3, 0x0202)).astype(np.float32)
    stack = data(stack=segy(samples, endian=endian, su=True)).open_stack().read()
    np.testing.assert_array_equal(stack.samples[:, 0], samples)


def test_traces_in_any_order_and_uneven_fold(segy, data):
    order = np.random.default_rng(2).permutation(12)[:10]
    seismic = data(gathers=segy(SAMPLES[order], {21: CDP[order], 37: OFFSET[order]})).open_gathers()
    gathers = seismic.read()
    np.testing.assert_array_equal(gathers.samples[gathers.live], SAMPLES[np.sort(order)])
    assert seismic.fold.sum() == 10
    assert not gathers.samples[~gathers.live].any()


def test_a_pickled_subset_reads_the_same(segy, data):
    seismic = data(gathers=segy(SAMPLES, GATHERS)).open_gathers()
    part = pickle.loads(pickle.dumps(seismic.subset([2, 0])))
    np.testing.assert_array_equal(part.read().samples, seismic.read().samples[[2, 0]])
    assert [len(batch) for batch in seismic.batches(2)] == [2, 1]


@pytest.mark.parametrize(("scalar", "metres"), [(-100, 0.01), (0, 1), (1, 1), (10, 10)])
@pytest.mark.parametrize(("system", "unit"), [(1, 1), (2, 0.3048)])
def test_coordinate_scalars_and_feet(segy, data, scalar, metres, system, unit):
    path = segy(SAMPLES, GATHERS | {71: scalar, 181: 1000 * CDP, 185: 500}, {3255: system})
    gathers = data(gathers=path).open_gathers().read()
    np.testing.assert_allclose(gathers.x, np.array([7000, 8000, 9000]) * metres * unit)
    np.testing.assert_allclose(gathers.y, 500 * metres * unit)
    np.testing.assert_allclose(gathers.coordinate[0], OFFSET[:4] * unit)


def test_keys_overrule_the_headers(segy, data):
    path = segy(SAMPLES, {17: CDP, 41: OFFSET, 45: CDP * 10, 71: 1000, 109: 50})
    keys = {"length_unit": "feet", "coordinate_scale": 2, "interval_ms": 3, "start_ms": -8}
    gathers = data({"cdp": 17, "offset": 41, "x": 45}, gathers=path, **keys).open_gathers().read()
    assert (gathers.start, gathers.step) == (-0.008, 0.003)
    np.testing.assert_allclose(gathers.x, np.array([140, 160, 180]) * 0.3048)
    np.testing.assert_allclose(gathers.coordinate[1], OFFSET[:4] * 0.3048)


def test_arc_seconds_become_metres(segy, data):
    headers = {89: 2, 71: -100, 181: 100 * (36_000 + np.arange(12)), 185: 100 * 60 * 3600}
    stack = data(stack=segy(SAMPLES, headers)).open_stack()
    np.testing.assert_allclose(np.diff(stack.distance), 1852 / 60 / 2, rtol=0.01)


def test_angles_are_told_from_offsets(segy, data):
    angles = np.tile([0, 10, 20, 30], 3)
    path = segy(SAMPLES, {21: CDP, 37: angles}, {3255: 2})
    seismic = data(gathers=path).open_gathers()
    assert (seismic.kind, seismic.coordinate_range) == ("angle", (0, 30))
    assert any("data.gather_kind" in note for note in seismic.notes)
    assert data(gathers=path, gather_kind="offset").open_gathers().kind == "offset"
    short_spread = segy(SAMPLES, {21: CDP, 37: angles, 73: 100 - angles // 2, 81: 100 + angles // 2})
    assert data(gathers=short_spread).open_gathers().kind == "offset"
    hundredths = segy(SAMPLES, {21: CDP, 37: angles * 125})
    assert data(gathers=hundredths, offset_scale=0.01).open_gathers().coordinate_range == (0, 37.5)
    with pytest.raises(InputError, match=r"data\.offset_scale"):
        data(gathers=hundredths, gather_kind="angle").open_gathers()


@pytest.mark.parametrize("azimuth_deg", [0, 35, 90, 200])
def test_shots_with_only_coordinates_are_binned(segy, data, azimuth_deg):
    shot, channel = (values.ravel() for values in np.mgrid[:8, :12])
    along = np.exp(1j * np.radians(azimuth_deg))
    jitter = np.random.default_rng(3).uniform(-1.5, 1.5, (2, 96))
    source = 5e5 + 6e6j + 50 * shot * along
    receiver = source + (100 + 25 * channel + jitter[0] + 1j * jitter[1]) * along
    points = {73: source.real, 77: source.imag, 81: receiver.real, 85: receiver.imag}
    section = data(gathers=segy(numbered(96), {byte: 100 * v for byte, v in points.items()} | {71: -100}))

    gathers = section.open_gathers().read()
    true_bin = 4 * shot + channel
    assert len(gathers) == true_bin.max() + 1
    for traces, live, offsets in zip(gathers.samples[..., 0], gathers.live, gathers.coordinate, strict=True):
        members = traces[live].astype(int)
        assert np.ptp(true_bin[members]) == 0
        np.testing.assert_allclose(np.abs(offsets[live]), np.abs(receiver - source)[members], atol=0.05)
    np.testing.assert_allclose(np.diff(section.open_gathers().distance), 12.5, atol=0.6)

    shots = section.open_gathers(by="shot").read()
    assert (shots.kind, shots.samples.shape[:2]) == ("shot", (8, 12))
    np.testing.assert_allclose(np.sort(shots.x), np.sort(source.real[::12]), atol=0.02)


def test_a_3d_survey_is_binned_along_its_receiver_lines(segy, data):
    shot, line, station = (values.ravel() for values in np.mgrid[:4, :4, :6])
    turn = np.exp(0.5j)
    source, receiver = 1e4 + (-100 + 50j * shot) * turn, 1e4 + (50 * station + 100j * line) * turn
    points = {73: source.real, 77: source.imag, 81: receiver.real, 85: receiver.imag}
    seismic = data(
        gathers=segy(numbered(96), {b: 100 * v for b, v in points.items()} | {71: -100})
    ).open_gathers()
    assert seismic.is_3d
    assert (len(seismic), seismic.width) == (6 * 10, 2)


def test_cdp_numbers_can_be_replaced_by_wider_bins(segy, data):
    middle = 1000 + 10 * np.arange(12)
    path = segy(
        SAMPLES, {21: np.arange(1, 13), 37: OFFSET, 73: middle - OFFSET // 2, 81: middle + OFFSET // 2}
    )
    assert len(data(gathers=path).open_gathers()) == 12
    assert data(gathers=path, bin_m=30).open_gathers().width == 3


def test_a_cube_with_a_missing_trace_opens(segy, data):
    crossline, inline = (np.delete(values.ravel(), 5) for values in np.mgrid[20:24, 1:4])
    seismic = data(stack=segy(numbered(11), {189: inline, 193: crossline}), spacing_m=10).open_stack()
    cube = seismic.read()
    place = cube.samples[:, 0, 0].astype(int)
    assert seismic.is_3d
    np.testing.assert_array_equal(cube.headers["inline"], np.sort(inline))
    np.testing.assert_array_equal(cube.headers["crossline"], crossline[place])
    np.testing.assert_array_equal(cube.x + 1j * cube.y, 10 * (crossline - 20 + 1j * (inline - 1))[place])


def test_a_sample_interval_above_32767_microseconds(segy, data):
    assert data(stack=segy(SAMPLES, {117: 40_000}, {3217: 40_000})).open_stack().step == 0.04


def test_sample_intervals_that_disagree_or_are_missing(segy, data):
    assert data(stack=segy(SAMPLES, binary={3217: 0})).open_stack().step == 0.002
    assert "data.interval_ms" in data(stack=segy(SAMPLES, {117: 4000})).open_stack().warnings[0]
    with pytest.raises(InputError, match=r"no sample interval.*data\.interval_ms"):
        data(stack=segy(SAMPLES, {117: 0}, {3217: 0})).open_stack()


def test_traces_with_different_delays_share_one_axis(segy, data):
    delays = np.array([100, 104, 111])
    times = delays[:, None] / 1e3 + 0.002 * np.arange(60)
    stack = data(stack=segy(np.exp(-(((times - 0.16) / 0.01) ** 2)), {109: delays})).open_stack().read()
    assert stack.start == 0.1
    np.testing.assert_allclose(
        stack.samples[:, 0] - np.exp(-(((stack.axis - 0.16) / 0.01) ** 2)), 0, atol=1e-4
    )


def test_dead_traces_and_undefined_samples(segy, data):
    samples = SAMPLES.copy()
    samples[0, 3] = np.nan
    seismic = data(gathers=segy(samples, GATHERS | {29: [1] * 11 + [2]})).open_gathers()
    assert seismic.fold.tolist() == [4, 4, 3]
    assert seismic.read().samples[0, 0, 3] == 0
    assert "not finite" in seismic.warnings[0]


def test_ieee_samples_labelled_as_ibm_are_noticed(segy, data):
    samples = np.random.default_rng(4).normal(size=(12, 100))
    assert not data(stack=segy(samples, sample_format=1)).open_stack().warnings
    assert "look like IEEE" in data(stack=segy(samples, binary={3225: 1})).open_stack().warnings[0]


def test_gathers_and_stacks_are_not_taken_for_each_other(segy, data):
    with pytest.raises(InputError, match=r"holds gathers.*data\.gathers"):
        data(stack=segy(SAMPLES, GATHERS)).open_stack()
    with pytest.raises(InputError, match=r"no gathers.*data\.stack"):
        data(gathers=segy(SAMPLES, {21: np.arange(12)})).open_gathers()
    with pytest.raises(InputError, match=r"no CDP or line numbers.*data\.header_bytes"):
        data(gathers=segy(SAMPLES, {37: OFFSET})).open_gathers()


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda raw: raw[:-100], "is truncated.*after 11 whole traces"),
        (lambda raw: raw[:3700], "is truncated"),
        (lambda raw: raw[:3600], "no traces"),
        (lambda raw: raw[:3400], "is truncated"),
        (lambda raw: raw[:2000], "is truncated"),
        (lambda raw: raw[3600:-100], "is truncated.*after 11 whole traces"),
        (lambda raw: b"", "is empty"),
        (gzip.compress, "gzip"),
        (lambda raw: b"DEPTH,VP\n1000,2500\n" * 500, "not SEG-Y or SU"),
        (lambda raw: bytes(10_000), "not SEG-Y or SU"),
        (lambda raw: np.random.default_rng(5).bytes(10_000), "not SEG-Y or SU"),
        (lambda raw: raw[:3220] + b"\0\x29" + raw[3222:], "traces of 40 samples.*says 41"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(segy, data, damage, cause):
    path = segy(SAMPLES, GATHERS)
    path.write_bytes(damage(path.read_bytes()))
    with pytest.raises(InputError, match=rf"data\.gathers: .*linje å.*{cause}"):
        data(gathers=path).open_gathers()


@settings(max_examples=150, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.integers(3200, 3839), st.binary(min_size=1, max_size=4)), max_size=12))
def test_corrupt_headers_give_finite_geometry_or_a_refusal(segy, data, changes):
    path = segy(SAMPLES, GATHERS)
    raw = bytearray(path.read_bytes())
    for at, values in changes:
        raw[at : at + len(values)] = values
    path.write_bytes(raw)
    try:
        gathers = data(gathers=path).open_gathers().read()
    except InputError as error:
        assert str(error).startswith("data.gathers")
    else:
        assert np.isfinite([*gathers.x, gathers.start, gathers.step, gathers.samples.max()]).all()


def test_a_file_that_changes_is_noticed(segy, data):
    path = segy(SAMPLES, GATHERS)
    seismic = data(gathers=path).open_gathers()
    os.utime(path, ns=(1, 1))
    with pytest.raises(InputError, match="changed"):
        seismic.read()
    assert len(data(gathers=path).open_gathers().read()) == 3


def test_too_many_traces_are_refused_before_reading(segy, data, monkeypatch):
    monkeypatch.setattr(segy_file, "MAX_TRACES", 11)
    with pytest.raises(InputError, match=r"12 traces.*limit is 11"):
        data(stack=segy(SAMPLES)).open_stack()


def test_memory_does_not_follow_the_size_of_the_file(segy, data):
    path = segy(np.ones((1, 10_000)))
    os.truncate(path, 3600 + 5000 * (240 + 40_000))
    tracemalloc.start()
    total = sum(batch.samples.sum() for batch in data(stack=path).open_stack().batches(50))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert total == 10_000
    assert peak < path.stat().st_size / 5


def test_picks_beside_the_seismic(tmp_path, data):
    (tmp_path / "v.txt").write_text("cdp,time_ms,vrms\n7,500,1600\n7,1000,1900\n")
    (tmp_path / "h.txt").write_text("cdp,time_ms\n7,800\n8,804\n")
    section = data(velocities=tmp_path / "v.txt", horizons={"top": tmp_path / "h.txt"}).data
    assert section.read_velocities().vrms.tolist() == [1600, 1900]
    assert section.read_horizons()["top"].time.tolist() == [0.8, 0.804]
    assert not section.has_seismic
