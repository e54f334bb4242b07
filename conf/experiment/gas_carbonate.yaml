# @package _global_
# A shallow gas-bearing carbonate at 50 Hz: simultaneous inversion, LMR and the gas zone
defaults:
  - override /study: inversion
  - override /model: carbonate
  - override /fluids: custom
  - override /sensitivity: none

fluids:
  gas: {so: 0, sg: 0.9}
wavelet:
  frequency_hz: 50
noise:
  snr: 5
study:
  stacks_deg: [[0, 15], [15, 30]]
  model_based: {limit_pct: 20}
