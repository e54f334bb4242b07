# @package study
# The keys that every study with a well tie and an inversion has.
wells: []
window_s: null
stacks_deg: null
interval_ms: null
hidden_shift_ms: 0
tie:
  wavelet: wells
  wavelet_length_ms: 200
  window_s: null
  max_shift_ms: 40
  max_phase_deg: 180
  max_stretch_pct: 0
  max_stretch_ms: 10
  knot_spacing_ms: 100
  chance_trials: 100
  datum_top: null
low_frequency_hz: null
zone: null
zone_prior: true
prewhitening_pct: 0.1
model_based:
  limit_pct: null
  iterations: 10
