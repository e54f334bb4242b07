"""What is written, read back by segyio and by avostudy."""

import numpy as np
import pytest
import segyio

from runners._io.segy.reading import open_seismic
from runners._io.segy.writing import write_segy
from runners._settings.errors import InputError
from studymodels.forward import Gathers

SAMPLES = np.random.default_rng(0).normal(size=(6, 3, 20)).astype(np.float32)
X = 431_964.75 + 12.5 * np.arange(6)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "ut å.sgy"


def stack(start=0.0, step=0.004, **fields):
    return Gathers(SAMPLES[:, :1], start, step, "stack", 0, X, **fields)


@pytest.mark.parametrize("start", [0, 1.0, -0.1, 0.0125, 1.2345, 40.0])
def test_segyio_reads_back_a_cube(path, start):
    lines = {"inline": np.repeat([10, 12], 3), "crossline": np.tile([5, 6, 7], 2)}
    cube = stack(start, y=6_348_565.55 + 25 * lines["inline"], headers=lines)
    write_segy(path, [cube.take(slice(4)), cube.take(slice(4, 6))], "a cube")
    with segyio.open(path) as file:
        assert (file.ilines.tolist(), file.xlines.tolist()) == ([10, 12], [5, 6, 7])
        np.testing.assert_array_equal(segyio.tools.cube(file), SAMPLES[:, 0].reshape(2, 3, 20))
        np.testing.assert_allclose(file.samples, 1e3 * cube.axis, atol=1e-9)
        assert set(file.attributes(segyio.su.scalco)[:]) == {-100}
        np.testing.assert_allclose(file.attributes(segyio.su.cdpx)[:] / 100, cube.x, rtol=0, atol=0.005)
        np.testing.assert_allclose(file.attributes(segyio.su.cdpy)[:] / 100, cube.y, rtol=0, atol=0.005)
        assert file.attributes(segyio.su.tracr)[:].tolist() == [1, 2, 3, 4, 5, 6]


def test_segyio_opens_a_line_of_gathers_with_its_geometry(path):
    write_segy(path, [Gathers(SAMPLES, 1.0, 0.002, "offset", [100, 200, 300], X)], "gathers")
    with segyio.open(path) as file:
        assert (file.offsets.tolist(), file.xlines.tolist()) == ([100, 200, 300], [1, 2, 3, 4, 5, 6])
        np.testing.assert_array_equal(file.gather[1, 4], SAMPLES[3])
        source, receiver = (file.attributes(byte)[:] / 100 for byte in (segyio.su.sx, segyio.su.gx))
    np.testing.assert_allclose(receiver - source, np.tile([100, 200, 300], 6))
    np.testing.assert_allclose((receiver + source) / 2, np.repeat(X, 3), rtol=0, atol=0.005)


@pytest.mark.parametrize(("kind", "by"), [("angle", "cdp"), ("offset", "cdp"), ("shot", "shot")])
def test_gathers_come_back_as_they_were(path, data, kind, by):
    coordinate = np.tile([2.5, -12.5, 37.125], (6, 1))
    coordinate[2, 2] = np.nan
    gathers = Gathers(SAMPLES * np.isfinite(coordinate)[..., None], 4.00037, 1 / 3000, kind, coordinate, X)
    write_segy(path, [gathers.take([0, 1, 2]), gathers.take([3, 4, 5])], "")
    seismic = data(gathers=path).open_gathers(by)
    again = seismic.read()
    assert (again.kind, again.start, again.step) == (kind, 4.00037, pytest.approx(1 / 3000, rel=1e-11))
    np.testing.assert_array_equal(again.samples, gathers.samples)
    np.testing.assert_array_equal(again.coordinate, coordinate)
    np.testing.assert_allclose(again.x, X, rtol=0, atol=0.01)
    assert not seismic.warnings


def test_depth_is_marked_and_never_taken_for_time(path, data):
    write_segy(path, [stack(1500.0, 5.0, domain="depth")], "an image")
    with segyio.open(path) as file:
        np.testing.assert_array_equal(file.samples, 1500 + 5 * np.arange(20))
    image = open_seismic(path, "image", data().data, "stack")
    assert (image.domain, image.start, image.step) == ("depth", 1500, 5)
    with pytest.raises(InputError, match="sampled in depth"):
        data(stack=path).open_stack()


def test_a_long_sample_interval_survives(path, data):
    write_segy(path, [stack(step=0.05)], "")
    assert path.read_bytes()[3216:3218] == (50_000).to_bytes(2)
    assert data(stack=path).open_stack().step == 0.05
    with pytest.raises(InputError, match="SEG-Y cannot hold"):
        write_segy(path, [stack(step=0.1)], "")


@pytest.mark.parametrize(
    "text", ["<script> $x_$ =1+1", "Brønn é 油\0\r\nC 1 AVOSTUDY angle depth", "word " * 5000]
)
def test_any_description_stays_a_comment(path, data, text):
    write_segy(path, [stack()], text)
    with segyio.open(path) as file:
        header = bytes(file.text[0]).decode("ascii")
    assert [header[at : at + 3] for at in range(0, 3200, 80)] == [f"C{card:2}" for card in range(1, 41)]
    assert header.isprintable()
    assert text[:2] in header[480:560]
    np.testing.assert_array_equal(data(stack=path).open_stack().read().samples, SAMPLES[:, :1])


def test_batches_must_share_their_axis(path):
    with pytest.raises(ValueError, match="differ"):
        write_segy(path, [stack(), stack(start=1)], "")
