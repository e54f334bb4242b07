import numpy as np
import pytest
from matplotlib.image import imread

from reports._build import styled
from reports._drawing import Drawings
from reports._style import legend_above, panels


def sample():
    figure, (curve, image) = panels(2)
    curve.plot([1, 2, 30], [0.001, 0.5, 1234], label="a line")
    curve.set(xlabel="Thickness (m)", ylabel="Amplitude", title="A title")
    figure.colorbar(image.imshow(np.arange(12).reshape(3, 4)), label="Vp (m/s)")
    legend_above(figure)
    return figure


@pytest.mark.parametrize("cores", [1, 2])
def test_figures_are_those_of_plain_matplotlib(tmp_path, cores):
    with styled():
        sample().savefig(tmp_path / "plain.png", dpi=60)
        with Drawings(tmp_path, ["pdf"], 60, cores) as drawings:
            for name in "abc":
                drawings.draw(name, sample())
    plain = imread(tmp_path / "plain.png")
    for name in "abc":
        # A panel may stand a fraction of a pixel away.
        assert np.mean(np.abs(imread(tmp_path / f"{name}.png") - plain) > 0.5) < 0.005
        assert "Thickness (m)" in (tmp_path / f"{name}.svg").read_text(encoding="utf-8")
        assert (tmp_path / f"{name}.pdf").read_bytes().startswith(b"%PDF")


def test_what_a_copy_cannot_draw_raises_its_cause_here(tmp_path):
    (tmp_path / "a.png").mkdir()
    with pytest.raises(IsADirectoryError), Drawings(tmp_path, [], 50, 2) as drawings:
        drawings.draw("a", sample())
