# Tuning
tuning:
  summary: >-
    Amplitude and apparent thickness against true thickness.
  columns: >-
    fluid thickness_m thickness_ms apparent_thickness_m apparent_thickness_ms event_amplitude
    horizon_amplitude
tuning_trends:
  summary: >-
    Tuning against angle, frequency and phase.
  columns: >-
    fluid variable value tuning_thickness_m tuning_gain
fullwave_metrics:
  summary: >-
    The metrics by the full wave, where the study ran by convolution. The report states these.
  columns: >-
    fluid metric value unit
class_ranges:
  summary: >-
    The ranges of thickness that share a class, by the full wave.
  columns: >-
    fluid from_m to_m avo_class
detuning:
  summary: >-
    A and B corrected for tuning.
  columns: >-
    fluid thickness_m estimated_thickness_ms intercept gradient intercept_error gradient_error
    intercept_misfit_pct gradient_misfit_pct
mimics:
  summary: >-
    Beds of another fluid and thickness that look alike, by the full wave.
  columns: >-
    evidence fluid thickness_m other_fluid other_thickness_m misfit
backus:
  summary: >-
    How far the Backus average is from the laminae: with its vertical velocities alone, and with its ε and δ too.
  columns: >-
    fluid thickness_m lamina_m normal_misfit_pct gather_misfit_pct anisotropic_misfit_pct
