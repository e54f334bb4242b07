"""The metrics of a modelled AVO study, at the model's reference column. One case is a batch of one."""

from collections.abc import Collection

from runners._forward.measurement import ATTRIBUTES
from runners._forward.operator import AvoOperator, interval_velocity
from runners._forward.picking import AvoSettings
from runners._forward.simulation import Simulation
from runners._sensitivity.response import Outcome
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


def metric_units(simulation: Simulation) -> dict[str, str]:
    changes = [f"{name}_change" for name in ATTRIBUTES] if len(simulation.scenarios.fluids) > 1 else []
    units = dict.fromkeys([*ATTRIBUTES, *changes], "") | _EARTH_UNITS | simulation.model.metric_units
    return units | dict.fromkeys(_CLASS_METRICS, "")


def evaluate_batch(
    simulation: Simulation, picking: AvoSettings, outputs: Collection[str]
) -> dict[str, Outcome]:
    earths = simulation.reference_earths()
    operator = noisy_operator(simulation, picking)
    measurements = {name: operator.measure(earth) for name, earth in earths.items()}
    faults = {name: simulation.faults(name, earth) for name, earth in earths.items()}
    baseline = simulation.scenarios.baseline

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
        own_faults = dict(faults[name])
        own_faults["fewer than two angles are under the critical angle"] = ~measurement.usable[:, 0, 1]
        for attribute in (a for a in ATTRIBUTES if f"{a}_change" in outputs and name != baseline):
            metrics[f"{attribute}_change"] = measurement.attribute(attribute) - measurements[
                baseline
            ].attribute(attribute)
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
