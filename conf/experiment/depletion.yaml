# @package _global_
# Would a repeated survey see an oil sand's pressure fall or water replace its oil, and tell the two apart?
defaults:
  - override /fluids: custom
  - override /engine: fullwave

model:
  # The generated example. For your own, set model.well.path, .top_m, .base_m and .in_situ.
  well: {path: null}

# The bubble point is near 10 MPa, so the gas stays in the oil.
phases: {gas_oil_ratio: 45}

fluids:
  oil: {so: 0.8}
  depleted:
    so: ${fluids.oil.so}
    pore_pressure_change_mpa: -6
  flooded: {so: 0.3}
  flooded_and_depleted:
    so: ${fluids.flooded.so}
    pore_pressure_change_mpa: ${fluids.depleted.pore_pressure_change_mpa}

timelapse: {baseline: oil, repeatability_pct: 15}

discrimination: {enabled: false}

sensitivity:
  samples: 256
  outputs: [intercept_change, gradient_change, time_shift_ms, survey_nrms_pct]
  factors:
    - {key: model.thickness_m, low: 15, high: 35}
    - {key: model.well.porosity_scale, low: 0.9, high: 1.1}
    - {key: model.well.stress_exponent, low: 0.1, high: 0.3}
    - {key: fluids.oil.so, low: 0.7, high: 0.9}
    - {key: fluids.flooded.so, low: 0.2, high: 0.4}
    - {key: fluids.depleted.pore_pressure_change_mpa, low: -8, high: -4}
