"""Can the fluids be told apart, given the uncertain factors and noise?"""

from dataclasses import asdict

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.noise import signal_rms
from runners._forward.picking import AvoSettings
from runners._forward.simulation import Simulation
from runners._sensitivity.evaluation import Evaluator
from runners._sensitivity.response import Response
from runners._settings.base import choices_hint
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._settings.keys import THICKNESS_TUNING
from runners._studies.discrimination_settings import Discrimination
from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.avo import fit_avo, fluid_probabilities
from studymodels.avo._posterior import typicality
from studymodels.avo._separation import ATTRIBUTES, separate, thinnest_detectable

_DEFAULT_SNR = 5.0
# Thicknesses tried, as multiples of the baseline's tuning thickness.
_TUNING_MULTIPLES = 2.0 ** np.arange(-5, 2.1, 0.5)
_FEWEST_VALID = 32
_UNEXPLAINED = 0.01


def check_discrimination(settings: Discrimination, fluids: list[str]) -> None:
    if len(fluids) < 2:
        raise InputError("discrimination needs two fluid scenarios or more; add one under fluids")
    if settings.priors:
        for name in (name for name in settings.priors if name not in fluids):
            raise InputError(f"discrimination.priors.{name}: no such fluid. {choices_hint(name, fluids)}")
        if set(settings.priors) != set(fluids) or not any(settings.priors.values()):
            raise InputError(
                f"discrimination.priors needs a weight, not all 0, for each of {', '.join(fluids)}"
            )


def run_discrimination(
    settings: Discrimination,
    simulation: Simulation,
    picking: AvoSettings,
    factors: list[Factor],
    response: Response,
    run: Recorder,
) -> None:
    scenarios = simulation.scenarios
    sampler = _CloudSampler(settings, simulation, picking, response, run)
    if settings.enabled is None and settings.observed.intercept is None and not sampler.is_quick(factors):
        run.note(
            "Fluid discrimination was left out, as these factors run one sample at a time; see "
            "discrimination.enabled."
        )
        return
    clean = sampler.clouds(factors, "Sampling the fluids' clouds")
    if min(len(cloud) for cloud in clean.values()) < _FEWEST_VALID:
        run.warn("Too few valid samples are left to say whether the fluids can be told apart.")
        return
    noisy = sampler.with_noise(clean)
    for fluid, cloud in noisy.items():
        run.table("clouds", {"fluid": fluid, "intercept": cloud[:, 0], "gradient": cloud[:, 1]})
    for row in _scores(scenarios.baseline, noisy):
        run.table("discrimination", row)
    if simulation.model.thickness_key:
        _record_thickness_series(settings, simulation, sampler, factors, run)
    if settings.observed.intercept is not None:
        _record_probabilities(settings, clean, sampler.covariance[scenarios.baseline], scenarios.seed, run)
    run.facts["discrimination"] = {
        "snr": sampler.snr,
        "noise_rms": sampler.noise_rms,
        "factors": len(factors),
    }
    run.section("discrimination")


class _CloudSampler:
    """Independent random cases for each fluid, and the errors that noise puts into their fits."""

    def __init__(
        self,
        settings: Discrimination,
        simulation: Simulation,
        picking: AvoSettings,
        response: Response,
        run: Recorder,
    ) -> None:
        self._response, self._run, self._cases = response.holding({"noise.snr": None}), run, settings.samples
        self._scenarios, self._thickness_key = simulation.scenarios, simulation.model.thickness_key
        earths, operator, angles = (
            simulation.reference_earths(),
            simulation.operator(picking),
            simulation.acquisition.angles,
        )
        self._columns = [(fluid, name) for fluid in earths for name in ("intercept", "gradient")]
        self.snr = settings.snr or simulation.snr or _DEFAULT_SNR
        self.noise_rms = signal_rms(earths.values(), angles).item() / self.snr
        self.covariance = {}
        for name, earth in earths.items():
            # A fit is linear, so fitting a unit spike at each angle gives the weights that noise comes in by.
            weights = np.array(fit_avo(np.eye(len(angles)), angles, operator.measure(earth).usable[0]).terms)
            self.covariance[name] = self.noise_rms**2 * weights @ weights.T

    def is_quick(self, factors: list[Factor]) -> bool:
        return Evaluator(self._response, factors, self._columns).batch_size > 1

    def clouds(self, factors: list[Factor], label: str) -> dict[str, Array]:
        return self.series(factors, None, label)[0]

    def series(self, factors: list[Factor], thicknesses: Array | None, label: str) -> list[dict[str, Array]]:
        """Noise-free clouds at each thickness. The same draws serve each, so that the curves are smooth."""
        fluids, key = self._scenarios.fluids, self._thickness_key
        fixed = ["noise.snr"] if thicknesses is None else ["noise.snr", key, THICKNESS_TUNING]
        factors = [factor for factor in factors if factor.key not in fixed]
        shares = random_stream(self._scenarios.seed, Stream.CLOUD_CASES).random((self._cases, len(factors)))
        if thicknesses is not None and key:
            factors.append(Factor(key=key, low=0, high=thicknesses[-1]))
            shares = np.vstack(
                [np.insert(shares, shares.shape[1], t / thicknesses[-1], 1) for t in thicknesses]
            )
        values = (
            Evaluator(self._response, factors, self._columns).evaluate(self._run, shares, label)
            if factors
            else None
        )
        if values is None:
            values = np.tile([self._run.metrics[column][0] for column in self._columns], (len(shares), 1))
        by_fluid = values.reshape(-1, self._cases, len(fluids), 2).swapaxes(1, 2)
        return [
            {
                fluid: cloud[np.isfinite(cloud).all(axis=1)]
                for fluid, cloud in zip(fluids, clouds, strict=True)
            }
            for clouds in by_fluid
        ]

    def first_trusted(self, fluid: str, vanishing: dict[str, Array], series: list[dict[str, Array]]) -> int:
        """The first thickness at which the fluid's contrast owes more to the bed than to the engine.

        Convolution keeps one angle through a bed, so its top and base do not cancel as it thins to nothing.
        """
        baseline = self._scenarios.baseline
        if min(len(clouds[name]) for clouds in (vanishing, *series) for name in (fluid, baseline)) == 0:
            return 0
        residual, *contrasts = (
            c[fluid].mean(axis=0) - c[baseline].mean(axis=0) for c in (vanishing, *series)
        )
        weights = np.linalg.pinv(np.nan_to_num(self.covariance[baseline]))
        own = np.array(contrasts) - residual
        return int(np.argmax(np.einsum("ti,ij,tj->t", own, weights, own) > residual @ weights @ residual))

    def with_noise(self, clouds: dict[str, Array]) -> dict[str, Array]:
        noisy = {}
        for number, (fluid, cloud) in enumerate(clouds.items()):
            rng = random_stream(self._scenarios.seed, Stream.CLOUD_NOISE, number)
            noisy[fluid] = cloud + rng.multivariate_normal(
                [0, 0], np.nan_to_num(self.covariance[fluid]), len(cloud)
            )
        return noisy


def _scores(baseline_fluid: str, clouds: dict[str, Array]) -> list[dict]:
    baseline = clouds[baseline_fluid]
    return [
        {"fluid": fluid, "attribute": attribute, **asdict(score)}
        for fluid, cloud in clouds.items()
        if fluid != baseline_fluid and min(len(cloud), len(baseline)) >= _FEWEST_VALID
        for attribute, score in separate(baseline, cloud).items()
    ]


def _record_thickness_series(
    settings: Discrimination,
    simulation: Simulation,
    sampler: _CloudSampler,
    factors: list[Factor],
    run: Recorder,
) -> None:
    baseline = simulation.scenarios.baseline
    tried = _TUNING_MULTIPLES * run.metrics[baseline, "tuning_thickness_m"][0]
    vanishing, *series = sampler.series(
        factors, np.r_[tried[0] / 1000, tried], "Sampling a range of thickness"
    )
    others = [fluid for fluid in simulation.scenarios.fluids if fluid != baseline]
    areas = {(fluid, name): np.full(len(tried), np.nan) for fluid in others for name in ATTRIBUTES}
    for step, clouds in enumerate(series):
        for row in _scores(baseline, sampler.with_noise(clouds)):
            areas[row["fluid"], row["attribute"]][step] = row["auc"]
    first = {fluid: sampler.first_trusted(fluid, vanishing, series) for fluid in others}
    needed = settings.detect_auc
    for (fluid, name), whole in areas.items():
        thicknesses, area = tried[first[fluid] :], whole[first[fluid] :]
        where = {"fluid": fluid, "attribute": name}
        run.table("discrimination_thickness", where | {"thickness_m": thicknesses, "auc": area})
        thinnest = thinnest_detectable(thicknesses, area, needed)
        holds = bool(np.isfinite(thinnest) and (area[thicknesses > thinnest] >= needed).all())
        run.table("detection", where | {"thinnest_m": thinnest, "holds_when_thicker": holds})
    if limits := [f"{tried[step]:.2g} m with {fluid}" for fluid, step in first.items() if step]:
        run.note(
            f"Detection is not judged in beds under {', or '.join(limits)}: there the amplitude that "
            f"engine={simulation.engine.name} leaves in a vanishing bed outweighs the bed's own. "
            "engine=fullwave "
            "leaves none."
        )


def _record_probabilities(
    settings: Discrimination, clouds: dict[str, Array], covariance: Array, seed: int, run: Recorder
) -> None:
    observed = settings.observed
    errors = np.sqrt(np.diag(covariance))
    correlation = covariance[0, 1] / errors.prod()
    if observed.intercept_error is not None:
        errors, correlation = np.array([observed.intercept_error, observed.gradient_error]), 0.0
    if observed.correlation is not None:
        correlation = observed.correlation
    covariance = np.outer(errors, errors) * [[1, correlation], [correlation, 1]]
    point = np.array([[observed.intercept, observed.gradient]])
    priors = np.array([settings.priors.get(fluid, 1.0) for fluid in clouds])
    rng = random_stream(seed, Stream.TYPICALITY)
    typical = np.array([typicality(cloud, point, covariance, rng) for cloud in clouds.values()])
    probability = fluid_probabilities(list(clouds.values()), point, covariance, priors)[0]
    if typical[priors > 0].max() < _UNEXPLAINED:
        probability[:] = np.nan
        run.warn(
            f"No scenario explains the observed A = {observed.intercept:g} and B = {observed.gradient:g}: it "
            f"is outside {1 - _UNEXPLAINED:.0%} of what each one gives, so no probabilities are given. Check "
            "its scaling and polarity, or widen the factors."
        )
    columns = {"prior": priors / priors.sum(), "probability": probability, "typicality": typical}
    run.table("fluid_probability", {"fluid": list(clouds), **columns})
