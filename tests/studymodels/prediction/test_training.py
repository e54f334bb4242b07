import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

from studymodels.prediction import TrainingLog, TrainingOptions, train_transform
from studymodels.prediction._folds import folds
from studymodels.prediction._regression import fit_regression, select_stepwise


def wells(relation, count=3, samples=150, seed=0, noise=0.05):
    """Logs with twelve smooth attributes, of which `a11` is positive."""
    rng, logs = np.random.default_rng(seed), []
    for _ in range(count):
        series = 1.9 * gaussian_filter1d(rng.standard_normal((12, samples)), 1, mode="wrap")
        series[11] = np.exp(series[11])
        target = relation(series) + noise * rng.standard_normal(samples)
        target[[0, 1, -2, -1]] = np.nan
        logs.append(TrainingLog({f"a{i}": values for i, values in enumerate(series)}, target))
    return logs


def blind_errors(transform, log):
    results = transform.apply(log.attributes, np.isfinite(log.target))
    return {name: np.sqrt(np.nanmean((results[name] - log.target) ** 2)) for name in ("linear", "pnn")}


@pytest.mark.parametrize("seed", range(3))
def test_planted_attributes_are_found_among_decoys_with_their_forms_and_lags(seed):
    logs = wells(lambda a: np.roll(a[3], 2) - 0.6 * a[7] ** 2 + 0.5 * np.log(a[11]), seed=seed)
    transform, selections = train_transform(logs, TrainingOptions((1, 3, 5, 9), 6, prewhitening=1e-4))
    found = {(term.attribute, term.form) for term in transform.terms}
    assert found == {("a3", "plain"), ("a7", "square"), ("a11", "log")}
    assert transform.operator_length == 5
    index = [term.attribute for term in transform.terms].index("a3")
    weights = transform.regression.weights[index] / transform.terms[index].scale
    assert weights == pytest.approx([1, 0, 0, 0, 0], abs=0.08)
    selection = selections[2]
    assert np.all(np.diff(selection.training_error) < 0)
    assert selection.validation_error[-1] > selection.validation_error[2] == pytest.approx(0.05, rel=0.15)


def test_stepwise_selection_equals_a_search_by_refitting():
    rng = np.random.default_rng(0)
    inputs = rng.standard_normal((80, 10, 3)) + rng.standard_normal((80, 1, 3))
    target, families = inputs[:, :, 1] @ rng.standard_normal(10), list("aabcdefghh")

    def cost(terms):
        fit = fit_regression(inputs[:, terms], target, 0.02)
        return np.mean((fit.predict(inputs[:, terms]) - target) ** 2) + 0.02 * (fit.weights**2).sum()

    chosen = []
    for _ in range(8):
        free = [i for i in range(10) if families[i] not in {families[j] for j in chosen}]
        chosen.append(min(free, key=lambda i: cost([*chosen, i])))
    assert select_stepwise(inputs, target, families, 20, 0.02) == chosen


@pytest.mark.parametrize("trend", [False, True])
def test_the_network_beats_the_regression_on_a_non_linear_relation(trend):
    *known, blind = wells(lambda a: np.tanh(3 * a[0]) + a[1] * (a[0] > 0), count=4, samples=300)
    transform, _ = train_transform(known, TrainingOptions((1, 3), 4, trend=trend))
    errors = blind_errors(transform, blind)
    assert errors["pnn"] < 0.5 * errors["linear"]


def test_hiding_a_log_from_the_weights_alone_flatters_an_unrelated_target():
    ratios = []
    for seed in range(8):
        logs = wells(lambda a: 0 * a[0], samples=30, seed=seed, noise=1)
        (selection,) = train_transform(logs, TrainingOptions((1,), 5))[1]
        spread = np.nanstd([log.target for log in logs])
        ratios.append([selection.usual_error[-1] / spread, selection.validation_error[-1] / spread])
    usual, reselected = np.mean(ratios, axis=0)
    assert reselected > max(1, 1.05 * usual)


def test_one_log_is_hidden_in_blocks_with_a_gap_beside_each():
    (log,) = wells(lambda a: a[0], count=1)
    parts = folds([log], guard=6)
    assert np.array_equal(np.concatenate([part.hidden.samples for part in parts]), log.samples)
    for (known,), hidden in parts:
        assert np.abs(known.samples[:, None] - hidden.samples).min() == 7
    assert [term.attribute for term in train_transform([log])[0].terms] == ["a0"]


def test_values_beyond_the_training_range_are_flagged_and_stay_finite():
    logs = wells(lambda a: np.log(a[11]))
    transform, _ = train_transform(logs, TrainingOptions((1,), 2))
    results = transform.apply(
        {"a11": np.array([[1.0, 0.0, 1e6, 1.0]])}, np.array([[True, True, True, False]])
    )
    assert results["outside"][0] == pytest.approx([0, 1, 1, np.nan], nan_ok=True)
    assert np.isfinite(results["pnn"][0, :3]).all()
