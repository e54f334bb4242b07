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
crossplot_zones: {}
