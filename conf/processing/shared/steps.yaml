# @package processing
# The settings of every step. A step runs only where `steps` lists it.
save_gathers: [processed]
geometry: {min_offset_m: 0, max_offset_m: null}
edit_traces: {mode: auto, noisy_ratio: 4, spike_ratio: 10, dead_ratio: 10, polarity: true}
swell: {mode: auto, max_hz: 20, threshold: 4}
direct_wave: {mode: auto}
deghost: {mode: auto, reflectivity: -0.98, max_gain_db: 26}
ghost_angles: {mode: auto}
designature: {mode: auto, signature: null, dt_s: null, length_s: 0.5}
elevation_statics: {mode: auto, datum_m: null, velocity_m_s: 2000}
ground_roll: {mode: auto, max_m_s: 1100, max_hz: 35, least_db: 12}
residual_statics: {mode: auto, max_shift_ms: 32, rounds: 6, least_ms: 1}
deconvolution: {mode: auto, bands: 12, least_db: 0.7, max_gain_db: 12}
scaling: {mode: auto, least_db: 0.5, max_gain_db: 20}
low_band: {mode: auto}
bandpass: {corners_hz: [3, 6, 90, 120]}
q_compensation: {q: null, start_s: null, reference_hz: 30, max_gain_db: 40}
velocities:
  min_m_s: 1400
  max_m_s: 6000
  trials: 150
  every_cdps: 20
  least_traces: 24
  window_s: 0.02
  max_stretch: 0.3
  min_semblance: 0.2
  separation_s: 0.04
  reject_multiples: false
dix: {min_m_s: 1000, max_m_s: 7000}
spreading: {surface_velocity_m_s: null}
nmo: {max_stretch: 0.5, velocity_scale: 1}
radon: {min_moveout_ms: -40, max_moveout_ms: 1000, step_ms: 10, cut_ms: 40}
super_gather: {cdps: 3, reach_m: 20, bin_m: null}
trim_statics: {window_s: 0.3, max_shift_ms: 8, min_correlation: 0.6}
phase: {rotation_deg: 0}
agc: {window_s: 0.5}
angles: {rays: curved, smoothing_s: 0.1, velocity_scale: 1}
angle_stacks: {ranges_deg: [[0, 10], [10, 20], [20, 30]]}
stack: {}
migration: {aperture_m: 1000, max_dip_deg: 60, velocity_scale: 1}
