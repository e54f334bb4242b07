# @package _global_
# Predict porosity or another log from seismic attributes, by regression and a neural network
defaults:
  - /study/shared/well_tie
  - override /model: carbonate
  - override /sensitivity: none
study:
  name: porosity
  log: porosity
  log_high_cut_hz: null
  zone_margin_ms: 0
  attributes: null
  volumes: {}
  non_linear: true
  operator_lengths: [1, 3, 5, 9, 17]
  most_attributes: 8
  tolerance_pct: 10
  regression_prewhitening_pct: 3
  pnn_trend: true
  transform: null
  amplitude_scale: 1
  slices_ms: null
  away_from_wells_m: 100
