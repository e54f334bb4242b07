"""Can the fluids be told apart, given the uncertain factors and noise?"""

from dataclasses import asdict
from typing import TYPE_CHECKING

import numpy as np

from runners._config.base import choices_hint
from runners._config.keys import with_values
from runners._config.overrides import THICKNESS_TUNING
from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._sensitivity.checks import checked_factors
from runners._sensitivity.evaluation import Evaluator
from runners._sensitivity.factors import Factor
from runners._studies.avo.measure import Survey, signal_rms
from studymodels._arrays import Array
from studymodels.avo import fit_avo, fluid_probabilities
from studymodels.avo._posterior import typicality
from studymodels.avo._separation import ATTRIBUTES, separate, thinnest_detectable

if TYPE_CHECKING:
    from runners._config.schema import Config

_DEFAULT_SNR = 5.0
# Thicknesses tried, as multiples of the baseline's tuning thickness.
_TUNING_MULTIPLES = 2.0 ** np.arange(-5, 2.1, 0.5)
_FEWEST_VALID = 32
_UNEXPLAINED = 0.01


def _is_wanted(config: "Config") -> bool:
    settings = config.discrimination
    if settings.enabled is not None:
        return settings.enabled
    return settings.observed.intercept is not None or (
        bool(config.sensitivity.indices) and len(config.fluids) > 1
    )


def check_discrimination(config: "Config") -> None:
    settings = config.discrimination
    if not _is_wanted(config):
        return
    checked_factors(config)
    if len(config.fluids) < 2:
        raise InputError("discrimination needs two fluid scenarios or more; add one under fluids")
    if settings.priors:
        for name in (name for name in settings.priors if name not in config.fluids):
            raise InputError(
                f"discrimination.priors.{name}: no such fluid. {choices_hint(name, config.fluids)}"
            )
        if set(settings.priors) != set(config.fluids) or not any(settings.priors.values()):
            raise InputError(
                f"discrimination.priors needs a weight, not all 0, for each of {', '.join(config.fluids)}"
            )


def run_discrimination(config: "Config", run: Recorder) -> None:
    if not _is_wanted(config):
        return
    settings, factors = config.discrimination, checked_factors(config)
    sampler = _CloudSampler(config, run)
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
    for row in _scores(config, noisy):
        run.table("discrimination", row)
    if config.model.thickness_key:
        _record_thickness_series(config, sampler, factors, run)
    if settings.observed.intercept is not None:
        _record_probabilities(config, clean, sampler.covariance[config.baseline], run)
    run.facts["discrimination"] = {
        "snr": sampler.snr,
        "noise_rms": sampler.noise_rms,
        "factors": len(factors),
    }
    run.section("discrimination")


class _CloudSampler:
    """Independent random cases for each fluid, and the errors that noise puts into their fits."""

    def __init__(self, config: "Config", run: Recorder) -> None:
        self._config, self._run = with_values(config, {"noise.snr": None}), run
        self._columns = [(fluid, name) for fluid in config.fluids for name in ("intercept", "gradient")]
        earths = {
            name: config.model.reference_earth(config, scenario) for name, scenario in config.fluids.items()
        }
        self.snr = config.discrimination.snr or config.noise.snr or _DEFAULT_SNR
        self.noise_rms = signal_rms(config, list(earths.values())).item() / self.snr
        survey, angles = Survey.of(self._config, []), config.acquisition.angles
        self.covariance = {}
        for name, earth in earths.items():
            # A fit is linear, so fitting a unit spike at each angle gives the weights that noise comes in by.
            weights = np.array(fit_avo(np.eye(len(angles)), angles, survey.measure(earth).usable[0]).terms)
            self.covariance[name] = self.noise_rms**2 * weights @ weights.T

    def is_quick(self, factors: list[Factor]) -> bool:
        return Evaluator(self._config, factors, self._columns).batch_size > 1

    def clouds(self, factors: list[Factor], label: str) -> dict[str, Array]:
        return self.series(factors, None, label)[0]

    def series(self, factors: list[Factor], thicknesses: Array | None, label: str) -> list[dict[str, Array]]:
        """Noise-free clouds at each thickness. The same draws serve each, so that the curves are smooth."""
        config, key = self._config, self._config.model.thickness_key
        fixed = ["noise.snr"] if thicknesses is None else ["noise.snr", key, THICKNESS_TUNING]
        factors = [factor for factor in factors if factor.key not in fixed]
        shares = np.random.default_rng([config.seed, 11]).random(
            (config.discrimination.samples, len(factors))
        )
        if thicknesses is not None and key:
            factors.append(Factor(key=key, low=0, high=thicknesses[-1]))
            shares = np.vstack(
                [np.insert(shares, shares.shape[1], t / thicknesses[-1], 1) for t in thicknesses]
            )
        values = (
            Evaluator(config, factors, self._columns).evaluate(self._run, shares, label) if factors else None
        )
        if values is None:
            values = np.tile([self._run.metrics[column][0] for column in self._columns], (len(shares), 1))
        by_fluid = values.reshape(-1, config.discrimination.samples, len(config.fluids), 2).swapaxes(1, 2)
        return [
            {
                fluid: cloud[np.isfinite(cloud).all(axis=1)]
                for fluid, cloud in zip(config.fluids, clouds, strict=True)
            }
            for clouds in by_fluid
        ]

    def first_trusted(self, fluid: str, vanishing: dict[str, Array], series: list[dict[str, Array]]) -> int:
        """The first thickness at which the fluid's contrast owes more to the bed than to the engine.

        Convolution keeps one angle through a bed, so its top and base do not cancel as it thins to nothing.
        """
        baseline = self._config.baseline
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
            rng = np.random.default_rng([self._config.seed, 12, number])
            noisy[fluid] = cloud + rng.multivariate_normal(
                [0, 0], np.nan_to_num(self.covariance[fluid]), len(cloud)
            )
        return noisy


def _scores(config: "Config", clouds: dict[str, Array]) -> list[dict]:
    baseline = clouds[config.baseline]
    return [
        {"fluid": fluid, "attribute": attribute, **asdict(score)}
        for fluid, cloud in clouds.items()
        if fluid != config.baseline and min(len(cloud), len(baseline)) >= _FEWEST_VALID
        for attribute, score in separate(baseline, cloud).items()
    ]


def _record_thickness_series(
    config: "Config", sampler: _CloudSampler, factors: list[Factor], run: Recorder
) -> None:
    tried = _TUNING_MULTIPLES * run.metrics[config.baseline, "tuning_thickness_m"][0]
    vanishing, *series = sampler.series(
        factors, np.r_[tried[0] / 1000, tried], "Sampling a range of thickness"
    )
    others = [fluid for fluid in config.fluids if fluid != config.baseline]
    areas = {(fluid, name): np.full(len(tried), np.nan) for fluid in others for name in ATTRIBUTES}
    for step, clouds in enumerate(series):
        for row in _scores(config, sampler.with_noise(clouds)):
            areas[row["fluid"], row["attribute"]][step] = row["auc"]
    first = {fluid: sampler.first_trusted(fluid, vanishing, series) for fluid in others}
    needed = config.discrimination.detect_auc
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
            f"engine={config.engine.name} leaves in a vanishing bed outweighs the bed's own. engine=fullwave "
            "leaves none."
        )


def _record_probabilities(
    config: "Config", clouds: dict[str, Array], covariance: Array, run: Recorder
) -> None:
    settings, observed = config.discrimination, config.discrimination.observed
    errors = np.sqrt(np.diag(covariance))
    correlation = covariance[0, 1] / errors.prod()
    if observed.intercept_error is not None:
        errors, correlation = np.array([observed.intercept_error, observed.gradient_error]), 0.0
    if observed.correlation is not None:
        correlation = observed.correlation
    covariance = np.outer(errors, errors) * [[1, correlation], [correlation, 1]]
    point = np.array([[observed.intercept, observed.gradient]])
    priors = np.array([settings.priors.get(fluid, 1.0) for fluid in clouds])
    rng = np.random.default_rng([config.seed, 13])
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
