# @package _global_
# Would a repeated survey see CO₂ in a shallow saline aquifer, and how little of it?
defaults:
  - override /fluids: custom
  - override /engine: fullwave

model:
  depth_m: 1000
  thickness_m: 30
  porosity: 0.33
  clay: 0.05
  frame: given
  k_dry_gpa: 2.7
  g_dry_gpa: 1.2
  effective_pressure_mpa: 10
  seal: {vp_m_s: 2270, vs_m_s: 850, rho_g_cc: 2.1}

phases: {temperature_c: 37, pressure_mpa: 10}

fluids:
  brine: {}
  plume: {sco2: 0.4, pore_pressure_change_mpa: 1}
  patchy_plume: {sco2: 0.4, mixing: patchy, pore_pressure_change_mpa: 1}
  # Beyond the plume, the brine feels the injection too.
  pressure_front: {pore_pressure_change_mpa: 1}

timelapse: {baseline: brine, repeatability_pct: 20}

discrimination: {enabled: false}

sensitivity:
  samples: 256
  outputs: [intercept_change, gradient_change, time_shift_ms, survey_nrms_pct]
  factors:
    - {key: model.thickness_m, low: 15, high: 45}
    - {key: model.porosity, low: 0.3, high: 0.36}
    - {key: model.k_dry_gpa, low: 2.3, high: 3.1}
    - {key: model.stress_exponent, low: 0.1, high: 0.33}
    - {key: phases.temperature_c, low: 32, high: 42}
    - {key: fluids.plume.sco2, low: 0.1, high: 0.7}
    - {key: fluids.patchy_plume.sco2, low: 0.1, high: 0.7}
