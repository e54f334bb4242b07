"""The metrics of a modelled AVO study, at the model's reference column. One case is a batch of one."""

from collections.abc import Collection
from typing import TYPE_CHECKING

from runners._studies.avo.measure import ATTRIBUTES, Survey
from runners._studies.base import Outcome
from studymodels._arrays import Array, Values
from studymodels.earth import Earth
from studymodels.earth._earth import per_case

if TYPE_CHECKING:
    from runners._config.schema import Config

_EARTH_UNITS = {
    "thickness_m": "m",
    "tuning_thickness_m": "m",
    "vp_m_s": "m/s",
    "vs_m_s": "m/s",
    "rho_g_cc": "g/cc",
}


def metric_units(config: "Config") -> dict[str, str]:
    changes = [f"{name}_change" for name in ATTRIBUTES] if len(config.fluids) > 1 else []
    return dict.fromkeys([*ATTRIBUTES, *changes], "") | _EARTH_UNITS | config.model.metric_units


def evaluate_batch(config: "Config", outputs: Collection[str]) -> dict[str, Outcome]:
    earths = {
        name: config.model.reference_earth(config, scenario) for name, scenario in config.fluids.items()
    }
    survey = Survey.of(config, list(earths.values()))
    measurements = {name: survey.measure(earth) for name, earth in earths.items()}
    faults = {name: earth.faults() for name, earth in earths.items()}
    baseline = config.baseline

    outcomes = {}
    for name, earth in earths.items():
        measurement = measurements[name]
        metrics: dict[str, Values] = {}
        if any(output in _EARTH_UNITS for output in outputs):
            metrics |= _earth_metrics(earth, survey)
        if any(output in config.model.metric_units for output in outputs):
            metrics |= config.model.metrics(config, config.fluids[name])
        metrics |= {output: measurement.attribute(output) for output in outputs if output in ATTRIBUTES}
        own_faults = dict(faults[name])
        own_faults["fewer than two angles are under the critical angle"] = ~measurement.usable[:, 0, 1]
        for attribute in (a for a in ATTRIBUTES if f"{a}_change" in outputs and name != baseline):
            metrics[f"{attribute}_change"] = measurement.attribute(attribute) - measurements[
                baseline
            ].attribute(attribute)
            own_faults |= {f"with {baseline}, {reason}": cases for reason, cases in faults[baseline].items()}
        outcomes[name] = Outcome(metrics, own_faults)
    return outcomes


def _earth_metrics(earth: Earth, survey: Survey) -> dict[str, Values]:
    _, top = earth.top_interface()
    return {
        "thickness_m": earth.target_thickness,
        "tuning_thickness_m": interval_velocity(earth) * per_case(survey.wavelet.tuning_time_s) / 2,
        "vp_m_s": top.vp,
        "vs_m_s": top.vs,
        "rho_g_cc": top.rho / 1000,
    }


def interval_velocity(earth: Earth) -> Array:
    """Of the target, by case and column; that of its top rock where it has no thickness."""
    duration = earth.target_duration
    return (2 * earth.target_thickness + (duration == 0) * earth.vp[..., earth.target]) / (
        duration + (duration == 0)
    )
