"""How far convolution is from the full wave, for the same earth, wavelet, angles and pick."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from runners._engines.base import Convolution, Engine
from runners._engines.fullwave import ELASTIC
from runners._errors import InputError
from runners._folder.recorder import Recorder
from runners._studies.avo.displays import line_through
from runners._studies.avo.measure import Measurement, Survey
from runners._studies.avo.tables import avo_columns, positions, sensitivity_ratio
from studymodels._arrays import Array
from studymodels.earth import Earth

if TYPE_CHECKING:
    from runners._config.schema import Config

# Along a line, the columns compared hold about this many layers in all.
_MOST_COLUMNS, _MOST_CELLS = 100, 3000
# A change in A or B under this has no direction worth stating.
_NEGLIGIBLE = 0.002


def compare_engines(survey: Survey, earths: Mapping[str, Earth], reference: int, run: Recorder) -> None:
    """Without noise, at the reference column and at some others along the line through it."""
    config, first = survey.config, next(iter(earths.values()))
    if run.is_sample or first.shape[2] < 3:
        return
    engines: dict[str, Engine] = {"convolution": Convolution(name="convolution"), "fullwave": ELASTIC}
    engines[config.engine.name] = config.engine
    surveys = {
        name: Survey(config.model_copy(update={"engine": e}), survey.wavelet) for name, e in engines.items()
    }
    most = max(min(_MOST_COLUMNS, _MOST_CELLS // first.shape[2]), 1)
    columns = np.union1d(line_through(first, reference, most), [reference])
    lines = {fluid: earth.columns(columns) for fluid, earth in earths.items()}
    try:
        measured = {fluid: _on_the_same_angles(surveys, line) for fluid, line in lines.items()}
    except InputError as error:
        run.note(f"Convolution was not compared with the full wave: {error}.")
        return

    run.section("engines")
    angles, here = config.acquisition.angles, int(np.searchsorted(columns, reference))
    terms: dict[str, dict[str, Array]] = {engine: {} for engine in engines}
    differences = []
    for fluid, by_engine in measured.items():
        classes = []
        for engine, measurement in by_engine.items():
            avo, label = avo_columns(config, measurement), {"fluid": fluid, "engine": engine}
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
    differences += _changed_conclusions(config.baseline, terms["convolution"], terms["fullwave"])
    if differences:
        run.warn(f"The result depends on the engine: {'; '.join(differences)}. {_advice(config)}")


def _advice(config: "Config") -> str:
    if config.engine.name == "fullwave":
        return "This run uses the full wave."
    if config.acquisition.name == "angles":
        return "Run again with engine=fullwave."
    return "This run has no interbed multiples or converted waves; see acquisition=angles engine=fullwave."


def _on_the_same_angles(surveys: Mapping[str, Survey], earth: Earth) -> dict[str, Measurement]:
    measured = {name: survey.measure(earth) for name, survey in surveys.items()}
    critical = np.minimum.reduce([measurement.critical_deg for measurement in measured.values()])
    return {name: replace(measurement, critical_deg=critical) for name, measurement in measured.items()}


def _changed_conclusions(
    baseline: str, convolved: Mapping[str, Array], full: Mapping[str, Array]
) -> list[str]:
    """What the report says of each fluid's change from the baseline, where it would say otherwise."""
    changed = []
    for fluid in (fluid for fluid in convolved if fluid != baseline):
        changes = np.array([terms[fluid] - terms[baseline] for terms in (convolved, full)])
        for name, (one, other) in zip("AB", changes.T, strict=True):
            if one * other < 0 and max(abs(one), abs(other)) > _NEGLIGIBLE:
                ways = ("raises", "lowers") if one > 0 else ("lowers", "raises")
                changed.append(f"{fluid} {ways[0]} {name} by convolution, and {ways[1]} it by the full wave")
        ratios = np.abs([sensitivity_ratio(terms, baseline, fluid) for terms in (convolved, full)])
        first, second = ("AB"[i] for i in ratios.argmax(axis=1))
        if first != second and np.isfinite(ratios).all() and np.abs(changes).max() > _NEGLIGIBLE:
            changed.append(f"{first} responds more to {fluid} by convolution, and {second} by the full wave")
    return changed
