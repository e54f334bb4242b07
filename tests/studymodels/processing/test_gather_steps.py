import numpy as np
import pytest

from studymodels.forward import Gathers
from studymodels.processing import (
    angle_stacks,
    compensate_spreading,
    migrate_stack,
    nmo,
    offset_to_angle,
    radon_demultiple,
    stack,
    super_gathers,
    trim_statics,
)
from tests.hyperbolas import OFFSETS, STEP, TIME, at, gather, hyperbola, pulses

SHARE = (OFFSETS / OFFSETS[-1]) ** 2
REVERSING = 0.4 - SHARE


def speed(velocity):
    return np.full(len(TIME), float(velocity))


def test_nmo_flattens_with_true_amplitudes_and_mutes_the_stretch():
    flat = nmo(gather(hyperbola(0.9, 2000, 1 + SHARE)), speed(2000), 0.3).samples[0, :, at(0.9)]
    kept = np.hypot(0.9, OFFSETS / 2000) <= 1.3 * 0.9
    assert 0 < kept.sum() < len(kept)
    np.testing.assert_allclose(flat, np.where(kept, 1 + SHARE, 0), rtol=2e-3)


@pytest.mark.parametrize("flattened", [False, True])
def test_spreading_in_one_layer_is_the_length_of_the_ray(flattened):
    traces, vrms = gather(hyperbola(1.2, 2500, 1000 / np.hypot(3000, OFFSETS))), speed(2500)
    surface = np.array([2500.0])
    if flattened:
        result = compensate_spreading(nmo(traces, vrms), vrms, surface, flattened=True)
    else:
        result = nmo(compensate_spreading(traces, vrms, surface), vrms)
    np.testing.assert_allclose(result.samples[0, :, at(1.2)], 1, rtol=3e-3)


def test_radon_removes_a_crossing_multiple_and_keeps_the_avo():
    primaries = pulses(np.full(len(OFFSETS), 1.0), REVERSING)
    multiple = pulses(0.94 + 0.163 * SHARE, 0.8)
    moveouts = np.arange(-0.04, 0.4, 0.01)
    result = radon_demultiple(gather(primaries + multiple), moveouts, 0.04, OFFSETS[-1]).samples[0]
    assert np.sum((result - primaries) ** 2) < 0.03 * np.sum(multiple**2)
    np.testing.assert_allclose(np.polyfit(SHARE, result[:, at(1)], 1), [-1, 0.4], atol=0.05)
    alone = radon_demultiple(gather(primaries), moveouts, 0.04, OFFSETS[-1]).samples[0]
    np.testing.assert_allclose(alone, primaries, atol=1e-3)


def test_radon_removes_a_multiple_that_is_no_parabola():
    multiple = hyperbola(0.8, 1900, 1 + 2 * SHARE**3)
    result = radon_demultiple(gather(multiple), np.arange(-0.04, 1, 0.01), 0.04, OFFSETS[-1]).samples[0]
    assert np.sum(result**2) < 0.05 * np.sum(multiple**2)


def test_trim_statics_align_across_a_polarity_reversal_and_leave_noise_alone():
    rng = np.random.default_rng(1)
    shifts = rng.uniform(-0.005, 0.005, len(OFFSETS))
    aligned = trim_statics(gather(pulses(1 + shifts - shifts.mean(), REVERSING))).samples[0]
    np.testing.assert_allclose(aligned, pulses(np.ones(len(OFFSETS)), REVERSING), atol=0.01)
    noise = gather(rng.normal(size=(len(OFFSETS), len(TIME))))
    np.testing.assert_allclose(trim_statics(noise).samples, noise.samples, atol=1e-6)


@pytest.mark.parametrize("interval", [None, 3000])
def test_offsets_go_to_the_angles_of_their_rays(interval):
    sines = (interval or 2500) * OFFSETS / (2500**2 * np.hypot(1.2, OFFSETS / 2500))
    flat = gather(pulses(np.full(len(OFFSETS), 1.2), 0.1 - 0.3 * sines**2))
    angles = np.arange(4.0, 60, 4)
    result = offset_to_angle(flat, angles, speed(2500), interval and speed(interval)).samples[0, :, at(1.2)]
    reached = np.sin(np.radians(angles)) <= sines[-1]
    np.testing.assert_allclose(
        result[reached], 0.1 - 0.3 * np.sin(np.radians(angles[reached])) ** 2, atol=1e-5
    )
    assert not result[reached.sum() + 1 :].any()


def test_angles_and_spreading_under_slow_water_match_snell():
    legs, speeds = np.array([0.8, 0.8]), np.array([1500, 2700])
    vrms = np.sqrt(np.where(TIME < 0.8, 1500**2, 2700**2 + (1500**2 - 2700**2) * 0.8 / np.maximum(TIME, 0.8)))
    sines = np.linspace(0.02, 0.56, 40)
    p = sines / 2700
    cosines = np.sqrt(1 - (p[:, None] * speeds) ** 2)
    circling, fanning = ((legs * speeds**2 / cosines**power).sum(axis=1) for power in (1, 3))
    spreading = cosines[:, 0] * np.sqrt(circling * fanning) / 1500 / 1000
    flat = gather(pulses(np.full(len(p), 1.6), (1 + 4 * sines**2) / spreading), p * circling)
    gained = compensate_spreading(flat, vrms, np.array([1500.0]), flattened=True)
    result = offset_to_angle(gained, np.arange(5.0, 31, 5), vrms, speed(2700)).samples[0, :, at(1.6)]
    np.testing.assert_allclose(result, 1 + 4 * np.sin(np.radians(np.arange(5, 31, 5))) ** 2, rtol=0.015)


def test_a_mute_does_not_dim_a_stack():
    traces = np.array([[1, 2], [3, 0], [8, 6.0]])
    angles = gather(traces, np.array([0, 10, 20.0]), "angle")
    np.testing.assert_allclose(stack(angles).samples[0, 0], [4, 4])
    np.testing.assert_allclose(angle_stacks(angles, [[0, 10], [15, 30]])[0], [[2, 2], [8, 6]])


def test_a_super_gather_averages_like_offsets_of_either_sign():
    offsets = np.array([[100, 200, np.nan], [110, -190, 300]])
    samples = np.array([[1, 2, 0], [3, 6, 5]], np.float32)[..., None]
    merged = super_gathers(Gathers(samples, 0, STEP, "offset", offsets, np.zeros(2)), [0], [np.arange(2)])
    np.testing.assert_allclose(merged.coordinate[0], [105, 195, 300])
    np.testing.assert_allclose(merged.samples[0, :, 0], [2, 4, 5])


def migrated(times, places, images, spacing):
    return migrate_stack(pulses(times), places, TIME, images, speed(2000), spacing=spacing, aperture=1000)


LINE = np.arange(-1200, 1201, 10.0)[:, None]


def test_migration_collapses_a_diffraction():
    image = np.abs(migrated(np.hypot(0.8, LINE / 1000), LINE, LINE[80:161], 10))
    trace, sample = np.unravel_index(image.argmax(), image.shape)
    assert trace == 40
    assert TIME[sample] == pytest.approx(0.8, abs=0.006)
    assert image[np.abs(np.arange(81) - 40) > 8].max() < 0.1 * image.max()


@pytest.mark.parametrize("dip_deg", [0, 20])
def test_migration_steepens_a_plane_and_keeps_its_amplitude(dip_deg):
    dip = np.radians(dip_deg)
    image = migrated(0.8 + LINE * np.sin(dip) / 1000, LINE, np.zeros((1, 1)), 10)[0]
    assert TIME[image.argmax()] == pytest.approx(0.8 / np.cos(dip), abs=STEP)
    assert image.max() == pytest.approx(1, rel=0.06)


def test_migration_of_a_volume_keeps_a_flat_reflector():
    grid = np.stack(np.meshgrid(*[np.arange(-500, 501, 20.0)] * 2), axis=-1).reshape(-1, 2)
    image = migrated(np.full(len(grid), 0.4), grid, np.zeros((1, 2)), 20)[0]
    assert image[at(0.4)] == pytest.approx(1, rel=0.05)
