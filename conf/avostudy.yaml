# The root config. Later entries override earlier ones, and the command line overrides them all.
defaults:
  - _self_
  - model: isolated
  - fluids: standard
  - phases: batzle_wang
  - wavelet: ricker
  - acquisition: angles
  - engine: convolution
  - sensitivity: sobol
  # After sensitivity, since a chain lowers its number of samples.
  - processing: none
  - compute: local
  - data
  # After the other groups, so that a study can choose its own defaults among them.
  - study: avo
  - experiment: null
  - study_file: given
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

seed: 0
export: none

overburden:
  checkshots: null
  velocities: null
  water_m: null
  v0_m_s: null
  gradient_1_s: null
  q: null

noise:
  snr: null
  rms: null

errors:
  residual_moveout_ms: 0
  far_gain_pct: 0
  scale_pct: 0
  angle_pct: 0

avo:
  pick: horizon
  near_zero: 0.02
  near_deg: null
  far_deg: null
  vs_vp: 0.5

discrimination:
  enabled: null
  snr: null
  samples: 2048
  detect_auc: 0.9
  observed:
    intercept: null
    gradient: null
    intercept_error: null
    gradient_error: null
    correlation: null
  priors: {}

pitfalls:
  enabled: null
  width: 1
  ranges: []
  leave_out: []
  widest_angle_deg: 45

aperture:
  enabled: null
  widest_angle_deg: 45
  max_stretch_pct: 30

timelapse:
  baseline: null
  repeatability_pct: 15
  background_rms: 0.02
  margin_ms: null
  pressure_range_mpa: 5

report:
  enabled: true
  formats: []
  dpi: 160
  units: metric

hydra:
  output_subdir: null
  run:
    dir: outputs/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}
  sweep:
    dir: multirun/${now:%Y-%m-%d}/${now:%H-%M-%S-%f}
