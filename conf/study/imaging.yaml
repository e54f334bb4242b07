# @package _global_
# Time and depth migration of a 2-D line, with tomography that removes velocity pull-up
defaults:
  - override /model: carbonate_pullup
  - override /fluids: brine
  - override /acquisition: marine
  - override /engine: finite_difference
  - override /sensitivity: none

study:
  name: imaging
  horizons: {}
  target: null
  well_tops: []
  migration:
    spacing_m: 25
    depth_step_m: null
    depth_m: null
    time_rays: curved
    aperture_m: null
    max_dip_deg: 60
    max_angle_deg: 45
    offset_classes: 20
    anti_alias: true
  tomography:
    rounds: 6
    settled_m: 2
    smoothing_m: 500
    horizon_spacing_m: 150
    velocity_spacing_m: 500
    lateral_change_pct_km: 5
    vertical_gradient_1_s: 6

# Each sample is a whole run.
sensitivity:
  samples: 8

processing:
  velocities:
    window_s: 0.03
    least_traces: 96
