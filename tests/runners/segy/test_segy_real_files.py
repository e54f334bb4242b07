import numpy as np
import pytest
import segyio

from runners._settings.errors import InputError
from runners.io import read_seismic

pytestmark = [pytest.mark.realdata, pytest.mark.filterwarnings("ignore:path")]

REFUSED = {
    # Their samples are IEEE floats, whatever the code says.
    **dict.fromkeys(["Format4lsb.sgy", "Format4msb.sgy"], "format 4"),
    "text.sgy": "no traces",
    **dict.fromkeys(["small.su", "small-lsb.su"], "no sample interval"),
    **dict.fromkeys(
        ["increment.sgy", "decrement.sgy", "increment-lsb.sgy", "decrement-lsb.sgy"], "look corrupt"
    ),
}
# segyio 1.9 does not read these as the standard has them.
BEYOND_SEGYIO = {
    *(f"Format{code}{order}.sgy" for code in (7, 15) for order in ("lsb", "msb")),
    *("rotated-small-rev2.sgy", "trace-header-extension1.sgy", "trace-header-extensions.sgy"),
    *("stanzas-unknown-count.sgy", "long.sgy"),
}


def test_every_file_reads_as_segyio_reads_it_or_is_refused(real_data, data):
    paths = [path for path in sorted(real_data.rglob("*")) if path.suffix in (".sgy", ".segy", ".su")]
    assert len(paths) > 70
    for path in paths:
        if path.name in REFUSED:
            with pytest.raises(InputError, match=REFUSED[path.name]):
                data(stack=path).open_stack()
            continue
        if path.name in BEYOND_SEGYIO:
            assert np.isfinite(read_seismic(path, "stack" if path.name == "long.sgy" else None).samples).all()
            continue
        opener = segyio.su.open if path.suffix == ".su" else segyio.open
        with opener(path, ignore_geometry=True, endian="little" if "lsb" in path.name else "big") as file:
            expected, times = file.trace.raw[:].astype(np.float32), file.samples
            is_stack = np.ptp(file.attributes(segyio.su.offset)[:]) == 0
        seismic = data(stack=path).open_stack() if is_stack else data(gathers=path).open_gathers()
        gathers, place = seismic.read(), seismic.by_trace["place"]
        assert sorted(place) == list(range(len(expected))), path
        np.testing.assert_array_equal(gathers.samples[gathers.live], expected[place], err_msg=str(path))
        np.testing.assert_allclose(1e3 * gathers.axis, times, err_msg=str(path))
        assert not seismic.warnings or path.name.startswith("interval-") or seismic.has_stack_numbers, path


def test_every_sort_order_gives_sorted_gathers(real_data, data):
    paths = sorted((real_data / "formats/segy").glob("small-ps*.sgy"))
    assert len(paths) == 8
    for path in paths:
        gathers = data(gathers=path).open_gathers().read()
        positions = list(zip(gathers.headers["inline"], gathers.headers["crossline"], strict=True))
        assert positions == [(inline, crossline) for inline in (1, 2, 3, 4) for crossline in (1, 2, 3)]
        with segyio.open(path, ignore_geometry=True) as file:
            for header, trace in zip(file.header, file.trace, strict=True):
                gather = positions.index((header[segyio.su.iline], header[segyio.su.xline]))
                np.testing.assert_array_equal(gathers.samples[gather, header[segyio.su.offset] - 1], trace)


def test_the_named_cure_opens_a_refused_file(real_data, data):
    folder = real_data / "formats/segy"
    expected = data(stack=folder / "small.sgy").open_stack().read().samples
    for name in ("small.su", "small-lsb.su"):
        section = data({"inline": 5, "crossline": 21}, stack=folder / name, interval_ms=4)
        np.testing.assert_array_equal(section.open_stack().read().samples, expected)
    assert data(stack=folder / "long.sgy", start_ms=0).open_stack().read().samples.shape == (3, 1, 60_000)


def test_field_geometry(real_data, data):
    f3 = data(stack=real_data / "f3/f3.sgy").open_stack()
    assert (f3.is_3d, len(f3), f3.count, f3.start) == (True, 23 * 18, 75, 0.004)
    assert f3.x[0] == pytest.approx(620_197.2, abs=1e-6)

    line = data(stack=real_data / "penobscot/penobscot_xl1155.sgy").open_stack()
    assert not line.is_3d
    assert line.distance[-1] / 600 == pytest.approx(12.5, abs=0.1)

    volve = data(gathers=real_data / "volve/volve_15_9_19A_gather.sgy").open_gathers()
    assert (volve.kind, len(volve), volve.coordinate_range) == ("angle", 1, (0, 40))

    land = data(gathers=real_data / "gathers/cdp700.su").open_gathers()
    assert (land.headers["cdp"].tolist(), land.width, land.coordinate_range) == ([700], 24, (-2057, 2023))


def test_binning_marine_shots_gives_the_contractors_cdps(real_data, data):
    path = real_data / "gathers/viking_small.segy"
    numbered, binned = (data(gathers=path, bin_m=size).open_gathers() for size in (None, 12.5))
    assert len(numbered) == 126
    np.testing.assert_array_equal(binned.read().samples, numbered.read().samples)
    np.testing.assert_allclose(binned.x, numbered.x, atol=0.5)
    assert data(gathers=path).open_gathers(by="shot").fold.tolist() == [120] * 4


def test_three_byte_and_revision_2_files_hold_what_their_plain_twins_do(real_data):
    folder = real_data / "formats/segy"
    plain = read_seismic(folder / "multiformats/Format2msb.sgy").samples
    for order in ("lsb", "msb"):
        np.testing.assert_array_equal(
            read_seismic(folder / f"multiformats/Format7{order}.sgy").samples, plain
        )
        np.testing.assert_array_equal(
            read_seismic(folder / f"multiformats/Format15{order}.sgy").samples, plain % 2**24
        )
    extended, small = (read_seismic(folder / name) for name in ("rotated-small-rev2.sgy", "small.sgy"))
    np.testing.assert_array_equal(np.sort(extended.samples, None), np.sort(small.samples, None))
    assert extended.x[0] == 2100
