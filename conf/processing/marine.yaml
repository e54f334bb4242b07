# From raw marine gathers to angle gathers and a migrated stack, with demultiple
defaults:
  - shared/chain
  - _self_

name: marine
steps: [geometry, edit_traces, bandpass, phase, velocities, dix, q_compensation, spreading, nmo, radon,
        super_gather, trim_statics, angles, angle_stacks, stack, migration]
velocities:
  reject_multiples: true
