# @package _global_
# Well ties, post-stack or prestack inversion, LMR and a mapped target
defaults:
  - /study/shared/well_tie
  - override /model: carbonate
  - override /sensitivity: none
study:
  name: inversion
  method: simultaneous
  prestack:
    k: null
    m: null
    iterations: 2
    ei_angle_deg: 30
  sparse_spike:
    sparsity: 1
    iterations: 100
  blind_wells: 12
  target:
    tops: null
    porosity_above: null
    sw_below: null
    limits: {}
  crossplot_zones: {}
  slice_ms: null
  volumes: null
