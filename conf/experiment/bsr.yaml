# @package _global_
# A noisy 2.5 km marine line over gas hydrate: from raw gathers to a tested BSR and its saturations
defaults:
  - override /study: bsr

wavelet:
  frequency_hz: 40

acquisition:
  noise_reflectivity: 0.02

processing:
  bandpass:
    corners_hz: [6, 12, 60, 120]
  angle_stacks:
    ranges_deg: [[0, 11], [12, 22], [23, 35]]

avo:
  near_deg: [0, 11]
  far_deg: [23, 35]
