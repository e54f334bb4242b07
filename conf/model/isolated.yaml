# One sand inside a seal
defaults:
  - shared/bed
  - _self_

name: isolated
thickness_m: 25
well: null
other_rock: null
