import numpy as np
import pytest

from runners import InputError
from runners._io.tables.horizons import HorizonFile, read_horizon

INLINE, CROSSLINE = (v.ravel() for v in np.meshgrid([100, 101, 102], [7, 8, 9, 10], indexing="ij"))
X, Y = 500_000.0 + 25 * CROSSLINE, 6_000_000.0 + 50 * INLINE
TIME = 1500 + np.random.default_rng(0).uniform(0, 40, 12).round(2)
ROWS = list(zip(INLINE, CROSSLINE, X, Y, TIME, strict=True))


def lines(pattern, later=0):
    return "".join(
        pattern.format(i=i, c=c, x=x, y=y, t=t + later, a=(i * c * 7) % 11) + "\n" for i, c, x, y, t in ROWS
    )


def iesx(name, later):
    head = (
        f"PROFILE {name}     TYPE 1  5 By a package    3d_ci7m.ifdf  m  ms\nSNAPPING PARAMETERS 5     2   1\n"
    )
    return (
        head
        + lines("{x:16.8E} {y:16.8E}  1  2 {t:10.2f} {c:9.2f} {c:9.2f} {c} 1 {i}  survey", later)
        + "EOD\n"
    )


def zmap():
    nodes = np.c_[TIME.reshape(3, 4), np.full(3, 1e30)][::-1].T.ravel()
    body = "\n".join("".join(f"{value:15.7E}" for value in nodes[i : i + 3]) for i in range(0, 15, 3))
    limits = f"{X.min()}, {X.max() + 25}, {Y.min()}, {Y.max()}"
    return f"! Made\n@top HEADER, GRID, 3\n15, 1E+30, , 7, 1\n3, 5, {limits}\n0.0, 0.0, 0.0\n@\n{body}\n"


LAYOUTS = {
    "OpendTect": "# 1: X\n# 2: Y\n# 3: Z\n# 4: Correlation\n# - - - - -\n" + lines("{x}\t{y}\t{t}\t0.{a}"),
    "OpendTect, several": "# 1: Horizon name\n# 2: Inline\n# 3: Crossline\n# 4: Z (ms)\n"
    + lines('"Base sand"\t{i}\t{c}\t{t}', 90)
    + lines('"Top sand"\t{i}\t{c}\t{t}'),
    "Petrel": "# Petrel Points with attributes\nVERSION 1\nBEGIN HEADER\nX\nY\nZ\nFLOAT,Amplitude\nEND "
    "HEADER\n" + lines("{x} {y} -{t} {a}.5"),
    "Charisma": lines("INLINE :   {i} XLINE :   {c}   {x}   {y}   {t}"),
    "IESX": iesx("Seabed", -900) + iesx("Top Sand", 0),
    "ZMAP": zmap(),
    "names first": lines("Top_Sand {x} {y} {t}") + lines("Base_Sand {x} {y} {t}", 90),
    "a column of names": "Inline,Xline,TWT,Horizon\n"
    + lines("{i},{c},{t},deep", 500)
    + lines("{i},{c},{t},TOP-SAND"),
    "one attribute": lines("{x} {y} {t} {a}"),
    "two attributes": lines("{x} {y} {t} {a} {c}"),
    "both positions and an attribute": lines("{i} {c} {x} {y} {t} 0.{a}"),
    "named positions": "Inline,Xline,Top,Amplitude\n" + lines("{i},{c},{t},{a}"),
}


def read(tmp_path, text, key="top_sand", **options):
    (tmp_path / "h.txt").write_bytes(text.encode())
    return read_horizon(HorizonFile(path=tmp_path / "h.txt", **options), f"data.horizons.{key}")


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_time_at_its_place(tmp_path, layout, newline):
    horizon = read(tmp_path, LAYOUTS[layout].replace("\n", newline))
    inline, crossline = horizon.inline, horizon.crossline
    if inline is None:
        inline, crossline = (horizon.y - 6e6) / 50, (horizon.x - 5e5) / 25
    order = np.lexsort((crossline, inline))
    np.testing.assert_allclose(
        np.c_[inline, crossline, 1000 * horizon.time][order], np.c_[INLINE, CROSSLINE, TIME]
    )


def test_a_line_with_an_attribute(tmp_path):
    horizon = read(tmp_path, "".join(f"{cdp} {time} 0.{cdp}\n" for cdp, time in enumerate(TIME, 40)))
    np.testing.assert_allclose(np.c_[horizon.cdp, 1000 * horizon.time], np.c_[np.arange(40, 52), TIME])


def test_of_several_horizons_one_must_be_named(tmp_path):
    with pytest.raises(InputError, match=r"data\.horizons\.h1\.name.*Seabed, Top Sand"):
        read(tmp_path, LAYOUTS["IESX"], "h1")
    assert read(tmp_path, LAYOUTS["IESX"], "h1", name="seabed").time.max() < 0.7


def test_a_truncated_grid_is_refused(tmp_path):
    with pytest.raises(InputError, match="3 by 5 nodes, but has 12"):
        read(tmp_path, zmap().rsplit("\n", 2)[0])
