from dataclasses import replace

import numpy as np
import pytest

from studymodels._arrays import kernel_input
from studymodels.avo import fit_avo
from studymodels.earth import Earth, isolated_bed, laminated_bed
from studymodels.forward import Window, butterworth, convolve, fullwave, ormsby, ricker, zoeppritz_pp
from studymodels.forward._few_angles import from_few_angles
from studymodels.forward._fullwave import turning_angle_deg
from studymodels.forward._kennett import Paths, Stacks, Waves, stack_responses
from studymodels.rock import Material
from tests.global_matrix import constant_q, scatter

SHALE = Material.from_velocities(2360, 1220, 2200)
GAS_SAND = Material.from_velocities(2410, 1540, 2020)
ANGLES = np.arange(0, 31, 2.0)
REFERENCE_OMEGA = 200.0


def response(layers, p, step, count=8, first=1 + 0j, q=np.inf, multiples=True, conversions=True):
    """At the angular frequencies step·(first + k). `layers` is vp, vs, rho and thickness."""
    dispersion = np.arctan(1 / np.broadcast_to(q, len(layers[0]))) / np.pi
    stacks = Stacks(*(kernel_input([values]) for values in (*layers, dispersion)))
    waves = Waves(*(np.array([v]) for v in (0, float(p), len(layers[0]) - 1, float(step), REFERENCE_OMEGA)))
    return stack_responses(stacks, waves, first, count, Paths(multiples, conversions))[0]


def random_layers(rng, count, water=0.0):
    vp = rng.uniform(1500, 6000, count)
    vp[0] = rng.uniform(1500, 2500)
    vs = vp * rng.uniform(0.2, 0.7, count) * (rng.random(count) >= water)
    return vp, vs, rng.uniform(1000, 2900, count), 10 ** rng.uniform(-1, 2.3, count)


def column(vp, vs, rho, thickness, target):
    arrays = (np.reshape(v, (1, 1, -1)) for v in (vp, vs, rho, [*thickness[:-1], 0]))
    return Earth(*arrays, target, target + 1, names=("layer",) * len(vp))


@pytest.mark.parametrize(
    ("earth", "intercept", "gradient"),
    [
        (isolated_bed(SHALE, GAS_SAND, 2000, 200), -0.03213, -0.22246),
        (isolated_bed(SHALE, GAS_SAND, 2000, 12), -0.04324, -0.23325),
        (isolated_bed(SHALE, GAS_SAND, 2000, 4), -0.00900, -0.03518),
        (laminated_bed(SHALE, GAS_SAND, 2000, 18, 10 / 18, 5), -0.02164, -0.15970),
    ],
)
def test_reference_gas_sands(earth, intercept, gradient):
    fit = fit_avo(fullwave(earth, ricker(30), ANGLES, Window())[0, 0, :, 0], ANGLES)
    assert fit.terms == pytest.approx((intercept, gradient), abs=1e-5)


@pytest.mark.parametrize(("water", "lossy"), [(0, False), (0.3, False), (0.2, True)])
def test_agrees_with_the_global_matrix(water, lossy):
    rng = np.random.default_rng(4)
    evanescent = 0
    for _ in range(40):
        vp, vs, rho, thickness = layers = random_layers(rng, rng.integers(2, 13), water)
        p = np.sin(np.radians(rng.uniform(0, 85))) / vp[0]
        q = np.where(rng.random(len(vp)) < 0.7, rng.uniform(5, 200, len(vp)), np.inf) if lossy else np.inf
        evanescent += np.any(p * vs > 1)
        first = 0.5 - 1j * rng.choice([0, 1.5])
        ours = response(layers, p, 2.5, 264, first, q)
        for k in (0, 9, 140, 263):
            omega = 2.5 * (first + k)
            velocities = (constant_q(v, q, omega, REFERENCE_OMEGA) for v in (vp, vs))
            assert abs(ours[k] - scatter(*velocities, rho, thickness, p, omega).pp) < 1e-8
    assert evanescent >= 5


def test_a_layer_at_exactly_its_critical_angle():
    layers = [2000, 4000, 2500], [1000, 2200, 1200], [2100, 2500, 2200], [0, 15, 0]
    nearby = scatter(*layers, (1 + 1e-11) / 4000, 200).pp
    assert abs(response(layers, 1 / 4000, 200)[0] - nearby) < 1e-7


def test_one_interface_is_zoeppritz():
    rng = np.random.default_rng(1)
    for _ in range(100):
        vp, vs, rho, _ = layers = random_layers(rng, 2, water=0.2)
        angle = rng.uniform(0, 89)
        exact = zoeppritz_pp(*map(Material.from_velocities, vp, vs, rho), angle)
        assert np.abs(response(layers, np.sin(np.radians(angle)) / vp[0], 50) - exact).max() < 1e-10


def test_energy_is_conserved():
    rng = np.random.default_rng(2)
    for _ in range(30):
        layers = random_layers(rng, 8, water=0.1)
        p = rng.uniform(0, 0.95) / layers[0][0]
        energy = abs(response(layers, p, 150)[0]) ** 2 + scatter(*layers, p, 150).other_energy
        assert energy == pytest.approx(1, abs=1e-9)


def test_thousands_of_layers_that_nothing_can_leave_return_all_the_energy():
    vp, vs, rho, thickness = random_layers(np.random.default_rng(3), 5000)
    vp[0], vs[0], vp[-1], vs[-1] = 1500, 0, 6000, 3500
    layers = vp, vs, rho, thickness / 100
    assert np.abs(response(layers, 1 / 3000, 10, 64)) == pytest.approx(1, abs=1e-9)
    assert np.all(np.abs(response(layers, 1 / 3000, 10, 8, q=50)) < 0.9999)


def test_switches_leave_the_primaries_with_their_transmission_loss():
    layers = [2000, 3000, 2000], [1000, 1700, 1000], [2000, 2400, 2000], [0, 30, 0]
    r, delay = (7.2 - 4) / (7.2 + 4), np.exp(-2j * 40 * np.arange(1, 9) * 30 / 3000)
    assert response(layers, 0, 40, multiples=False) == pytest.approx(r - (1 - r**2) * r * delay)
    assert response(layers, 0, 40) == pytest.approx(r * (1 - delay) / (1 - r**2 * delay))


def test_each_switch_removes_its_own_arrivals():
    rock = Material.from_velocities(3200, 1900, 2400)
    earth, p = isolated_bed(SHALE, rock, 1000, 600), np.sin(np.radians(15)) / 2360
    p_time, s_time = (600 * np.sqrt(v**-2 - p**2) for v in (3200.0, 1900.0))

    def heard(time, **switches):
        return abs(fullwave(earth, ricker(30), [15], Window(time), **switches).item()) > 5e-4

    converted, multiple = p_time + s_time, 4 * p_time
    assert heard(converted) and heard(converted, multiples=False) and not heard(converted, conversions=False)
    assert heard(multiple) and heard(multiple, conversions=False) and not heard(multiple, multiples=False)


WAVELETS = {
    "ricker": ricker(30),
    "rotated": ricker(45).rotated(70),
    "minimum phase": ricker(25).minimum_phase(),
    "ormsby": ormsby([5, 10, 50, 60]).rotated(-30),
    "butterworth": butterworth(8, 55),
}


@pytest.mark.parametrize("name", WAVELETS)
def test_one_interface_gives_the_convolution_trace_past_the_critical_angle_too(name):
    earth = column([2000, 3500], [900, 2100], [2100, 2400], [500, 0], 1)
    arguments = earth, WAVELETS[name], np.array([0, 20, 34, 40, 75.0]), Window(-0.08, 0.0013, 120)
    assert np.abs(fullwave(*arguments) - convolve(*arguments)).max() < 2e-4


RINGING = {
    "water under a hard lid": (
        [4500, 1500, 4000, 2500, 3000],
        [2500, 0, 2200, 1300, 1500],
        [0, 700, 30, 20, 0],
    ),
    "thick overburden": ([1500, 1900, 3600, 2600, 3000], [0, 400, 2000, 1600, 1400], [0, 900, 1200, 14, 0]),
    "fast layers": ([2300, 5500, 2400, 2100, 5000], [1000, 3100, 1100, 1300, 2800], [0, 12, 150, 25, 0]),
}


@pytest.mark.parametrize("wavelet", ["rotated", "ormsby"])
@pytest.mark.parametrize("name", RINGING)
def test_nothing_wraps_around(name, wavelet):
    """Against an undamped sum whose period is some minutes."""
    vp, vs, thickness = (np.array(values, float) for values in RINGING[name])
    rho, window, angles = 310 * vp**0.25, Window(-0.06, 0.004, 40), np.array([0, 15, 35.0])
    traces = fullwave(column(vp, vs, rho, thickness, 3), WAVELETS[wavelet], angles, window)[0, 0]
    step = 2 * np.pi / 200
    omega = step * (0.5 + np.arange(36_000))
    for trace, p in zip(traces, np.sin(np.radians(angles)) / vp[2], strict=True):
        if p * vp[0] >= 1:
            assert not trace.any()
            continue
        top = np.sum(2 * thickness[:3] * np.sqrt(np.maximum(vp[:3] ** -2 - p**2, 0)))
        spectrum = response((vp, vs, rho, thickness), p, step, len(omega), 0.5 + 0j)
        spectrum *= WAVELETS[wavelet].spectrum(omega / (2 * np.pi))[0]
        exact = (np.exp(1j * np.outer(window.lags_s + top, omega)) @ spectrum).real * step / np.pi
        assert np.abs(trace - exact).max() < 1e-4


def test_attenuation_follows_the_decay_law():
    earth = column([2500, 2500, 3000], [1200, 1200, 1500], [2200, 2200, 2300], [100, 500, 0], 2)
    window = Window(-0.25, 0.001, 500)
    lossy, elastic = (
        np.fft.rfft(fullwave(earth, ricker(30), [0], window, q=q).ravel()) for q in (60.0, np.inf)
    )
    bins = np.array([10, 15, 25])
    ratio = lossy[bins] / elastic[bins]
    assert np.abs(ratio) == pytest.approx(np.exp(-np.pi * 2 * bins * 0.4 / 60), rel=0.01)
    assert abs(np.angle(ratio[1])) < 0.01


def test_a_case_does_not_depend_on_its_batch():
    thickness, hertz, phase = np.array([[0, 3, 40, 900, np.nan], [20, 60, 30, 45, 30], [0, 30, -90, 5, 0]])
    fast, angles = Material.from_velocities(4000, 2200, 2500), np.array([0, 25, 50.0])

    def traces(i):
        window = Window(-1 / hertz[i], 0.1 / hertz[i], 21)
        wavelet = ormsby([5, 10, hertz[i], hertz[i] + 20]).rotated(phase[i])
        return fullwave(laminated_bed(SHALE, fast, 1000, thickness[i], 0.5, 3), wavelet, angles, window)

    together = traces(slice(None))
    for i in range(4):
        np.testing.assert_allclose(traces(i)[0], together[i], rtol=0, atol=1e-13)
    assert np.isnan(together[4]).all()


def test_a_wave_turns_in_a_thick_fast_layer_and_tunnels_through_a_thin_one():
    earth = column([2000, 4000, 2000, 1900], [900, 2000, 900, 1100], [2200] * 4, [100, 80, 300, 0], 3)
    period = np.array([1 / 30])
    assert turning_angle_deg(earth, period).item() == pytest.approx(30)
    assert turning_angle_deg(replace(earth, thickness=np.array([100, 0.2, 300, 0])), period).item() > 80


def test_only_a_case_that_is_smooth_in_angle_is_interpolated():
    sands = Material.from_velocities(np.array([2410.0, 4900]), np.array([1540.0, 2700]), 2200)
    earth = isolated_bed(SHALE, sands, 2000, 60)
    exact = fullwave(earth, ricker(30), ANGLES, Window())
    quick = from_few_angles(lambda angles: fullwave(earth, ricker(30), angles, Window()), ANGLES)
    assert 1e-7 < np.abs(quick - exact)[0].max() < 5e-4
    np.testing.assert_allclose(quick[1], exact[1], atol=1e-12)
