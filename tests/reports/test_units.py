import pytest

from reports._gathers import gather_image
from reports._style import panels
from reports._units import Units

FIELD = Units(field=True, names=["12 m sand"])


@pytest.mark.parametrize(
    ("metric", "field"),
    [
        ("It is 30.5 m thick, at 3048 m/s.", "It is 100 ft thick, at 10000 ft/s."),
        ("from 1524 to 3048 m; 1524–3048 m/s", "from 5000 to 10000 ft; 5000–10000 ft/s"),
        ("between 1524 and 3048 m", "between 5000 and 10000 ft"),
        ("in job 3 and 3048 m deep", "in job 3 and 10000 ft deep"),
        ("at 100 °C and 68.95 MPa, −40 °C", "at 212 °F and 10000 psi, −40 °F"),
        ("3,048 m and 6096 m/s·g/cc", "10,000 ft and 20000 ft/s·g/cc"),
        ("With 12 m sand, 3048 m", "With 12 m sand, 10000 ft"),
        *((text, text) for text in ["12 ms", "2 metres", "model.top_m=12 m", "10 MPa/km", "A7 m", "2.6 GPa"]),
    ],
)
def test_sentences_are_converted_and_nothing_else_is(metric, field):
    assert FIELD.text(metric) == field
    assert Units(field=False).text(metric) == metric


def ticks(axis):
    """Each visible label, and the coordinate at which it stands."""
    axis.figure.draw_without_rendering()
    low, high = sorted(axis.get_view_interval())
    pairs = zip(axis.get_majorticklabels(), axis.get_majorticklocs(), strict=True)
    return {float(label.get_text().replace("−", "-")): at for label, at in pairs if low <= at <= high}


def test_axes_get_round_ticks_at_the_right_places():
    figure, (first, second, third) = panels(3)
    first.set(xlim=(0.1, 0.3), xlabel="Porosity (fraction)", ylim=(2200, 2100), ylabel="Depth (m)")
    second.set(xlim=(10, 90), xlabel="Temperature (°C)", ylim=(2200, 2100))
    third.set(xlim=(0, 30), xlabel="Angle (°)", ylim=(0, 1), title="At 3048 m")
    FIELD.convert_figure(figure)
    assert [panel.get_xlabel() for panel in figure.axes] == ["Porosity (%)", "Temperature (°F)", "Angle (°)"]
    assert (first.get_ylabel(), third.get_title()) == ("Depth (ft)", "At 10000 ft")
    assert ticks(first.xaxis)[20] == pytest.approx(0.2)
    assert ticks(first.yaxis)[7000] == ticks(second.yaxis)[7000] == pytest.approx(2133.6)
    assert ticks(second.xaxis)[100] == pytest.approx(37.78, abs=0.01)
    assert all(
        shown == pytest.approx(at) for axis in (third.xaxis, third.yaxis) for shown, at in ticks(axis).items()
    )


def test_traces_keep_their_own_offsets():
    figure, (axes,) = panels()
    gather_image(axes, [[0.0, 1.0]] * 2, [1524, 3048], [0, 1], 1)
    figure.supxlabel("Offset (m)")
    FIELD.convert_figure(figure)
    assert (figure.get_supxlabel(), ticks(axes.xaxis)) == ("Offset (ft)", {5000: 0, 10000: 1})
