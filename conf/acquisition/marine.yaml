# Raw offset gathers from a 3 km streamer; use it with processing=marine
defaults:
  - shared/spread
  - _self_

name: marine
group_interval_m: 12.5
near_offset_m: 87.5
shot_interval_m: 50
statics_ms: 0
water_depth_m: 0
multiples: 2
source_depth_m: 0
receiver_depth_m: 0
causal_source: false
bubble_ratio: 0
bubble_period_ms: 110
direct_wave: 0
swell: 0
swell_pct: 15
