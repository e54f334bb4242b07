"""Can the fluids be told apart, given the uncertain factors and noise?"""

from collections import Counter
from dataclasses import asdict

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.picking import AvoSettings
from runners._sensitivity.evaluation import Evaluator
from runners._sensitivity.sequence import sobol_points
from runners._sensitivity.settings import Problem
from runners._settings.base import choices_hint
from runners._settings.correlations import Correlation, correlated
from runners._settings.errors import InputError
from runners._settings.factors import Factor
from runners._settings.keys import THICKNESS_TUNING
from runners._studies.avo.fit_noise import NO_NOISE, FitNoise
from runners._studies.avo.judge import Judge
from runners._studies.avo.metrics import CRITICAL, PICK
from runners._studies.discrimination_settings import Discrimination
from studymodels._arrays import Array
from studymodels._streams import Stream, random_stream
from studymodels.avo import fluid_probabilities
from studymodels.avo._posterior import typicality
from studymodels.avo._separation import ATTRIBUTES, separate, thinnest_detectable

# Thicknesses tried, as multiples of the baseline's tuning thickness.
_TUNING_MULTIPLES = 2.0 ** np.arange(-5, 2.1, 0.5)
# With more than this share of its rocks lost, a fluid's cloud no longer stands for the factors' ranges.
_MOST_LOST = 0.1
# The rocks are halved for each doubling of the layers from this many, and cut again for the thickness series.
_CHEAP_LAYERS, _SERIES_SAVING, _FEWEST_ROCKS, _FEWEST_SERIES_ROCKS = 32, 8, 256, 64
# Columns of the draws that are kept for the keys of a fluid, whether or not any fluid uses them.
_FLUID_COLUMNS = 4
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
    settings: Discrimination, judge: Judge, picking: AvoSettings, problem: Problem, run: Recorder
) -> None:
    simulation, scenarios, factors = judge.simulation, judge.simulation.scenarios, problem.factors
    sampler = CloudSampler(settings, judge, picking, problem.correlations, run)
    if settings.enabled is None and settings.observed.intercept is None and not sampler.is_quick(factors):
        run.note(
            "Fluid discrimination was left out, as these factors run one sample at a time; see "
            "discrimination.enabled."
        )
        return
    if not sampler.noise_rms > 0:
        _withhold("the target has no top reflection to set the noise against. Give it a thickness", run)
        return
    clean = sampler.clouds(factors)
    if scenarios.baseline not in clean or len(clean) < 2:
        return
    noisy = sampler.with_noise(clean)
    for fluid, cloud in noisy.items():
        run.table("clouds", {"fluid": fluid, "intercept": cloud[:, 0], "gradient": cloud[:, 1]})
    for row in _scores(scenarios.baseline, noisy):
        # Cases that share a rock are not independent.
        shared = np.sqrt(settings.samples / sampler.rocks)
        run.table("discrimination", row | {"auc_error": row["auc_error"] * shared})
    # Convolution judges only where the full wave cannot, and its residue would pass for a thin bed's signal.
    if simulation.model.thickness_key and simulation.engine.name != "convolution":
        _record_thickness_series(settings, scenarios.baseline, list(clean), sampler, factors, run)
    if settings.observed.intercept is not None and len(clean) == len(scenarios.fluids):
        _record_probabilities(settings, clean, sampler.covariance[scenarios.baseline], scenarios.seed, run)
    run.facts["discrimination"] = {
        "snr": sampler.snr,
        "noise_rms": sampler.noise_rms,
        "factors": len(factors),
        "correlations": len(problem.correlations),
        "engine": simulation.engine.name,
        "rocks": sampler.rocks,
    }
    run.section("discrimination")


def _withhold(reason: str, run: Recorder, subject: str = "the fluids can be told apart") -> None:
    sentence = f"There is no verdict on whether {subject}: {reason}."
    run.warn(sentence)
    run.finding(sentence, "caveat")


class CloudSampler:
    """Cases for each fluid, spread evenly over the factors, and the errors that noise puts into their fits.

    A rock costs far more than its noise, so where rocks are dear, each meets several draws of noise.
    """

    def __init__(
        self,
        settings: Discrimination,
        judge: Judge,
        picking: AvoSettings,
        correlations: tuple[Correlation, ...],
        run: Recorder,
    ) -> None:
        simulation, self._response = judge.simulation, judge.response.holding(NO_NOISE)
        self._run, self._cases, self._correlations = run, settings.samples, correlations
        self._scenarios, self._thickness_key = simulation.scenarios, simulation.model.thickness_key
        earths, operator = simulation.reference_earths(), simulation.operator(picking)
        self._columns = [(fluid, name) for fluid in earths for name in ("intercept", "gradient")]
        halvings = (earths[simulation.scenarios.baseline].shape[2] // _CHEAP_LAYERS).bit_length()
        self.rocks = max(self._cases >> halvings, min(self._cases, _FEWEST_ROCKS))
        self.noise = noise = FitNoise.of(settings, simulation)
        self.snr, self.noise_rms = noise.snr, noise.rms
        self.covariance = {name: noise.covariance(operator, earth) for name, earth in earths.items()}

    def is_quick(self, factors: list[Factor]) -> bool:
        return Evaluator(self._response, factors, self._columns).batch_size > 1

    def clouds(self, factors: list[Factor]) -> dict[str, Array]:
        """Without noise, of the fluids whose valid cases still stand for the factors' ranges."""
        factors = [factor for factor in factors if factor.key not in NO_NOISE]
        values, reasons = self._evaluate(factors, self._draws(self.rocks, factors), "the fluids' clouds")
        for fluid, own in zip(self._scenarios.fluids, reasons.T, strict=True):
            self._report_failures(fluid, Counter(own[own != ""].tolist()))
        return self._valid(values)

    def series(self, factors: list[Factor], thicknesses: Array) -> list[dict[str, Array]]:
        """The same at each thickness. The same draws serve each, so that the curves are smooth."""
        key, thickest = str(self._thickness_key), thicknesses[-1]
        factors = [factor for factor in factors if factor.key not in (*NO_NOISE, key, THICKNESS_TUNING)]
        draws = self._draws(max(self.rocks // _SERIES_SAVING, _FEWEST_SERIES_ROCKS), factors)
        shares = np.vstack([np.insert(draws, len(factors), t / thickest, 1) for t in thicknesses])
        factors.append(Factor(key=key, low=0, high=thickest))
        values, _ = self._evaluate(factors, shares, "a range of thickness")
        return [self._valid(part) for part in np.split(values, len(thicknesses))]

    def picks(self, factors: list[Factor], judge: Judge) -> dict[str, Array]:
        """The same rocks at other angles: amplitudes by (rock, angle), and last the critical angle."""
        factors = [factor for factor in factors if factor.key not in NO_NOISE]
        outputs = [*map(PICK.format, range(len(judge.simulation.acquisition.angles))), CRITICAL]
        columns = [(fluid, name) for fluid in self._scenarios.fluids for name in outputs]
        evaluator = Evaluator(judge.response.holding(NO_NOISE), factors, columns)
        return self._valid(self._run_all(evaluator, self._draws(self.rocks, factors), "the wider angles")[0])

    def with_noise(
        self, clouds: dict[str, Array], covariance: dict[str, Array] | None = None
    ) -> dict[str, Array]:
        noisy, covariance = {}, covariance or self.covariance
        for fluid, cloud in clouds.items():
            number = int(fluid != self._scenarios.baseline)
            rng = random_stream(self._scenarios.seed, Stream.CLOUD_NOISE, number)
            noise = rng.multivariate_normal([0, 0], np.nan_to_num(covariance[fluid]), self._cases)
            # A rock's cases stay together, so that it does not both train and score.
            noisy[fluid] = cloud[np.arange(self._cases) * len(cloud) // self._cases] + noise
        return noisy

    def _draws(self, count: int, factors: list[Factor]) -> Array:
        """Uncorrelated, the fluids' own keys share columns, so listing one changes no draw of another."""
        owners = [f.key.split(".")[1] if f.key.startswith("fluids.") else None for f in factors]
        shared = owners.count(None)
        columns = [owners[:i].count(owner) + (shared if owner else 0) for i, owner in enumerate(owners)]
        if self._correlations:
            columns = list(range(len(factors)))
        width = max(shared + _FLUID_COLUMNS, max(columns, default=0) + 1)
        rng = random_stream(self._scenarios.seed, Stream.CLOUD_CASES)
        draws = np.concatenate(list(sobol_points(width, 0, count, rng)))[:, columns]
        return correlated(draws, self._correlations, factors)

    def _evaluate(self, factors: list[Factor], shares: Array, what: str) -> tuple[Array, Array]:
        """A and B by (row, fluid, term), and by (row, fluid) the reason for a failure or an empty text."""
        return self._run_all(Evaluator(self._response, factors, self._columns), shares, what)

    def _run_all(self, evaluator: Evaluator, shares: Array, what: str) -> tuple[Array, Array]:
        if evaluator.factors:
            chunks = list(evaluator.map(self._run, [shares], len(shares), f"Sampling {what}"))
        else:
            chunks = [evaluator(shares[:1])] * len(shares)
        values = np.concatenate([chunk["values"] for chunk in chunks]).reshape(
            len(shares), len(evaluator.fluids), -1
        )
        return values, np.concatenate([chunk["reasons"][chunk["fault"]] for chunk in chunks])

    def _valid(self, values: Array) -> dict[str, Array]:
        valid: Array = np.isfinite(values.sum(axis=2))
        return {
            fluid: values[valid[:, i], i]
            for i, fluid in enumerate(self._scenarios.fluids)
            if np.mean(~valid[:, i]) <= _MOST_LOST
        }

    def _report_failures(self, fluid: str, failures: Counter[str]) -> None:
        for reason, count in failures.most_common():
            row = {"fluid": fluid, "reason": reason, "count": count, "share": count / self.rocks}
            self._run.table("discrimination_failures", row)
        if not failures:
            return
        share = failures.total() / self.rocks
        lost = (
            f"{failures.total():,} of the {self.rocks:,} rocks drawn with {fluid} failed ({share:.1%}), "
            f"mostly because {failures.most_common(1)[0][0]}"
        )
        if share <= _MOST_LOST:
            self._run.warn(f"In telling the fluids apart, {lost}. The verdict holds for the rest.")
        else:
            reason = f"{lost}. The rest do not stand for the factors' ranges; narrow them"
            _withhold(reason, self._run, f"{fluid} can be told from the other fluids")


def _scores(baseline: str, clouds: dict[str, Array]) -> list[dict]:
    return [
        {"fluid": fluid, "attribute": attribute, **asdict(score)}
        for fluid, cloud in clouds.items()
        if fluid != baseline and baseline in clouds
        for attribute, score in separate(clouds[baseline], cloud).items()
    ]


def _record_thickness_series(
    settings: Discrimination,
    baseline: str,
    fluids: list[str],
    sampler: CloudSampler,
    factors: list[Factor],
    run: Recorder,
) -> None:
    tried, needed = _TUNING_MULTIPLES * run.metrics[baseline, "tuning_thickness_m"][0], settings.detect_auc
    others = [fluid for fluid in fluids if fluid != baseline]
    areas = {(fluid, name): np.full(len(tried), np.nan) for fluid in others for name in ATTRIBUTES}
    for step, clouds in enumerate(sampler.series(factors, tried)):
        for row in _scores(baseline, sampler.with_noise(clouds)):
            if row["fluid"] in others:
                areas[row["fluid"], row["attribute"]][step] = row["auc"]
    for (fluid, name), area in areas.items():
        where, judged = {"fluid": fluid, "attribute": name}, np.isfinite(area)
        run.table("discrimination_thickness", where | {"thickness_m": tried, "auc": area})
        thinnest = thinnest_detectable(tried[judged], area[judged], needed)
        holds = bool(np.isfinite(thinnest) and (area[tried > thinnest] >= needed).all())
        run.table("detection", where | {"thinnest_m": thinnest, "holds_when_thicker": holds})
        if not judged.all():
            run.warn(
                f"The detection of {fluid} is not judged at {np.sum(~judged)} of {len(tried)} thicknesses, "
                f"from {tried[~judged][0]:.2g} to {tried[~judged][-1]:.2g} m, where over {_MOST_LOST:.0%} "
                "of the rocks failed."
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
