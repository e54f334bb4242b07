# @package _global_
# A noisy line over a carbonate build-up: a false anticline in time, removed by depth imaging
defaults:
  - override /study: imaging

wavelet:
  frequency_hz: 20

acquisition:
  channels: 100
  group_interval_m: 25
  near_offset_m: 50
  shot_interval_m: 75
  interval_ms: 4

noise:
  snr: 2
