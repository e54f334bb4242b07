# Raw offset gathers from a split spread, with statics; use it with processing=land
defaults:
  - shared/spread
  - _self_

name: land
group_interval_m: 25
near_offset_m: 12.5
shot_interval_m: 75
statics_ms: 2
ground_roll: 0
ground_roll_m_s: 500
ground_roll_hz: 10
coupling_db: 0
coupling_tilt_db: 0
