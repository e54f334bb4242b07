# From raw land gathers to angle gathers and a migrated stack, with trim statics
defaults:
  - shared/chain
  - _self_

name: land
steps: [geometry, edit_traces, bandpass, q_compensation, phase, velocities, dix, spreading, nmo, trim_statics,
        super_gather, angles, angle_stacks, stack, migration]
q_compensation:
  start_s: 0
trim_statics:
  max_shift_ms: 10
