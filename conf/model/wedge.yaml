# A sand that thickens from nothing, with an optional fluid contact
defaults:
  - shared/bed
  - _self_

name: wedge
thickness_m: 80
length_m: 1000
traces: 81
well: null
other_rock: null
