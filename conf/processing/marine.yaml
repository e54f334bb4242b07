# From raw marine gathers to angle gathers and a migrated stack, with demultiple
defaults:
  - shared/chain
  - _self_

name: marine
steps: [geometry, swell, edit_traces, direct_wave, deghost, designature, bandpass, phase, velocities, dix,
        ghost_angles, q_compensation, spreading, nmo, radon, super_gather, trim_statics, angles, angle_stacks,
        stack, migration]
velocities:
  reject_multiples: true
