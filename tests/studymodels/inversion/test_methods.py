from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import lsq_linear

from studymodels.inversion import (
    ModelBasedInversion,
    Noise,
    Prior,
    RecursiveInversion,
    SeparateInversion,
    SimultaneousInversion,
    SparseSpikeInversion,
    StackWeights,
    Trends,
)
from studymodels.inversion._gaussian import Solver
from studymodels.inversion._operator import convolved, correlation
from studymodels.inversion._sampling import low_pass
from tests.layered_well import ANGLES, AXIS, HALF, WAVELET, LayeredWell

CUTOFF_HZ = 8
NORMAL = [np.zeros(1)]


class Survey:
    """Three wells give the statistics, and other, unrelated columns are inverted."""

    def __init__(self, angles, snr=10, **beds):
        self.wells = [LayeredWell.random(seed, **beds) for seed in range(15)]
        self.truth = np.array([well.model() for well in self.wells])[:, : 3 if len(angles) > 1 else 1]
        self.stacks = np.array([well.stacks(angles, snr=snr, seed=i) for i, well in enumerate(self.wells)])
        self.start = low_pass(self.truth, AXIS.step, CUTOFF_HZ)
        self.weights = StackWeights.of_angles(angles) if len(angles) > 1 else StackWeights.normal_incidence()
        self.wavelets = np.tile(WAVELET, (len(angles), 1))
        self.misses = (self.truth - self.start)[:3]
        self.trends = Trends.fit(self.truth[:3]) if len(angles) > 1 else None
        self.prior = Prior.fit(self.misses, self.trends)
        expected = convolved(self.weights.reflectivity(self.truth[:3]), self.wavelets)
        inner = np.s_[..., HALF // 2 : -HALF // 2]
        self.noise = Noise.fit(self.stacks[:3][inner], expected[inner], self.wavelets, 1e-3)

    def simultaneous(self, iterations=2, prior=None):
        background = self.start[:3].mean(axis=0)
        return SimultaneousInversion(
            self.wavelets, self.weights, background, prior or self.prior, self.noise, iterations
        )

    def error_ratios(self, model):
        """By property, the error over that of the starting model."""
        after, before = (np.linalg.norm((m - self.truth)[3:], axis=(0, 2)) for m in (model, self.start))
        return after / before


@pytest.fixture(scope="module")
def prestack():
    return Survey(ANGLES)


@pytest.fixture(scope="module")
def poststack():
    return Survey(NORMAL)


def test_fattis_reflectivity_is_zoeppritz_for_small_contrasts():
    well = LayeredWell.random(0, contrast=0.005)
    linear = convolved(StackWeights.of_angles(ANGLES).reflectivity(well.model()), np.tile(WAVELET, (3, 1)))
    exact = well.stacks()[:, HALF:-HALF]
    assert linear[:, HALF:-HALF] == pytest.approx(exact, abs=0.01 * np.abs(exact).max())


def test_simultaneous_inversion_recovers_unseen_columns_with_honest_intervals(prestack):
    result = prestack.simultaneous()(prestack.stacks, prestack.start)
    assert (prestack.error_ratios(result.model) < [0.7, 0.75, 1]).all()
    covered = np.abs(result.model - prestack.truth) <= 1.645 * result.spread
    assert covered[3:].mean(axis=(0, 2)) == pytest.approx(0.9, abs=0.05)


def test_the_synthetics_are_those_of_the_model(prestack):
    result = prestack.simultaneous()(prestack.stacks, prestack.start)
    again = convolved(prestack.weights.reflectivity(result.model), prestack.wavelets)
    assert correlation(again[..., HALF:-HALF], result.synthetics[..., HALF:-HALF]) > 0.9995


def test_density_is_resolved_only_by_wide_clean_angles(prestack):
    wide = Survey([np.array([a]) for a in (0.0, 20, 35, 45, 52)], snr=300, contrast=0.015)
    inversion = wide.simultaneous()
    assert prestack.simultaneous().density_resolution < 0.05 < 0.2 < inversion.density_resolution
    narrow_error = prestack.error_ratios(prestack.simultaneous()(prestack.stacks, prestack.start).model)[2]
    assert wide.error_ratios(inversion(wide.stacks, wide.start).model)[2] < narrow_error - 0.1


def test_each_traces_own_vs_vp_corrects_a_wrong_background(prestack):
    background = prestack.start[:3].mean(axis=0) - np.array([[0], [0.25], [0]])
    fixed, own = (
        SimultaneousInversion(
            prestack.wavelets, prestack.weights, background, prestack.prior, prestack.noise, rounds
        )
        for rounds in (0, 4)
    )
    errors = [prestack.error_ratios(f(prestack.stacks, prestack.start).model)[1] for f in (fixed, own)]
    right = prestack.error_ratios(prestack.simultaneous()(prestack.stacks, prestack.start).model)[1]
    assert abs(errors[1] - right) < (errors[0] - right) / 2


def test_a_dead_trace_keeps_its_starting_model_and_leaves_the_others_alone(prestack):
    invert, stacks = prestack.simultaneous(), prestack.stacks.copy()
    stacks[0] = 0
    model = invert(stacks, prestack.start).model
    assert model[0] == pytest.approx(prestack.start[0], abs=1e-12)
    assert model[1:] == pytest.approx(invert(prestack.stacks, prestack.start).model[1:], abs=1e-5)


def test_the_older_route_improves_on_the_start_and_holds_density_to_its_trend(prestack):
    s = prestack
    priors = Prior.fit(s.misses[:, :1]), Prior.fit(s.misses[:, 1:2])
    wells = s.stacks[:3], s.truth[:3], s.start[:3]
    model = SeparateInversion(s.wavelets, s.weights, s.trends, priors, wells, 1e-3)(s.stacks, s.start).model
    assert (s.error_ratios(model)[:2] < [0.75, 0.9]).all()
    assert (model - s.start)[:, 2] == pytest.approx(s.trends.m * (model - s.start)[:, 0])


def spike_problem(count=30):
    """With a one-sample wavelet no bed outside the window matters, so textbook formulas apply."""
    lags = np.arange(count)
    prior = Prior(np.array([[0.05]]), 0.7 ** lags[None])
    noise = Noise(np.array([[1e-4]]), np.ones(8), np.array([1e-5]))
    forward = StackWeights.normal_incidence().reflectivity(np.eye(count)[:, None])[:, 0].T
    return prior, noise, forward, 0.05 * np.random.default_rng(0).standard_normal(count)


@pytest.mark.parametrize("zone", [None, (8, 19)])
def test_the_shared_solution_is_the_textbook_posterior(zone):
    prior, noise, forward, data = spike_problem()
    covariance = prior.covariance(30)
    if zone:
        prior = replace(prior, zone=Prior(np.array([[0.1]]), 0.5 ** np.arange(30)[None]))
        covariance[slice(*zone), slice(*zone)] += prior.zone.covariance(11)
    posterior = np.linalg.inv(forward.T @ forward / 1.1e-4 + np.linalg.inv(covariance))
    solver, zones = Solver(np.ones((1, 1)), np.full((1, 1, 30), 0.5), prior, noise), zone and np.array([zone])
    assert solver.estimate(data[None], zones)[0][0] == pytest.approx(
        posterior @ forward.T @ data / 1.1e-4, abs=1e-6
    )
    assert solver.spread(1, zones)[0, 0] == pytest.approx(np.sqrt(np.diag(posterior)))


def test_hard_limits_give_the_bounded_least_squares_answer():
    prior, noise, forward, data = spike_problem()
    system = np.vstack([forward / 1.1e-4**0.5, np.linalg.inv(np.linalg.cholesky(prior.covariance(30)))])
    best = lsq_linear(system, np.r_[data / 1.1e-4**0.5, np.zeros(30)], np.log([0.92, 1.08]), "bvls")
    assert best.active_mask.any()
    for iterations, tolerance in ((10, 0.02), (300, 1e-5)):
        invert = ModelBasedInversion(np.ones(1), 30, prior, noise, 0.08, iterations)
        change = invert(data[None, None], np.full((1, 1, 30), 15.0)).model[0, 0] - 15
        assert np.abs(np.expm1(change)).max() <= 0.08 + 1e-6
        assert change == pytest.approx(best.x, abs=tolerance)


def test_prewhitening_trades_fit_for_a_smaller_change(poststack):
    s, sizes, fits = poststack, [], []
    for factor in (1, 1000):
        noise = replace(s.noise, white_variance=factor * s.noise.white_variance)
        result = ModelBasedInversion(WAVELET, AXIS.count, s.prior, noise)(s.stacks, s.start)
        sizes.append(np.linalg.norm(result.model - s.start))
        fits.append(np.linalg.norm(result.synthetics - s.stacks))
    assert sizes[1] < sizes[0]
    assert fits[1] > 2 * fits[0]


def sparse_spike(survey, mean_step):
    noise_rms = survey.noise.between_stacks.item() ** 0.5
    invert = SparseSpikeInversion(
        WAVELET, AXIS, CUTOFF_HZ, noise_rms=noise_rms, trend_rms=0.03, mean_step=mean_step, iterations=300
    )
    return invert(survey.stacks, survey.start).model


def test_every_post_stack_method_improves_on_the_start(poststack):
    s = poststack
    recursive = s.error_ratios(RecursiveInversion(WAVELET, AXIS, CUTOFF_HZ)(s.stacks, s.start).model)
    model_based = s.error_ratios(
        ModelBasedInversion(WAVELET, AXIS.count, s.prior, s.noise)(s.stacks, s.start).model
    )
    assert model_based < 0.65
    assert model_based < recursive < 0.85
    assert s.error_ratios(sparse_spike(s, np.abs(np.diff(s.truth[:3])).mean())) < 0.85


def test_sparse_spike_is_blocky_and_wins_on_thick_beds():
    s = Survey(NORMAL, snr=20, beds=14)
    blocky = sparse_spike(s, np.abs(np.diff(s.truth[:3])).mean())
    smooth = ModelBasedInversion(WAVELET, AXIS.count, s.prior, s.noise)(s.stacks, s.start).model
    assert np.mean(np.abs(np.diff(blocky)) < 1e-4) > 0.5 > np.mean(np.abs(np.diff(smooth)) < 1e-4)
    assert s.error_ratios(blocky) < s.error_ratios(smooth)


@pytest.mark.parametrize("kind", ["white", "band-limited"])
def test_the_noise_spectrum_is_measured_even_on_the_bands_steep_edge(kind):
    rng, colour = np.random.default_rng(0), WAVELET if kind == "band-limited" else np.ones(1)
    traces = np.array([[np.convolve(rng.standard_normal(300), colour, "valid")[:150]] for _ in range(20)])
    noise = Noise.fit(traces, 0 * traces, WAVELET[None], 0)
    hertz = np.array([10, 25, 50, 65])
    found = np.interp(hertz, np.linspace(0, 125, len(noise.power)), noise.power)
    true = np.abs(np.exp(2j * np.pi * AXIS.step * np.outer(hertz, np.arange(len(colour)))) @ colour) ** 2
    assert np.ptp(np.log(found / true)) < np.log(2.5)
    assert np.linalg.eigvalsh(noise.covariance(400)).min() > 0
