from dataclasses import replace

import numba
import numpy as np
import pytest
from scipy.signal import hilbert

from studymodels.earth import Earth
from studymodels.earth._buildups import buildup_earth, mound
from studymodels.forward import ShotModeller, ricker
from studymodels.imaging import Aperture, Migration, Traces, track_horizon
from studymodels.imaging._blocky import BlockyModel
from studymodels.rock import Material

WAVELET = ricker(15.0)
X, DZ = np.arange(101) * 20.0, 10.0
UNIFORM = np.full((len(X), 121), 2500.0)
TIME = 0.004 * np.arange(350)


def drawn(arrival, spacing=40.0, start=0):
    """Traces with the wavelet at `arrival(source, receiver)`."""
    source = np.repeat(np.arange(-207, 2200, spacing), 6)
    receiver = source + np.tile(np.arange(6) * 110.0, len(source) // 6)
    samples = WAVELET.at(TIME[start:] - arrival(source, receiver)[:, None]).astype(np.float32)
    return Traces(samples, TIME[start], 0.004, source, receiver)


def modelled(earth, sources, offsets):
    shots = ShotModeller(earth, WAVELET, offsets, 0.004, len(TIME)).shoot(sources)
    receivers = (sources[:, None] + offsets).ravel()
    return Traces(shots.samples.reshape(-1, len(TIME)), 0, 0.004, np.repeat(sources, len(offsets)), receivers)


def diffraction(source, receiver):
    return (np.hypot(source - 900, 700) + np.hypot(receiver - 900, 700)) / 2500


def flat(source, receiver):
    return np.hypot(receiver - source, 2 * 804) / 2500


@pytest.mark.parametrize(
    ("rays", "step", "sample"), [("depth", DZ, 70), ("curved", 0.008, 70), ("straight", 0.007, 80)]
)
def test_a_diffractor_collapses_to_its_place(rays, step, sample):
    envelope = np.abs(hilbert(Migration(UNIFORM, X, step, rays)(drawn(diffraction))[0]))
    assert np.unravel_index(envelope.argmax(), envelope.shape) == (45, sample)
    assert envelope[np.abs(X - 900) > 150].max() < 0.1 * envelope.max()


def test_a_reflector_at_30_degrees_migrates_to_its_true_dip():
    depth = 150 + X * np.tan(np.radians(30))
    thickness = np.stack([depth, 0 * X], axis=-1)[None]
    earth = Earth(np.array([2500, 2700]), np.zeros(2), np.array([2000, 2300]), thickness, 1, 2, X)
    traces = modelled(earth, np.arange(300, 2100, 80.0), np.arange(-300, 301, 40.0))
    image = Migration(UNIFORM, X, DZ, aperture=Aperture(opening_deg=40), trace_spacing=20)(traces)[0]
    lit = (X >= 450) & (X <= 1250)
    picked = DZ * (30 + image[lit, 30:].argmax(axis=1))
    assert np.degrees(np.arctan(np.polyfit(X[lit], picked, 1)[0])) == pytest.approx(30, abs=0.5)
    assert np.abs(picked - depth[lit]).max() <= DZ


def test_with_the_true_velocities_the_target_images_within_a_sample():
    cover, shale, carbonate, sand = (
        Material.from_velocities(v, v / 2, 2300) for v in (2400, 2800, 4200, 3300)
    )
    depths = [600 - mound(X, 1000, 250, 1500, 0.3), 700, 1000, 1150]
    earth = buildup_earth([(cover, 200)], shale, carbonate, sand, depths, X)
    traces = modelled(earth, np.arange(0, 2001, 80.0), np.arange(-600, 601, 40.0))
    velocity = BlockyModel(X, earth.top_depth[0, :, 1:5].T, earth.vp[0, :, :4].T).gridded(DZ, 121)
    image = Migration(velocity, X, DZ, aperture=Aperture(600, 50, 40), trace_spacing=20)(traces)[0]
    picked = DZ * track_horizon(image, np.full(len(X), 96.0), period=9, reach=12)
    assert np.abs(picked - 1000)[15:-15].max() < DZ


@pytest.mark.parametrize("start", [0, 60])
def test_gathers_are_flat_and_of_zero_phase_only_at_the_right_velocity(start):
    migration = Migration(UNIFORM, X, DZ, aperture=Aperture(700), offset_edges=np.arange(5) * 110 + 55.0)

    def depths(scale):
        gather = replace(migration, velocity=scale * UNIFORM)(drawn(flat, start=start))[:, 50]
        return DZ * track_horizon(gather, np.full(6, 80.0 * scale), period=8, reach=5)

    np.testing.assert_allclose(depths(1), 804, atol=1.5)
    exact = np.sqrt(1.1**2 * 804**2 + (1.1**2 - 1) * (np.arange(6) * 55) ** 2)
    np.testing.assert_allclose(depths(1.1), exact, atol=1.5)


def test_the_anti_alias_filter_clears_the_noise_of_sparse_traces():
    def noise(spacing):
        image = Migration(UNIFORM, X, DZ, trace_spacing=spacing)(drawn(flat, 100).take(np.s_[::6]))[0, 30:70]
        return image[:, 10:65].std() / image[:, 80].mean()

    assert noise(100) < 0.3 * noise(0)


def test_a_trace_reaches_only_its_aperture():
    trace = Traces(WAVELET.at(TIME - 0.6)[None], 0, 0.004, np.array([900.0]), np.array([1100.0]))
    away, depth = np.abs(X - 1000)[:, None], DZ * np.arange(121)
    for aperture, outside in (
        (Aperture(width=300), (away > 300) & (depth >= 0)),
        (Aperture(dip_deg=45), depth <= away),
        (Aperture(opening_deg=10), (depth < 560) & (away >= 0)),
    ):
        image = Migration(UNIFORM, X, DZ, aperture=aperture)(trace)[0]
        assert image.any()
        assert not image[outside].any()


def test_the_image_is_the_sum_of_its_parts_on_any_number_of_threads():
    traces = drawn(diffraction)
    migration = Migration(UNIFORM + X[:, None] / 4, X, DZ, "depth", Aperture(400), np.array([200.0, 400]), 20)
    whole = migration(traces)
    parts = sum(migration(traces.take(np.s_[first : first + 50])) for first in range(0, len(traces), 50))
    np.testing.assert_allclose(parts, whole, atol=0.02 * whole.max())
    threads = numba.get_num_threads()
    numba.set_num_threads(1)
    try:
        np.testing.assert_array_equal(migration(traces), whole)
    finally:
        numba.set_num_threads(threads)
