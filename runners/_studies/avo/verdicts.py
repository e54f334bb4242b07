"""The A, B and class that a run stands behind, and the engine that gave them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from runners._folder.recorder import Recorder
from runners._forward.avo_tables import avo_columns
from runners._forward.comparison import changed_conclusions
from runners._forward.measurement import Measurement
from runners._forward.operator import AvoOperator
from studymodels._arrays import Array
from studymodels.avo import avo_class, fit_avo
from studymodels.earth import Earth
from studymodels.forward import zoeppritz_pp

# Convolution's error in A or B is material over this share of the full wave's value, and over this size.
_MATERIAL_SHARE, _MATERIAL_SIZE = 0.05, 0.001
# A class lies within the error if it has this chance: that of lying over two standard errors to one side.
_WITHIN_ERROR = 0.023


def record_verdicts(
    operator: AvoOperator,
    fullwave: AvoOperator | None,
    columns: Mapping[str, Earth],
    baseline: str,
    run: Recorder,
    *,
    only_if_overruled: bool = False,
) -> AvoOperator:
    """At each fluid's reference column, by the operator that it returns. See `fullwave_for`."""
    judge, gaps = operator, dict.fromkeys(columns, np.zeros(2))
    if fullwave:
        convolved, full = (_clean_terms(each, columns) for each in (operator, fullwave))
        if error := _material_error(convolved, full, baseline, operator):
            judge = fullwave
            run.facts["overruled"] = (
                f"{error}, so the A, B and verdicts stated here are the full wave's; the avo, metrics and "
                "sensitivity tables are convolution's."
            )
        else:
            gaps = {fluid: np.nan_to_num(convolved[fluid] - full[fluid]) for fluid in columns}
    if judge is fullwave or not only_if_overruled:
        for fluid, column in columns.items():
            measured = judge.measure(column)
            top = _class_of_the_top(column, measured)
            record_verdict(run, fluid, judge.engine.name, measured, doubts=gaps[fluid], top_class=top)
    return judge


def record_verdict(
    run: Recorder,
    fluid: str,
    engine: str,
    measured: Measurement,
    *,
    unit: float = 1.0,
    doubts: Array | tuple[float, float] = (0, 0),
    top_class: str | None = None,
    is_fit: bool = True,
) -> None:
    """`measured` is of one gather, and `top_class` is that of the top interface alone, if it is known."""
    fitted = {name: values.item() for name, values in avo_columns(measured, unit).items()}
    a, b, own = fitted["intercept"], fitted["gradient"], fitted["avo_class"]
    chances = {name: p.item() for name, p in measured.class_chances(unit, (doubts[0], doubts[1])).items()}
    others = [name for name, chance in chances.items() if name != own and chance >= _WITHIN_ERROR]
    others.sort(key=lambda name: -chances[name])
    # By its intercept alone, a reversal of polarity or a tuned class IIp top would pass for class I.
    steepest = np.radians(measured.angles_deg[measured.usable.ravel()].max(initial=0))
    if own == "I" and (top_class == "IIp" or a * (a + b * np.sin(steepest) ** 2) < 0):
        others = list(dict.fromkeys(["IIp", *others]))
    if not is_fit:
        own, others = "none", []
    stated = {"intercept": a, "gradient": b, "avo_class": own}
    other = pd.array([others[0] if others else None], "string")
    run.table("verdicts", {"fluid": fluid, "engine": engine, **stated, "other_class": other})
    run.facts.setdefault("classes", {})[fluid] = {"others": others, "top": top_class}


def _clean_terms(operator: AvoOperator, columns: Mapping[str, Earth]) -> dict[str, Array]:
    clean = replace(operator, noise_rms=None)
    return {fluid: np.ravel(clean.measure(column).two_term.terms) for fluid, column in columns.items()}


def _material_error(
    convolved: Mapping[str, Array], full: Mapping[str, Array], baseline: str, operator: AvoOperator
) -> str | None:
    """Convolution's worst error among all the fluids, in words; None if no verdict could turn on it."""
    errors = [
        (abs(one - other) / max(abs(other), _MATERIAL_SIZE / _MATERIAL_SHARE), letter, fluid, one, other)
        for fluid in full
        for letter, one, other in zip("AB", convolved[fluid], full[fluid], strict=True)
        if np.isfinite(one + other)
    ]
    if errors and max(errors)[0] > _MATERIAL_SHARE:
        _, letter, fluid, one, other = max(errors)
        return f"With {fluid}, convolution gives {letter} = {one:.3g} for the full wave's {other:.3g}"
    for fluid in full:
        a, b = operator.sign * np.transpose([convolved[fluid], full[fluid]])
        if len(set(avo_class(a, b, operator.picking.near_zero))) > 1:
            return f"With {fluid}, convolution does not give the full wave's class"
    changed = changed_conclusions(baseline, convolved, full, least=1e-9)
    return f"The engines disagree: {changed[0]}" if changed else None


def _class_of_the_top(column: Earth, measured: Measurement) -> str:
    coefficients = zoeppritz_pp(*column.top_interface(), measured.angles_deg[:, None, None]).real.ravel()
    fit = fit_avo(coefficients, measured.angles_deg, measured.usable.ravel())
    return str(avo_class(fit.intercept, fit.gradient, measured.settings.near_zero))
