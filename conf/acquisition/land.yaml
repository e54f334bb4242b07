# Raw offset gathers from a split spread, with statics; use it with processing=land
defaults:
  - shared/spread
  - _self_

name: land
group_interval_m: 25
near_offset_m: 12.5
shot_interval_m: 75
statics_ms: 2
