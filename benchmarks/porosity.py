"""The network's speed against NumPy and SciPy, and the memory and accuracy of study=porosity."""

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.distance import cdist

from benchmarks.harness import best_time, measure_study, report
from runners import run_study
from runners._folder.recorder import Recorder
from runners._io.segy.writing import write_segy
from runners._studies.porosity.inputs import AttributeSource, Zone
from runners._studies.porosity.predictor import METHODS
from runners._studies.porosity.scoring import moments, scores
from runners._studies.porosity.study import PorosityStudy
from runners._studies.porosity.training import Trainer
from runners._wellties.calibration import calibrate
from runners._wellties.loading import load_stacks
from studymodels._arrays import Array
from studymodels.forward import Gathers
from studymodels.prediction import pnn_predict
from tests.configs import load_setup

EXPERIMENT = "experiment=porosity", "report.enabled=false", "study.tie.chance_trials=0"
TRACE_SAMPLES = 1000
TRAINING_POINTS = 1000
# The size at which the peer is fastest, since its distances then stay in the processor's cache.
PEER_CHUNK = 128


def chunked_scipy(points: Array, training: Array, values: Array, sigma: Array) -> Array:
    """The same formula, with the same guard against underflow, and no needless copy."""
    result, scaled = np.empty(len(points)), training / sigma
    for first in range(0, len(points), PEER_CHUNK):
        weights = cdist(points[first : first + PEER_CHUNK] / sigma, scaled, "sqeuclidean")
        np.exp(np.subtract(weights.min(axis=1, keepdims=True), weights, out=weights), out=weights)
        result[first : first + PEER_CHUNK] = weights @ values / weights.sum(axis=1)
    return result


def compare(attributes: int, operator_length: int, count: int) -> None:
    rng, dimensions = np.random.default_rng(0), attributes * operator_length
    points, training = (rng.standard_normal((rows, dimensions)) for rows in (count, TRAINING_POINTS))
    arrays = points, training, rng.random(TRAINING_POINTS), np.full(dimensions, np.sqrt(operator_length))
    np.testing.assert_allclose(pnn_predict(*arrays), chunked_scipy(*arrays), rtol=1e-9)
    ours, peer = (best_time(lambda f=f: f(*arrays), 5, warm_up=False) for f in (pnn_predict, chunked_scipy))
    name = f"PNN, {attributes} attributes, operator of {operator_length}"
    report(f"{name}, rate", count / ours, "samples/s")
    report(f"{name}, against NumPy and SciPy", peer / ours, "times", at_least=5)


def memory(folder: Path) -> None:
    """The whole command, applying one saved transform to two recorded stacks."""
    seismic_only = "study.attributes=[integral,quadrature,envelope]"
    run_study(*EXPERIMENT, seismic_only, "model.inlines=1", f"hydra.run.dir={folder / 'trained'}")
    peaks = []
    for traces in (4_000, 64_000):
        write_segy(folder / "stack.sgy", _noise_stack(traces), "noise")
        files = (
            f"data.stack={folder / 'stack.sgy'}",
            f"study.transform={folder / 'trained/transforms/gas.json'}",
        )
        peaks.append(measure_study("study=porosity", "report.enabled=false", *files).peak_mb)
        report(f"peak memory with a volume of {traces * TRACE_SAMPLES * 4 / 1e6:.0f} MB", peaks[-1], "MB")
    report("their ratio", peaks[1] / peaks[0], "times", at_most=1.1)


def _noise_stack(traces: int) -> Iterator[Gathers]:
    rng = np.random.default_rng(0)
    for first in range(0, traces, 1000):
        samples = 0.1 * rng.standard_normal((1000, 1, TRACE_SAMPLES), np.float32)
        yield Gathers(samples, 0.0, 0.002, "stack", np.zeros(1), 25.0 * np.arange(first, first + 1000))


def accuracy(folder: Path) -> None:
    for seed in range(3):
        metrics = run_study(*EXPERIMENT, f"seed={seed}", f"hydra.run.dir={folder / str(seed)}")["metrics"]
        value = metrics.set_index("metric")["value"]
        better = max(("linear", "pnn"), key=lambda method: value[f"{method}_validation_correlation"])
        for method in METHODS:
            for check, target in (("validation", 0.9), ("usual", None), ("volume", 0.85)):
                name = f"{method}_{check}_correlation"
                report(f"seed {seed}, {name}", value[name], "", at_least=target if method == better else None)


def unrelated_target(folder: Path, draws: int = 30) -> None:
    """The experiment's wells, with smooth random curves in place of their porosity."""
    study, setup = load_setup(*EXPERIMENT)
    assert isinstance(study, PorosityStudy)
    ((stacks, _),) = load_stacks(setup.origin, study, setup.processing, None, Recorder.of_sample(folder))
    layout, rng = stacks.layout, np.random.default_rng(0)
    source = AttributeSource(stacks.samples, layout.axis, Zone.of(study, layout), {})
    traces = source.at_wells(layout)
    found = defaultdict(list)
    for _ in range(draws):
        curves = (gaussian_filter1d(rng.normal(0.3, 0.2, len(well.md)), 8) for well in layout.wells)
        wells = [replace(w, curves={"porosity": c}) for w, c in zip(layout.wells, curves, strict=True)]
        trainer = Trainer(study, wells, traces, partial(calibrate, stacks, study, setup.wavelet.build()))
        predictor, _ = trainer.train(list(trainer.logs.values()))
        checks = {
            "strict": [prediction for prediction, _ in trainer.strict()],
            "usual": trainer.usual(predictor),
            "training": trainer.fitted(predictor),
        }
        for check, predictions in checks.items():
            sums = [moments(results["pnn"], trainer.logs[well].target) for well, results in predictions]
            found[check].append(scores(np.array(sums))[0])
    for check, correlations in found.items():
        report(f"unrelated target, mean {check} correlation of the PNN", float(np.mean(correlations)), "")
    report("unrelated target, spread of the strict correlation", float(np.std(found["strict"])), "")


def main() -> None:
    compare(6, 17, 20_000)
    compare(6, 5, 50_000)
    compare(6, 1, 100_000)
    for part in (memory, accuracy, unrelated_target):
        with tempfile.TemporaryDirectory() as folder:
            part(Path(folder))


if __name__ == "__main__":
    main()
