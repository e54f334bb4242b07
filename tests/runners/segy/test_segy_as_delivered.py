import struct

import numpy as np
import pytest

from runners import InputError
from runners._io.segy.header_fields import stated_bytes

INLINE, CROSSLINE, ANGLE = (
    v.ravel() for v in np.meshgrid([10, 20], [1, 2, 3], [5, 15, 25, 35], indexing="ij")
)
PLACES = {181: 1000 + 25 * CROSSLINE, 185: 40 * INLINE}
SAMPLES = np.arange(1, 1 + 24 * 8, dtype=np.float32).reshape(24, 8)


def written(
    path,
    samples=SAMPLES,
    headers=None,
    binary=None,
    text="",
    order=">",
    code=5,
    between=b"",
    extension=None,
    end=b"",
    su=False,
):
    """Byte by byte. A header or binary field is a value, or a struct code with one."""

    def filled(size, fields, first, row=0):
        block = bytearray(size)
        for byte, value in fields.items():
            kind, value = value if isinstance(value, tuple) else ("i", value)
            struct.pack_into(
                order + kind, block, byte - first, np.broadcast_to(value, len(samples))[row].item()
            )
        return bytes(block)

    count = samples.shape[1]
    cards = "".join(line.ljust(80) for line in text.splitlines()).ljust(3200).encode("cp037")
    head = cards + filled(
        400, {3217: ("H", 2000), 3221: ("H", count), 3225: ("h", code)} | (binary or {}), 3201
    )
    traces = []
    for row, trace in enumerate(samples):
        if code == 7:
            values = b"".join(
                int(v).to_bytes(3, "big" if order == ">" else "little", signed=True) for v in trace
            )
        else:
            values = trace.astype(order + {5: "f4", 3: "i2"}[code]).tobytes()
        own = filled(240, {115: ("H", count), 117: ("H", 2000)} | (headers or {}), 1, row)
        traces.append(own + (filled(232, extension, 1, row) + b"SEG00001" if extension else b"") + values)
    path.write_bytes((b"" if su else head + between) + b"".join(traces) + end)
    return path


@pytest.fixture
def opened(tmp_path, data):
    def open_it(*arguments, keys=None, **options):
        path = written(tmp_path / f"{len(list(tmp_path.iterdir()))}.sgy", *arguments, **options)
        return data(gathers=path, **keys or {}).open_gathers()

    return open_it


def assert_is_the_cube(seismic):
    gathers = seismic.read()
    np.testing.assert_array_equal(gathers.samples.reshape(SAMPLES.shape), SAMPLES)
    np.testing.assert_array_equal(gathers.headers["inline"], INLINE[::4])
    np.testing.assert_array_equal(gathers.coordinate.ravel(), ANGLE)
    assert not seismic.warnings


@pytest.mark.parametrize("places", [PLACES, {}], ids=["coordinates", "none"])
@pytest.mark.parametrize("lines", [{9: INLINE}, {5: INLINE}, {221: INLINE}, {17: INLINE, 13: CROSSLINE}])
def test_lines_that_share_cdp_numbers_are_found_in_the_usual_bytes(opened, lines, places):
    assert_is_the_cube(opened(headers={21: CROSSLINE, 37: ANGLE} | lines | places))


def test_lines_that_nothing_numbers_are_not_averaged(opened):
    with pytest.raises(InputError, match=r"share a CDP number.*header_bytes\.inline"):
        opened(headers={21: CROSSLINE, 37: ANGLE, 205: INLINE} | PLACES)


def test_one_cdp_number_throughout_leaves_the_gathers_to_their_coordinates(opened):
    seismic = opened(headers={21: 1, 37: ANGLE} | PLACES)
    assert (len(seismic), seismic.warnings) == (6, ())


def test_a_stack_with_its_inline_in_byte_9_is_a_cube(tmp_path, data):
    path = written(tmp_path / "a.sgy", SAMPLES[::4], {9: INLINE[::4], 21: CROSSLINE[::4]})
    assert data(stack=path).open_stack().is_3d


@pytest.mark.parametrize(
    ("text", "found"),
    [
        (
            "C 3 INLINE NUMBER : BYTES 201-204\nC 4 X-LINE : BYTES 205-206",
            {"inline": (201, "int32"), "crossline": (205, "int16")},
        ),
        ("C12 BYTES 9-12: ILINE   BYTES 13-16: XLINE", {"inline": (9, "int32"), "crossline": (13, "int32")}),
        (
            "C 1 HEADER BYTE POSITIONS\nC 2 CDP-X  73-76 IBM   ANGLE 233 - 236 REAL",
            {"x": (73, "ibm32"), "offset": (233, "float32")},
        ),
        ("C 1 INLINES 100-103, CROSSLINES 1-4\nC 2 OFFSETS 100-3000 M, 4 BYTE FLOATS", {}),
    ],
)
def test_what_a_textual_header_states(text, found):
    assert stated_bytes("".join(line.ljust(80) for line in text.splitlines())) == found


def test_stated_bytes_are_used_unless_the_standard_ones_hold_numbers(opened):
    text = "C 1 INLINE BYTES 201-204\nC 2 CROSSLINE BYTES 205-208\nC 3 ANGLE BYTES 233-234"
    assert_is_the_cube(opened(headers={201: INLINE, 205: CROSSLINE, 233: ("h", ANGLE)}, text=text))
    assert_is_the_cube(opened(headers={189: INLINE, 193: CROSSLINE, 37: ANGLE, 201: ANGLE}, text=text))


@pytest.mark.parametrize("order", "><")
def test_header_types(opened, order):
    # A whole number under 256 is the IBM float 16² × n/256.
    headers = {239: ("h", INLINE), 201: ("f", CROSSLINE), 205: ("I", 0x42000000 + (ANGLE << 16))}
    keys = {
        "header_bytes": {"inline": 239, "crossline": 201, "offset": 205},
        "header_types": {"inline": "int16", "crossline": "float32", "offset": "ibm32"},
    }
    assert_is_the_cube(opened(headers=headers, order=order, keys=keys))


CUBE = {189: INLINE, 193: CROSSLINE, 37: ANGLE}
REVISION_2_1 = {3501: ("B", 2), 3502: ("B", 1)}


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize(
    "options",
    [
        {"binary": REVISION_2_1 | {3509: ("h", 2)}},
        {"binary": REVISION_2_1 | {3507: ("H", 1), 3509: ("h", 1)}, "extension": {161: ("d", 0.0)}},
        {"binary": {3501: ("B", 2), 3507: 1}, "extension": {161: ("d", 0.0)}},
        {"binary": REVISION_2_1 | {3529: 2}, "end": bytes(6400)},
        {
            "binary": REVISION_2_1 | {3505: ("h", -1)},
            "between": b" " * 3200 + b"((SEG: EndText))".ljust(3200),
        },
        {"binary": REVISION_2_1 | {3521: ("Q", 4000)}, "between": bytes(400)},
        {"binary": {3501: ("H", 16672), 3269: 7777, 3505: ("h", 9), 3507: 5, 3529: 3}},
        {"binary": {3501: ("B", 2), 3269: 7777, 3507: 500}},
        {"code": 7},
    ],
    ids=[
        "survey type",
        "2.1 extension",
        "2.0 extension",
        "trailer",
        "stanzas",
        "offset",
        "stray",
        "stray 2",
        "3 bytes",
    ],
)
def test_revisions_and_stray_values(opened, options, order):
    assert_is_the_cube(opened(headers=CUBE, order=order, **options))


def test_an_extensions_coordinates_take_precedence(opened):
    exact = {161: ("d", 0.125 + CROSSLINE), 169: ("d", 1.0 * INLINE)}
    seismic = opened(headers=CUBE | PLACES, binary=REVISION_2_1 | {3507: ("H", 1)}, extension=exact)
    np.testing.assert_array_equal(seismic.x, 0.125 + CROSSLINE[::4])


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize("su", [False, True])
def test_traces_of_over_32767_samples(opened, order, su):
    samples = np.sin(np.arange(3 * 40_001, dtype=np.float32)).reshape(3, -1)
    seismic = opened(samples, {21: 1, 37: [5, 15, 25]}, order=order, su=su)
    np.testing.assert_array_equal(seismic.read().samples[0], samples)


def test_weights_scale_integer_samples(opened):
    weights = np.arange(24) % 5
    assert_is_the_cube(opened(SAMPLES * 2.0 ** weights[:, None], CUBE | {169: ("h", weights)}, code=3))
    assert "byte 169" in opened(headers=CUBE | {169: ("h", weights)}).warnings[0]


def test_one_component_is_read(opened):
    both = (
        np.vstack([-SAMPLES, SAMPLES]),
        {b: np.tile(v, 2) for b, v in CUBE.items()} | {29: ("h", np.repeat([14, 12], 24))},
    )
    vertical = opened(*both)
    assert vertical.read().samples.min() > 0 and "only the vertical" in vertical.warnings[0]
    assert opened(*both, keys={"component": "inline"}).read().samples.max() < 0
    with pytest.raises(InputError, match="no pressure component"):
        opened(*both, keys={"component": "pressure"})


def test_stack_numbers_are_not_degrees(study, opened):
    numbered = CUBE | {37: ANGLE // 10 + 1}
    with pytest.raises(InputError, match="byte 37 counts from 1 to 4"):
        study(f"data.gathers={opened(headers=numbered).file.path}")
    assert_is_the_cube(opened(headers=numbered, keys={"stack_angles_deg": [5, 15, 25, 35]}))


@pytest.mark.parametrize(
    ("headers", "revision", "start", "warns"),
    [
        ({105: 1200}, 0, 1.2, True),
        ({105: -1200}, 0, 1.2, True),
        ({105: -4, 109: 800}, 0, 0.8, False),
        ({109: 800, 215: -10}, 0, 0.8, False),
        ({109: 800, 215: -10}, 1, 0.08, False),
    ],
)
def test_the_start_time(opened, headers, revision, start, warns):
    seismic = opened(headers=CUBE | {b: ("h", v) for b, v in headers.items()}, binary={3501: ("B", revision)})
    assert (seismic.start, bool(seismic.warnings)) == (pytest.approx(start), warns)


def test_depth_data_is_not_taken_for_time(opened):
    with pytest.raises(InputError, match="sampled in depth"):
        opened(headers=CUBE | {29: ("h", 25)})
