import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from runners import InputError
from runners._io.segd.samples import decoded_samples
from runners._io.segy.options import SegyOptions
from runners._io.shots.opening import open_recorded
from runners._io.shots.settings import FieldGeometry
from runners.io import InputWarning, read_seismic
from tests.segd_writer import Set, record

SAMPLES = np.random.default_rng(0).uniform(-100, 100, (6, 41))
AUXILIARY = Set(np.ones((2, 21)), kind=0x20)
# The error that each format's shortest fraction allows, as a share of the largest sample.
PRECISION = {8015: 1e-4, 8022: 0.2, 8024: 1e-3, 8036: 1e-5, 8038: 1e-5, 8042: 0.32, 8044: 1.3e-3, 8048: 1e-6}
PRECISION |= {8058: 1e-6, 8080: 1e-6}


@pytest.fixture
def opened(tmp_path):
    def write_and_open(content, **options):
        (tmp_path / "shot").write_bytes(content)
        usual = SegyOptions.usual(**options)
        return open_recorded(tmp_path / "shot", "data.gathers", usual, FieldGeometry(), "shot")

    return write_and_open


@pytest.mark.parametrize(
    ("code", "digits", "values"),
    [
        (8015, "01f2 4000 bfff 7fff 0000", [0.5, -1, 32767, 0]),
        (8022, "08 97 7f", [0.5, -2, 15360]),
        (8024, "0800 97ff", [0.5, -2]),
        (8036, "000001 ffffff 800000", [1, -1, -(2**23)]),
        (8038, "00000100 fffffffe", [256, -2]),
        (8042, "10 b0", [0.5, -8]),
        (8044, "1000 b000", [0.5, -8]),
        (8048, "41100000 c276a000", [1, -118.625]),
    ],
)
def test_bit_patterns_worked_out_from_the_standard(code, digits, values):
    raw = np.frombuffer(bytes.fromhex(digits), np.uint8)[None].copy()
    assert decoded_samples(raw, code).tolist() == [values]


@pytest.mark.parametrize("revision", [1, 2, 3])
@pytest.mark.parametrize("code", PRECISION)
def test_each_format_is_descaled_set_by_set_without_its_auxiliary_channels(opened, revision, code):
    exponents = (-11.85546875, -10) if code in (8036, 8038) else (0, 2)
    sets = [
        AUXILIARY,
        *(Set(own, exponent=e) for own, e in zip(np.split(SAMPLES, 2), exponents, strict=True)),
    ]
    shot = opened(record(7, sets, revision=revision, code=code))
    np.testing.assert_allclose(shot.read().samples[0], SAMPLES, atol=100 * PRECISION[code])
    assert (shot.step, shot.start, shot.headers["shot"].tolist()) == (0.002, 0, [7])
    assert "Auxiliary traces set aside: 2" in shot.notes[0]


def test_the_descaling_of_a_sercel_channel_is_its_full_scale_of_1600_mv_rms(opened):
    content = bytearray(record(1, [Set(np.full((2, 4), 2.0**23))]))
    content[96 + 6 : 96 + 8] = 0x6D, 0xAF
    np.testing.assert_allclose(opened(content).read().samples, 1600 * 2**0.5, rtol=1e-3)


@pytest.mark.parametrize("revision", [1, 2, 3])
def test_counts_too_large_for_two_digits_and_every_optional_block(opened, revision):
    sets = [*[Set(np.ones((0, 5)))] * 100, Set(SAMPLES, extensions=3, start_ms=500, halvings=1)]
    blocks = {"extended": 120, "external": 300, "skews": 2, "trailers": 3}
    label = b"   1SD2.1RECORD".ljust(128)
    content = b"".join(record(n, sets, revision=revision, **blocks) for n in (123_456, 123_457))
    shots = opened(label + content + bytes(700))
    np.testing.assert_allclose(shots.read().samples, [SAMPLES] * 2, rtol=1e-6)
    assert (shots.step, shots.start, shots.headers["shot"].tolist()) == (0.001, 0.5, [123_456, 123_457])
    assert len(shots.warnings) == 1


@pytest.mark.parametrize("code", [8058, 8015])
@pytest.mark.parametrize("revision", [0, 1])
@pytest.mark.parametrize("ends_on_a_sample", [True, False])
def test_with_no_stated_count_it_is_the_one_that_fits(opened, code, revision, ends_on_a_sample):
    samples = SAMPLES[:, : 40 + ends_on_a_sample]
    sets = [Set(own, extensions=0) for own in np.split(samples, [1, 5])]
    content = record(1, sets, revision=revision, code=code, ends_on_a_sample=ends_on_a_sample)
    np.testing.assert_allclose(opened(content).read().samples[0], samples, atol=0.01)


def test_zeroed_traces_and_other_components_are_left_out(opened):
    content = record(1, [Set(SAMPLES[:3], sensor=3), Set(SAMPLES[3:], sensor=2, zeroed=(1,))])
    np.testing.assert_allclose(opened(content).read().samples[0], SAMPLES[[3, 5]], rtol=1e-6)
    np.testing.assert_allclose(opened(content, component="inline").read().samples[0], SAMPLES[:3], rtol=1e-6)


def test_a_skewed_trace_starts_that_much_later(opened):
    assert opened(record(1, [Set(SAMPLES, skew=64)])).start == pytest.approx(0.0005)


def test_sercel_land_records_bring_their_own_survey(opened):
    receivers = np.column_stack([5e5 + 30.0 * np.arange(6), 6e6 + 40.0 * np.arange(6), 100.5 + np.arange(6)])
    shot = opened(
        record(1, [Set(SAMPLES, extensions=7, receivers=receivers)], source=(5e5 - 6, 6e6 - 8, 99.5))
    )
    np.testing.assert_allclose(shot.coordinates, 10 + 50 * np.arange(6))
    heights = shot.file.headers({"receiver": (41, "i4"), "source": (45, "i4")})
    np.testing.assert_allclose([heights["receiver"], heights["source"]], [receivers[:, 2], [99.5] * 6])
    assert not shot.warnings


def test_a_record_without_coordinates_can_be_looked_at_but_not_binned(tmp_path):
    (tmp_path / "shot").write_bytes(record(1, [Set(SAMPLES)]))
    with pytest.warns(InputWarning, match="channel numbers stand for offsets"):
        assert read_seismic(tmp_path / "shot").coordinate.tolist() == [[1, 2, 3, 4, 5, 6]]
    with pytest.raises(InputError, match=r"no coordinates. Give geometry"):
        read_seismic(tmp_path / "shot", "cdp")


@pytest.mark.parametrize("revision", [1, 3])
def test_a_record_cut_anywhere_is_refused(opened, revision):
    content = record(1, [AUXILIARY, Set(SAMPLES)], revision=revision, extended=2)
    for size in range(32, len(content), 13):
        with pytest.raises(InputError, match="truncated"):
            opened(content[:size])


def test_a_later_record_that_is_cut_is_named_and_the_earlier_are_kept(opened):
    shots = opened(record(1, [Set(SAMPLES)]) + record(2, [Set(SAMPLES)])[:-9])
    assert len(shots) == 1
    assert "after record 1, in a part that is truncated" in shots.warnings[0]


def test_lost_bytes_and_unread_formats_are_refused_with_the_cause(opened):
    content = record(1, [Set(SAMPLES)])
    with pytest.raises(InputError, match="no header where trace 3 of channel set 1"):
        opened(content[:500] + content[504:] + bytes(4))
    with pytest.raises(InputError, match="multiplexed"):
        opened(content[:2] + b"\x00\x15" + content[4:])


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("trials", [300, pytest.param(5000, marks=pytest.mark.slow)])
def test_mutated_records_are_read_or_refused_within_caps_on_memory_and_time(tmp_path, trials):
    command = [sys.executable, "-m", "tests.segd_fuzz", str(tmp_path), str(trials)]
    done = subprocess.run(command, cwd=Path(__file__).parents[3], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    read, refused = map(int, done.stdout.split())
    assert min(read, refused) > trials / 10
