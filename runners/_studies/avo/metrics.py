"""The metrics of a modelled AVO study, at the model's reference column. One case is a batch of one."""

from collections.abc import Collection

import numpy as np

from runners._forward.measurement import ATTRIBUTES
from runners._forward.operator import AvoOperator, interval_velocity
from runners._forward.picking import AvoSettings
from runners._forward.simulation import Simulation
from runners._sensitivity.response import Outcome
from runners._studies.avo.survey_changes import TIME_LAPSE_UNITS, stack_nrms, time_shift_ms
from runners._studies.feasibility_settings import TimeLapse
from runners._studies.noise_level import noisy_operator
from studymodels._arrays import Values
from studymodels.earth import Earth
from studymodels.earth._earth import per_case

_EARTH_UNITS = {
    "thickness_m": "m",
    "tuning_thickness_m": "m",
    "vp_m_s": "m/s",
    "vs_m_s": "m/s",
    "rho_g_cc": "g/cc",
}
_CLASS_METRICS = {f"class_{name.lower()}_probability": name for name in ("I", "IIp", "II", "III", "IV")}
# Outputs that are no metrics: the amplitude at each angle, by its index, and the critical angle.
PICK, CRITICAL = "amplitude.{}", "critical_deg"


def metric_units(simulation: Simulation, timelapse: TimeLapse) -> dict[str, str]:
    changes = [f"{name}_change" for name in ATTRIBUTES] if len(simulation.scenarios.fluids) > 1 else []
    units = dict.fromkeys([*ATTRIBUTES, *changes], "") | _EARTH_UNITS | simulation.model.metric_units
    units |= {"max_offset_m": "m"} if simulation.burden.is_given else {}
    units |= {} if timelapse.baseline is None else TIME_LAPSE_UNITS
    return units | dict.fromkeys(_CLASS_METRICS, "")


def evaluate_batch(
    simulation: Simulation, picking: AvoSettings, timelapse: TimeLapse, outputs: Collection[str]
) -> dict[str, Outcome]:
    earths = simulation.reference_earths()
    operator = noisy_operator(simulation, picking)
    measurements = {name: operator.measure(earth) for name, earth in earths.items()}
    faults = {name: simulation.faults(name, earth) for name, earth in earths.items()}
    baseline = simulation.scenarios.baseline if timelapse.baseline is None else timelapse.baseline
    later = {name: earth for name, earth in earths.items() if name != baseline}
    needs_stacks = any(output.endswith("nrms_pct") for output in outputs)
    nrms = stack_nrms(operator, earths[baseline], later, timelapse) if needs_stacks else {}

    outcomes = {}
    for name, earth in earths.items():
        measurement = measurements[name]
        metrics: dict[str, Values] = {}
        if any(output in _EARTH_UNITS for output in outputs):
            metrics |= _earth_metrics(earth, operator)
        if any(output in simulation.model.metric_units for output in outputs):
            metrics |= simulation.model.metrics(simulation.scenarios[name])
        metrics |= {output: measurement.attribute(output) for output in outputs if output in ATTRIBUTES}
        if any(output in _CLASS_METRICS for output in outputs):
            chances = measurement.class_chances()
            metrics |= {metric: chances[kind] for metric, kind in _CLASS_METRICS.items()}
        if "max_offset_m" in outputs:
            metrics["max_offset_m"] = simulation.burden.to_target(earth).rays(
                earth, operator.angles_deg[-1:]
            )[0]
        if CRITICAL in outputs:
            picks = np.moveaxis(np.where(measurement.usable, measurement.amplitudes, 0), -1, 0)
            metrics |= {PICK.format(i): pick for i, pick in enumerate(picks)} | {
                CRITICAL: measurement.critical_deg
            }
        own_faults = dict(faults[name])
        own_faults["fewer than two angles are under the critical angle"] = ~measurement.usable[:, 0, 1]
        changes = {
            f"{attribute}_change": measurement.attribute(attribute)
            - measurements[baseline].attribute(attribute)
            for attribute in ATTRIBUTES
            if f"{attribute}_change" in outputs and name in later
        }
        if name in later and "time_shift_ms" in outputs:
            changes["time_shift_ms"] = time_shift_ms(earths[baseline], earth)
        if changes := changes | nrms.get(name, {}):
            metrics |= changes
            own_faults |= {f"with {baseline}, {reason}": cases for reason, cases in faults[baseline].items()}
        outcomes[name] = Outcome(metrics, own_faults)
    return outcomes


def _earth_metrics(earth: Earth, operator: AvoOperator) -> dict[str, Values]:
    _, top = earth.top_interface()
    return {
        "thickness_m": earth.target_thickness,
        "tuning_thickness_m": interval_velocity(earth) * per_case(operator.wavelet.tuning_time_s) / 2,
        "vp_m_s": top.vp,
        "vs_m_s": top.vs,
        "rho_g_cc": top.rho / 1000,
    }
