# From raw land gathers to angle gathers and a migrated stack, with the land steps that they are measured to need
defaults:
  - shared/chain
  - _self_

name: land
steps: [geometry, edit_traces, ground_roll, elevation_statics, bandpass, q_compensation, phase, residual_statics,
        velocities, dix, deconvolution, scaling, low_band, spreading, nmo, trim_statics, super_gather, angles,
        angle_stacks, stack, migration]
q_compensation:
  start_s: 0
trim_statics:
  max_shift_ms: 10
