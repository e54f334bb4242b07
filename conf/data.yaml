# Recorded seismic to use in place of a model's.
data:
  gathers: null
  geometry:
    navigation: null
    shot_interval_m: null
    source_behind_m: null
    first_channel_behind_m: null
    group_interval_m: null
    sps: []
    source_depth_m: null
    receiver_depth_m: null
  stack: null
  stacks: []
  velocities: null
  horizons: {}
  run: null
  fluid: null
  gather_kind: null
  component: null
  stack_angles_deg: null
  offset_scale: 1.0
  coordinate_scale: null
  length_unit: null
  interval_ms: null
  start_ms: null
  bin_m: null
  spacing_m: null
  header_types: {}
  header_bytes:
    offset: 37
    cdp: 21
    shot: 9
    inline: null
    crossline: null
    x: null
    y: null
    source_x: 73
    source_y: 77
    receiver_x: 81
    receiver_y: 85
