# Equal sands parted by shale
defaults:
  - shared/bed
  - _self_

name: laminated
thickness_m: 25
net_to_gross: 0.5
sands: 5
well: null
other_rock: null
