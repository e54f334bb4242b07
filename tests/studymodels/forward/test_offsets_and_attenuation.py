"""Rays through an overburden, and the wavelet that is left at its base."""

import numpy as np
import pytest

from studymodels.earth import isolated_bed
from studymodels.forward import Window, attenuated, fullwave, ormsby, ray_offsets, ricker
from studymodels.rock import Material
from tests.plain_rays import plain_ray


@pytest.mark.parametrize("gradient", [0.502, 1.2, -0.2])
def test_rays_in_a_linear_gradient_are_arcs(gradient):
    v0, depth, angles = 1650.0, 2000.0, np.radians([5, 10, 30, 45])
    v = v0 + gradient * depth
    p = np.sin(angles) / v
    offset, time = ray_offsets([depth], [v0], [v], p)
    start = np.arcsin(p * v0)
    np.testing.assert_allclose(offset, 2 * (np.cos(start) - np.cos(angles)) / (p * gradient))
    np.testing.assert_allclose(time, 2 / gradient * np.log(np.tan(angles / 2) / np.tan(start / 2)))


def test_rays_through_random_layers_are_those_of_thin_uniform_ones():
    rng, shares = np.random.default_rng(0), (np.arange(400) + 0.5) / 400
    thickness, top = rng.uniform(0, 600, (5, 4)), rng.uniform(1500, 4000, (5, 4))
    base = top + rng.uniform(-300, 800, (5, 4)) * [0, 1, 1e-12, 1]
    p = rng.uniform(0, 0.9, (5, 1)) / np.maximum(top, base).max(axis=1, keepdims=True)
    for case, found in enumerate(np.hstack(ray_offsets(thickness, top, base, p))):
        thin = (top[case, :, None] + (base - top)[case, :, None] * shares).ravel()
        np.testing.assert_allclose(
            found, plain_ray(np.repeat(thickness[case] / 400, 400), thin, p[case, 0]), rtol=1e-5
        )


def test_a_ray_that_turns_has_no_offset_unless_the_fast_layer_is_absent():
    velocities = [2000, 5000, 2500]
    offset, _ = ray_offsets([[500, 10, 500], [500, 0, 500]], velocities, velocities, [1 / 4000])
    assert np.isnan(offset[:, 0]).tolist() == [True, False]


@pytest.mark.parametrize("loss_s", [0.0, 0.0037, 0.019, 0.06])
def test_an_attenuated_ricker_is_the_integral_of_its_spectrum(loss_s):
    f, time = np.linspace(0, 200, 8001), np.linspace(-0.1, 0.1, 81)
    source = f**2 * np.exp(-((f / 30) ** 2))
    left = source * np.exp(-np.pi * f * loss_s)
    wavelet, gain = attenuated(ricker(30.0).rotated(40), loss_s)
    exact = np.cos(2 * np.pi * np.outer(time, f) + np.radians(40)) @ left / left.sum()
    np.testing.assert_allclose(wavelet.at(time), exact, atol=1e-3)
    assert gain.item() == pytest.approx(left.sum() / source.sum(), rel=1e-3)


@pytest.mark.parametrize("source", [ricker, lambda f: ormsby([5, 10, f, 2 * f])], ids=["ricker", "ormsby"])
def test_a_batch_of_losses_gives_what_single_ones_give(source):
    hertz, loss = np.array([30.0, 36.0, 30.0, 30.0]), np.array([0.02, 0.005, 0.02001, np.nan])
    rocks = Material.from_velocities(2400, 1200, 2200), Material.from_velocities(2600, 1600, 2050)
    earth, angles = isolated_bed(*rocks, 1000, 12), np.array([0.0, 25.0])
    batch, gains = attenuated(source(hertz), loss)
    traces = fullwave(earth, batch, angles, Window())
    for case in range(3):
        one, gain = attenuated(source(hertz[case]), loss[case])
        assert gain.item() == pytest.approx(gains[case])
        np.testing.assert_allclose(traces[case], fullwave(earth, one, angles, Window())[0], atol=1e-9)
    assert np.isnan(gains[3])
