# @package _global_
# Find a gas-hydrate BSR on a marine line, test it, and estimate hydrate and gas saturation
defaults:
  - override /model: bsr
  - override /fluids: free_gas
  - override /acquisition: marine
  - override /processing: marine
  - override /sensitivity: none

study:
  name: bsr
  search_ms: [60, 900]
  least_length_m: 400
  least_amplitude: 0.08
  parallel_deg: 1
  interval_ms: 120
  velocity_drop_pct: 5
  prior:
    porosity: [0.3, 0.7]
    clay: [0.2, 0.9]
    hydrate_saturation: [0, 0.6]
    gas_saturation: [0.00001, 0.9]
    hydrate_habit: load_bearing
    gas_mixing: uniform
    seafloor_coefficient: 0.25
    seafloor_error_pct: 35

acquisition:
  angles_deg: [1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31, 33, 35]

processing:
  velocities:
    least_traces: 90
