# Gathers, intercept and gradient for each fluid, and what drives them
name: avo
horizon: null
time_s: null
time_shift_ms: 0
window_ms: null
min_angle_deg: 0
max_angle_deg: null
cdp: null
unit_amplitude: null
max_moveout_ms: null
min_coherence: 0.7
min_snr: 3
crossplot_zones: {}
