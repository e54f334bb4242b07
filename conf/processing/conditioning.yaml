# Noise and residual moveout out of offset or angle gathers that are already flat
defaults:
  - shared/chain
  - _self_

name: conditioning
steps: [geometry, bandpass, phase, super_gather, trim_statics, angles, angle_stacks, stack]
