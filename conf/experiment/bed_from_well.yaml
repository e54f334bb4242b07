# @package _global_
# A well's own sand and seal, with each fluid and at every thickness, by the full wave
defaults:
  - override /study: tuning
  - override /model: wedge
  - override /engine: fullwave

model:
  # The generated example. For your own, set model.well.path, .top_m, .base_m and .in_situ.
  well: {path: null}
