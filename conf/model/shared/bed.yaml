# @package model
# The rock of the bed models. It is calibrated to published intercepts and gradients, not measured.
thickness_tuning: null
depth_m: 2000
contact_m: null
porosity: 0.182
clay: 0.1
frame: soft_sand
effective_pressure_mpa: 20
critical_porosity: 0.4
coordination_number: 7.66
friction: 1
cement: 0.02
k_dry_gpa: null
g_dry_gpa: null
stress_exponent: 0.2
seal:
  vp_m_s: 2654
  vs_m_s: 1424
  rho_g_cc: 2.249
  epsilon: 0
  delta: 0
