"""The stress law, the NRMS and extended elastic impedance."""

import numpy as np
import pytest

from studymodels import rock
from studymodels.avo import fit_avo, nrms
from studymodels.forward import zoeppritz_pp
from studymodels.rock import QUARTZ, Material
from studymodels.wells import extended_elastic_impedance


def test_a_power_of_a_third_follows_a_loose_sand():
    first, later = (rock.soft_sand(QUARTZ, 0.33, rock.GrainPack(), pressure) for pressure in (15e6, 25e6))
    moved = rock.stressed_frame(first, QUARTZ, 0.33, 25 / 15, 1 / 3)
    assert later.k > 1.15 * first.k
    assert [moved.k, moved.g] == pytest.approx([later.k, later.g], rel=0.02)


def test_a_stressed_frame_stays_in_its_bounds_and_retraces_its_path():
    rng = np.random.default_rng(0)
    porosity, ratio, exponent = rng.uniform(0.02, 0.4, 200), 10 ** rng.uniform(-2, 2, 200), rng.random(200)
    dry = Material(*(rng.uniform(0.01, 1, 200) * (1 - porosity) * m for m in (QUARTZ.k, QUARTZ.g)), 2000.0)
    moved = rock.stressed_frame(dry, QUARTZ, porosity, ratio, exponent)
    assert np.all((moved.k > dry.k) == (ratio > 1))
    assert np.all((moved.g > 0) & (moved.g < (1 - porosity) * QUARTZ.g))
    np.testing.assert_allclose(rock.stressed_frame(moved, QUARTZ, porosity, 1 / ratio, exponent).k, dry.k)
    assert np.isnan(rock.stressed_frame(dry, QUARTZ, porosity, 0.0, exponent).k).all()


def test_the_nrms_has_its_known_values():
    a, b = np.random.default_rng(0).normal(size=(2, 100_000))
    assert [nrms(a, a), nrms(0 * a, 0 * a), nrms(a, -a), nrms(a, 0 * a)] == pytest.approx([0, 0, 200, 200])
    assert nrms(a, b) == pytest.approx(141.4, abs=1)
    assert nrms(a, a / 2) == pytest.approx(200 / 3)
    assert nrms(a, a / 2, least_rms=5.0) == pytest.approx(10, rel=0.01)
    assert nrms(np.array([1, 1, 9.0]), np.array([1, 1, 0.0]), np.array([1, 1, 0])) == 0


@pytest.mark.parametrize("chi", [-60, 0, 25, 90])
def test_the_reflectivity_of_extended_impedance_is_the_rotated_a_and_b(chi):
    logs = np.array([[2800, 2830], [1400, 1390], [2300, 2285.0]])
    angles = np.arange(0.0, 4)
    fit = fit_avo(zoeppritz_pp(*(Material.from_velocities(*one) for one in logs.T), angles).real, angles)
    upper, lower = extended_elastic_impedance(*logs, chi, tuple(logs.mean(axis=1)))
    rotated = fit.intercept * np.cos(np.radians(chi)) + fit.gradient * np.sin(np.radians(chi))
    assert (lower - upper) / (lower + upper) == pytest.approx(rotated, rel=0.02)
