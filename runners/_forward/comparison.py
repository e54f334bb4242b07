"""How far convolution is from the full wave, for the same earth, wavelet, angles and pick."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from runners._folder.recorder import Recorder
from runners._forward.avo_tables import avo_columns, line_through, positions, sensitivity_ratio
from runners._forward.engine import Convolution, Engine
from runners._forward.fullwave import ELASTIC
from runners._forward.measurement import Measurement
from runners._forward.operator import AvoOperator
from runners._settings.errors import InputError
from studymodels._arrays import Array
from studymodels.earth import Earth
from studymodels.forward import Window

# Along a line, the columns compared hold about this many layers in all.
_MOST_COLUMNS, _MOST_CELLS = 100, 3000
# A change in A or B under this has no direction worth stating.
_NEGLIGIBLE = 0.002


def fullwave_for(operator: AvoOperator, earths: Collection[Earth], run: Recorder) -> AvoOperator | None:
    """The same operator by the full wave, if it is convolution's and the two can differ in these earths."""
    if operator.engine.name != "convolution" or all(earth.shape[2] < 3 for earth in earths):
        return None
    try:
        for earth in earths:
            ELASTIC.angle_traces(
                earth.columns([-1]), operator.wavelet, operator.angles_deg[[0, -1]], Window()
            )
    except InputError:
        run.warn(
            "The full wave cannot model so long a stack at these frequencies, so the verdicts are "
            "convolution's, and unchecked. In a bed under about three times tuning, they may be wrong."
        )
        return None
    return replace(operator, engine=ELASTIC)


def compare_engines(
    operator: AvoOperator,
    earths: Mapping[str, Earth],
    reference: int,
    baseline: str,
    run: Recorder,
    *,
    is_ray_traced: bool = False,
) -> None:
    """Without noise, at the reference column and at some others along the line through it."""
    first = next(iter(earths.values()))
    if run.is_sample or first.shape[2] < 3:
        return
    engines: dict[str, Engine] = {"convolution": Convolution(name="convolution"), "fullwave": ELASTIC}
    engines[operator.engine.name] = operator.engine
    operators = {name: replace(operator, engine=e, noise_rms=None) for name, e in engines.items()}
    most = max(min(_MOST_COLUMNS, _MOST_CELLS // first.shape[2]), 1)
    columns = np.union1d(line_through(first, reference, most), [reference])
    lines = {fluid: earth.columns(columns) for fluid, earth in earths.items()}
    try:
        measured = {fluid: _on_the_same_angles(operators, line) for fluid, line in lines.items()}
    except InputError as error:
        run.note(f"Convolution was not compared with the full wave: {error}.")
        return

    run.section("engines")
    angles, here = operator.angles_deg, int(np.searchsorted(columns, reference))
    terms: dict[str, dict[str, Array]] = {engine: {} for engine in engines}
    differences = []
    for fluid, by_engine in measured.items():
        classes = []
        for engine, measurement in by_engine.items():
            avo, label = avo_columns(measurement), {"fluid": fluid, "engine": engine}
            fitted = {name: avo[name] for name in ("intercept", "gradient", "avo_class")}
            place = positions(lines[fluid]) | {"is_reference": columns == reference}
            run.table("engine_comparison", label | place | fitted)
            used = measurement.usable[0, here]
            picks = {"angle_deg": angles[used], "amplitude": measurement.amplitudes[0, here, used]}
            run.table("engine_amplitudes", label | picks)
            terms[engine][fluid] = np.array([avo["intercept"][here], avo["gradient"][here]])
            classes.append(
                "no class" if avo["avo_class"][here] == "none" else f"class {avo['avo_class'][here]}"
            )
        if classes[0] != classes[1]:
            differences.append(f"with {fluid}, convolution gives {classes[0]} and the full wave {classes[1]}")
    differences += changed_conclusions(baseline, terms["convolution"], terms["fullwave"])
    if differences:
        run.warn(
            f"The result depends on the engine: {'; '.join(differences)}. "
            f"{_advice(operator.engine, is_ray_traced)}"
        )


def _advice(engine: Engine, is_ray_traced: bool) -> str:
    if engine.name == "fullwave":
        return "This run uses the full wave."
    if not is_ray_traced:
        return "The verdicts are the full wave's. For its tables and figures too, run with engine=fullwave."
    return "This run has no interbed multiples or converted waves; see acquisition=angles engine=fullwave."


def _on_the_same_angles(operators: Mapping[str, AvoOperator], earth: Earth) -> dict[str, Measurement]:
    measured = {name: operator.measure(earth) for name, operator in operators.items()}
    critical = np.minimum.reduce([measurement.critical_deg for measurement in measured.values()])
    return {name: replace(measurement, critical_deg=critical) for name, measurement in measured.items()}


def changed_conclusions(
    baseline: str, convolved: Mapping[str, Array], full: Mapping[str, Array], least: float = _NEGLIGIBLE
) -> list[str]:
    """What the report says of each fluid's change from the baseline, where it would say otherwise."""
    changed = []
    for fluid in (fluid for fluid in convolved if fluid != baseline):
        changes = np.array([terms[fluid] - terms[baseline] for terms in (convolved, full)])
        for name, (one, other) in zip("AB", changes.T, strict=True):
            if one * other < 0 and max(abs(one), abs(other)) > least:
                ways = ("raises", "lowers") if one > 0 else ("lowers", "raises")
                changed.append(f"{fluid} {ways[0]} {name} by convolution, and {ways[1]} it by the full wave")
        ratios = np.abs([sensitivity_ratio(terms, baseline, fluid) for terms in (convolved, full)])
        first, second = ("AB"[i] for i in ratios.argmax(axis=1))
        if first != second and np.isfinite(ratios).all() and np.abs(changes).max() > least:
            changed.append(f"{first} responds more to {fluid} by convolution, and {second} by the full wave")
    return changed
