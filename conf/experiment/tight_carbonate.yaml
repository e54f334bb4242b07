# @package _global_
# A porous zone in a deep, tight carbonate at 15 Hz, with a phase rotation and a time shift for the tie to find
defaults:
  - /model/shared/tight_carbonate
  - override /study: inversion
  - override /model: carbonate
  - override /fluids: custom
  - override /sensitivity: none

fluids:
  gas: {so: 0, sg: 0.9}
wavelet:
  frequency_hz: 15
  phase_deg: 36
noise:
  snr: 5
study:
  stacks_deg: [[3, 16], [17, 30]]
  hidden_shift_ms: 12
